"""A bound for a retrieval yard, where the only choice is the row that each rehandle goes to.

A *blocker* lies above a container that leaves sooner. When it is first moved is known, and so is what is left
of the first stacks by then. Either it stays where it is put, or it costs a second rehandle. Those that stay
in one row must fit into it, and none may lie on a container that leaves sooner. Those that are moved twice
are taken to be in nobody's way.

That each blocker goes to only one row is relaxed with a price (a Lagrange multiplier). Each row then takes
the blockers that profit it most, which a dynamic programme finds. Any prices give a bound, and subgradient
steps improve them.
"""

import time
from collections import defaultdict
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from yard_baselines.bounds.best_case import BestCase
from yard_baselines.bounds.driving import lone_route, trolley_ways
from yard_env.compiled import NONE, Records, inner, kernel, record

Ints = NDArray[np.int64]

_SCALE = 256
"""Prices are whole numbers of so many to the tick, so that no rounding enters the proof."""
_MOST_STEPS, _FEWEST_STEPS = 300, 10
"""For each bay. Fewer than the fewest gain nothing, and none are taken."""
_WORK = 4 * 10**9
"""The most steps times rows, tiers and squared blockers, in all bays together."""
_FIRST_STEP, _LAST_STEP, _MOMENTUM = 0.1, 0.001, 0.7
"""The sizes are shares of a second rehandle."""
_OFFER = record(np.int64, "blocker", "moved", "leaves", "room", "profit", "after", "level")
"""A blocker that a row could keep. `after` is the first offer that is moved after this one has left."""


class _Blockers(NamedTuple):
    """Those of one bay, in the order of their first moves. Time is counted in lifts."""

    moved: Ints
    leaves: Ints
    room: Ints
    """For each row and blocker, the free tiers if the blocker could stay there, and else 0."""
    cost: Ints
    """For each row and blocker, what the trolley's way there adds to the makespan."""
    twice: Ints
    """The least that it adds to move the blocker again."""


