"""Which container an order takes, and what follows from that (rules 3 to 5 and 9).

A claim is made only if it can be lifted without any claim that is yet to be made. So the claim with the
best precedence, the oldest of the earliest sub-tour, can always proceed, and there is no deadlock.
"""

from yard_env.compiled import NONE, UNLIMITED, Record, Records, inlined, inner
from yard_env.engine.cranes import can_lift_at, has_order, is_working, take_ticket
from yard_env.engine.order import needs_choice, swap_tours
from yard_env.engine.plain.state import PlainState


@inlined
def last_open_place(head: Record) -> int:
    """Return the latest place in the loading order for which a container may be claimed now.

    Args:
        head: The state's `head`.
    """
    return head.front + head.lookahead if head.ahead < head.capacity else head.front


@inlined
def is_open(yard: PlainState, pile: Record) -> bool:
    """Whether a container of this pile may be claimed now."""
    return (pile.count > 0) & (yard.kinds[pile.kind].place <= last_open_place(yard.head))


@inlined
def pile_at(yard: PlainState, bay: int) -> int:
    """The open pile at `bay` that is wanted soonest, or NONE."""
    best, soonest = NONE, UNLIMITED
    for p in range(yard.bays[bay].pile, yard.bays[bay + 1].pile):
        place = yard.kinds[yard.piles[p].kind].place
        if place < soonest and is_open(yard, yard.piles[p]):
            best, soonest = p, place
    return best


@inner
def nearest_open_bay(yard: PlainState, k: int, bay: int) -> int:
    """Find the nearest bay at which a crane may claim a container now.

    Args:
        yard: The state, from `unpack`.
        k: The crane, counted from 0.
        bay: The bay from which distances are measured.

    Returns:
        That bay, or `NONE` if there is none.
    """
    best, least = NONE, UNLIMITED
    for pile in yard.piles:
        if pile.bay - bay >= least:
            break
        if is_open(yard, pile) and abs(pile.bay - bay) < least and can_lift_at(yard, k, pile.bay):
            best, least = pile.bay, abs(pile.bay - bay)
    return best


@inlined
def may_park(yard: PlainState) -> bool:
    """Return whether the acting crane may park, because another crane is working or is about to.

    Args:
        yard: The state, from `unpack`.
    """
    for crane in yard.cranes:
        if is_working(crane):
            return True
    for k, crane in enumerate(yard.cranes):
        if k != yard.head.acting and not has_order(crane) and nearest_open_bay(yard, k, 0) != NONE:
            return True
    return False


@inlined
def claim(yard: PlainState, crane: Record, p: int) -> None:
    """Give the crane one container of pile `p`, for the first sub-tour that wants it."""
    head, kind = yard.head, yard.kinds[yard.piles[p].kind]
    crane.pile, crane.place = p, kind.place
    take_ticket(head, crane, kind.place)
    tour = yard.tours[kind.place]
    yard.piles[p].count -= 1
    if yard.piles[p].count == 0:
        _unlink(yard.piles, kind, p)
    kind.stock -= 1
    tour.unclaimed -= 1
    head.unclaimed -= 1
    head.ahead += kind.place > head.front
    if tour.unclaimed == 0:
        kind.place = tour.sequel
    while head.unclaimed > 0 and yard.tours[head.front].unclaimed == 0:
        head.front += 1
        head.ahead -= yard.tours[head.front].count - yard.tours[head.front].unclaimed


@inlined
def _unlink(piles: Records, kind: Record, p: int) -> None:
    """Take an emptied pile out of its kind's chain."""
    if kind.pile == p:
        kind.pile = piles[p].sibling
        return
    before = kind.pile
    while piles[before].sibling != p:
        before = piles[before].sibling
    piles[before].sibling = piles[p].sibling


@inlined
def is_choosing(head: Record) -> bool:
    """Return whether the decision is which sub-tour to load next.

    Args:
        head: The state's `head`.
    """
    return needs_choice(head, head.front)


@inner
def bring_forward(yard: PlainState, number: int, place: int) -> None:
    """Swap two sub-tours that have not begun, to try out another loading order.

    Args:
        yard: The state, which is changed in place.
        number: The number of the later sub-tour in the load plan, from 1.
        place: The place in the loading order that it is to take, from 0.
    """
    for tour in yard.tours[place:]:
        if tour.number == number:
            swap_tours(tour, yard.tours[place])
            break
    link_kinds(yard)


@inlined
def link_kinds(yard: PlainState) -> None:
    """Chain the unfinished sub-tours of each kind in loading order."""
    for kind in yard.kinds:
        kind.place = UNLIMITED
    for place in range(yard.head.tours - 1, yard.head.front - 1, -1):
        tour = yard.tours[place]
        if tour.unclaimed > 0:
            tour.sequel = yard.kinds[tour.kind].place
            yard.kinds[tour.kind].place = place
