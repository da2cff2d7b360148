"""The two queues of road trucks, and sending a crane to one (rule 13).

A truck is in a queue from its notice until a crane is sent to it, in order of arrival. One that collects
joins only when its container is in the stacks. A crane may be sent to the first few of either queue.
"""

import numpy as np
from numpy.typing import NDArray

from yard_env.compiled import NONE, Record, expanded, inlined, inner
from yard_env.engine.cranes import can_lift_at, take_ticket
from yard_env.engine.port.stacks import height_of, pile_in
from yard_env.engine.port.state import CLAIMED, PortState
from yard_env.engine.shape import COLLECTIONS, DELIVERIES


@expanded
def collections(yard: PortState) -> NDArray[np.int32]:
    """The calls of the trucks that collect, and that a crane may be sent to."""
    return yard.collections[: min(yard.head.collections, COLLECTIONS)]


@expanded
def deliveries(yard: PortState) -> NDArray[np.int32]:
    """The same of those that bring a container."""
    return yard.deliveries[: min(yard.head.deliveries, DELIVERIES)]


@inlined
def digs_ahead(crane: Record) -> bool:
    """Whether a working crane has been sent for neither the ship's container nor a truck's."""
    return crane.pile == NONE and crane.call == NONE


@inlined
def is_storing(yard: PortState, crane: Record) -> bool:
    return crane.call != NONE and yard.calls[crane.call].brings != 0


@inlined
def depth_for(yard: PortState, crane: Record) -> int:
    """How many containers a crane must move before it can make the lift that it was sent for."""
    if crane.call != NONE:
        return yard.calls[crane.call].depth
    return 0 if crane.pile == NONE else yard.piles[crane.pile].depth


@inlined
def holds_claim(yard: PortState, crane: Record, row: int) -> bool:
    """Whether a row of a crane's bay has a container that it was sent for, and none has one higher up."""
    if crane.pile == NONE:
        return crane.call != NONE and not is_storing(yard, crane) and yard.calls[crane.call].row == row
    tier = height_of(yard, crane.bay, row) - yard.piles[crane.pile].depth
    return tier > 0 and pile_in(yard, crane.bay, row, tier) == crane.pile


@inlined
def room_in(yard: PortState, bay: int) -> int:
    """How many more containers may be sent to a bay. Rule 11 keeps room to dig."""
    return (yard.head.rows - 1) * yard.head.tiers + 1 - yard.bays[bay].held - yard.bays[bay].expected


@inlined
def may_store(yard: PortState, k: int, bay: int) -> bool:
    return can_lift_at(yard, k, bay) and room_in(yard, bay) > 0


@inner
def nearest_room(yard: PortState, k: int, bay: int) -> int:
    """The bay nearest to `bay` where crane `k` may store a container, or NONE."""
    crane = yard.cranes[k]
    bay = min(max(bay, crane.first), crane.last)
    for distance in range(max(bay - crane.first, crane.last - bay) + 1):
        for other in (bay - distance, bay + distance):
            if may_store(yard, k, other):
                return other
    return NONE


@inner
def first_collection(yard: PortState, k: int) -> int:
    """The place in the queue of the first truck whose container crane `k` can reach, or NONE."""
    for n, c in enumerate(collections(yard)):
        if can_lift_at(yard, k, yard.calls[c].bay):
            return n
    return NONE


@inlined
def can_serve(yard: PortState, k: int) -> bool:
    """Whether crane `k` could be sent to some truck now."""
    has_delivery = yard.head.deliveries > 0 and nearest_room(yard, k, yard.cranes[k].bay) != NONE
    return has_delivery or first_collection(yard, k) != NONE


@inner
def join_queue(yard: PortState, c: int) -> None:
    head, call = yard.head, yard.calls[c]
    queue, n = (yard.deliveries, head.deliveries) if call.brings else (yard.collections, head.collections)
    while n and yard.calls[queue[n - 1]].latest > call.latest:
        queue[n] = queue[n - 1]
        n -= 1
    queue[n] = c
    head.deliveries += call.brings
    head.collections += 1 - call.brings


@inner
def claim_call(yard: PortState, crane: Record, brings: bool, n: int, bay: int) -> None:
    """Send a crane to truck `n` of a queue. What that brings is to be stored at `bay`."""
    head = yard.head
    queue, length = (yard.deliveries, head.deliveries) if brings else (yard.collections, head.collections)
    crane.call = queue[n]
    for later in range(n, length - 1):
        queue[later] = queue[later + 1]
    call = yard.calls[crane.call]
    call.stage, crane.target = CLAIMED, bay if brings else call.bay
    yard.bays[crane.target].expected += call.brings
    head.deliveries -= call.brings
    head.collections -= 1 - call.brings
    head.unclaimed -= 1
    head.unclaimed_calls -= 1
    head.unclaimed_weight -= call.weight
    take_ticket(head, crane, 0)
