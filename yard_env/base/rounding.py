"""Comparing and writing objectives. With whole weights they are exact; with others, to about 15 digits."""

_ROUNDING = 2e-15


def is_under(value: float, other: float) -> bool:
    """Whether one objective is lower than another by more than rounding. A whole tick always is."""
    return other - value > min(_ROUNDING * abs(other), 0.5)


def in_full(value: float) -> str:
    """An objective or a bound with all the digits that are sure."""
    return str(int(value)) if value % 1 == 0 else f"{value:.15g}"
