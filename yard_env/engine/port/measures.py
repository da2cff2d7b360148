"""The measures that stacks, quay cranes and road trucks add."""

import numpy as np

from yard_env.base.limits import MAX_QUAY_CRANES
from yard_env.compiled import Record, inlined, record
from yard_env.engine import measures
from yard_env.engine.measures import FINAL_COUNTS, FINAL_SHARES, Totals, totals_with
from yard_env.engine.port.state import PortState

FINAL = record(
    np.int64,
    *FINAL_COUNTS,
    "rehandles",
    "truck_wait",
    "longest_turn_time",
    **FINAL_SHARES,
    rehandles_per_container=np.float64,
    mean_turn_time=np.float64,
    quay_idle=(np.int64, (MAX_QUAY_CRANES,)),
)


@inlined
def totals_of(yard: PortState) -> Totals:
    head = yard.head
    rehandling, quay_idle = head.rehandle_ticks, 0
    for crane in yard.cranes:
        if crane.rehandling:
            rehandling -= max(crane.lift_end - head.tick, 0)
    if head.has_quay_cranes:
        for quay in yard.quays:
            quay_idle += _ticks_idle(quay)
    return totals_with(yard, rehandling, head.rehandles, quay_idle, head.truck_wait, head.turn_time)


@inlined
def _ticks_idle(quay: Record) -> int:
    """The ticks in which a quay crane does not load, up to the end of the last load that has been timed."""
    return quay.free - quay.loads * quay.cycle


@inlined
def write_final(yard: PortState, out: Record) -> None:
    head = yard.head
    measures.write_final(yard, out)
    out.rehandles, out.rehandles_per_container = head.rehandles, head.rehandles / head.containers
    out.truck_wait, out.longest_turn_time = head.truck_wait, head.longest_turn_time
    out.mean_turn_time = head.turn_time / max(head.calls, 1)
    for q, quay in enumerate(yard.quays):
        out.quay_idle[q] = _ticks_idle(quay)
