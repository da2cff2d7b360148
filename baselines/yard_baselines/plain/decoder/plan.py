"""A plan is a list of visits in order of right of way: where two conflict, the first listed goes first.

The list is cut into *stages*, one for each place in the load order. A stage holds visits for its own sub-tour
and, with look-ahead, for later ones, so a sub-tour is complete by the end of its stage.
"""

from itertools import accumulate
from typing import NamedTuple

import numpy as np

from yard_baselines import timetable
from yard_baselines.plain.decoder.tables import Tables
from yard_env import Instance, Schedule
from yard_env.compiled import Record, Records, inlined, inner, kernel, record
from yard_env.sim import weighed

VISIT = record(
    start=np.int64,  # the tick of its first lift
    crane=np.int32,  # from 0
    pile=np.int32,  # the one that it takes from
    bay=np.int32,  # that pile's
    count=np.int32,  # how many containers it lifts, without a break
    ahead=np.int32,  # how many places its sub-tour comes after its stage's
    side=np.int32,  # as in `yard_baselines.lanes`
)
STAGE = record(
    tour=np.int32,  # its sub-tour, from 0
    first=np.int32,  # its first slot in the plan's visits
    used=np.int32,  # how many of its slots are filled
    room=np.int32,  # how many it owns
)


class Plan(NamedTuple):
    """The stages in load order, and the slots for their visits."""

    stages: Records
    visits: Records

    def copy(self) -> "Plan":
        return Plan(self.stages.copy(), self.visits.copy())


def empty_plan(rooms: list[int]) -> Plan:
    """A plan in the given load order, without visits."""
    firsts = list(accumulate(rooms, initial=0))
    stages = np.array([(tour, firsts[tour], 0, room) for tour, room in enumerate(rooms)], STAGE)
    return Plan(stages, np.zeros(firsts[-1], VISIT))


def schedule_of(instance: Instance, plan: Plan) -> Schedule:
    """The schedule of a plan that has just been decoded."""
    order = plan.stages["tour"].tolist()
    visits = (
        timetable.Visit(start, crane, bay, count, order[place + ahead], side)
        for place, (_, first, size, _) in enumerate(plan.stages.tolist())
        for start, crane, _, bay, count, ahead, side in plan.visits[first : first + size].tolist()
    )
    return timetable.schedule_from_visits(instance, visits, order)


@inlined
def copy_stage(source: Plan, place: int, target: Plan, target_place: int) -> None:
    """Copy a stage with its visits, which keep their slots."""
    stage = source.stages[place]
    target.stages[target_place] = stage
    for slot in range(stage.first, stage.first + stage.used):
        target.visits[slot] = source.visits[slot]


@inner
def copy_plan(source: Plan, target: Plan) -> None:
    for place in range(len(source.stages)):
        copy_stage(source, place, target, place)


@inlined
def swap_stages(plan: Plan, place: int, other_place: int) -> None:
    """Let two sub-tours trade places in the load order."""
    one, other = plan.stages[place], plan.stages[other_place]
    one.tour, other.tour = other.tour, one.tour
    one.first, other.first = other.first, one.first
    one.used, other.used = other.used, one.used
    one.room, other.room = other.room, one.room


@inlined
def insert_visit(plan: Plan, place: int, visit: Record, start: int) -> None:
    """List a copy of `visit` behind the stage's last visit that is to start by `start`."""
    stage = plan.stages[place]
    slot = stage.first + stage.used
    while slot > stage.first and plan.visits[slot - 1].start > start:
        plan.visits[slot] = plan.visits[slot - 1]
        slot -= 1
    plan.visits[slot] = visit
    plan.visits[slot].start = start
    stage.used += 1


@inner
def insert_sweep(plan: Plan, place: int, visits: Records, backward: bool, start: int, handling: int) -> None:
    """List one crane's `visits` by when they would start if nothing were in the way."""
    for step in range(len(visits)):
        index = len(visits) - 1 - step if backward else step
        if step:
            before = visits[index + 1 if backward else index - 1]
            start += before.count * handling + abs(visits[index].bay - before.bay)
        insert_visit(plan, place, visits[index], start)


@kernel
def objective(yard: Tables, plan: Plan, makespan: int) -> float:
    """The makespan, or with a quay the weighted sum of quay travel and makespan."""
    travel, ship_bay = 0, yard.quay_start
    if yard.has_quay:
        for place in range(len(plan.stages)):
            previous, ship_bay = ship_bay, yard.tours[plan.stages[place].tour].ship_bay
            travel += abs(ship_bay - previous)
        travel += abs(ship_bay - yard.quay_start) * yard.quay_returns
    return weighed(yard, makespan, travel)