def retrieval_bound(yard: BestCase, deadline: float) -> int:
    """A bound on the makespan of a yard that `is_retrieval`."""
    turns = {tour.type: turn for turn, tour in enumerate(yard.tours)}
    stacks: dict[int, Ints] = defaultdict(lambda: np.full((yard.rows, yard.tiers), NONE))
    for stack in yard.stacks:
        if yard.reach[0][0] <= stack.bay <= yard.reach[0][1]:
            own = [turns.get(kind, len(turns)) for kind in stack.containers]
            stacks[stack.bay][stack.row - 1, : len(own)] = own
    bays = [bay for each in stacks.values() if len((bay := _blockers_of(yard, each)).moved)]
    work = yard.rows * yard.tiers * sum(len(bay.moved) ** 2 for bay in bays)
    steps = min(_MOST_STEPS, _WORK // work) if 0 < work <= _WORK // _FEWEST_STEPS else 0
    total = yard.handling * len(turns) + lone_route(yard) + trolley_ways(yard, set(stacks))
    for done, bay in enumerate(bays):
        now = time.monotonic()
        extra = _least_extra(bay, steps, now + (deadline - now) / (len(bays) - done))
        total += yard.rehandle * len(bay.moved) + extra
    return total


def _blockers_of(yard: BestCase, stacks: Ints) -> _Blockers:
    """`stacks` has each slot's turn to leave. Containers that stay all have the turn after the last."""
    never, is_filled = len(yard.tours), stacks != NONE
    # A container leaves its first slot when the soonest of itself and those beneath it is lifted.
    gone = np.minimum.accumulate(stacks, axis=1)
    sources, tiers = np.nonzero(is_filled & (gone < stacks))
    order = np.lexsort((-tiers, gone[sources, tiers]))
    sources, tiers = sources[order], tiers[order]
    moved, leaves = gone[sources, tiers], stacks[sources, tiers]
    heights = np.array([np.searchsorted(-row, -moved) for row in gone])
    soonest = np.where(heights > 0, np.take_along_axis(gone, heights - 1, axis=1), never)
    outward = np.arange(yard.rows)[:, None] - sources
    is_open = (outward != 0) & (heights < yard.tiers)
    # The trolley goes there and back. If the blocker is wanted, its own lift changes by as much again.
    cost = 2 * yard.row_time * (abs(outward) + outward * (leaves < never))
    twice = yard.rehandle + cost.min(axis=0, where=is_open, initial=cost.max(initial=0))
    room = (yard.tiers - heights) * (is_open & (leaves <= soonest))
    return _Blockers(moved, leaves, room, _SCALE * cost, _SCALE * twice)


def _least_extra(bay: _Blockers, steps: int, deadline: float) -> int:
    """A bound on the ticks that a bay's blockers add, beyond one rehandle each."""
    # At the price of its cheapest choice no row profits from a blocker, so the bound is the prices' sum.
    prices = np.where(bay.room > 0, bay.cost, bay.twice).min(axis=0).clip(max=bay.twice)
    best, count = int(prices.sum()), len(prices)
    offers, runs = np.zeros(count, _OFFER), np.zeros(count + 1, np.int64)
    values, direction = np.zeros((count, bay.room.max()), np.int64), np.zeros(count)
    for size in bay.twice.min() * np.geomspace(_FIRST_STEP, _LAST_STEP, steps):
        if time.monotonic() > deadline:
            break
        takers = np.zeros(count, np.int64)
        profit = _fill_rows(bay.moved, bay.leaves, bay.room, prices - bay.cost, takers, offers, values, runs)
        best = max(best, int(prices.sum()) - profit)
        direction = _MOMENTUM * direction + 1 - takers
        prices = np.clip(prices + (size * direction).astype(np.int64), 0, bay.twice)
    return -(-best // _SCALE)


@kernel
def _fill_rows(
    moved: Ints,
    leaves: Ints,
    room: Ints,
    profits: Ints,
    takers: Ints,
    offers: Records,
    values: Ints,
    runs: Ints,
) -> int:
    """The sum of the rows' greatest profits. `takers` counts the rows that take each blocker."""
    total = 0
    for row in range(len(room)):
        count = 0
        for blocker, profit in enumerate(profits[row]):
            if room[row, blocker] and profit > 0:
                offer, count = offers[count], count + 1
                offer.blocker, offer.moved, offer.leaves = blocker, moved[blocker], leaves[blocker]
                offer.room, offer.profit = room[row, blocker], profit
        total += _fill_row(offers[:count], values, runs)
        for offer in offers[:count]:
            takers[offer.blocker] += offer.level != NONE
    return total


@inner
def _fill_row(offers: Records, values: Ints, runs: Ints) -> int:
    """A row's greatest profit. Each offer that it takes gets a `level`: how many taken ones lie beneath it.

    `values[n, level]` is the profit of offer n at that level, with the best that can come and go on it.
    """
    for n in range(len(offers) - 1, -1, -1):
        offer = offers[n]
        offer.level, offer.after = NONE, n + 1
        while offer.after < len(offers) and offers[offer.after].moved < offer.leaves:
            offer.after += 1
        for level in range(offer.room):
            values[n, level] = offer.profit + _best_run(offers, n, level + 1, values, runs)
    profit = _best_run(offers, NONE, 0, values, runs)
    _take_run(offers, 0, len(offers), 0, runs)
    for n, offer in enumerate(offers):
        if offer.level != NONE:
            _best_run(offers, n, offer.level + 1, values, runs)
            _take_run(offers, n + 1, offer.after, offer.level + 1, runs)
    return profit


@inner
def _best_run(offers: Records, base: int, level: int, values: Ints, runs: Ints) -> int:
    """The most profit from offers that lie directly on `base`, or on none, one after another.

    `runs[n]` becomes the same for the offers from n on.
    """
    end = len(offers) if base == NONE else offers[base].after
    runs[end] = 0
    for n in range(end - 1, base, -1):
        offer, runs[n] = offers[n], runs[n + 1]
        if level < offer.room and (base == NONE or offer.leaves <= offers[base].leaves):
            runs[n] = max(runs[n], values[n, level] + runs[offer.after])
    return runs[base + 1]


@inner
def _take_run(offers: Records, first: int, end: int, level: int, runs: Ints) -> None:
    while first < end:
        if runs[first] > runs[first + 1]:
            offers[first].level, first = level, offers[first].after
        else:
            first += 1
