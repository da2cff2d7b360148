"""The two files of a set: its yards, which never change, and the records that are held on them."""

import json
from itertools import accumulate, pairwise, repeat
from operator import attrgetter
from pathlib import Path
from typing import Annotated, ClassVar, Self

from pydantic import Field

from yard_env import CraneSchedule, Instance, Schedule
from yard_env.base import limits
from yard_env.base.documents import Document, Model
from yard_env.model.sequence import loads
from yard_env.worklist import runs_of

DATA = Path(__file__).parent / "data"


class PackedCrane(Model):
    """A crane's schedule in small numbers."""

    path: tuple[tuple[int, int], ...]
    """(ticks since the waypoint before, bay)."""
    runs: tuple[tuple[int, int, int, Annotated[int, Field(le=limits.MAX_CONTAINERS)]], ...]
    """(pause since the lift before, bay, sub-tour, lifts in a row)."""
    rows: tuple[int, ...] | None = None
    """With stacks, the row of each lift, earliest first."""
    rehandles: tuple[tuple[int, int, int], ...] | None = None
    """(pause since the rehandle before, row, row that it goes to). The path gives the bay."""

    @classmethod
    def of(cls, crane: CraneSchedule) -> Self:
        path = [(tick - since, bay) for (since, _), (tick, bay) in pairwise([(0, 0), *crane.path])]
        runs, free = [], 0
        for run in runs_of(crane):
            runs.append((run.start - free, run.bay, run.sub_tour, run.count))
            free = run.end
        rehandles, free = [], 0
        for each in sorted(crane.rehandles, key=attrgetter("start")):
            rehandles.append((each.start - free, each.row, each.to_row))
            free = each.end
        rows = [lift.row for lift in sorted(crane.lifts, key=attrgetter("start"))]
        stacked = {"rows": rows if any(rows) else None, "rehandles": rehandles or None}
        return cls.from_dict({"path": path, "runs": runs} | stacked)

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
    """A schedule without delays, with lifts in a row written once."""

    order: tuple[int, ...]
    cranes: tuple[PackedCrane, ...]

    @classmethod
    def of(cls, schedule: Schedule) -> Self:
        return cls(order=schedule.order, cranes=tuple(map(PackedCrane.of, schedule.cranes)))

    def unpack(self, instance: Instance) -> Schedule:
        cranes = tuple(crane.unpack(instance) for crane in self.cranes)
        schedule = Schedule(instance=instance.name, makespan=0, order=self.order, cranes=cranes)
        ends = [lift.end for crane in cranes for lift in crane.lifts]
        ends += [load.end for own in loads(instance, schedule) for load in own]
        return schedule.replace(makespan=max(ends, default=0)).labelled_for(instance)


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
    NEWEST: ClassVar[int] = 3

    version: int
    yards: tuple[Instance, ...]

    @property
    def format_version(self) -> int:
        return max((yard.format_version for yard in self.yards), default=1)

    @property
    def has_records(self) -> bool:
        """With road trucks the optimum depends on the arrivals, so such a set has no file of records."""
        return not any(yard.gate for yard in self.yards)


class Records(_SetFile):
    """The content of `<set>.records.json`, for that `version` of the yards and in their order."""

    FORMAT: ClassVar[str] = "yard-records/1"
    NEWEST: ClassVar[int] = 2

    version: int
    records: tuple[Record, ...]

    @property
    def format_version(self) -> int:
        return 2 if any(crane.rows for record in self.records for crane in record.schedule.cranes) else 1


def yards_file(name: str, folder: Path) -> Path:
    return folder / f"{name}.yards.json"


def records_file(name: str, folder: Path) -> Path:
    return folder / f"{name}.records.json"
