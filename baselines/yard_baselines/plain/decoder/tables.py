"""An `Instance` as tables that compiled code can read."""

from itertools import accumulate
from typing import NamedTuple

import numpy as np

from yard_baselines.lanes import LARGE, SMALL
from yard_env import Instance, Quay
from yard_env.compiled import Records, kernel, record

CRANE = record(
    start=np.int32,  # its bay
    first=np.int32,  # the first bay of its reach
    last=np.int32,  # the last one
    ready=np.int32,  # the tick from which it is free
)
PILE = record(
    bay=np.int32,  # where it lies
    stock=np.int32,  # how many containers it has
)
TOUR = record(
    count=np.int32,  # how many containers a sub-tour wants
    kind=np.int32,  # their type
    first_pile=np.int32,  # the first pile of that type
    piles=np.int32,  # how many piles the type has
    ship_bay=np.int32,  # 0 without a quay
)


class Tables(NamedTuple):
    """Cranes, piles and sub-tours are indices from 0; bays count from 1."""

    cranes: Records
    piles: Records
    """A pile is one type's stock in one bay. They are sorted by type, then bay."""
    tours: Records
    bays: int
    handling: int
    drmg: bool
    gap: int
    """The bays between neighbouring lanes."""
    lookahead: int
    has_capacity: bool
    capacity: int
    has_quay: bool
    quay_start: int
    quay_returns: bool
    travel_weight: float
    makespan_weight: float
    opens: int = 0
    """The tick from which the first sub-tour may be lifted."""


def tables_of(instance: Instance) -> Tables:
    """The tables of an instance. Delays play no part in them."""
    kinds = {name: kind for kind, name in enumerate(instance.types)}
    piles: list[list[tuple[int, int]]] = [[] for _ in kinds]
    for (bay, name), count in instance.reachable_stock().items():
        piles[kinds[name]].append((bay, count))
    firsts = list(accumulate(map(len, piles), initial=0))
    tours = [
        (tour.count, kind := kinds[tour.type], firsts[kind], len(piles[kind]), tour.ship_bay or 0)
        for tour in instance.load_plan
    ]
    cranes = [(crane.start, *reach, 0) for crane, reach in zip(instance.cranes, instance.reach, strict=True)]
    quay = instance.quay or Quay(travel_weight=0)
    return Tables(
        cranes=np.array(cranes, CRANE),
        piles=np.array([pile for own in piles for pile in own], PILE),
        tours=np.array(tours, TOUR),
        bays=instance.bays,
        handling=instance.handling_time,
        drmg=instance.system == "drmg",
        gap=instance.gap,
        lookahead=0 if instance.buffer_capacity == 0 else min(instance.lookahead, len(tours) - 1),
        has_capacity=instance.buffer_capacity is not None,
        capacity=instance.buffer_capacity or 0,
        has_quay=instance.quay is not None,
        quay_start=quay.start,
        quay_returns=quay.returns,
        travel_weight=float(quay.travel_weight),
        makespan_weight=float(quay.makespan_weight),
    )


@kernel
def can_lift(yard: Tables, crane: int, bay: int) -> bool:
    """Whether the bay is in the crane's reach, and not the only one where the small gantry may stand."""
    if yard.drmg and crane == LARGE and yard.cranes[SMALL].first == bay == yard.cranes[SMALL].last:
        return False
    return yard.cranes[crane].first <= bay <= yard.cranes[crane].last
