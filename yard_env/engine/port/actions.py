"""Obeying an action, as `Shape` numbers them. Bays count from 1, all else here from 0."""

from yard_env.compiled import NONE, Record, inlined, inner
from yard_env.compiled.jit import separate
from yard_env.engine.cranes import (
    can_lift_at,
    park,
    take_ticket,
    wake_parked,
)
from yard_env.engine.order import choose
from yard_env.engine.port.calls import (
    claim_call,
    collections,
    deliveries,
    depth_for,
    digs_ahead,
    first_collection,
    holds_claim,
    is_storing,
    may_store,
    nearest_room,
)
from yard_env.engine.port.claims import (
    claim,
    is_choosing,
    link_kinds,
    may_park,
    nearest_open_bay,
    pile_at,
)
from yard_env.engine.port.clock import begin_rehandle, can_lift_in, leave_to_rule, run_to_decision
from yard_env.engine.port.stacks import can_move
from yard_env.engine.port.state import PortState
from yard_env.engine.verbs import (
    AUTO,
    CHOOSE,
    COLLECT,
    DIG,
    LIFT,
    MOVE,
    PARK,
    PICK,
    PUT,
    STORE,
    TAKE,
    WORK,
    asks_at_bay,
    claims_a_container,
    collects,
    stores,
    verb_of,
)


@inlined
def order_action(head: Record, verb: int, bay: int, q: int) -> int:
    """Return the number of the action that sends the acting crane to a bay.

    Args:
        head: The state's `head`.
        verb: `WORK`, `LIFT`, `PICK`, `PARK` or `DIG`.
        bay: The bay, counted from 1.
        q: The quay crane that the container is for, from 0. Give 0 with `PARK` and `DIG`. For an order to
            store a container, it is the truck's place in its queue.
    """
    return head.first_action[verb] + q * head.bay_room + bay - 1


@inlined
def collect_action(head: Record, verb: int, n: int) -> int:
    """The action that sends the crane to truck `n` of those that collect."""
    return head.first_action[verb] + n


@inlined
def bay_action(head: Record, row: int, to_row: int) -> int:
    """Return the number of the action that moves a container at the acting crane's bay.

    If both rows are `NONE`, the action is `auto`, which leaves the digging to the min-max rule.

    Args:
        head: The state's `head`.
        row: The row to take from, counted from 0, or `NONE` for the truck.
        to_row: The row to put the container on, or `NONE` for the truck.
    """
    if row == NONE:
        return head.first_action[AUTO] if to_row == NONE else head.first_action[PUT] + to_row
    if to_row == NONE:
        return head.first_action[TAKE] + row
    return head.first_action[MOVE] + to_row * head.row_room + row


@inlined
def choose_action(head: Record, number: int) -> int:
    """Return the number of the action that loads a sub-tour next.

    Args:
        head: The state's `head`.
        number: The sub-tour's number in the load plan, from 1.
    """
    return head.first_action[CHOOSE] + number - 1


@separate
def take_action(yard: PortState, action: int) -> None:
    """Take an action, and run the yard to its next decision.

    Args:
        yard: The state, which is changed in place.
        action: The action's number. An illegal action is counted, and the nearest legal one is taken.
    """
    head = yard.head
    verb = verb_of(head, action)
    index = action - head.first_action[verb]
    if is_choosing(yard):
        choose(yard, index + 1 if verb == CHOOSE else NONE)
        link_kinds(yard)
        return
    if head.at_bay:
        _dig(yard, verb, index)
    else:
        q, bay = index // head.bay_room, index % head.bay_room + 1
        if collects(verb):
            q, bay = index, yard.cranes[head.acting].bay
        elif verb in (CHOOSE, TAKE, MOVE, AUTO, PUT):  # That is no order, so the nearest one is taken.
            q, bay = 0, yard.cranes[head.acting].bay
        _order(yard, verb, bay, q)
    run_to_decision(yard)


@inlined
def _dig(yard: PortState, verb: int, index: int) -> None:
    head, k = yard.head, yard.head.acting
    crane = yard.cranes[k]
    row, to_row = index % head.row_room, NONE if verb == TAKE else index // head.row_room
    if verb == PUT:
        row, to_row = NONE, index
    if verb in (TAKE, MOVE, PUT) and max(row, to_row) < head.rows and may_shift(yard, crane, row, to_row):
        crane.row = NONE if verb == MOVE else index
        if verb == MOVE:
            head.allowance -= not digs_ahead(crane)
            begin_rehandle(yard, k, row, to_row)
    else:
        head.illegal += verb != AUTO
        leave_to_rule(yard, k)


