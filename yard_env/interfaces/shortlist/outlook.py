"""About how long things will take. Nothing here reads when a running lift will truly end."""

from yard_env.compiled import NONE, Record, inlined, inner
from yard_env.engine.cranes import is_working
from yard_env.engine.motion import time_left
from yard_env.engine.port.quays import truck_back
from yard_env.engine.port.state import PortState


@inlined
def is_mirrored(yard: PortState) -> bool:
    """Whether the acting crane's own end of the row is the right one."""
    return 2 * lane_of(yard, yard.head.acting) >= yard.head.cranes


@inlined
def lane_of(yard: PortState, k: int) -> int:
    """How many cranes are left of crane `k`."""
    if yard.head.drmg:
        return int((yard.cranes[k].bay, k) > (spot_of(yard.cranes[1 - k]), 1 - k))
    return k


@inlined
def spot_of(crane: Record) -> int:
    """Where a crane works, or else stands."""
    return crane.target if is_working(crane) else crane.bay


@inlined
def overlap(yard: PortState, j: int, bay: int) -> int:
    """How far crane `j` must give way for the acting one to lift at `bay`. Below 0, it has room to spare."""
    head, spot = yard.head, spot_of(yard.cranes[j])
    if head.drmg:
        return 1 - abs(spot - bay)
    lanes = j - head.acting
    return bay + lanes * head.gap - spot if lanes > 0 else spot - bay - lanes * head.gap


@inlined
def busy_for(yard: PortState, crane: Record) -> int:
    """The ticks of driving, digging and lifting that are left of a crane's order."""
    head = yard.head
    if not is_working(crane):
        return 0
    ticks = time_left(head, crane)
    if crane.pile != NONE and (crane.rehandling or not crane.lifting):
        ticks += yard.piles[crane.pile].depth * head.rehandle_time + head.handling
    return ticks


@inlined
def way_clears(yard: PortState, bay: int) -> int:
    """In how many ticks the acting crane could be at `bay`, for all that working cranes care."""
    ticks = 0
    for j, crane in enumerate(yard.cranes):
        if j != yard.head.acting and is_working(crane) and overlap(yard, j, bay) > 0:
            ticks = max(ticks, busy_for(yard, crane) + overlap(yard, j, bay) * yard.head.bay_time)
    return ticks


@inner
def turn_comes(yard: PortState, place: int) -> int:
    """In how many ticks a new claim for `place` would have a truck, and its sub-tour be open."""
    head, q = yard.head, yard.tours[place].quay
    quay, back = yard.quays[q], truck_back(yard, q, yard.quays[q].claimed)
    if back < 0:
        untimed = quay.claimed - quay.trucks - quay.loads + 1
        back = max(quay.free, head.tick + head.handling + quay.trip) + untimed * quay.cycle + quay.trip
    ticks = max(back - head.tick, 0)
    for crane in yard.cranes:
        if is_working(crane) and crane.pile != NONE and quay.first <= crane.place < place - head.lookahead:
            ticks = max(ticks, busy_for(yard, crane))
    return ticks


@inlined
def in_hand(head: Record, quay: Record) -> int:
    """The ticks of loading that a quay crane has in hand or on order."""
    return max(quay.free - head.tick, 0) + (quay.claimed - quay.loads) * quay.cycle


@inlined
def loading_left(head: Record, quay: Record) -> int:
    """In how many ticks a quay crane would end if it never stood again."""
    left = quay.containers - quay.claimed
    return max(in_hand(head, quay), (head.handling + quay.trip) * (left > 0)) + left * quay.cycle


@inlined
def excess(yard: PortState, pile: Record) -> float:
    """How many more lifts a pile must give than one crane's share. Above 0, the others will stand idle."""
    head, kind = yard.head, yard.kinds[pile.kind]
    share = kind.demand * len(yard.quays) / head.cranes
    return pile.count - (kind.stock - kind.demand) - share
