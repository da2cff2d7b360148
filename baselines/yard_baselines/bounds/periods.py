"""A linear relaxation for yards whose sub-tours overlap, in which time is cut into periods.

By the end of each period, at least so much of each type is lifted, and at most so much. Those lifts, and the
rehandles that they need, must fit into the cranes' time, and take turns within a crane's width. Work may be
shared between periods at will, and driving is free.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from yard_baselines.bounds.best_case import BestCase
from yard_baselines.bounds.cpsat import Budget
from yard_baselines.bounds.digging import Digging, blocking_pairs
from yard_baselines.bounds.linear import Entries, LinearProgramme
from yard_baselines.bounds.windows import Windows

MOST_SIZE = 12_000
"""Of a programme, in piles and blocking pairs times their periods. A larger one gets fewer periods."""
_SECONDS_PER_SIZE = 1e-4
"""With less, the programme would be built in vain."""
_OVERTIME = 20
"""The price of stretching a period of fixed length. No schedule does, but so there is always a solution."""
_BY_SUB_TOUR = 48
_BY_CLOCK = (6, 6, 18)
"""The most periods of each programme. Coarse ones improve the guess for the last."""
_MARGIN = 1.01

Progress = dict[str, NDArray[np.float64]]
"""For each type, a number of containers at the end of each period."""


class _Periods(NamedTuple):
    lengths: Sequence[int | None]
    """None for a length that is to be minimised."""
    least: Progress
    most: Progress

    def of_types(self) -> dict[str, list[int]]:
        """The periods in which each type may be lifted."""
        return {
            kind: np.flatnonzero(self.most[kind] > np.append(0, least[:-1])).tolist()
            for kind, least in self.least.items()
        }


def sub_tour_bound(yard: BestCase, budget: Budget) -> int:
    """A bound on the makespan with one sequence. A period ends when the sub-tours up to one have ended."""
    tours = len(yard.tours)
    for count in _fewer_and_fewer(1 if yard.any_order else min(tours, _BY_SUB_TOUR), budget):
        ended = np.arange(1, count + 1) * tours // count
        least, most = _nothing(yard, count), _nothing(yard, count)
        for place, tour in enumerate(yard.tours):
            least[tour.type] += tour.count * (place < ended)
            most[tour.type] += tour.count * (place < ended + yard.lookahead)
        if _fits(yard, periods := _Periods([None] * count, least, most), budget):
            return _least_time(yard, periods, budget) + yard.tail
    return 0


def clock_bound(yard: BestCase, windows: dict[int, Windows], known: int, budget: Budget) -> int:
    """`known`, or a better bound on the makespan with quay cranes. Periods end so many ticks before it.

    The windows say what is lifted by then at least. What is lifted at most follows from a guess that the
    makespan is no more than some value. Either the guess is wrong, or the programme's bound holds.
    """
    guess = math.ceil(1.03 * known)
    for most in _BY_CLOCK:
        choices = (_by_clock(yard, windows, known, guess, count) for count in _fewer_and_fewer(most, budget))
        periods = next((periods for periods in choices if _fits(yard, periods, budget)), None)
        if periods is None:
            break
        found = _least_time(yard, periods, budget) + yard.tail
        known = max(known, min(found, guess + 1))
        guess = math.ceil(_MARGIN * max(known, min(found, (guess + 2 * found) / 3)))
    return known


def _by_clock(yard: BestCase, windows: dict[int, Windows], known: int, guess: int, count: int) -> _Periods:
    """The periods grow towards the middle, since most is lost at the start and at the end."""
    marks = (1 - np.cos(np.linspace(0, np.pi, count + 1)[-2::-1])) / 2
    left = yard.tail + np.unique(np.rint(marks * (known - yard.tail)).astype(int))[::-1]
    least, most = _nothing(yard, len(left)), _nothing(yard, len(left))
    for tour, (heads, tails) in windows.items():
        kind = yard.tours[tour].type
        least[kind] += np.clip((tails - left[:, None]) / yard.handling + 1, 0, 1).sum(axis=1)
        most[kind] += np.clip((guess - left[:, None] - heads) / yard.handling + 1, 0, 1).sum(axis=1)
    return _Periods([None, *(-np.diff(left)).tolist()], least, most)


def _nothing(yard: BestCase, count: int) -> Progress:
    return {kind: np.zeros(count) for kind in yard.piles}


def _fewer_and_fewer(count: int, budget: Budget) -> Iterator[int]:
    while count and budget.allows(0):
        yield count
        count //= 2


def _fits(yard: BestCase, periods: _Periods, budget: Budget) -> bool:
    own = periods.of_types()
    size = blocking_pairs(yard, own) + sum(len(piles) * len(own[kind]) for kind, piles in yard.piles.items())
    return size <= MOST_SIZE and budget.allows(size * _SECONDS_PER_SIZE)


def _least_time(yard: BestCase, periods: _Periods, budget: Budget) -> int:
    """A bound on the sum of the periods' lengths."""
    lp, own = LinearProgramme(), periods.of_types()
    digging = Digging(yard, lp, own) if yard.stacks else None
    timers = [_add_period(yard, lp, length) for length in periods.lengths]
    for kind, piles in yard.piles.items():
        stock = {} if digging else {bay: lp.at_most(count) for bay, count in piles.items()}
        least, most = periods.least[kind], periods.most[kind]
        more = np.diff(least, prepend=0)
        due = {period: lp.exactly(more[period]) for period in own[kind]}
        for period, row in due.items():
            if period + 1 in due:  # What is lifted ahead of need.
                lp.column([(row, -1), (due[period + 1], 1)], limit=most[period] - least[period])
            for bay, source in (digging.taken[period, kind] if digging else stock).items():
                lp.column([(row, 1), (source, 1), *_using(timers[period][bay], yard.handling)], piles[bay])
    if digging:
        for period, bays in digging.owed.items():
            for bay, row in bays.items():
                lp.column([(row, -1), *_using(timers[period][bay], yard.rehandle)], limit=digging.most)
    duals = lp.solve(budget.seconds(1))
    return math.ceil(duals.bound - 1e-4) + sum(filter(None, periods.lengths)) if duals else 0


def _add_period(yard: BestCase, lp: LinearProgramme, length: int | None) -> dict[int, list[int]]:
    """For each bay, the rows of ticks that work there counts against."""
    bays = sorted({bay for piles in yard.piles.values() for bay in piles})
    groups = [(len(team), own) for team, own in yard.teams()] + [(1, set(each)) for each in yard.crowds(bays)]
    timers, longer = defaultdict(list), []
    for cranes, group in groups:
        row = lp.at_most(cranes * (length or 0))
        longer.append((row, -cranes))
        for bay in group:
            timers[bay].append(row)
    containers = sum(tour.count for tour in yard.tours) + sum(len(stack.containers) for stack in yard.stacks)
    lp.column(longer, containers * max(yard.handling, yard.rehandle), 1 if length is None else _OVERTIME)
    return timers


def _using(rows: list[int], ticks: int) -> Entries:
    return [(row, ticks) for row in rows]