@inlined
def may_shift(yard: PortState, crane: Record, row: int, to_row: int) -> bool:
    """Whether a crane at its bay may move a row's top container to another. NONE for either is the truck."""
    if row == NONE or to_row == NONE:
        return is_storing(yard, crane) == (row == NONE) and can_lift_in(yard, crane, max(row, to_row))
    if not (yard.head.dig_ahead or (depth_for(yard, crane) > 0 and holds_claim(yard, crane, row))):
        return False
    return (yard.head.allowance > 0 or digs_ahead(crane)) and can_move(yard, crane.bay, row, to_row)


@inlined
def _order(yard: PortState, verb: int, bay: int, q: int) -> None:
    head = yard.head
    crane = yard.cranes[head.acting]
    p = _pile_for(yard, verb, bay, q)
    if p == NONE and not _is_legal_without_pile(yard, verb, bay, q):
        head.illegal += 1
        verb, bay, q = _nearest_legal(yard, verb, bay, q)
        p = _pile_for(yard, verb, bay, q)
    if verb == PARK:
        park(head, crane, bay)
        return
    crane.verb, crane.target, crane.by_hand = WORK if verb == WORK else LIFT, bay, asks_at_bay(verb)
    if verb == DIG:
        head.allowance -= 1
        take_ticket(head, crane, 1)  # It gives way to every claim.
    elif p == NONE:
        claim_call(yard, crane, stores(verb), q, bay)
    else:
        claim(yard, crane, p, q)
    wake_parked(yard)


@inlined
def _pile_for(yard: PortState, verb: int, bay: int, q: int) -> int:
    """The pile that an order claims from, or NONE if it claims nothing or cannot."""
    claims = claims_a_container(verb) and (verb != PICK or yard.head.rows > 0)
    is_possible = claims and q < len(yard.quays) and can_lift_at(yard, yard.head.acting, bay)
    return pile_at(yard, bay, q) if is_possible else NONE


@inlined
def _is_legal_without_pile(yard: PortState, verb: int, bay: int, n: int) -> bool:
    k = yard.head.acting
    crane = yard.cranes[k]
    if collects(verb):
        return n < len(collections(yard)) and can_lift_at(yard, k, yard.calls[yard.collections[n]].bay)
    if stores(verb):
        return n < len(deliveries(yard)) and may_store(yard, k, bay)
    if verb == PARK:
        return crane.first <= bay <= crane.last and may_park(yard)
    return verb == DIG and may_dig(yard, bay)


@inlined
def may_dig(yard: PortState, bay: int) -> bool:
    """Return whether the acting crane may be sent to dig ahead at a bay.

    Args:
        yard: The state, from `unpack`.
        bay: The bay, counted from 1.
    """
    head = yard.head
    is_allowed = head.dig_ahead != 0 and head.allowance > 0
    return is_allowed and yard.bays[bay].buried > 0 and can_lift_at(yard, head.acting, bay)


@inner
def _nearest_legal(yard: PortState, verb: int, bay: int, q: int) -> tuple[int, int, int]:
    """A claim at the nearest bay that allows it, for this quay crane or else the next; failing that, park.

    A road truck goes before the ship if the order was for one, and else after it.
    """
    k = yard.head.acting
    if verb != PARK or not may_park(yard):
        truck = _nearest_truck(yard, verb, bay)
        if truck[0] != NONE and (collects(verb) or stores(verb)):
            return truck
        for later in range(len(yard.quays)):
            other = (q + later) % len(yard.quays)
            nearest = nearest_open_bay(yard, k, bay, other)
            if nearest != NONE:
                return LIFT if verb in (LIFT, PICK, DIG) else WORK, nearest, other
        if truck[0] != NONE:
            return truck
    return PARK, min(max(bay, yard.cranes[k].first), yard.cranes[k].last), 0


@inlined
def _nearest_truck(yard: PortState, verb: int, bay: int) -> tuple[int, int, int]:
    """The order for the first truck that the crane can serve, of the verb's queue if it can; or NONE."""
    k = yard.head.acting
    n, room = first_collection(yard, k), nearest_room(yard, k, bay) if yard.head.deliveries else NONE
    if room != NONE and (n == NONE or stores(verb)):
        return STORE, room, 0
    return NONE if n == NONE else COLLECT, bay, n
