"""The measures of an episode so far, and the figures that its last step reports."""

from typing import Any

import numpy as np

from yard_env.compiled import Record, expanded, inlined
from yard_env.engine.memory import AnyState
from yard_env.engine.order import weighed
from yard_env.model.weights import MEASURES

STEP_MEASURES = (*MEASURES, "claimed")
"""What grows step by step: the measures of a schedule, and the containers that cranes have been sent for."""
Totals = Any
"""A tuple of floats, in that order."""
FINAL_COUNTS = ("makespan", "quay_travel", "idle_time", "peak_buffer")
FINAL_SHARES = dict.fromkeys(("objective", "utilisation"), np.float64)


@expanded
def objective_so_far(head: Record) -> float:
    """Return the objective that the episode has run up until now.

    Args:
        head: The state's `head`.
    """
    return objective_with(head, makespan_so_far(head))


@expanded
def makespan_so_far(head: Record) -> int:
    """Road trucks may keep the clock running after the ship is loaded."""
    return min(head.tick, head.ship_end)


@expanded
def objective_with(head: Record, makespan: float) -> float:
    """The objective so far, had the makespan been this."""
    return weighed(head, makespan, head.quay_travel) + head.weighted_turn_time


@inlined
def ticks_driven(yard: AnyState) -> int:
    driven = 0
    for crane in yard.cranes:
        driven += crane.driven
    return driven


@inlined
def totals_with(
    yard: AnyState, rehandling: int, rehandles: int, quay_idle: int, truck_wait: int, turn_time: int
) -> Totals:
    """The `STEP_MEASURES`, given those that only a port has."""
    head, driving = yard.head, ticks_driven(yard)
    idle = head.cranes * head.tick - head.lifting_ticks - driving - head.blocked_ticks
    return (
        float(makespan_so_far(head)),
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
        float(turn_time),
        float(head.containers - head.unclaimed),
    )


@inlined
def write_final(yard: AnyState, out: Record) -> None:
    head = yard.head
    crane_ticks, busy = head.cranes * head.tick, head.lifting_ticks + ticks_driven(yard)
    out.makespan, out.quay_travel, out.peak_buffer = makespan_so_far(head), head.quay_travel, head.peak_buffer
    out.objective = objective_so_far(head)
    out.utilisation, out.idle_time = busy / crane_ticks, crane_ticks - busy
