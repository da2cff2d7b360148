"""A linear relaxation for a fixed order without look-ahead, in which each crane is one unit of flow.

In each sub-tour a crane makes one sweep, to the left or right, and takes containers from the piles that it
passes. To the next sweep it drives along a *road*, in time that either of the two sub-tours may pay for.
"""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from yard_baselines.bounds.linear import LinearProgramme
from yard_baselines.bounds.sweeps import Sweep
from yard_baselines.bounds.yard import Yard

Sweeps = dict[tuple[int, int], list[Sweep]]
"""The choices for each (sub-tour, crane)."""
Prices = dict[tuple[int, int], NDArray[np.float64]]
"""For each (sub-tour, crane) and bay: the ticks that it costs from then on to begin the sub-tour there."""


class _Road(NamedTuple):
    nodes: dict[int, int]
    """For each bay, the row of the flow that leaves less the flow that comes."""
    drive: int
    """The row of the ticks driven less the ticks paid for."""


class FlowModel:
    """Gives a bound, and the prices that let `TypeModel` see the drives between sub-tours."""

    def __init__(self, yard: Yard, sweeps: Sweeps) -> None:
        self._yard, self._sweeps, self._lp = yard, sweeps, LinearProgramme()
        self._stock = {
            kind: {bay: self._lp.at_most(count) for bay, count in piles.items()}
            for kind, piles in yard.piles.items()
        }
        self._roads = {(tour, crane): self._new_road(tour, crane) for tour, crane in sweeps}
        for tour in range(len(yard.tours)):
            self._add_tour(tour)

    def solve(self, seconds: float | None) -> tuple[float, Prices]:
        """A bound on the makespan, and its prices; or 0 and none, if time runs out."""
        duals = self._lp.solve(seconds)
        if duals is None:
            return 0, {}
        bays = np.arange(self._yard.bays + 1)
        return duals.bound, {
            key: np.interp(bays, list(road.nodes), duals.prices[list(road.nodes.values())])
            for key, road in self._roads.items()
        }

    def _new_road(self, tour: int, crane: int) -> _Road:
        yard, lp, start = self._yard, self._lp, self._yard.starts[crane]
        bays = sorted({start, *(bay for kind in yard.piles for bay in yard.bays_of(kind, crane))})
        road = _Road({bay: lp.exactly(tour == 0 and bay == start) for bay in bays}, lp.at_most(0))
        for left, right in pairwise(bays):
            for origin, to in ((left, right), (right, left)):
                lp.column([(road.nodes[origin], 1), (road.nodes[to], -1), (road.drive, right - left)])
        return road

    def _add_tour(self, tour: int) -> None:
        yard, lp = self._yard, self._lp
        kind, count = yard.tours[tour].type, yard.tours[tour].count
        demand = lp.exactly(count)
        timers = []  # Rows of ticks that must fit into the sub-tour.
        shared = defaultdict(list)
        for crowd in yard.crowds(list(yard.piles[kind])):
            timers.append(lp.at_most(0))
            for bay in crowd:
                shared[bay].append((timers[-1], yard.handling))
        for crane in range(len(yard.starts)):
            clock, least, capacity = lp.at_most(0), lp.at_most(0), lp.at_most(0)
            timers += [clock, least]
            passed = {bay: lp.at_most(0) for bay in yard.bays_of(kind, crane)}
            for bay, row in passed.items():
                taken = [(demand, 1), (self._stock[kind][bay], 1), (row, 1), (capacity, 1)]
                lp.column([*taken, (clock, yard.handling), *shared[bay]], limit=yard.piles[kind][bay])
            for sweep in self._sweeps[tour, crane]:
                entries = [(clock, sweep.span), (least, sweep.least_time), (capacity, -sweep.capacity)]
                entries += [(passed[bay], -min(yard.piles[kind][bay], count)) for bay in sweep.bays]
                self._add_ways(tour, crane, sweep, entries)
            for key in ((tour, crane), (tour + 1, crane)):
                if key in self._roads:
                    lp.column([(self._roads[key].drive, -1), (clock, 1)], limit=yard.bays)
        lp.column([(row, -1) for row in timers], limit=yard.handling * count + 3 * yard.bays, cost=1)

    def _add_ways(self, tour: int, crane: int, sweep: Sweep, entries: Sequence[tuple[int, int]]) -> None:
        """A column for each way to make a sweep, from one road to the next. An idle crane stays anywhere."""
        before, after = self._roads[tour, crane], self._roads.get((tour + 1, crane))
        if sweep.bays:
            ways = sorted({(sweep.bays[0], sweep.bays[-1]), (sweep.bays[-1], sweep.bays[0])})
        else:
            ways = [(bay, bay) for bay in before.nodes]
        for origin, to in ways:
            self._lp.column(
                [*entries, (before.nodes[origin], 1), *([(after.nodes[to], -1)] if after else [])]
            )
