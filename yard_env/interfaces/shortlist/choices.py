"""The choices of a decision: the few bays at which the crane could begin soonest, and waiting.

A *key* stands for a bay and a quay crane, or for a sub-tour to load next. Keys sort by time, then distance.
"""

import numpy as np
from numpy.typing import NDArray

from yard_env.base.limits import MAX_BAYS, MAX_QUAY_CRANES, MAX_SUB_TOURS
from yard_env.compiled import NONE, Record, inlined, inner
from yard_env.compiled.jit import separate
from yard_env.engine.cranes import can_lift_at
from yard_env.engine.motion import points_to, stop_at
from yard_env.engine.port import actions
from yard_env.engine.port.claims import (
    holder_from,
    is_choosing,
    is_open,
    last_open_place,
    may_park,
    pile_at,
)
from yard_env.engine.port.clock import is_over
from yard_env.engine.port.state import PortState
from yard_env.engine.verbs import FREE, LIFT, PARK
from yard_env.interfaces.shortlist.outlook import excess, is_mirrored, turn_comes, way_clears

VISITS = 4
"""How many bays are offered."""
WAIT = VISITS
CHOICES = VISITS + 1

Keys = tuple[int, int, int, int]
"""In rising order, filled up with NO_KEY."""
NO_KEY = 2**62
_NO_KEYS: Keys = (NO_KEY, NO_KEY, NO_KEY, NO_KEY)
_SEATS, _OFFSETS = max(MAX_QUAY_CRANES, MAX_SUB_TOURS), 2 * MAX_BAYS + 2


@inlined
def _key(ticks: int, offset: int, seat: int) -> int:
    """Of two that are equally far, the one at a negative offset comes first."""
    return (ticks * _OFFSETS + 2 * abs(offset) + (offset > 0)) * _SEATS + seat


@inlined
def offset_of(key: int) -> int:
    steps = key // _SEATS % _OFFSETS
    return steps // 2 if steps % 2 else -(steps // 2)


@inlined
def seat_of(key: int) -> int:
    """The key's quay crane, or its sub-tour's place."""
    return key % _SEATS


@inlined
def inward(yard: PortState) -> int:
    """The direction from the acting crane's own end of the row to the other."""
    return -1 if is_mirrored(yard) else 1


@inlined
def bay_of(yard: PortState, key: int) -> int:
    return yard.cranes[yard.head.acting].bay + inward(yard) * offset_of(key)


@inlined
def _with(keys: Keys, key: int) -> Keys:
    a, b, c, d = keys
    return min(a, key), min(b, max(a, key)), min(c, max(b, key)), min(d, max(c, key))


@inner
def shortlist(yard: PortState) -> tuple[Keys, int]:
    """The keys, and the bay to wait at or else NONE. Only at a bay and after the end is there neither."""
    head, keys = yard.head, _NO_KEYS
    if is_choosing(yard):
        for place in range(head.placed, head.tours):
            keys = _with(keys, _key(0, yard.tours[place].ship_bay - head.ship_bay, place))
        return keys, NONE
    if is_over(head) or head.at_bay:
        return keys, NONE
    crane = yard.cranes[head.acting]
    if _goes_on(yard, crane):
        return _with(keys, _key(0, 0, yard.tours[crane.place].quay)), NONE
    for q, quay in enumerate(yard.quays):
        for place in range(quay.front, last_open_place(head, quay) + 1):
            if is_open(yard, place):
                keys = _with_stock(yard, keys, place, q, False)
    return keys, _waiting_bay(yard) if may_park(yard) else NONE


