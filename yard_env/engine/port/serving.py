"""The lift for a road truck, and its turn time (rule 13)."""

from yard_env.compiled import NONE, Record, inlined, inner
from yard_env.engine.blocking import ticks_stood
from yard_env.engine.delays import begin_lift
from yard_env.engine.driving import log
from yard_env.engine.motion import LANE, carry
from yard_env.engine.port.calls import join_queue
from yard_env.engine.port.stacks import row_to_store, set_down, shift, weigh
from yard_env.engine.port.state import NOTICED, SERVED, PortState


@inlined
def begin_call(yard: PortState, k: int) -> None:
    """Begin the lift of a crane that is ready at its bay, for a truck that has arrived."""
    head, crane = yard.head, yard.cranes[k]
    call = yard.calls[crane.call]
    stood = yard.stood_at_arrival[crane.call * head.cranes + k]
    head.blocked_ticks += ticks_stood(head, crane) - max(crane.stood, stood)
    if call.brings:
        row = _store(yard, crane, call.collector)
        begin_lift(yard, crane, carry(head, crane, LANE, row))
    else:
        row = call.row
        begin_lift(yard, crane, carry(head, crane, row, LANE))
        shift(yard, crane.bay, row, NONE)
    log(yard, k, crane.lift_end, -call.number, row + 1, 0)
    crane.row = NONE


@inlined
def _store(yard: PortState, crane: Record, collector: int) -> int:
    """Set the container down, and return its row."""
    weigh(yard, crane.bay, NONE)
    row = crane.row if crane.by_hand else row_to_store(yard, crane.bay, collector)
    yard.bays[crane.bay].expected -= 1
    set_down(yard, crane.bay, row, collector)
    if collector != NONE and yard.calls[collector].stage == NOTICED:
        join_queue(yard, collector)
    return row


@inner
def end_call(yard: PortState, c: int) -> None:
    """The lift for a call ends now, and its truck leaves."""
    head, call = yard.head, yard.calls[c]
    call.stage = SERVED
    head.served += 1
    head.unended -= 1
    head.waiting -= 1
    head.waiting_weight -= call.weight
    head.longest_turn_time = max(head.longest_turn_time, head.tick - call.latest)


@inlined
def count_turn_time(head: Record, ticks: int) -> None:
    """So many ticks are about to pass, in which no truck arrives or leaves."""
    head.turn_time += head.waiting * ticks
    head.weighted_turn_time += head.waiting_weight * ticks
