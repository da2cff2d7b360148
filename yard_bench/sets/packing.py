"""A schedule in few characters: what each crane does in turn, without the times that the rules give."""

import re
from collections.abc import Iterator
from itertools import accumulate, groupby, pairwise, repeat
from typing import Annotated, Any, Self

from pydantic import Field, StringConstraints

from yard_env import CraneSchedule, InputError, Instance, Lift, Schedule
from yard_env.base import limits
from yard_env.base.documents import Model
from yard_env.model.sequence import loads

Steps = Annotated[str, StringConstraints(pattern=r"^([wbpscrdlm][0-9]{1,13})*$")]
"""A letter and a number for each step, as in `b5s1r3m4l1`.

`w` waits so many ticks, `b` drives to a bay and `p` to a point between bays. `l` lifts so many containers,
and `m` rehandles one to a row. Before those, `s` names the sub-tour, `c` the call and `r` the row that they
are for, until another is named. `d` gives the ticks by which the next lift is delayed.
"""


class _Crane:
    """Where a crane is as it goes through its steps, and how long its next work lasts by rule 14."""

    def __init__(self, instance: Instance, start: int) -> None:
        self.instance, self.last_bay, self.trolley = instance, start, 0
        self.tick, self.point = 0, instance.point_of(start)

    def lift(self, row: int, call: int | None) -> int:
        way = (0, row) if call and self.instance.calls[call - 1].brings else (row, 0)
        return self.instance.handling_time + self._carry(*way)

    def rehandle(self, row: int, to_row: int) -> int:
        assert self.instance.stacking
        return self.instance.stacking.rehandle_time + self._carry(row, to_row)

    def _carry(self, row: int, to_row: int) -> int:
        motion, bay = self.instance.motion, self.instance.bay_near(self.point)
        has_moved, rows = bay != self.last_bay, abs(row - self.trolley) + abs(to_row - row)
        self.last_bay, self.trolley = bay, to_row
        return motion.stop_time * has_moved + motion.row_time * rows if motion else 0


def _steps_of(instance: Instance, start: int, schedule: CraneSchedule) -> Iterator[tuple[str, int]]:
    """The steps of a valid schedule, with a step for every lift."""
    drives = [(since, to) for (since, origin), (_, to) in pairwise(schedule.path) if to != origin]
    works = [(work.start, work) for work in schedule.work()]
    crane, purpose, row = _Crane(instance, start), None, 0
    for tick, event in sorted([*drives, *works], key=lambda each: each[0]):
        if tick > crane.tick:
            yield "w", tick - crane.tick
        if isinstance(event, int):
            bay = instance.bay_near(event)
            yield ("b", bay) if event == instance.point_of(bay) else ("p", event)
            crane.tick, crane.point = tick + abs(event - crane.point), event
            continue
        crane.tick = event.end
        if instance.stacking and event.row and event.row != row:
            yield "r", (row := event.row)
        if not isinstance(event, Lift):
            crane.rehandle(row, event.to_row)
            yield "m", event.to_row
            continue
        if (own := ("c", event.call) if event.call else ("s", event.tour)) != purpose:
            yield (purpose := own)
        if delay := event.end - event.start - crane.lift(row, event.call):
            yield "d", delay
        yield "l", 1


def _text_of(steps: Iterator[tuple[str, int]]) -> str:
    groups = ((step, len(list(same))) for step, same in groupby(steps))
    return "".join(f"l{times}" if verb == "l" else f"{verb}{n}" * times for (verb, n), times in groups)


def _follow(instance: Instance, start: int, text: str) -> CraneSchedule:
    crane, row, delay = _Crane(instance, start), 0, 0
    purpose: dict[str, int] = {}
    path = [(0, crane.point)]
    lifts: list[dict[str, Any]] = []
    rehandles: list[dict[str, Any]] = []

    def work(length: int) -> dict[str, Any]:
        since, crane.tick = crane.tick, crane.tick + length
        return {"start": since, "end": crane.tick, "bay": crane.last_bay, "row": row or None}

    for verb, number in ((verb, int(digits)) for verb, digits in re.findall("([a-z])([0-9]+)", text)):
        match verb:
            case "w":
                crane.tick += number
            case "b" | "p":
                point = instance.point_of(number) if verb == "b" else number
                path += [(crane.tick, crane.point)] * (crane.tick > path[-1][0])
                crane.tick, crane.point = crane.tick + abs(point - crane.point), point
                path.append((crane.tick, point))
            case "s" if 1 <= number <= len(instance.load_plan):
                purpose = {"sub_tour": number}
            case "c" if 1 <= number <= len(instance.calls):
                purpose = {"call": number}
            case "r":
                row = number
            case "d":
                delay = number
            case "l" if len(lifts) + number <= instance.lifts:
                for _ in range(number):
                    lifts.append(work(crane.lift(row, purpose.get("call")) + delay) | purpose)
                    delay = 0
            case "m" if instance.stacking:
                rehandles.append(work(crane.rehandle(row, number)) | {"to_row": number})
            case _:
                raise _not_for(instance, f"the step {verb}{number}")
    return CraneSchedule.from_dict({"path": path, "lifts": lifts, "rehandles": rehandles}, instance.name)


