"""Obeying an action, as `Shape` numbers them."""

from yard_env.compiled import NONE, Record, inlined
from yard_env.compiled.jit import separate
from yard_env.engine.cranes import can_lift_at
from yard_env.engine.order import choose
from yard_env.engine.plain.claims import (
    is_choosing,
    link_kinds,
    may_park,
    nearest_open_bay,
    pile_at,
)
from yard_env.engine.plain.clock import obey
from yard_env.engine.plain.state import PlainState
from yard_env.engine.verbs import CHOOSE, LIFT, PARK, WORK, verb_of


@inlined
def action_of(head: Record, verb: int, argument: int) -> int:
    """Return the number of the action for a verb and its argument.

    Args:
        head: The state's `head`.
        verb: `WORK`, `LIFT`, `PARK` or `CHOOSE`.
        argument: The bay, or for `CHOOSE` the sub-tour's number. Both count from 1.
    """
    return head.first_action[verb] + argument - 1


@separate
def take_action(yard: PlainState, action: int) -> None:
    """Take an action, and run the yard to its next decision.

    Args:
        yard: The state, which is changed in place.
        action: The action's number. An illegal action is counted, and the nearest legal one is taken.
    """
    head = yard.head
    verb = verb_of(head, action)
    argument = action - head.first_action[verb] + 1
    if is_choosing(head):
        choose(yard, argument if verb == CHOOSE else NONE)
        link_kinds(yard)
        return
    if not _is_legal(yard, verb, argument):
        head.illegal += 1
        verb, argument = _nearest_legal(yard, verb, argument)
    obey(yard, verb, argument)


@inlined
def _is_legal(yard: PlainState, verb: int, bay: int) -> bool:
    crane = yard.cranes[yard.head.acting]
    if verb == PARK:
        return crane.first <= bay <= crane.last and may_park(yard)
    return verb != CHOOSE and can_lift_at(yard, yard.head.acting, bay) and pile_at(yard, bay) != NONE


@inlined
def _nearest_legal(yard: PlainState, verb: int, bay: int) -> tuple[int, int]:
    """The same verb at the nearest bay that allows it; failing that, work in place of park or the reverse."""
    crane = yard.cranes[yard.head.acting]
    if verb == CHOOSE:
        verb, bay = WORK, crane.bay
    if verb != PARK or not may_park(yard):
        nearest = nearest_open_bay(yard, yard.head.acting, bay)
        if nearest != NONE:
            return LIFT if verb == LIFT else WORK, nearest
    return PARK, min(max(bay, crane.first), crane.last)
