"""From a planner's timed visits to a `Schedule`, with paths on which the cranes make way for each other."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from yard_baselines.lanes import kept_clear, lanes_from
from yard_env import Instance, Schedule
from yard_env.model.sequence import loads


class Visit(NamedTuple):
    """`count` lifts in a row. Cranes and sub-tours are indices from 0; bays count from 1."""

    start: int
    crane: int
    bay: int
    count: int  # type: ignore[assignment]
    sub_tour: int
    side: int = 0
    """As in `yard_baselines.lanes`."""
    row: int = 0
    """With stacks."""
    to_row: int = 0
    """If it is not 0, the visit is one rehandle, and has no sub-tour."""


def schedule_from_visits(
    instance: Instance, visits: Iterable[Visit], order: Sequence[int] | None = None
) -> Schedule:
    """The schedule of `visits`, still to be checked. `order` lists sub-tours by index from 0."""
    handling, drmg, gap = instance.handling_time, instance.system == "drmg", instance.gap
    paths = [[(0, crane.start)] for crane in instance.cranes]
    lifts: list[list[dict[str, int]]] = [[] for _ in instance.cranes]
    rehandles: list[list[dict[str, int]]] = [[] for _ in instance.cranes]
    for visit in sorted(visits):
        _arrive(paths[visit.crane], visit.start, visit.bay)
        for outwards in (range(visit.crane - 1, -1, -1), range(visit.crane + 1, len(paths))):
            for crane in outwards:
                lanes, last = lanes_from(drmg, visit.crane, visit.side, crane), paths[crane][-1][1]
                if (aside := kept_clear(last, visit.bay, lanes, gap)) == last:
                    break  # Those beyond it are clear too.
                _arrive(paths[crane], visit.start, aside)
        place = {"bay": visit.bay, "row": visit.row} if visit.row else {"bay": visit.bay}
        if visit.to_row and instance.stacking:
            end = visit.start + instance.stacking.rehandle_time
            rehandles[visit.crane].append({"start": visit.start, "end": end, "to_row": visit.to_row, **place})
        else:
            lifts[visit.crane] += (
                {"start": start, "end": start + handling, "sub_tour": visit.sub_tour + 1, **place}
                for start in range(visit.start, visit.start + visit.count * handling, handling)
            )
    schedule = Schedule.from_dict(
        {
            "format": Schedule.format_name(instance.format_version),
            "instance": instance.name,
            "makespan": max(own[-1]["end"] for own in lifts if own),
            "order": [tour + 1 for tour in (range(len(instance.load_plan)) if order is None else order)],
            "cranes": [
                {"path": path, "lifts": own, "rehandles": moved}
                for path, own, moved in zip(paths, lifts, rehandles, strict=True)
            ],
        }
    )
    last_loads = [own[-1].end for own in loads(instance, schedule) if own]
    return schedule.replace(makespan=max(last_loads)) if last_loads else schedule


def _arrive(path: list[tuple[int, int]], tick: int, bay: int) -> None:
    """Extend a path to reach `bay` just at `tick`, redrawing any move that would leave it too late."""
    while len(path) > 1 and abs(bay - path[-1][1]) > tick - path[-1][0]:
        path.pop()
    since, origin = path[-1]
    if bay != origin:
        leave = tick - abs(bay - origin)
        path += [(leave, origin)] * (leave > since) + [(tick, bay)]