def _not_for(instance: Instance, part: str) -> InputError:
    return InputError(f"{instance.name}: {part} of its stored schedule does not fit it; restore the file")


class ListedCrane(Model):
    """A crane's schedule as versions 1 and 2 of a file of records have it. It is only read."""

    path: tuple[tuple[int, int], ...]
    """(ticks since the waypoint before, bay)."""
    runs: tuple[tuple[int, int, int, Annotated[int, Field(le=limits.MAX_CONTAINERS)]], ...]
    """(pause since the lift before, bay, sub-tour, lifts in a row)."""
    rows: tuple[int, ...] | None = None
    """With stacks, the row of each lift, earliest first."""
    rehandles: tuple[tuple[int, int, int], ...] | None = None
    """(pause since the rehandle before, row, row that it goes to). The path gives the bay."""

    def unpack(self, instance: Instance) -> CraneSchedule:
        ticks = accumulate(step for step, _ in self.path)
        path = tuple((tick, bay) for tick, (_, bay) in zip(ticks, self.path, strict=True))
        crane = CraneSchedule(path=path, lifts=())
        lifts, free, handling = [], 0, instance.handling_time
        rows = iter(self.rows) if self.rows else repeat(None)
        for pause, bay, tour, count in self.runs:
            first, free = free + pause, free + pause + count * handling
            lifts += [
                {"start": start, "end": start + handling, "bay": bay, "sub_tour": tour, "row": next(rows)}
                for start in range(first, free, handling)
            ]
        rehandles, free, length = [], 0, instance.stacking.rehandle_time if instance.stacking else 0
        for pause, row, to_row in self.rehandles or ():
            start, free = free + pause, free + pause + length
            rehandles.append(
                {"start": start, "end": free, "bay": crane.bay_at(start), "row": row, "to_row": to_row}
            )
        return crane.replace(lifts=lifts, rehandles=rehandles)


class PackedSchedule(Model):
    """A valid schedule of any yard. It keeps all but the waypoints at which a crane goes on standing."""

    order: tuple[int, ...] | None = None
    """With a quay. Otherwise it is the load plan's."""
    arrivals: tuple[int, ...] | None = None
    seed: int | None = None
    cranes: tuple[Steps | ListedCrane, ...]

    @classmethod
    def of(cls, instance: Instance, schedule: Schedule) -> Self:
        pairs = zip(instance.cranes, schedule.cranes, strict=True)
        cranes = [_text_of(_steps_of(instance, crane.start, own)) for crane, own in pairs]
        order = schedule.order if instance.quay else None
        return cls.from_dict(
            {"order": order, "arrivals": schedule.arrivals, "seed": schedule.seed, "cranes": cranes}
        )

    def unpack(self, instance: Instance) -> Schedule:
        """The schedule, which is yet to be checked."""
        if len(self.cranes) != len(instance.cranes):
            raise _not_for(instance, "the number of cranes")
        cranes = tuple(
            _follow(instance, crane.start, own) if isinstance(own, str) else own.unpack(instance)
            for crane, own in zip(instance.cranes, self.cranes, strict=True)
        )
        order = self.order or tuple(range(1, len(instance.load_plan) + 1))
        schedule = Schedule(
            instance=instance.name,
            makespan=0,
            order=order,
            arrivals=self.arrivals,
            seed=self.seed,
            cranes=cranes,
        )
        ends = [
            lift.end for crane in cranes for lift in crane.lifts if not (lift.call and instance.load_plan)
        ]
        ends += [load.end for own in loads(instance, schedule) for load in own]
        return schedule.replace(makespan=max(ends, default=0)).labelled_for(instance)
