"""Times to read: in seconds or minutes where the length of a tick is known, and otherwise in ticks."""

from __future__ import annotations

MINUTES_FROM = 600
"""The shortest time, in seconds, that is given in minutes."""


def unit_for(ticks: float, tick_seconds: float | None) -> tuple[str, float]:
    """The unit for a time of about `ticks` ("ticks", "seconds" or "minutes"), and the ticks in one."""
    if tick_seconds is None:
        return "ticks", 1
    if abs(ticks) * tick_seconds < MINUTES_FROM:
        return "seconds", 1 / tick_seconds
    return "minutes", 60 / tick_seconds


def duration_text(ticks: float, tick_seconds: float | None) -> str:
    """A time with its unit, to one decimal at most: "1,280 ticks", "32.4 seconds" or "75.3 minutes"."""
    name, ticks_per_unit = unit_for(ticks, tick_seconds)
    figure = f"{ticks / ticks_per_unit:,.1f}".removesuffix(".0")
    return f"{figure} {name.removesuffix('s') if figure == '1' else name}"
