"""A figure of the thesis beside ours, and what follows for its claim."""

from collections.abc import Sequence
from typing import NamedTuple

from yard_bench.comparison.statistics import mean_interval

CLOSE = 5
"""We read the thesis's "close to the optimum" as within this many per cent."""


class Finding(NamedTuple):
    """One row of the table. `ours` is a mean over yards, and `interval` half its 95 % Student interval."""

    source: str
    what: str
    thesis: float | None
    ours: float
    interval: float
    yards: int
    holds_on: int | None = None
    """For a claim: on how many of the yards it is true."""
    verdict: str | None = None


def level(source: str, what: str, thesis: float | None, values: Sequence[float]) -> Finding:
    """A figure that is no claim in itself."""
    mean, interval = mean_interval(values)
    return Finding(source, what, thesis, mean, interval or 0.0, len(values))


def estimate(source: str, what: str, thesis: float, values: Sequence[float]) -> Finding:
    """The claim that a figure has a certain size."""
    finding = level(source, what, thesis, values)
    return finding._replace(verdict=_size(finding, thesis) or "agrees")


def effect(source: str, what: str, thesis: float | None, values: Sequence[float]) -> Finding:
    """The claim that a difference is above zero, and as large as `thesis` if that is given."""
    finding = level(source, what, thesis, values)
    if abs(finding.ours) <= finding.interval:
        verdict = "not shown"
    elif finding.ours < 0:
        verdict = "reversed"
    else:
        size = None if thesis is None else _size(finding, thesis)
        verdict = f"holds, {size}" if size else "holds"
    return finding._replace(holds_on=sum(value > 0 for value in values), verdict=verdict)


def closeness(source: str, what: str, gaps: Sequence[float]) -> Finding:
    """The claim that most results are at the optimum or close to it."""
    close = sum(gap <= CLOSE for gap in gaps)
    verdict = "holds" if 2 * close > len(gaps) else "does not hold"
    return level(source, what, None, gaps)._replace(holds_on=close, verdict=verdict)


def _size(finding: Finding, thesis: float) -> str | None:
    """How ours differs, if the thesis's figure is outside our interval."""
    if abs(finding.ours - thesis) <= finding.interval:
        return None
    return "larger" if finding.ours > thesis else "smaller"


def per_cent_under(values: Sequence[float], others: Sequence[float]) -> list[float]:
    """For each yard, how far a value is under the other, as a share of the other."""
    return [100 * (1 - value / other) for value, other in zip(values, others, strict=True)]


def per_cent_over(values: Sequence[float], others: Sequence[float]) -> list[float]:
    """For each yard, how far a value is over the other, as a share of the other."""
    return [100 * (value / other - 1) for value, other in zip(values, others, strict=True)]
