"""Which container an order takes, and what follows from that (rules 3 to 5, 9 and 12).

Older claims have precedence, except that a quay crane's claims are always ranked by sub-tour. So the best
claim is for the sub-tour that its quay crane is loading. It needs no other claim, it may dig as it likes, and
a truck will come back for it, as the buffer is never given the last one. Or it is for a road truck, whose
arrival has been noticed, and whose container is in the stacks or has a place kept for it. So the best claim
always ends. If there is none, some crane can make one or a truck is yet to come, since `check_room` refuses a
block that could stay full. Hence there is no deadlock.
"""

from yard_env.compiled import NONE, UNLIMITED, Record, inlined, inner
from yard_env.engine.cranes import can_lift_at, has_order, is_working, take_ticket
from yard_env.engine.order import needs_choice
from yard_env.engine.port.calls import can_serve
from yard_env.engine.port.state import PortState
from yard_env.engine.traffic import next_in_precedence


@inlined
def unclaimed_for_ship(head: Record) -> int:
    return head.unclaimed - head.unclaimed_calls


@inlined
def last_open_place(head: Record, quay: Record) -> int:
    """Return a quay crane's latest place for which a container may be claimed now.

    Args:
        head: The state's `head`.
        quay: One record of the state's `quays`.
    """
    return min(quay.front + head.lookahead * (quay.ahead < quay.capacity), quay.stop - 1)


@inlined
def wanted_at(yard: PortState, kind: int, q: int) -> int:
    """The first place at which quay crane `q` still wants a kind, or UNLIMITED."""
    return yard.wants[kind * len(yard.quays) + q]


@inlined
def is_open(yard: PortState, place: int) -> bool:
    """Return whether a sub-tour is the first of its quay crane that still wants its kind.

    A container may be claimed for it if this holds and its place is no later than `last_open_place`.

    Args:
        yard: The state, from `unpack`.
        place: The sub-tour's index in `tours`.
    """
    return wanted_at(yard, yard.tours[place].kind, yard.tours[place].quay) == place


@inner
def pile_at(yard: PortState, bay: int, q: int) -> int:
    """The pile at `bay` that quay crane `q` wants soonest, if it may be claimed now; or NONE."""
    best, soonest = NONE, last_open_place(yard.head, yard.quays[q]) + 1
    for p in range(yard.bays[bay].pile, yard.bays[bay + 1].pile):
        place = wanted_at(yard, yard.piles[p].kind, q)
        if place < soonest and yard.piles[p].count > 0:
            best, soonest = p, place
    return best


@inlined
def holder_from(yard: PortState, kind: Record, bay: int) -> int:
    """Return the index in `holders` of a kind's first pile at a bay or to the right of it.

    Args:
        yard: The state, from `unpack`.
        kind: One record of the state's `kinds`.
        bay: The bay, counted from 1.
    """
    low, high = kind.first, kind.first + kind.piles
    while low < high:
        middle = (low + high) >> 1
        low, high = (middle + 1, high) if yard.piles[yard.holders[middle]].bay < bay else (low, middle)
    return low


@inner
def nearest_open_bay(yard: PortState, k: int, bay: int, q: int) -> int:
    """The bay nearest to `bay` where crane `k` may claim a container for quay crane `q` now, or NONE."""
    bay = min(max(bay, yard.cranes[k].first), yard.cranes[k].last)
    best, least, quay = NONE, UNLIMITED, yard.quays[q]
    for place in range(quay.front, last_open_place(yard.head, quay) + 1):
        if is_open(yard, place):
            kind = yard.kinds[yard.tours[place].kind]
            middle = holder_from(yard, kind, bay)
            # Two on either side, as the small gantry may be stuck at one.
            for h in range(max(middle - 2, kind.first), min(middle + 2, kind.first + kind.piles)):
                other = yard.piles[yard.holders[h]].bay
                if can_lift_at(yard, k, other) and (abs(other - bay), other) < (least, best):
                    best, least = other, abs(other - bay)
    return best


@inner
def may_park(yard: PortState) -> bool:
    """Return whether the acting crane may park.

    It may if a road truck is yet to come, or if another crane is working or is about to.

    Args:
        yard: The state, from `unpack`.
    """
    if yard.head.arrived < yard.head.calls:
        return True
    for crane in yard.cranes:
        if is_working(crane):
            return True
    for k, crane in enumerate(yard.cranes):
        if k != yard.head.acting and not has_order(crane):
            if can_serve(yard, k):
                return True
            for q in range(len(yard.quays)):
                if nearest_open_bay(yard, k, 0, q) != NONE:
                    return True
    return False


@inner
def claim(yard: PortState, crane: Record, p: int, q: int) -> None:
    """Give the crane one container of pile `p`, for the first sub-tour of quay crane `q` that wants it."""
    head, quay, pile = yard.head, yard.quays[q], yard.piles[p]
    kind, place = yard.kinds[pile.kind], wanted_at(yard, pile.kind, q)
    tour = yard.tours[place]
    crane.pile, crane.place = p, place
    take_ticket(head, crane, 0)
    if head.lookahead:
        _go_before_later_claims(yard, crane, quay)
    pile.count -= 1
    if pile.count == 0:
        for h in range(holder_from(yard, kind, pile.bay), kind.first + kind.piles - 1):
            yard.holders[h] = yard.holders[h + 1]
        kind.piles -= 1
    kind.stock, kind.demand = kind.stock - 1, kind.demand - 1
    tour.unclaimed -= 1
    head.unclaimed -= 1
    quay.claimed += 1
    quay.ahead += place > quay.front
    if tour.unclaimed == 0:
        yard.wants[pile.kind * len(yard.quays) + q] = tour.sequel
    while quay.front < quay.stop - 1 and yard.tours[quay.front].unclaimed == 0:
        quay.front += 1
        quay.ahead -= yard.tours[quay.front].count - yard.tours[quay.front].unclaimed


@inlined
def _go_before_later_claims(yard: PortState, crane: Record, quay: Record) -> None:
    """Rank the quay crane's claims for later sub-tours behind the crane's, in the order that they have."""
    other = yard.cranes[next_in_precedence(yard.cranes, NONE)]
    while other.precedence < crane.precedence:
        passed = other.precedence
        is_later = is_working(other) and other.pile != NONE and crane.place < other.place < quay.stop
        if is_later and not other.reserves:
            take_ticket(yard.head, other, 0)
        other = yard.cranes[next_in_precedence(yard.cranes, passed)]


@inlined
def is_choosing(yard: PortState) -> bool:
    """Return whether the decision is which sub-tour to load next.

    Args:
        yard: The state, from `unpack`.
    """
    return needs_choice(yard.head, yard.quays[0].front)


@inner
def link_kinds(yard: PortState) -> None:
    """Chain each quay crane's unfinished sub-tours of each kind in loading order."""
    yard.wants[:] = UNLIMITED
    for q, quay in enumerate(yard.quays):
        before = quay.containers
        for place in range(quay.stop - 1, quay.first - 1, -1):
            tour = yard.tours[place]
            tour.before = before = before - tour.count
            if tour.unclaimed > 0:
                tour.sequel = wanted_at(yard, tour.kind, q)
                yard.wants[tour.kind * len(yard.quays) + q] = place
