"""What a shortlist's step pays: the fall in a rough estimate of the objective, which is exact at the end."""

from yard_env.compiled import inlined, inner
from yard_env.engine.order import weighed
from yard_env.engine.port.state import Port
from yard_env.engine.shortlist.outlook import busy_for, loading_left

_CONTAINER, _PILE = 1.4, 0.5
"""In lifts: the work that each will take. Both are generous, or with a discount it would pay to dither."""
_QUAY_SHARE = 0.3
"""How much the quay cranes' end counts, beside the yard cranes'."""
_CLOSE = 4
"""In lifts: a quay crane that ends within this of the last may yet be the last, and so counts too."""


@inner
def cost(yard: Port, wasted: bool) -> float:
    """The objective so far. If `wasted`, with an estimate of the time that is left, and in lifts."""
    head = yard.head
    if not wasted:
        return weighed(head, head.tick, head.quay_travel)
    work = _CONTAINER * head.unclaimed * head.handling
    for kind in yard.kinds:
        work += _PILE * head.handling * kind.piles * kind.demand / max(kind.stock, 1)
    for crane in yard.cranes:
        work += busy_for(yard, crane)
    left = work / head.cranes
    if yard.quays[0].cycle:
        left += _QUAY_SHARE * (_quay_end(yard) - left)
    return weighed(head, head.tick + left, head.quay_travel) / head.handling


@inlined
def _quay_end(yard: Port) -> float:
    """The mean of the quay cranes' loading that is left, each taken as close to the most."""
    latest, total = 0, 0
    for quay in yard.quays:
        latest = max(latest, loading_left(yard.head, quay))
    for quay in yard.quays:
        total += max(loading_left(yard.head, quay), latest - _CLOSE * yard.head.handling)
    return total / len(yard.quays)
