"""How early and how late each lift can be, if its quay crane had all the yard cranes to itself.

A quay crane's lifts and loads are numbered in the order of loading. Each rule puts so many ticks between two
of them, and the longest paths through these lags give the windows.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from yard_baselines.bounds.best_case import BestCase
from yard_env import QuayCrane


class Windows(NamedTuple):
    """For each lift of a sub-tour, in the order of their ends."""

    heads: NDArray[np.int64]
    """The earliest tick at which it ends."""
    tails: NDArray[np.int64]
    """The fewest ticks from its end to the makespan."""


def lift_windows(yard: BestCase) -> dict[int, Windows]:
    """The windows of each sub-tour; none in a yard without quay cranes."""
    found: dict[int, Windows] = {}
    for crane, tours in zip(yard.quay_cranes, yard.sequences, strict=False):
        if tours:
            found |= _windows_of(yard, crane, tours)
    return found


def quay_crane_bound(windows: dict[int, Windows]) -> int:
    """A bound on the makespan, from the work of the quay cranes and their trucks."""
    return max((int((heads + tails).max()) for heads, tails in windows.values()), default=0)


def _windows_of(yard: BestCase, crane: QuayCrane, tours: list[int]) -> dict[int, Windows]:
    """Event 2n is the end of lift n, and 2n + 1 the end of its load."""
    firsts = np.cumsum([0, *(yard.tours[tour].count for tour in tours)]).tolist()
    heads, tails = [0] * 2 * firsts[-1], [0] * 2 * firsts[-1]
    for first, tour in zip(firsts, tours, strict=False):
        heads[2 * first] = yard.nearest(yard.tours[tour].type) + yard.handling
    lags = list(_lags(yard, crane, tours, firsts))
    for before, after, ticks in lags:
        heads[after] = max(heads[after], heads[before] + ticks)
    for before, after, ticks in reversed(lags):
        tails[before] = max(tails[before], tails[after] + ticks)
    split = (np.split(np.array(ticks[::2]), firsts[1:-1]) for ticks in (heads, tails))
    return dict(zip(tours, map(Windows, *split), strict=True))


def _lags(
    yard: BestCase, crane: QuayCrane, tours: list[int], firsts: list[int]
) -> Iterator[tuple[int, int, int]]:
    """(event, later event, least ticks between them), sorted by the later."""
    trucks, fetching = crane.trucks or firsts[-1], crane.trip_time + yard.handling
    loading = crane.trip_time + crane.cycle_time
    for place, tour in enumerate(tours):
        first, abreast = firsts[place], _abreast(yard, yard.tours[tour].type)
        if place > yard.lookahead:
            yield 2 * firsts[place - yard.lookahead] - 2, 2 * first, yard.handling
        for n in range(first, firsts[place + 1]):
            lift, load = 2 * n, 2 * n + 1
            if n > first:
                yield lift - 2, lift, 0
            if n - abreast >= first:
                yield lift - 2 * abreast, lift, yard.handling
            if n - trucks >= (first if yard.lookahead else 0):  # Else it may take its truck out of turn.
                yield load - 2 * trucks, lift, fetching
            yield lift, load, loading
            if n:
                yield load - 2, load, crane.cycle_time
            if n >= trucks:
                yield load - 2 * trucks, load, fetching + loading


def _abreast(yard: BestCase, kind: str) -> int:
    """The most containers of a type that can be lifted at once."""
    count, clear = 0, 0
    for bay in yard.piles[kind]:
        if bay >= clear:
            count, clear = count + 1, bay + yard.width
    return min(count, len(yard.starts))
