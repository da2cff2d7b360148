"""Orders as flat action numbers: a block of bays for each of three verbs, then the sub-tours to choose."""

import numpy as np
from numpy.typing import NDArray

from yard_env.compiled import NONE, Record, inlined, inner
from yard_env.engine.cranes import CHOOSE, LIFT, PARK, WORK, can_lift_at
from yard_env.engine.order import choose
from yard_env.engine.plain.claims import (
    is_choosing,
    last_open_place,
    link_kinds,
    may_park,
    nearest_open_bay,
    pile_at,
)
from yard_env.engine.plain.clock import is_over, obey
from yard_env.engine.plain.state import Yard


@inlined
def action_of(head: Record, verb: int, argument: int) -> int:
    """The action for a verb and its bay, or for CHOOSE its sub-tour's number."""
    return verb * head.bay_room + argument - 1


@inner
def take_action(yard: Yard, action: int) -> None:
    """Obey an action, or else the nearest legal one, which is counted as illegal."""
    head = yard.head
    verb = min(action // head.bay_room, CHOOSE)
    argument = action - verb * head.bay_room + 1
    if is_choosing(head):
        choose(yard, argument if verb == CHOOSE else NONE)
        link_kinds(yard)
        return
    if not _is_legal(yard, verb, argument):
        head.illegal += 1
        verb, argument = _nearest_legal(yard, verb, argument)
    obey(yard, verb, argument)


@inlined
def _is_legal(yard: Yard, verb: int, bay: int) -> bool:
    crane = yard.cranes[yard.head.acting]
    if verb == PARK:
        return crane.first <= bay <= crane.last and may_park(yard)
    return verb != CHOOSE and can_lift_at(yard, yard.head.acting, bay) and pile_at(yard, bay) != NONE


@inlined
def _nearest_legal(yard: Yard, verb: int, bay: int) -> tuple[int, int]:
    """The same verb at the nearest bay that allows it; failing that, work in place of park or the reverse."""
    crane = yard.cranes[yard.head.acting]
    if verb == CHOOSE:
        verb, bay = WORK, crane.bay
    if verb != PARK or not may_park(yard):
        nearest = nearest_open_bay(yard, yard.head.acting, bay)
        if nearest != NONE:
            return LIFT if verb == LIFT else WORK, nearest
    return PARK, min(max(bay, crane.first), crane.last)


@inlined
def write_mask(yard: Yard, mask: NDArray[np.int8]) -> None:
    """Set the legal actions in a mask of zeros. After the end, staying is legal, so it can be sampled."""
    head = yard.head
    crane = yard.cranes[head.acting]
    if is_over(head):
        mask[action_of(head, PARK, crane.bay)] = 1
    elif is_choosing(head):
        for place in range(head.placed, head.tours):
            mask[action_of(head, CHOOSE, yard.tours[place].number)] = 1
    else:
        for kind in yard.kinds:
            p = kind.pile if kind.place <= last_open_place(head) else NONE
            while p != NONE:
                bay, p = yard.piles[p].bay, yard.piles[p].sibling
                if can_lift_at(yard, head.acting, bay):
                    mask[action_of(head, WORK, bay)] = mask[action_of(head, LIFT, bay)] = 1
        if may_park(yard):
            mask[action_of(head, PARK, crane.first) : action_of(head, PARK, crane.last) + 1] = 1
