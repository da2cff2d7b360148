"""A schedule in the form that the report's replay script reads."""

from typing import Any

from yard_env import Instance, Lift, Schedule
from yard_env.model.sequence import loads, order_of
from yard_env.worklist import runs_of


def trace_of(instance: Instance, schedule: Schedule) -> dict[str, Any]:
    """Lists of numbers under these keys. Cranes count from 0.

    paths: For each crane, its waypoints: tick and point.
    runs: For each crane, its runs of equally long lifts: start, end, bay, sub-tour and count.
    order: The sub-tours.
    moves: With stacks, every rehandle and lift for the ship, earliest first: start, end, crane, bay, row,
        and the row that it goes to, or 0 for a lift.
    loads: With quay cranes, the start and the sub-tour of each one's loads.
    trucks: For each call, its lift's start, end, crane, bay and row, and its truck's arrival.
    """
    cranes, order = schedule.cranes, tuple(order_of(instance, schedule))
    runs = [[(r.start, r.end, r.bay, r.sub_tour, r.count) for r in runs_of(crane)] for crane in cranes]
    if instance.motion or instance.delay:
        runs = [[(each.start, each.end, each.bay, each.tour, 1) for each in c.ship_lifts()] for c in cranes]
    trace: dict[str, Any] = {"paths": [c.path for c in cranes], "runs": runs, "order": order}
    if instance.stacking:
        trace["moves"] = sorted(
            (work.start, work.end, number, work.bay, work.row, 0 if isinstance(work, Lift) else work.to_row)
            for number, crane in enumerate(cranes)
            for work in crane.work()
            if not (isinstance(work, Lift) and work.call)
        )
    if loaded := loads(instance, schedule):
        trace["loads"] = [[(load.start, load.lift.tour) for load in own] for own in loaded]
    served = {
        lift.call: (lift.start, lift.end, number, lift.bay, lift.row)
        for number, crane in enumerate(cranes)
        for lift in crane.lifts
    }
    trace["trucks"] = [(*served[call], tick) for call, tick in schedule.known_arrivals().items()]
    return trace
