"""A linear relaxation without look-ahead, in which each crane is one unit of flow.

In each sub-tour a crane makes one sweep, to the left or right, and takes containers from the piles that it
passes. To the next sweep it drives along a *road*, in time that either of the two sub-tours may pay for.
With a quay the next sub-tour is not known, so there are no roads. With stacks, a crane's spare time goes to
rehandles, anywhere in its reach.
"""

from collections import defaultdict
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from yard_baselines.bounds.best_case import BestCase
from yard_baselines.bounds.digging import Digging
from yard_baselines.bounds.linear import Entries, LinearProgramme
from yard_baselines.bounds.sweeps import Stretch

Sweeps = dict[tuple[int, int], list[Stretch]]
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

    def __init__(self, yard: BestCase, sweeps: Sweeps) -> None:
        self._yard, self._sweeps, self._lp = yard, sweeps, LinearProgramme()
        self._stock = {
            kind: {bay: self._lp.at_most(count) for bay, count in piles.items()}
            for kind, piles in yard.piles.items()
        }
        self._roads = {} if yard.any_order else {key: self._new_road(*key) for key in sweeps}
        self._digging = None
        if yard.stacks and not yard.any_order:
            periods = defaultdict(list)
            for tour, sub_tour in enumerate(yard.tours):
                periods[sub_tour.type].append(tour)
            self._digging = Digging(yard, self._lp, periods)
        for tour in range(len(yard.tours)):
            self._add_tour(tour)

    def solve(self, seconds: float | None) -> tuple[float, Prices]:
        """A bound on the sum of the sub-tours' durations, and its prices; 0 and none if time runs out."""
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
        joined = yard.tours[max(tour - 1, 0) : tour + 1]
        bays = sorted({start, *(bay for other in joined for bay in yard.bays_of(other.type, crane))})
        road = _Road({bay: lp.exactly(tour == 0 and bay == start) for bay in bays}, lp.at_most(0))
        for left, right in pairwise(bays):
            ticks = yard.bay_time * (right - left)
            for origin, to in ((left, right), (right, left)):
                lp.column([(road.nodes[origin], 1), (road.nodes[to], -1), (road.drive, ticks)])
        return road

    def _add_tour(self, tour: int) -> None:
        yard, lp = self._yard, self._lp
        kind, count = yard.tours[tour].type, yard.tours[tour].count
        demand = lp.exactly(count)
        lifts: dict[int, Entries] = defaultdict(list)
        digs = {bay: [(row, -1)] for bay, row in self._digging.owed[tour].items()} if self._digging else {}
        timers = []  # Rows of ticks that must fit into the sub-tour.
        for bay, stock in self._stock[kind].items():
            lifts[bay] += [(demand, 1), (self._digging.taken[tour, kind][bay] if self._digging else stock, 1)]
        for crowd in yard.crowds(sorted({*lifts, *digs})):
            timers.append(lp.at_most(0))
            for bay in crowd:
                lifts[bay].append((timers[-1], yard.handling))
                digs.get(bay, []).append((timers[-1], yard.rehandle))
        most_digs = self._digging.most if self._digging else 0
        for crane, (first, last) in enumerate(yard.reach):
            clock, least = self._add_crane(tour, crane, lifts)
            timers += clock, least
            for bay, entries in digs.items():
                if first <= bay <= last:
                    lp.column([*entries, (clock, yard.rehandle)], limit=most_digs)
        lp.column([(row, -1) for row in timers], limit=yard.longest(tour) + yard.rehandle * most_digs, cost=1)

    def _add_crane(self, tour: int, crane: int, lifts: dict[int, Entries]) -> tuple[int, int]:
        """Return the rows of the crane's own time, and of the least time that its sweep allows."""
        yard, lp, sub_tour = self._yard, self._lp, self._yard.tours[tour]
        clock, least, capacity, once = lp.at_most(0), lp.at_most(0), lp.at_most(0), lp.exactly(1)
        bays = yard.bays_of(sub_tour.type, crane)
        # A bay is passed by the sweeps that begin at it or pass the one before and do not end there.
        passing = {bay: lp.exactly(0) for bay in bays}
        onward = defaultdict(list, {bay: [passing[after]] for bay, after in pairwise(bays)})
        for bay in bays:
            most, taken = min(yard.piles[sub_tour.type][bay], sub_tour.count), lp.at_most(0)
            lp.column([(passing[bay], 1), *((row, -1) for row in onward[bay]), (taken, -most)])
            lp.column([*lifts[bay], (taken, 1), (capacity, 1), (clock, yard.handling)], limit=most)
        for sweep in self._sweeps[tour, crane]:
            entries = [(once, 1), (clock, sweep.span), (least, sweep.least_time), (capacity, -sweep.capacity)]
            if sweep.bays:
                entries.append((passing[sweep.bays[0]], -1))
                entries += [(row, 1) for row in onward[sweep.bays[-1]]]
            for way in self._ways(tour, crane, sweep):
                lp.column(entries + way)
        for road in filter(None, (self._roads.get((tour, crane)), self._roads.get((tour + 1, crane)))):
            lp.column([(road.drive, -1), (clock, 1)], limit=yard.bay_time * yard.bays)
        return clock, least

    def _ways(self, tour: int, crane: int, sweep: Stretch) -> list[Entries]:
        """How a sweep can join one road to the next. An idle crane is let off the drive."""
        before, after = self._roads.get((tour, crane)), self._roads.get((tour + 1, crane))
        if before is None:
            return [[]]
        if sweep.bays:
            ends = sorted({(sweep.bays[0], sweep.bays[-1]), (sweep.bays[-1], sweep.bays[0])})
            return [[(before.nodes[at], 1), *([(after.nodes[to], -1)] if after else [])] for at, to in ends]
        if after is None:
            return [[(node, 1)] for node in before.nodes.values()]
        anywhere = self._lp.exactly(0)
        for node in after.nodes.values():
            self._lp.column([(anywhere, 1), (node, -1)])
        return [[(node, 1), (anywhere, -1)] for node in before.nodes.values()]
