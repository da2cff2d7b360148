"""What a shortlist's step pays."""

from yard_env.compiled import inner
from yard_env.engine.order import weighed
from yard_env.engine.port.state import Port
from yard_env.engine.shortlist.outlook import busy_for


@inner
def cost(yard: Port, wasted: bool) -> float:
    """The objective so far. If `wasted`, with the work that is left shared among the cranes, and in lifts."""
    head = yard.head
    if not wasted:
        return weighed(head, head.tick, head.quay_travel)
    work = 1.4 * head.unclaimed * head.handling
    for crane in yard.cranes:
        work += busy_for(yard, crane)
    return weighed(head, head.tick + work / head.cranes, head.quay_travel) / head.handling
