"""With look-ahead, the options that would let work for later sub-tours hold up a quay crane are left out."""

from yard_env.compiled import UNLIMITED, inlined, inner
from yard_env.engine.cranes import can_lift_at, has_order, is_working
from yard_env.engine.port.claims import holder_from, last_open_place
from yard_env.engine.port.quays import truck_back
from yard_env.engine.port.state import PortState


@inlined
def last_sparing_trucks(yard: PortState, q: int) -> int:
    """The latest place of a quay crane for which a lift takes no truck that an earlier sub-tour needs.

    With look-ahead, a container that is lifted early keeps its truck until all earlier sub-tours have been
    loaded. If there is no such place, this is the one before the front.
    """
    head, quay = yard.head, yard.quays[q]
    last = last_open_place(head, quay)
    if head.lookahead == 0 or quay.capacity == 0 or quay.trucks == UNLIMITED or quay.containers == 0:
        return last
    has_truck = 0 <= truck_back(yard, q, quay.claimed) <= head.tick
    for tour in yard.tours[quay.current : quay.front]:
        if tour.started < tour.count and not has_truck:
            return quay.front - 1
    needed = yard.tours[quay.front].unclaimed
    if quay.cycle:  # So many trucks keep the quay crane busy.
        needed = min(needed, 2 + (head.handling + 2 * quay.trip) // quay.cycle)
    return last if has_truck and quay.trucks - quay.ahead > needed else quay.front


@inner
def others_keep_loading(yard: PortState) -> bool:
    """Whether another crane is working, or is yet to be asked and can reach stock for a current sub-tour.

    If none is and the acting crane parked, the last crane to be asked would have to work ahead.
    """
    if yard.head.lookahead == 0 or not yard.head.has_quay_cranes:
        return True
    for k, crane in enumerate(yard.cranes):
        if is_working(crane):
            return True
        if k != yard.head.acting and not has_order(crane) and _reaches_current_stock(yard, k):
            return True
    return False


@inlined
def _reaches_current_stock(yard: PortState, k: int) -> bool:
    for quay in yard.quays:
        if quay.claimed < quay.containers:
            kind = yard.kinds[yard.tours[quay.front].kind]
            first = holder_from(yard, kind, yard.cranes[k].first)
            for p in yard.holders[first : min(first + 2, kind.first + kind.piles)]:  # A gantry may bar one.
                if can_lift_at(yard, k, yard.piles[p].bay):
                    return True
    return False
