"""Rule 11 for the CP-SAT model: where each container stays between its moves.

A container may be moved any number of times, so the model follows it only through so many rehandles. One
more makes it *vanish*: from then on it is in nobody's way, and can be lifted without digging. Every real
schedule has its like in the model, whose bounds therefore hold. A solution in which nothing vanishes is real.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import combinations, pairwise, product
from typing import NamedTuple

from ortools.sat.python.cp_model import CpModel, CpSolver, IntVar, LinearExpr

from yard_baselines.exact.jobs import OpenJob, new_job
from yard_baselines.exact.spots import Slot, boxes_of, spots_at
from yard_baselines.timetable import Visit
from yard_env import Instance, Stacking


class Move(NamedTuple):
    """A rehandle that need not be made."""

    job: OpenJob
    made: IntVar


class _Stay(NamedTuple):
    """From the start of the rehandle that brings a container to that of the job that takes it."""

    happens: IntVar | bool
    since: IntVar | int
    until: IntVar
    row: IntVar | int
    tier: IntVar | int


class _Box(NamedTuple):
    kind: str
    lifted: IntVar
    leaves: IntVar
    """The start of its lift, or else a tick after all others."""
    stays: list[_Stay]
    moves: list[Move]
    """Each ends the stay of the same index."""


class StackModel:
    """The containers of every bay that has a wanted one. `followed` counts the rehandles of each."""

    def __init__(
        self, model: CpModel, instance: Instance, stacking: Stacking, horizon: int, followed: Counter[Slot]
    ) -> None:
        self._model, self._instance, self._stacking, self._horizon = model, instance, stacking, horizon
        self._boxes = {slot: self._new_box(slot, kind, followed[slot]) for slot, kind in boxes_of(instance)}
        self._takes: dict[Slot, dict[int, IntVar]] = defaultdict(dict)
        self.moves = [move for box in self._boxes.values() for move in box.moves]
        self.vanished = LinearExpr.sum([box.moves[-1].made for box in self._boxes.values()])
        for (slot, box), (other_slot, other) in combinations(self._boxes.items(), 2):
            if slot[0] == other_slot[0]:
                self._stack_up(box, other)

    def supply(self, lifts: list[tuple[OpenJob, str]]) -> None:
        """Give each lift a container of its type."""
        model = self._model
        for index, (lift, kind) in enumerate(lifts):
            own = {slot: model.new_bool_var("") for slot, box in self._boxes.items() if box.kind == kind}
            model.add_exactly_one(own.values())
            for slot, takes in own.items():
                self._takes[slot][index] = takes
                model.add(lift.start == self._boxes[slot].leaves).only_enforce_if(takes)
                model.add(lift.bay == slot[0]).only_enforce_if(takes)
        for slot, box in self._boxes.items():
            model.add_exactly_one([~box.lifted, *self._takes[slot].values()])

    def vanishing(self, solver: CpSolver) -> list[Slot]:
        """The containers that vanish in the solution that `solver` holds."""
        return [slot for slot, box in self._boxes.items() if solver.value(box.moves[-1].made)]

    def dig(self, solver: CpSolver, lifts: list[Visit]) -> Iterator[Visit]:
        """The lifts with their rows, and the rehandles, of a solution in which nothing vanishes."""
        for slot, box in self._boxes.items():
            rows = [solver.value(stay.row) for stay in box.stays if solver.value(stay.happens)]
            for move, (row, to_row) in zip(box.moves, pairwise(rows), strict=False):
                yield move.job.visit(solver)._replace(row=row, to_row=to_row)
            for index, takes in self._takes[slot].items():
                if solver.value(takes):
                    yield lifts[index]._replace(row=rows[-1])

    def _new_box(self, slot: Slot, kind: str, followed: int) -> _Box:
        model, stacking, never = self._model, self._stacking, self._horizon + 1
        bay, row, tier = slot
        spots = list(spots_at(self._instance, bay))
        latest = max(never, *(spot.earliest for spot in spots))  # A move that is not made has a start too.
        box = _Box(kind, model.new_bool_var(""), model.new_int_var(0, never, ""), [], [])
        model.add(box.leaves == never).only_enforce_if(~box.lifted)
        box.stays.append(_Stay(True, tier - stacking.tiers, model.new_int_var(0, never, ""), row, tier))
        while len(box.moves) <= followed:
            stay = box.stays[-1]
            job, made = new_job(model, spots, stacking.rehandle_time, latest), model.new_bool_var("")
            box.moves.append(Move(job, made))
            model.add_implication(made, stay.happens)
            model.add(stay.until == job.start).only_enforce_if(made)
            model.add(stay.until == box.leaves).only_enforce_if(~made)
            model.add(job.start > stay.since).only_enforce_if(made)
            model.add(job.start + job.length <= box.leaves).only_enforce_if(made)
            if len(box.moves) <= followed:
                place = model.new_int_var(1, stacking.rows, ""), model.new_int_var(0, stacking.tiers - 1, "")
                box.stays.append(_Stay(made, job.start, model.new_int_var(0, never, ""), *place))
                model.add(place[0] != stay.row).only_enforce_if(made)
        return box

    def _stack_up(self, box: _Box, other_box: _Box) -> None:
        """Two stays in one row follow each other, or the later to come lies higher and is the first to go."""
        model = self._model
        for one, other in product(box.stays, other_box.stays):
            ways = [[one.row != other.row]]
            for first, second in ((one, other), (other, one)):
                ways.append([first.until < second.since])
                ways.append(
                    [first.since < second.since, first.tier < second.tier, second.until <= first.until]
                )
            # Comparisons of constants are plain truth values.
            ways = [way for way in ways if not any(part is False for part in way)]
            chosen = [model.new_bool_var("") for _ in ways]
            for way, holds in zip(ways, chosen, strict=True):
                for part in way:
                    model.add(part).only_enforce_if(holds)
            model.add_bool_or(chosen).only_enforce_if([one.happens, other.happens])
