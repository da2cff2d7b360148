"""The loading order as a decision, and the objective (rule 9)."""

from yard_env.compiled import NONE, UNLIMITED, Record, expanded, inlined, inner
from yard_env.engine.memory import AnyState


@expanded
def weighed(weights: Record, ticks: float, quay_travel: float) -> float:
    """Combine a makespan and the quay crane's travel into the objective.

    Args:
        weights: Anything with a `makespan_weight` and a `travel_weight`, such as a state's `head`.
        ticks: The makespan.
        quay_travel: How many ship-bays the quay crane travels.

    Returns:
        The weighted sum of the two.
    """
    return weights.travel_weight * quay_travel + weights.makespan_weight * ticks


@expanded
def needs_choice(head: Record, front: int) -> bool:
    """Whether the order must be extended first, so that cranes know one sub-tour beyond those open."""
    return head.placed < min(head.tours, front + head.lookahead + 2)


@inner
def choose(yard: AnyState, number: int) -> None:
    """Load that sub-tour next; or, as an illegal action, the nearest that waits, and for NONE the first.

    The last sub-tour follows by itself.
    """
    head, tours = yard.head, yard.tours
    place, least = NONE, UNLIMITED
    for waiting in range(head.placed, head.tours):
        distance = 1 if number == NONE else abs(tours[waiting].number - number)
        if distance < least:
            place, least = waiting, distance
    head.illegal += least > 0
    for p in range(place, head.placed, -1):
        swap_tours(tours[p], tours[p - 1])
    for _ in range(2 if head.placed == head.tours - 2 else 1):
        head.quay_travel += abs(tours[head.placed].ship_bay - head.ship_bay)
        head.ship_bay = tours[head.placed].ship_bay
        head.placed += 1
    if head.placed == head.tours and head.quay_returns:
        head.quay_travel += abs(head.quay_start - head.ship_bay)


@inlined
def swap_tours(a: Record, b: Record) -> None:
    """Exchange two sub-tours that have not begun."""
    a.number, b.number = b.number, a.number
    a.kind, b.kind = b.kind, a.kind
    a.ship_bay, b.ship_bay = b.ship_bay, a.ship_bay
    a.count, b.count = b.count, a.count
    a.unclaimed, b.unclaimed = a.count, b.count
