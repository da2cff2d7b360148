"""Greedy's play through a loading order that is made up one sub-tour at a time."""

from collections.abc import Hashable
from functools import partial
from typing import NamedTuple

import numpy as np

from yard_baselines.plain.greedy import new_workspace, play
from yard_baselines.playing import all_actions
from yard_env import Instance, Quay
from yard_env.compiled import kernel
from yard_env.sim import Memory, Simulation
from yard_env.sim.plain import LIFT, PARK, WORK, bring_forward, unpack

_HAS_ORDER = (WORK, LIFT, PARK)
_CRANE_FIELDS = ["bay", "verb", "target", "place", "lifting", "lift_start", "precedence"]


class Loading(NamedTuple):
    """The start of a loading order, and the yard once greedy has gone as far with it as it can."""

    order: tuple[int, ...]
    memory: Memory
    ship_bay: int
    travel: int
    cost: float
    """The objective so far."""
    bound: float
    """No order that starts so has a lower objective. For a whole order, it is the objective."""
    situation: Hashable
    """Equal for two loadings only if every way to go on adds the same to both."""


class Loader:
    """Extends loadings. It works on a yard without the quay, whose waiting sub-tours it rearranges."""

    def __init__(self, instance: Instance, quay: Quay) -> None:
        self._instance, self._quay = instance, quay
        simulation = Simulation(instance.replace(quay=None, delay=None))
        self._memory, self._yard, self._workspace = (
            simulation.memory,
            simulation.records,
            new_workspace(simulation),
        )
        self._progress = self._yard.head[["current", "tick", "unclaimed"]]
        self._cranes = self._yard.cranes[_CRANE_FIELDS]
        self._ship_bays, self._unclaimed = self._yard.tours["ship_bay"], self._yard.tours["unclaimed"]
        self._stock = self._yard.piles["count"]
        self.empty = Loading((), self._memory.copy(), quay.start, 0, 0.0, 0.0, None)
        self.decisions = 0
        """How many greedy has made: a measure of effort that is the same on every machine."""

    def nearest_waiting(self, loading: Loading, most: int) -> list[int]:
        """The numbers of the waiting sub-tours nearest to the quay crane."""
        self._memory[:] = loading.memory
        waiting = self._yard.tours[len(loading.order) :]
        by_distance = np.argsort(abs(waiting["ship_bay"] - loading.ship_bay), kind="stable")
        return waiting["number"][by_distance[:most]].tolist()

    def extend(self, loading: Loading, number: int) -> Loading:
        """Load that sub-tour next, and follow greedy until it would look at one that is not chosen yet."""
        instance, order = self._instance, (*loading.order, number)
        self._memory[:] = loading.memory
        _move(self._memory, number, len(loading.order))
        is_whole = len(order) == len(instance.load_plan)
        stop = len(order) if is_whole else len(order) - instance.lookahead
        self.decisions += len(
            all_actions(partial(play, self._memory, self._workspace, stop), self._yard.head)
        )

        current, tick, unclaimed = self._progress.item()
        ship_bay = int(self._ship_bays[len(loading.order)])
        travel = loading.travel + abs(ship_bay - loading.ship_bay)
        least_travel = travel + self._least_travel(ship_bay, len(order))
        least_makespan = tick + unclaimed * instance.handling_time / len(instance.cranes)
        cost, bound = instance.objective(tick, travel), instance.objective(least_makespan, least_travel)
        situation = ship_bay, self._situation(order, current, tick)
        return Loading(order, self._memory.copy(), ship_bay, travel, cost, bound, situation)

    def _situation(self, order: tuple[int, ...], current: int, tick: int) -> Hashable:
        rows = self._cranes.tolist()
        ranks = sorted(precedence for _, verb, *_, precedence in rows if verb in _HAS_ORDER)
        cranes = tuple(
            (bay, verb, target, place, lifting, lifting * (tick - since), ranks.index(precedence))
            if verb in _HAS_ORDER
            else (bay, verb)
            for bay, verb, target, place, lifting, since, precedence in rows
        )
        return (
            frozenset(order),
            order[current:],
            cranes,
            self._stock.tobytes(),
            self._unclaimed[: len(order)].tobytes(),
        )

    def _least_travel(self, ship_bay: int, placed: int) -> int:
        """To one end of the waiting ship-bays, then the other, then home if the quay crane returns."""
        bays, quay = self._ship_bays[placed:], self._quay
        ends = (int(bays.min()), int(bays.max())) if len(bays) else (ship_bay, ship_bay)
        return min(
            abs(ship_bay - near) + abs(near - far) + quay.returns * abs(far - quay.start)
            for near, far in (ends, ends[::-1])
        )


@kernel
def _move(memory: Memory, number: int, place: int) -> None:
    bring_forward(unpack(memory), number, place)
