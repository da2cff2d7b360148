"""Loading a benchmark set."""

import hashlib
from dataclasses import dataclass, field
from pathlib import Path

from yard_bench.sets.storage import DATA, PackedSchedule, Records, Yards, records_file, yards_file
from yard_env import InputError, Instance, Schedule
from yard_env.base.errors import suggest

_THESIS = ("two-block", "rail", "buffer", "drmg", "quay", "tiny", "terminal", "tenfold")
SET_NAMES = (*_THESIS, "stacks", "ship", "port")


@dataclass(frozen=True)
class Case:
    """A yard whose optimum lies from `lower_bound` to `best_known`. If they are equal, it is proved."""

    instance: Instance
    lower_bound: float
    best_known: float
    _packed: PackedSchedule = field(repr=False)

    def schedule(self) -> Schedule:
        """A schedule whose objective is `best_known`."""
        return self._packed.unpack(self.instance)


def load_set(name: str) -> tuple[Case, ...]:
    """The cases of a shipped set; `name` is one of `SET_NAMES`."""
    yards, records = read_set(set_name(name), DATA)
    return tuple(
        Case(instance, record.lower_bound, record.best_known, record.schedule)
        for instance, record in zip(yards.yards, records.records, strict=True)
    )


def digests_of(name: str) -> tuple[str, str]:
    """The SHA-256 of a shipped set's file of yards, and of its file of records."""
    files = yards_file(name, DATA), records_file(name, DATA)
    # Read as text, so that the line ends of a checkout on Windows make no difference.
    yards, records = (hashlib.sha256(file.read_text("utf-8").encode()).hexdigest() for file in files)
    return yards, records


def set_name(name: str) -> str:
    """The set that a user means."""
    meant = str(name).strip().lower()
    if meant not in SET_NAMES:
        raise InputError(f"set: found {name!r}; {suggest(meant, SET_NAMES)}")
    return meant


def read_set(name: str, folder: Path) -> tuple[Yards, Records]:
    """The two files of a set, once they are known to belong together."""
    yards, records = Yards.load(yards_file(name, folder)), Records.load(records_file(name, folder))
    names = [instance.name for instance in yards.yards]
    if records.version != yards.version or [record.name for record in records.records] != names:
        raise InputError(f"{records_file(name, folder)}: is for other yards; restore the set's two files")
    return yards, records
