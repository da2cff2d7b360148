"""What a shortlist's step pays: the fall in a rough estimate of the objective, which is exact at the end."""

from yard_env.compiled import Record, inlined
from yard_env.compiled.jit import separate
from yard_env.engine.order import weighed
from yard_env.engine.port.state import PortState
from yard_env.interfaces.shortlist.outlook import busy_for, loading_left

_CONTAINER, _PORT_CONTAINER, _PILE = 1.1, 1.5, 0.5
"""In lifts: the work that each will take. With less, dithering pays under a discount; more is only noise."""
_QUAY_SHARE = 0.3
"""How much the quay cranes' end counts, beside the yard cranes'."""
_CLOSE = 4
"""In lifts: a quay crane that ends within this of the last may yet be the last, and so counts too."""


@separate
def estimated_cost(yard: PortState) -> float:
    """The objective so far, with an estimate of the time that is left, in lifts."""
    head = yard.head
    each = _PORT_CONTAINER if head.rows or yard.quays[0].cycle else _CONTAINER
    work = each * head.unclaimed * head.handling
    for kind in yard.kinds:
        if kind.demand:
            visits = (_PILE * head.handling + head.stop_time) * kind.piles
            work += (visits + _driving(yard, kind) * head.bay_time) * kind.demand / kind.stock
            work += _out_of_reach(yard, kind) * head.handling * head.cranes / max(head.cranes - 1, 1)
    for crane in yard.cranes:
        work += busy_for(yard, crane)
    left = work / head.cranes
    if yard.quays[0].cycle:
        left += _QUAY_SHARE * (_quay_end(yard) - left)
    return weighed(head, head.tick + left, head.quay_travel) / head.handling


@inlined
def _driving(yard: PortState, kind: Record) -> int:
    """The gaps between a kind's piles, but for the widest."""
    total, widest = 0, 0
    for h in range(kind.first + 1, kind.first + kind.piles):
        gap = yard.piles[yard.holders[h]].bay - yard.piles[yard.holders[h - 1]].bay
        total, widest = total + gap, max(widest, gap)
    return total - widest


@inlined
def _out_of_reach(yard: PortState, kind: Record) -> float:
    """The most containers by which a crane's range falls short of holding its share of a kind."""
    most = 0.0
    for crane in yard.cranes:
        stock, left, right = kind.stock, kind.first, kind.first + kind.piles - 1
        while left <= right and yard.piles[yard.holders[left]].bay < crane.first:
            stock, left = stock - yard.piles[yard.holders[left]].count, left + 1
        while left <= right and yard.piles[yard.holders[right]].bay > crane.last:
            stock, right = stock - yard.piles[yard.holders[right]].count, right - 1
        most = max(most, kind.demand / yard.head.cranes - stock)
    return most


@inlined
def _quay_end(yard: PortState) -> float:
    """The mean of the quay cranes' loading that is left, each taken as close to the most."""
    latest, total = 0, 0
    for quay in yard.quays:
        latest = max(latest, loading_left(yard.head, quay))
    for quay in yard.quays:
        total += max(loading_left(yard.head, quay), latest - _CLOSE * yard.head.handling)
    return total / len(yard.quays)
