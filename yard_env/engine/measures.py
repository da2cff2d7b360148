"""The measures of an episode so far, and the figures that its last step reports."""

from typing import Any

import numpy as np

from yard_env.compiled import Record, inlined
from yard_env.engine.memory import AnyState
from yard_env.engine.order import weighed
from yard_env.model.weights import MEASURES

STEP_MEASURES = (*MEASURES, "claimed")
"""What grows step by step: the measures of a schedule, and the containers that cranes have been sent for."""
Totals = Any
"""A tuple of floats, in that order."""
FINAL_COUNTS = ("makespan", "quay_travel", "idle_time", "peak_buffer")
FINAL_SHARES = dict.fromkeys(("objective", "utilisation"), np.float64)


@inlined
def objective_so_far(head: Record) -> float:
    return weighed(head, head.tick, head.quay_travel)


@inlined
def ticks_driven(yard: AnyState) -> int:
    driven = 0
    for crane in yard.cranes:
        driven += crane.driven
    return driven


@inlined
def totals_with(yard: AnyState, rehandling: int, rehandles: int, quay_idle: int, truck_wait: int) -> Totals:
    """The `STEP_MEASURES`, given those that only a port has."""
    head, driving = yard.head, ticks_driven(yard)
    idle = head.cranes * head.tick - head.lifting_ticks - driving - head.blocked_ticks
    return (
        float(head.tick),
        objective_so_far(head),
        float(head.quay_travel),
        float(driving),
        float(head.lifting_ticks - rehandling),
        float(rehandling),
        float(rehandles),
        float(head.blocked_ticks),
        float(idle),
        float(quay_idle),
        float(truck_wait),
        float(head.containers - head.unclaimed),
    )


@inlined
def write_final(yard: AnyState, out: Record) -> None:
    head = yard.head
    crane_ticks, busy = head.cranes * head.tick, head.lifting_ticks + ticks_driven(yard)
    out.makespan, out.quay_travel, out.peak_buffer = head.tick, head.quay_travel, head.peak_buffer
    out.objective = objective_so_far(head)
    out.utilisation, out.idle_time = busy / crane_ticks, crane_ticks - busy
