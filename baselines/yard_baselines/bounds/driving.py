"""The drives, stops and ways of the trolley that no schedule avoids."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from yard_baselines.bounds.best_case import BestCase


def least_driving(yard: BestCase, team: Sequence[int], own: set[int]) -> int:
    """The ticks that a team drives and stops, to work once in each of its own bays that it must."""
    starts = sorted(yard.starts[crane] for crane in team)
    stops = sorted({*starts, *(bay for needed in yard.needed.values() for bay in needed if bay in own)})
    bays = stops[-1] - stops[0]
    for left, right in pairwise(starts):  # Between two starts, one gap need not be crossed.
        bays -= max((to - origin for origin, to in pairwise(stops) if left <= origin < right), default=0)
    return yard.bay_time * bays + yard.stop_time * (len(stops) - len(set(starts)))


def lone_route(yard: BestCase) -> int:
    """The ticks that a yard's only crane drives and stops, to reach each sub-tour's type in turn."""
    points = yard.bay_time * np.arange(yard.bays + 1)
    ticks = np.where(points == points[yard.starts[0]], 0, np.inf)
    for tour in yard.tours:
        from_left = np.minimum.accumulate(ticks - points) + points
        from_right = np.minimum.accumulate((ticks + points)[::-1])[::-1] - points
        reached = np.minimum(ticks, np.minimum(from_left, from_right) + yard.stop_time)
        bays, ticks = list(yard.piles[tour.type]), np.full_like(ticks, np.inf)
        ticks[bays] = reached[bays]
    return int(ticks.min())


def trolley_ways(yard: BestCase, own: set[int]) -> int:
    """The trolleys' ticks for what must be lifted from these bays, less what `yard.handling` has of them.

    Each container is carried from its first row to the lane, and a trolley goes out as far as it comes in.
    """
    rows = defaultdict(list)
    for stack in yard.stacks if yard.row_time else ():
        for kind in stack.containers:
            if stack.bay in own and stack.bay in yard.piles.get(kind, ()):
                rows[kind].append(stack.row)
    nearest = (row for kind, each in rows.items() for row in sorted(each, reverse=True)[yard.surplus[kind] :])
    return yard.row_time * sum(2 * row - 1 for row in nearest)
