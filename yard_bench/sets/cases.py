"""Loading a benchmark set."""

import hashlib
from dataclasses import dataclass, field
from pathlib import Path

from yard_bench.sets.packing import PackedSchedule
from yard_bench.sets.storage import DATA, Records, Yards, records_file, yards_file
from yard_env import InputError, Instance, Schedule
from yard_env.base.errors import suggest

_THESIS = ("two-block", "rail", "buffer", "drmg", "quay", "tiny", "terminal", "tenfold")
SET_NAMES = (*_THESIS, "stacks", "ship", "port", "gate", "port-gate", "retrieval")


@dataclass(frozen=True)
class Case:
    """A yard whose optimum lies from `lower_bound` to `best_known`. If they are equal, it is proved.

    Both are None for a yard with road trucks.
    """

    instance: Instance
    lower_bound: float | None = None
    best_known: float | None = None
    _packed: PackedSchedule | None = field(default=None, repr=False)

    def schedule(self) -> Schedule:
        """A schedule whose objective is `best_known`. Raises `InputError` if there is none."""
        if self._packed is None:
            raise InputError(f"{self.instance.name!r} has no best known schedule; make one with `solve`")
        return self._packed.unpack(self.instance)


def load_set(name: str) -> tuple[Case, ...]:
    """The cases of a shipped set; `name` is one of `SET_NAMES`."""
    yards, records = read_set(set_name(name), DATA)
    if not yards.has_records:
        return tuple(map(Case, yards.yards))
    return tuple(
        Case(instance, record.lower_bound, record.best_known, record.schedule)
        for instance, record in zip(yards.yards, records.records, strict=True)
    )


def digests_of(name: str) -> tuple[str, str | None]:
    """The SHA-256 of a shipped set's file of yards, and of its file of records if it has one."""

    def digest(file: Path) -> str:
        # Read as text, so that the line ends of a checkout on Windows make no difference.
        return hashlib.sha256(file.read_text("utf-8").encode()).hexdigest()

    records = records_file(name, DATA)
    return digest(yards_file(name, DATA)), digest(records) if records.exists() else None


def set_name(name: str) -> str:
    """The set that a user means."""
    meant = str(name).strip().lower()
    if meant not in SET_NAMES:
        raise InputError(f"set: found {name!r}; {suggest(meant, SET_NAMES)}")
    return meant


def read_set(name: str, folder: Path) -> tuple[Yards, Records]:
    """The two files of a set, once they are known to belong together."""
    yards = Yards.load(yards_file(name, folder))
    if not yards.has_records:
        return yards, Records(version=yards.version, records=())
    records = Records.load(records_file(name, folder))
    names = [instance.name for instance in yards.yards]
    if records.version != yards.version or [record.name for record in records.records] != names:
        raise InputError(f"{records_file(name, folder)}: is for other yards; restore the set's two files")
    return yards, records
