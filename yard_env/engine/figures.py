"""What a step pays, and what the last one reports."""

import numpy as np

from yard_env.compiled import Record, inlined
from yard_env.engine.block import AnyYard
from yard_env.engine.order import weighed

STEP_KEYS = ("crane", "tick", "illegal_actions")
"""The whole numbers in every step's info."""
FINAL_FIELDS = ("makespan", "quay_travel", "idle_time", "peak_buffer")
FINAL_SHARES = dict.fromkeys(("objective", "utilisation"), np.float64)


@inlined
def cost(yard: AnyYard, wasted: bool) -> float:
    """The objective so far. If `wasted`, less the handling time that each crane has had on average."""
    head, handled = yard.head, 0
    if wasted:
        handled = head.lifts * head.handling
        for crane in yard.cranes:
            if crane.lifting and not crane.rehandling:
                handled -= max(crane.lift_start + head.handling - head.tick, 0)
    return weighed(head, head.tick - handled / head.cranes, head.quay_travel)


@inlined
def write_final(yard: AnyYard, out: Record) -> None:
    head = yard.head
    crane_ticks, busy = head.cranes * head.tick, head.lifting_ticks + head.driving_ticks
    out.makespan, out.quay_travel, out.peak_buffer = head.tick, head.quay_travel, head.peak_buffer
    out.objective = weighed(head, head.tick, head.quay_travel)
    out.utilisation, out.idle_time = busy / crane_ticks, crane_ticks - busy
