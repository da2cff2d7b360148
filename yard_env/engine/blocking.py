"""How long cranes are blocked: they stand still, although the sequence allows their next work.

A crane's next work is certain only when it begins, so that is when its wait is counted. For this,
`openings` holds how long each crane had been standing in all when each of the open sub-tours opened.
"""

from yard_env.compiled import Record, inlined
from yard_env.engine.memory import AnyState


@inlined
def ticks_stood(head: Record, crane: Record) -> int:
    """The ticks so far in which a crane was not driving."""
    return head.tick - crane.driven


@inlined
def _openings_at(head: Record, q: int, place: int) -> int:
    """Where a place's items begin. It takes over those of a place that has ended."""
    return q * head.opening_room + (place * head.crane_room % head.opening_room if head.lookahead else 0)


@inlined
def note_opening(yard: AnyState, q: int, place: int) -> None:
    """From now on the sequence allows lifts for this place of quay crane `q`."""
    first = _openings_at(yard.head, q, place)
    for k, crane in enumerate(yard.cranes):
        yard.openings[first + k] = ticks_stood(yard.head, crane)


@inlined
def count_wait_for_lift(yard: AnyState, k: int, q: int) -> None:
    head, crane = yard.head, yard.cranes[k]
    opened = yard.openings[_openings_at(head, q, crane.place) + k]
    head.blocked_ticks += ticks_stood(head, crane) - max(crane.stood, opened)


@inlined
def count_wait_for_rehandle(head: Record, crane: Record) -> None:
    head.blocked_ticks += ticks_stood(head, crane) - crane.stood
