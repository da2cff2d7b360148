"""What follows from a schedule's lifts for each quay crane: its turns, its buffer and its loads.

A yard without `quay_cranes` has one, which takes no time. Every lift for the ship must name a
sub-tour of the order. Road trucks' lifts play no part here.
"""

from collections import Counter
from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

from yard_env.model.instance import Instance
from yard_env.model.parts import QuayCrane
from yard_env.model.schedule import Lift, Schedule


class Load(NamedTuple):
    """A quay crane puts the container of `lift` on the ship from `start` to `end`."""

    lift: Lift
    start: int
    end: int
    truck_back: int
    """The first tick at which its truck is free for another lift."""
    crane: int
    """The yard crane that lifted it, from 1."""


def order_of(instance: Instance, schedule: Schedule) -> Sequence[int]:
    """The order of the sub-tours, which the schedule of a yard with a gate may leave out."""
    return range(1, len(instance.load_plan) + 1) if instance.gate else schedule.order


def sequences(instance: Instance, schedule: Schedule) -> list[list[int]]:
    """Each quay crane's sub-tours, in the order that it loads them."""
    found: list[list[int]] = [[] for _ in instance.quay_cranes or [None]]
    for tour in order_of(instance, schedule):
        found[(instance.load_plan[tour - 1].quay_crane or 1) - 1].append(tour)
    return found


def ended_before(schedule: Schedule, sequence: Sequence[int]) -> list[int]:
    """Item n is the tick by which the first n sub-tours of `sequence` have all ended."""
    ends = dict.fromkeys(sequence, 0)
    for crane in schedule.cranes:
        for lift in crane.lifts:
            if lift.sub_tour in ends:
                ends[lift.sub_tour] = max(ends[lift.sub_tour], lift.end)
    return list(accumulate(ends.values(), max, initial=0))


def opening_ticks(instance: Instance, schedule: Schedule) -> dict[int, int]:
    """For each sub-tour, the first tick at which the sequence lets a lift for it start."""
    opens: dict[int, int] = {}
    for sequence in sequences(instance, schedule):
        ended = ended_before(schedule, sequence)
        opens |= {tour: ended[max(place - instance.lookahead, 0)] for place, tour in enumerate(sequence)}
    return opens


def buffer_levels(schedule: Schedule, sequence: Sequence[int]) -> list[tuple[int, int]]:
    """Each tick at which the buffer of `sequence` changes, and how many it then holds."""
    leaves = dict(zip(sequence, ended_before(schedule, sequence), strict=False))
    changes: Counter[int] = Counter()
    for crane in schedule.cranes:
        for lift in crane.lifts:
            if lift.sub_tour in leaves and lift.start < leaves[lift.sub_tour]:
                changes[lift.start] += 1
                changes[leaves[lift.sub_tour]] -= 1
    ticks = sorted(changes)
    return list(zip(ticks, accumulate(changes[tick] for tick in ticks), strict=True))


def loads(instance: Instance, schedule: Schedule) -> list[list[Load]]:
    """Each quay crane's loads, first to last; none without `quay_cranes`."""
    if instance.quay_cranes is None:
        return []
    queues: list[list[tuple[int, Lift]]] = [[] for _ in instance.quay_cranes]
    for number, crane in enumerate(schedule.cranes, 1):
        for lift in crane.ship_lifts():
            queues[(instance.load_plan[lift.tour - 1].quay_crane or 1) - 1].append((number, lift))
    return list(map(_load, instance.quay_cranes, queues))


def _load(quay_crane: QuayCrane, lifts: list[tuple[int, Lift]]) -> list[Load]:
    done, end, trip = [], 0, quay_crane.trip_time
    for crane, lift in sorted(lifts, key=lambda pair: (pair[1].tour, pair[1].end)):
        start = max(lift.end + trip, end)
        end = start + quay_crane.cycle_time
        done.append(Load(lift, start, end, end + trip, crane))
    return done


def trucks_awaited(quay_crane: QuayCrane, own: list[Load]) -> list[tuple[Load, int]]:
    """The loads whose lifts need a truck that has been out before, with the tick at which it is back.

    Trucks come back in the order of the loads, and are taken in the order of the lifts' starts.
    """
    if quay_crane.trucks is None:
        return []
    by_start = sorted(own, key=lambda load: (load.lift.start, load.crane))
    return list(zip(by_start[quay_crane.trucks :], (load.truck_back for load in own), strict=False))
