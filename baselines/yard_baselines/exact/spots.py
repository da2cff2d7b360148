"""Where a lift or a rehandle can be made, in the lanes of `yard_baselines.lanes`."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from yard_baselines.lanes import LARGE, SMALL, lane_of, spot_of
from yard_env import Instance

Slot = tuple[int, int, int]
"""Where a container lies at first: its bay, row and tier."""


class Spot(NamedTuple):
    """A crane at a bay, with the side that a large gantry leaves to the small one."""

    bay: int
    crane: int
    side: int
    lane: int
    offset: int
    """Its spot in that lane."""
    earliest: int


def spots_by_type(instance: Instance) -> dict[str, list[Spot]]:
    """Every spot at which each type can be lifted."""
    spots: dict[str, list[Spot]] = defaultdict(list)
    for bay, kind in instance.reachable_stock():
        spots[kind] += spots_at(instance, bay)
    return spots


def spots_at(instance: Instance, bay: int) -> Iterator[Spot]:
    """Every spot at which a crane can work in a bay."""
    reach, drmg = instance.reach, instance.system == "drmg"
    for crane, (first, last) in enumerate(reach):
        if not first <= bay <= last:
            continue
        for side in (-1, 1) if drmg and crane == LARGE else (0,):
            lane, earliest = lane_of(drmg, crane, side), abs(bay - instance.cranes[crane].start)
            if side:
                if not any((end - bay) * side > 0 for end in reach[SMALL]):
                    continue
                earliest = max(earliest, (bay + side - instance.cranes[SMALL].start) * side)
            yield Spot(bay, crane, side, lane, spot_of(bay, lane, instance.gap), earliest)


def boxes_of(instance: Instance) -> list[tuple[Slot, str]]:
    """The containers that a crane may have to touch, with their types."""
    bays = {bay for bay, _ in instance.reachable_stock()}
    return [
        ((stack.bay, stack.row, tier), kind)
        for stack in instance.stacks or ()
        if stack.bay in bays
        for tier, kind in enumerate(stack.containers)
    ]