@inlined
def _goes_on(yard: PortState, crane: Record) -> bool:
    """Whether the crane has just lifted, can lift again here and at once, and no other pile is pressing."""
    tour = yard.tours[crane.place]
    if crane.verb != FREE or yard.head.tick == 0 or crane.ready != yard.head.tick or tour.unclaimed == 0:
        return False
    p = pile_at(yard, crane.bay, tour.quay)
    if p == NONE or yard.piles[p].kind != tour.kind or yard.piles[p].depth > 0:
        return False
    kind = yard.kinds[tour.kind]
    for other in yard.holders[kind.first : kind.first + kind.piles]:
        bay, is_pressing = yard.piles[other].bay, other != p and excess(yard, yard.piles[other]) > -1
        if is_pressing and can_lift_at(yard, yard.head.acting, bay) and way_clears(yard, bay) == 0:
            return False
    return turn_comes(yard, crane.place) == 0 and way_clears(yard, crane.bay) == 0


@inner
def _with_stock(yard: PortState, keys: Keys, place: int, q: int, early: bool) -> Keys:
    """The keys, with those of the nearest bays that have stock for a place. It is open, unless `early`."""
    k, kind = yard.head.acting, yard.kinds[yard.tours[place].kind]
    here, turn = yard.cranes[k].bay, 0 if early else turn_comes(yard, place)
    middle, span = holder_from(yard, kind, here), VISITS + 1  # The small gantry may be stuck at one.
    for p in yard.holders[max(middle - span, kind.first) : min(middle + span, kind.first + kind.piles)]:
        bay = yard.piles[p].bay
        drive, stop = points_to(yard.head, yard.cranes[k], bay), stop_at(yard.head, yard.cranes[k], bay)
        if not can_lift_at(yard, k, bay) or _key(max(drive, turn) + stop, 0, 0) > keys[VISITS - 1]:
            continue
        blocked = way_clears(yard, bay)
        # With look-ahead, an order for this bay could take a container for an earlier sub-tour.
        if blocked == 0 if early else yard.head.lookahead == 0 or pile_at(yard, bay, q) == p:
            keys = _with(keys, _key(max(drive, blocked, turn) + stop, (bay - here) * inward(yard), q))
    return keys


@inlined
def _waiting_bay(yard: PortState) -> int:
    """The nearest free bay with stock for a sub-tour that is next to open; failing that, the crane's own."""
    head, keys = yard.head, _NO_KEYS
    for q, quay in enumerate(yard.quays):
        place = last_open_place(head, quay) + 1
        if place < min(quay.stop, head.placed):
            keys = _with_stock(yard, keys, place, q, True)
    return yard.cranes[head.acting].bay if keys[0] == NO_KEY else bay_of(yard, keys[0])


@inlined
def stands_for(keys: Keys, waiting_bay: int, choice: int) -> int:
    """The choice itself if it is on offer; else the first that is."""
    if waiting_bay != NONE if choice == WAIT else keys[choice] != NO_KEY:
        return choice
    return WAIT if keys[0] == NO_KEY and waiting_bay != NONE else 0


@inner
def action_for(yard: PortState, keys: Keys, waiting_bay: int, choice: int) -> int:
    """The engine's action that a choice stands for."""
    head, choice = yard.head, stands_for(keys, waiting_bay, choice)
    if choice == WAIT:
        return actions.order_action(head, PARK, waiting_bay, 0)
    key = keys[choice]
    if key == NO_KEY:
        return actions.bay_action(head, NONE, NONE)
    if is_choosing(yard):
        return actions.choose_action(head, yard.tours[seat_of(key)].number)
    return actions.order_action(head, LIFT, bay_of(yard, key), seat_of(key))


@separate
def take_choice(yard: PortState, choice: int) -> None:
    """Obey a choice, and then every decision that has only one."""
    keys, waiting_bay = shortlist(yard)
    while True:
        actions.take_action(yard, action_for(yard, keys, waiting_bay, choice))
        keys, waiting_bay = shortlist(yard)
        if is_over(yard.head) or keys[1 if waiting_bay == NONE else 0] != NO_KEY:
            return


@inlined
def write_mask(yard: PortState, mask: NDArray[np.int8]) -> None:
    keys, waiting_bay = shortlist(yard)
    for choice in range(CHOICES):
        mask[stands_for(keys, waiting_bay, choice)] = 1
