"""Bounds by counting, which need no solver and hold for every problem."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from yard_baselines.bounds.best_case import BestCase
from yard_baselines.bounds.digging import forced_rehandles
from yard_baselines.bounds.driving import least_driving, lone_route, trolley_ways
from yard_baselines.bounds.sweeps import TypePace
from yard_env import Instance


def simple_bound(yard: BestCase, paces: dict[str, TypePace]) -> int:
    """A bound on the makespan, from the work of the yard cranes."""
    digs = forced_rehandles(yard)
    working = max(_busiest_place(yard, digs), *(_workload(yard, *team, digs) for team in yard.teams()))
    busiest_crane = yard.handling * -(-sum(tour.count for tour in yard.tours) // len(yard.starts))
    lifting = max(busiest_crane, _busiest_place(yard, Counter()), _in_turn(yard, paces))
    return max(working, first_drive(yard) + lifting) + yard.tail


def first_drive(yard: BestCase) -> int:
    """The earliest tick at which a lift can start."""
    opening = slice(None if yard.any_order else yard.lookahead + 1)
    return min(map(yard.nearest, {yard.tours[n].type for tours in yard.sequences for n in tours[opening]}))


def type_time(yard: BestCase, kind: str, pace: TypePace) -> int:
    """The least time that a type's sub-tours take in all, if none overlaps another."""
    counts, cranes = yard.counts[kind], len(yard.starts)
    # Each sweep beyond the first saves one of the gaps between the piles that must be visited.
    gaps = sorted((right - left for left, right in pairwise(yard.needed[kind])), reverse=True)
    drives = sum(yard.bay_time * gap + yard.stop_time for gap in gaps[cranes * len(counts) - 1 :])
    shared = -(-(yard.handling * sum(counts) + drives) // cranes)
    return max(
        shared, int(pace.together[counts].sum()), yard.handling * max([0, *yard.needed[kind].values()])
    )


def least_quay_travel(instance: Instance) -> int:
    """The shortest way to pass every ship-bay of the plan."""
    if instance.quay is None:
        return 0
    start = instance.quay.start
    stops = [start, *(tour.ship_bay or 0 for tour in instance.load_plan)]
    left, right = start - min(stops), max(stops) - start
    return left + right + (left + right if instance.quay.returns else min(left, right))


def _in_turn(yard: BestCase, paces: dict[str, TypePace]) -> int:
    """A quay crane's sub-tours that are further apart than the look-ahead never overlap."""
    if yard.takes_turns:
        return sum(type_time(yard, kind, pace) for kind, pace in paces.items())
    times, step = [int(paces[tour.type].together[tour.count]) for tour in yard.tours], yard.lookahead + 1
    if yard.any_order:
        return max(*times, sum(times) // step)
    return max(sum(times[n] for n in tours[first::step]) for tours in yard.sequences for first in range(step))


def _busiest_place(yard: BestCase, digs: Counter[int]) -> int:
    """Within one crane's width, lifts and rehandles come one at a time."""
    ticks = Counter({bay: yard.rehandle * count for bay, count in digs.items()})
    for needed in yard.needed.values():
        ticks.update({bay: yard.handling * count for bay, count in needed.items()})
    return max((sum(ticks[bay] for bay in crowd) for crowd in yard.crowds(sorted(ticks))), default=0)


def _workload(yard: BestCase, team: Sequence[int], own: set[int], digs: Counter[int]) -> int:
    """The lifts, rehandles and motion that no other crane can take over, shared evenly."""
    lifts = sum(
        max(sum(count for bay, count in piles.items() if bay in own) - yard.surplus[kind], 0)
        for kind, piles in yard.piles.items()
    )
    drives = least_driving(yard, team, own)
    if yard.has_motion and len(yard.starts) == 1 and yard.takes_turns and not yard.any_order:
        drives = max(drives, lone_route(yard))
    digging = yard.rehandle * sum(digs[bay] for bay in own)
    return -(-(yard.handling * lifts + digging + drives + trolley_ways(yard, own)) // len(team))
