"""Where a lift can be made, in the lanes of `yard_baselines.lanes`."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from yard_baselines.lanes import LARGE, SMALL, lane_of, spot_of
from yard_env import Instance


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
        spots[kind] += _spots_at(instance, bay)
    return spots


def _spots_at(instance: Instance, bay: int) -> Iterator[Spot]:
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
