"""The two files of a set: its yards, which never change, and the records that are held on them."""

import json
from itertools import accumulate, pairwise
from pathlib import Path
from typing import Annotated, ClassVar, Self

from pydantic import Field

from yard_env import Instance, Schedule
from yard_env.base import limits
from yard_env.base.documents import Document, Model
from yard_env.worklist import runs_of

DATA = Path(__file__).parent / "data"


class PackedCrane(Model):
    """A crane's schedule in small numbers."""

    path: tuple[tuple[int, int], ...]
    """(ticks since the waypoint before, bay)."""
    runs: tuple[tuple[int, int, int, Annotated[int, Field(le=limits.MAX_CONTAINERS)]], ...]
    """(pause since the lift before, bay, sub-tour, lifts in a row)."""


class PackedSchedule(Model):
    """A schedule without delays, with lifts in a row written once."""

    order: tuple[int, ...]
    cranes: tuple[PackedCrane, ...]

    @classmethod
    def of(cls, schedule: Schedule) -> Self:
        cranes = []
        for crane in schedule.cranes:
            path = [(tick - since, bay) for (since, _), (tick, bay) in pairwise([(0, 0), *crane.path])]
            runs, free = [], 0
            for run in runs_of(crane):
                runs.append((run.start - free, run.bay, run.sub_tour, run.count))
                free = run.end
            cranes.append({"path": path, "runs": runs})
        return cls.from_dict({"order": schedule.order, "cranes": cranes})

    def unpack(self, instance: Instance) -> Schedule:
        cranes, makespan, handling = [], 0, instance.handling_time
        for crane in self.cranes:
            lifts, free = [], 0
            for pause, bay, tour, count in crane.runs:
                first, free = free + pause, free + pause + count * handling
                lifts += [
                    {"start": start, "end": start + handling, "bay": bay, "sub_tour": tour}
                    for start in range(first, free, handling)
                ]
            ticks = accumulate(step for step, _ in crane.path)
            path = [(tick, bay) for tick, (_, bay) in zip(ticks, crane.path, strict=True)]
            cranes.append({"path": path, "lifts": lifts})
            makespan = max(makespan, free)
        return Schedule.from_dict(
            {"instance": instance.name, "makespan": makespan, "order": self.order, "cranes": cranes}
        )


class Record(Model):
    """What is known of one yard's optimum."""

    name: str
    lower_bound: float
    best_known: float
    schedule: PackedSchedule


class _SetFile(Document):
    def to_json(self) -> str:
        """A line for each yard, so that a change shows which yards it touched."""
        text = json.dumps(self.to_dict(), separators=(",", ":"))
        return text.replace('{"name":', '\n{"name":') + "\n"


class Yards(_SetFile):
    """The content of `<set>.yards.json`. Other yards would make another `version`."""

    FORMAT: ClassVar[str] = "yard-set/1"

    version: int
    yards: tuple[Instance, ...]


class Records(_SetFile):
    """The content of `<set>.records.json`, for that `version` of the yards and in their order."""

    FORMAT: ClassVar[str] = "yard-records/1"

    version: int
    records: tuple[Record, ...]


def yards_file(name: str, folder: Path) -> Path:
    return folder / f"{name}.yards.json"


def records_file(name: str, folder: Path) -> Path:
    return folder / f"{name}.records.json"
