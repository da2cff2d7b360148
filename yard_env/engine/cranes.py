"""What a crane has been told to do, and which one is asked next."""

import numpy as np

from yard_env.compiled import NONE, Record, inlined
from yard_env.engine.memory import AnyState
from yard_env.engine.verbs import FREE, LIFT, PARK, WOKEN

LARGE, SMALL = 0, 1
"""The gantries of a DRMG."""
_TICKETS = np.int64(2**40)


@inlined
def is_working(crane: Record) -> bool:
    """Return whether a crane is on its way to handle a container, or is handling it.

    Args:
        crane: One record of the state's `cranes`.
    """
    return crane.verb <= LIFT


@inlined
def has_order(crane: Record) -> bool:
    """Whether the crane is working or parked. If not, it awaits an order."""
    return crane.verb < FREE


@inlined
def can_lift_at(yard: AnyState, k: int, bay: int) -> bool:
    """Return whether a crane could ever lift at a bay, whatever the bay holds now.

    Args:
        yard: The state, from `unpack`.
        k: The crane, counted from 0.
        bay: The bay, counted from 1.
    """
    return yard.cranes[k].first <= bay <= yard.cranes[k].last and bay != barred_bay(yard, k)


@inlined
def barred_bay(yard: AnyState, k: int) -> int:
    """For the large gantry, the bay that the small one can never leave; or else NONE."""
    is_stuck = yard.head.drmg and k == 0 and yard.cranes[1].first == yard.cranes[1].last
    return yard.cranes[1].first if is_stuck else NONE


@inlined
def take_ticket(head: Record, crane: Record, rank: int) -> None:
    """Put the crane after all those of this rank or a lower one."""
    head.tickets += 1
    crane.precedence = rank * _TICKETS + head.tickets


@inlined
def park(head: Record, crane: Record, bay: int) -> None:
    """A parked crane gives way to every working one; one that merely stays, to other parked cranes too."""
    crane.verb, crane.target = PARK, bay
    take_ticket(head, crane, max(head.tours, 1) + (bay == crane.bay))


@inlined
def wake_parked(yard: AnyState) -> None:
    for crane in yard.cranes:
        if crane.verb == PARK:
            crane.verb = WOKEN


@inlined
def find_acting(yard: AnyState) -> bool:
    """Choose the crane to ask: free before woken, left before right. Once all is claimed, they just stay."""
    head, acting = yard.head, NONE
    for k, crane in enumerate(yard.cranes):
        if has_order(crane):
            continue
        if head.unclaimed == 0:
            park(head, crane, crane.bay)
        elif acting == NONE or (crane.verb == FREE and yard.cranes[acting].verb == WOKEN):
            acting = k
    head.acting = max(acting, 0)
    return acting != NONE
