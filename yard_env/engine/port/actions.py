"""A port's actions as flat numbers, in the order of `Shape`. Bays count from 1, all else here from 0."""

import numpy as np
from numpy.typing import NDArray

from yard_env.compiled import NONE, Record, inlined, inner
from yard_env.engine.cranes import (
    CHOOSE,
    LIFT,
    PARK,
    WORK,
    barred_bay,
    can_lift_at,
    park,
    take_ticket,
    wake_parked,
)
from yard_env.engine.order import choose
from yard_env.engine.port.claims import (
    claim,
    is_choosing,
    is_open,
    last_open_place,
    link_kinds,
    may_park,
    nearest_open_bay,
    pile_at,
)
from yard_env.engine.port.clock import begin_rehandle, is_over, leave_to_rule, run_to_decision
from yard_env.engine.port.stacks import can_move, is_on_top
from yard_env.engine.port.state import Port

PICK, DIG = 6, 7
"""The orders that stacks add. A crane keeps both as LIFT, with `by_hand` set."""


@inlined
def order_action(head: Record, verb: int, bay: int, q: int) -> int:
    """The action for WORK, LIFT or PICK at a bay for quay crane `q`, or with `q` 0 for PARK or DIG."""
    orders = head.bay_room * head.quay_room
    first = verb * orders if verb <= PARK else (2 + (verb == DIG)) * orders + head.bay_room
    return first + q * head.bay_room + bay - 1


@inlined
def bay_action(head: Record, row: int, to_row: int) -> int:
    """The action that moves a container. With `to_row` NONE it takes it, and with both NONE it is `auto`."""
    first = head.bay_room * (3 * head.quay_room + 2)
    return first + (
        head.row_room * (head.row_room + 1) if row == NONE else (to_row + 1) * head.row_room + row
    )


@inlined
def choose_action(head: Record, number: int) -> int:
    """The action that loads the sub-tour of that number next."""
    last = bay_action(head, NONE, NONE) if head.row_room else order_action(head, PARK, head.bay_room, 0)
    return last + number


@inner
def take_action(yard: Port, action: int) -> None:
    """Obey an action, or else the nearest legal one, which is counted as illegal."""
    head = yard.head
    if is_choosing(yard):
        number = action - choose_action(head, 0)
        choose(yard, number if number > 0 else NONE)
        link_kinds(yard)
        return
    if head.at_bay:
        _dig(yard, action - bay_action(head, 0, NONE))
    else:
        _order(yard, action)
    run_to_decision(yard)


@inlined
def _dig(yard: Port, move: int) -> None:
    head, k = yard.head, yard.head.acting
    crane = yard.cranes[k]
    row, to_row = move % head.row_room, move // head.row_room - 1
    if move >= 0 and to_row < head.rows and row < head.rows and _may_shift(yard, crane, row, to_row):
        crane.row = row if to_row == NONE else NONE
        if to_row != NONE:
            head.allowance -= crane.pile != NONE
            begin_rehandle(yard, k, row, to_row)
    else:
        head.illegal += move != head.row_room * (head.row_room + 1)
        leave_to_rule(yard, k)


@inlined
def _may_shift(yard: Port, crane: Record, row: int, to_row: int) -> bool:
    if to_row == NONE:
        return crane.pile != NONE and is_on_top(yard, crane.bay, row, crane.pile)
    return (yard.head.allowance > 0 or crane.pile == NONE) and can_move(yard, crane.bay, row, to_row)


@inlined
def _order(yard: Port, action: int) -> None:
    head = yard.head
    crane = yard.cranes[head.acting]
    verb, bay, q = _read_order(head, action, crane.bay)
    p = _pile_for(yard, verb, bay, q)
    if p == NONE and not _may_wait(yard, verb, bay):
        head.illegal += 1
        verb, bay, q = _nearest_legal(yard, verb, bay, q)
        p = _pile_for(yard, verb, bay, q)
    if verb == PARK:
        park(head, crane, bay)
        return
    crane.verb, crane.target, crane.by_hand = min(verb, LIFT), bay, verb >= PICK
    if verb == DIG:
        head.allowance -= 1
        take_ticket(head, crane, 1)  # It gives way to every claim.
    else:
        claim(yard, crane, p, q)
    wake_parked(yard)


