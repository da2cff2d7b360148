"""From a planner's timed visits to a `Schedule`, with paths on which the cranes make way for each other.

Cranes run in *lanes*. On rail, crane k has lane k. A DRMG is three lanes one bay apart: the small gantry
has lane 1, and each lift of the large one is in lane 0 (left of the small one) or lane 2 (right of it).
Take lifts at bay a in lane i and bay b in lane j > i, with `gap` bays between neighbouring lanes. They
conflict if `a + (j - i) * gap - b` is positive, and then need that many ticks between the end of one and the
start of the other. Paths exist if and only if this holds for every pair, each crane has time for its own
drives, and every lift is within its crane's reach. Starting places count as lifts that end at tick 0; the
large gantry's is in no lane.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from yard_env import Instance, Schedule

LARGE, SMALL = 0, 1


class Visit(NamedTuple):
    """`count` lifts in a row. Cranes and sub-tours are indices from 0; bays count from 1."""

    start: int
    crane: int
    bay: int
    count: int  # type: ignore[assignment]
    sub_tour: int
    side: int = 0
    """For the large gantry only: -1 if the small one keeps to its left meanwhile, 1 if to its right."""


def schedule_from_visits(
    instance: Instance, visits: Iterable[Visit], order: Sequence[int] | None = None
) -> Schedule:
    """The schedule of `visits`, still to be checked. `order` lists sub-tours by index from 0."""
    handling = instance.handling_time
    paths = [[(0, crane.start)] for crane in instance.cranes]
    lifts: list[list[dict[str, int]]] = [[] for _ in instance.cranes]
    for visit in sorted(visits):
        for crane, bay, side in _places(instance, visit):
            if side == 0 or (bay - paths[crane][-1][1]) * side > 0:
                _arrive(paths[crane], visit.start, bay)
        lifts[visit.crane] += (
            {"start": start, "end": start + handling, "bay": visit.bay, "sub_tour": visit.sub_tour + 1}
            for start in range(visit.start, visit.start + visit.count * handling, handling)
        )
    return Schedule.from_dict(
        {
            "instance": instance.name,
            "makespan": max(own[-1]["end"] for own in lifts if own),
            "order": [tour + 1 for tour in (range(len(instance.load_plan)) if order is None else order)],
            "cranes": [{"path": path, "lifts": own} for path, own in zip(paths, lifts, strict=True)],
        }
    )


def _places(instance: Instance, visit: Visit) -> list[tuple[int, int, int]]:
    """(crane, bay, side) for each crane that the visit needs at a bay (side 0), or at or beyond it."""
    if instance.system == "drmg":
        aside = [(SMALL, visit.bay + visit.side, visit.side)] if visit.crane == LARGE else []
        return [(visit.crane, visit.bay, 0), *aside]
    lanes = (crane - visit.crane for crane in range(len(instance.cranes)))
    gap = 1 + instance.clearance
    return [(visit.crane + lane, visit.bay + lane * gap, (lane > 0) - (lane < 0)) for lane in lanes]


def _arrive(path: list[tuple[int, int]], tick: int, bay: int) -> None:
    """Extend a path to reach `bay` just at `tick`, redrawing any move that would leave it too late."""
    while len(path) > 1 and abs(bay - path[-1][1]) > tick - path[-1][0]:
        path.pop()
    since, origin = path[-1]
    if bay != origin:
        leave = tick - abs(bay - origin)
        path += [(leave, origin)] * (leave > since) + [(tick, bay)]
