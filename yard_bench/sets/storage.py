"""The two files of a set: its yards, which never change, and the records that are held on them."""

import json
from pathlib import Path
from typing import ClassVar

from yard_bench.sets.packing import PackedSchedule
from yard_env import Instance
from yard_env.base.documents import Document, Model

DATA = Path(__file__).parent / "data"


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
    NEWEST: ClassVar[int] = 3

    version: int
    records: tuple[Record, ...]

    @property
    def format_version(self) -> int:
        cranes = (crane for record in self.records for crane in record.schedule.cranes)
        return max((3 if isinstance(crane, str) else 2 if crane.rows else 1 for crane in cranes), default=1)


def yards_file(name: str, folder: Path) -> Path:
    return folder / f"{name}.yards.json"


def records_file(name: str, folder: Path) -> Path:
    return folder / f"{name}.records.json"