@inlined
def _read_order(head: Record, action: int, here: int) -> tuple[int, int, int]:
    """The verb, the bay and the quay crane. An action that is no order reads as CHOOSE."""
    block, bay, quays = action // head.bay_room, action % head.bay_room + 1, head.quay_room
    if block < 2 * quays:
        return (WORK, bay, block) if block < quays else (LIFT, bay, block - quays)
    if block == 2 * quays:
        return PARK, bay, 0
    if head.row_room == 0 or block > 3 * quays + 1:
        return CHOOSE, here, 0
    return (PICK, bay, block - 2 * quays - 1) if block <= 3 * quays else (DIG, bay, 0)


@inlined
def _pile_for(yard: Port, verb: int, bay: int, q: int) -> int:
    """The pile that an order claims from, or NONE if it claims nothing or cannot."""
    claims = verb <= LIFT or (verb == PICK and yard.head.rows > 0)
    is_possible = claims and q < len(yard.quays) and can_lift_at(yard, yard.head.acting, bay)
    return pile_at(yard, bay, q) if is_possible else NONE


@inlined
def _may_wait(yard: Port, verb: int, bay: int) -> bool:
    crane = yard.cranes[yard.head.acting]
    if verb == PARK:
        return crane.first <= bay <= crane.last and may_park(yard)
    return verb == DIG and may_dig(yard, bay)


@inlined
def may_dig(yard: Port, bay: int) -> bool:
    """Whether the acting crane may be sent to dig ahead at a bay."""
    return yard.head.allowance > 0 and yard.bays[bay].buried > 0 and can_lift_at(yard, yard.head.acting, bay)


@inner
def _nearest_legal(yard: Port, verb: int, bay: int, q: int) -> tuple[int, int, int]:
    """A claim at the nearest bay that allows it, for this quay crane or else the next; failing that, park."""
    k = yard.head.acting
    if verb != PARK or not may_park(yard):
        for later in range(len(yard.quays)):
            other = (q + later) % len(yard.quays)
            nearest = nearest_open_bay(yard, k, bay, other)
            if nearest != NONE:
                return LIFT if verb == LIFT or verb >= PICK else WORK, nearest, other
    return PARK, min(max(bay, yard.cranes[k].first), yard.cranes[k].last), 0


@inner
def write_mask(yard: Port, mask: NDArray[np.int8]) -> None:
    """Set the legal actions in a mask of zeros. After the end, staying is legal, so it can be sampled."""
    head = yard.head
    crane = yard.cranes[head.acting]
    if is_over(head):
        mask[order_action(head, PARK, crane.bay, 0)] = 1
    elif is_choosing(yard):
        for place in range(head.placed, head.tours):
            mask[choose_action(head, yard.tours[place].number)] = 1
    elif head.at_bay:
        mask[bay_action(head, NONE, NONE)] = 1
        for to_row in range(NONE, head.rows):
            for row in range(head.rows):
                mask[bay_action(head, row, to_row)] = _may_shift(yard, crane, row, to_row)
    else:
        _mark_claims(yard, mask)
        if may_park(yard):
            mask[order_action(head, PARK, crane.first, 0) : order_action(head, PARK, crane.last, 0) + 1] = 1
        if head.allowance > 0:
            digs, barred = mask[order_action(head, DIG, crane.first, 0) :], barred_bay(yard, head.acting)
            for index, bay in enumerate(yard.bays[crane.first : crane.last + 1]):
                digs[np.uint64(index)] = bay.buried > 0
            if barred != NONE:
                mask[order_action(head, DIG, barred, 0)] = 0


@inlined
def _mark_claims(yard: Port, mask: NDArray[np.int8]) -> None:
    head, piles, crane = yard.head, yard.piles, yard.cranes[yard.head.acting]
    first, last, barred = crane.first, crane.last, barred_bay(yard, head.acting)
    for q, quay in enumerate(yard.quays):
        works, lifts = order_action(head, WORK, 0, q), order_action(head, LIFT, 0, q)
        picks = order_action(head, PICK, 0, q) if head.rows else lifts
        for place in range(quay.front, last_open_place(head, quay) + 1):
            if is_open(yard, place):
                kind = yard.kinds[yard.tours[place].kind]
                for p in yard.holders[kind.first : kind.first + kind.piles]:
                    bay = piles[p].bay
                    is_legal = (first <= bay) & (bay <= last) & (bay != barred)
                    mask[works + bay] = mask[lifts + bay] = mask[picks + bay] = is_legal
