"""From a planner's timed visits to a `Schedule`, with paths on which the cranes make way for each other."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from yard_baselines.lanes import kept_clear, lanes_from
from yard_env import Instance, Schedule


class Visit(NamedTuple):
    """`count` lifts in a row. Cranes and sub-tours are indices from 0; bays count from 1."""

    start: int
    crane: int
    bay: int
    count: int  # type: ignore[assignment]
    sub_tour: int
    side: int = 0
    """As in `yard_baselines.lanes`."""


def schedule_from_visits(
    instance: Instance, visits: Iterable[Visit], order: Sequence[int] | None = None
) -> Schedule:
    """The schedule of `visits`, still to be checked. `order` lists sub-tours by index from 0."""
    handling, drmg, gap = instance.handling_time, instance.system == "drmg", instance.gap
    paths = [[(0, crane.start)] for crane in instance.cranes]
    lifts: list[list[dict[str, int]]] = [[] for _ in instance.cranes]
    for visit in sorted(visits):
        for crane, path in enumerate(paths):
            lanes, last = lanes_from(drmg, visit.crane, visit.side, crane), path[-1][1]
            if crane == visit.crane:
                _arrive(path, visit.start, visit.bay)
            elif (aside := kept_clear(last, visit.bay, lanes, gap)) != last:
                _arrive(path, visit.start, aside)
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


def _arrive(path: list[tuple[int, int]], tick: int, bay: int) -> None:
    """Extend a path to reach `bay` just at `tick`, redrawing any move that would leave it too late."""
    while len(path) > 1 and abs(bay - path[-1][1]) > tick - path[-1][0]:
        path.pop()
    since, origin = path[-1]
    if bay != origin:
        leave = tick - abs(bay - origin)
        path += [(leave, origin)] * (leave > since) + [(tick, bay)]
