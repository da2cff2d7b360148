"""Where a lift can be made, in the lanes of `yard_baselines.timetable`."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from yard_baselines.timetable import LARGE, SMALL
from yard_env import Instance


class Spot(NamedTuple):
    """A crane at a bay, with the side that a large gantry leaves to the small one."""

    bay: int
    crane: int
    side: int
    lane: int
    offset: int
    """The bay less the room for the lanes to its left. No lane's offset is under that of the one before."""
    earliest: int


def spots_by_type(instance: Instance) -> dict[str, list[Spot]]:
    """Every spot at which each type can be lifted."""
    spots: dict[str, list[Spot]] = defaultdict(list)
    for bay, kind in instance.reachable_stock():
        spots[kind] += _spots_at(instance, bay)
    return spots


def _spots_at(instance: Instance, bay: int) -> Iterator[Spot]:
    reach = instance.reach
    for crane, (first, last) in enumerate(reach):
        if not first <= bay <= last:
            continue
        drive = abs(bay - instance.cranes[crane].start)
        if instance.system == "rail":
            yield Spot(bay, crane, 0, crane, bay - crane * (1 + instance.clearance), drive)
        elif crane == SMALL:
            yield Spot(bay, SMALL, 0, 1, bay - 1, drive)
        else:
            for side in (-1, 1):
                if any((end - bay) * side > 0 for end in reach[SMALL]):
                    aside = (bay + side - instance.cranes[SMALL].start) * side
                    yield Spot(bay, LARGE, side, 1 - side, bay - 1 + side, max(drive, aside))
