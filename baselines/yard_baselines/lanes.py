"""How cranes get in each other's way (rules 6 to 8), as every rule and planner reckons it.

Cranes run in *lanes*, which keep `Instance.gap` bays apart. On rail, crane k has lane k. A DRMG is three
lanes: the small gantry has lane 1, and each lift of the large one is in lane 0 or 2. Its *side* says which:
-1 if the small one keeps to its left meanwhile, 1 if to its right. Any other lift has side 0.

A *spot* is a bay less the room for the lanes to its left. Two lifts conflict if their spots are not in the
order of their lanes, and then need the difference in ticks between the end of one and the start of the other.
Paths exist if and only if this holds for every pair, each crane has time for its own drives, and every lift
is within its crane's reach. Starting places count as lifts that end at tick 0; the large gantry's is in no
lane.
"""

from collections.abc import Iterable
from itertools import pairwise

from yard_env.compiled import expanded

LARGE, SMALL = 0, 1
"""A DRMG's gantries, as cranes."""


def lane_of(drmg: bool, crane: int, side: int) -> int:
    return SMALL - side if drmg else crane


def lanes_from(drmg: bool, lifting: int, side: int, crane: int) -> int:
    """How many lanes `crane` must keep to the right of one that is lifting. The large gantry never need."""
    return side * crane if drmg else crane - lifting


@expanded
def spot_of(bay: int, lane: int, gap: int) -> int:
    return bay - lane * gap


@expanded
def conflicts(bay: int, other: int, lanes: int, gap: int) -> bool:
    """Whether `bay` is too close to `other`, for a crane that is `lanes` to the right of the one there."""
    return (bay - lanes * gap - other) * lanes < 0


def kept_clear(bay: int, other: int, lanes: int, gap: int) -> int:
    """The bay nearest `bay` that does not conflict with `other`."""
    limit = other + lanes * gap
    return limit if (bay - limit) * lanes < 0 else bay


def never_meet(reaches: Iterable[tuple[int, int]]) -> bool:
    """Whether no two of these ranges share a bay."""
    return all(left[1] < right[0] for left, right in pairwise(sorted(reaches)))
