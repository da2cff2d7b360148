"""The legal actions among all those of the engine, as a mask."""

import numpy as np
from numpy.typing import NDArray

from yard_env.compiled import NONE, inlined, inner
from yard_env.engine.cranes import barred_bay, can_lift_at
from yard_env.engine.plain import claims as plain_claims
from yard_env.engine.plain import clock as plain_clock
from yard_env.engine.plain.actions import action_of
from yard_env.engine.plain.state import PlainState
from yard_env.engine.port.actions import bay_action, choose_action, collect_action, may_shift, order_action
from yard_env.engine.port.calls import collections, deliveries, may_store
from yard_env.engine.port.claims import is_choosing, is_open, last_open_place, may_park
from yard_env.engine.port.clock import is_over
from yard_env.engine.port.state import PortState
from yard_env.engine.verbs import (
    CHOOSE,
    COLLECT,
    COLLECT_BY_HAND,
    DIG,
    LIFT,
    PARK,
    PICK,
    STORE,
    STORE_BY_HAND,
    WORK,
)


@inlined
def write_plain_mask(yard: PlainState, mask: NDArray[np.int8]) -> None:
    """Set the legal actions in a mask of zeros. After the end, staying is legal, so it can be sampled."""
    head = yard.head
    crane = yard.cranes[head.acting]
    if plain_clock.is_over(head):
        mask[action_of(head, PARK, crane.bay)] = 1
    elif plain_claims.is_choosing(head):
        for place in range(head.placed, head.tours):
            mask[action_of(head, CHOOSE, yard.tours[place].number)] = 1
    else:
        for kind in yard.kinds:
            p = kind.pile if kind.place <= plain_claims.last_open_place(head) else NONE
            while p != NONE:
                bay, p = yard.piles[p].bay, yard.piles[p].sibling
                if can_lift_at(yard, head.acting, bay):
                    mask[action_of(head, WORK, bay)] = mask[action_of(head, LIFT, bay)] = 1
        if plain_claims.may_park(yard):
            mask[action_of(head, PARK, crane.first) : action_of(head, PARK, crane.last) + 1] = 1


@inner
def write_port_mask(yard: PortState, mask: NDArray[np.int8]) -> None:
    """The same for a port."""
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
            for row in range(NONE if to_row != NONE and head.gate_room else 0, head.rows):
                mask[bay_action(head, row, to_row)] = may_shift(yard, crane, row, to_row)
    else:
        _mark_claims(yard, mask)
        if head.calls:
            _mark_trucks(yard, mask)
        if may_park(yard):
            mask[order_action(head, PARK, crane.first, 0) : order_action(head, PARK, crane.last, 0) + 1] = 1
        if head.allowance > 0 and head.dig_ahead:
            digs, barred = mask[order_action(head, DIG, crane.first, 0) :], barred_bay(yard, head.acting)
            for index, bay in enumerate(yard.bays[crane.first : crane.last + 1]):
                digs[np.uint64(index)] = bay.buried > 0
            if barred != NONE:
                mask[order_action(head, DIG, barred, 0)] = 0


@inlined
def _mark_claims(yard: PortState, mask: NDArray[np.int8]) -> None:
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


@inner
def _mark_trucks(yard: PortState, mask: NDArray[np.int8]) -> None:
    head, k = yard.head, yard.head.acting
    for n, c in enumerate(collections(yard)):
        is_legal = can_lift_at(yard, k, yard.calls[c].bay)
        mask[collect_action(head, COLLECT, n)] = mask[collect_action(head, COLLECT_BY_HAND, n)] = is_legal
    first_truck = mask[order_action(head, STORE, 1, 0) :]
    for bay in range(1, head.bays + 1 if head.deliveries else 0):
        first_truck[bay - 1] = may_store(yard, k, bay)
    for n in range(len(deliveries(yard))):  # Every truck may be served at the same bays.
        for verb in (STORE, STORE_BY_HAND):
            bays = mask[order_action(head, verb, 1, n) :]
            for index in range(np.uint64(head.bays)):
                bays[index] = first_truck[index]
