"""Letting time pass: it jumps from one event to the next."""

import numpy as np

from yard_env.compiled import Record, inlined
from yard_env.engine.memory import AnyState
from yard_env.engine.motion import bay_near


@inlined
def ticks_to_event(head: Record, crane: Record, most: int) -> int:
    """How long until the crane ends its lift or its drive, if that is under `most`."""
    ticks = crane.lifting * (crane.lift_end - head.tick) + abs(crane.goal - crane.point)  # One is 0.
    return min(most, ticks) if ticks else most


@inlined
def drive(yard: AnyState, ticks: int, bay_time: int) -> None:
    """Let some ticks pass, in which each crane drives towards its goal and none passes it."""
    head = yard.head
    for k, crane in enumerate(yard.cranes):
        heading = np.sign(crane.goal - crane.point)
        if heading != crane.heading:
            crane.heading = heading
            log(yard, k, 0, 0, 0, 0)
        crane.point += heading * ticks
        crane.bay = bay_near(crane.point, bay_time)
        crane.driven += abs(heading) * ticks
        head.lifting_ticks += crane.lifting * ticks
    head.tick += ticks


@inlined
def log(yard: AnyState, k: int, end: int, number: int, row: int, to_row: int) -> None:
    """Count an event, and write it down if the memory has room for that."""
    if yard.head.logged < len(yard.log):
        event = yard.log[yard.head.logged]
        event.tick, event.crane, event.point = yard.head.tick, k, yard.cranes[k].point
        event.end, event.number, event.row, event.to_row = end, number, row, to_row
    yard.head.logged += 1
