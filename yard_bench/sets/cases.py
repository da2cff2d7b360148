"""Loading a benchmark set."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from yard_bench.sets.packing import PackedSchedule
from yard_bench.sets.storage import DATA, Records, Yards, records_file, yards_file
from yard_env import InputError, Instance, Schedule
from yard_env.base.display import counted, html_table
from yard_env.base.errors import suggest

_THESIS = ("two-block", "rail", "buffer", "drmg", "quay", "tiny", "terminal", "tenfold")
SET_NAMES = (*_THESIS, "stacks", "ship", "port", "gate", "port-gate", "retrieval")
"""The names of the benchmark sets, which `load_set` and `compare` take."""


@dataclass(frozen=True)
class Case:
    """One yard of a benchmark set, with what is known of its optimum.

    The optimum lies from `lower_bound` to `best_known`, and is proved if they are equal. Both are None for
    a yard with road trucks.

    Attributes:
        instance: The yard.
        lower_bound: No schedule has an objective under this.
        best_known: The objective of the best schedule that has been found.
    """

    instance: Instance
    lower_bound: float | None = None
    best_known: float | None = None
    _packed: PackedSchedule | None = field(default=None, repr=False)

    def schedule(self) -> Schedule:
        """Give the best known schedule.

        Returns:
            A schedule whose objective is `best_known`.

        Raises:
            InputError: If there is none, as on a yard with road trucks.
        """
        if self._packed is None:
            raise InputError(f"{self.instance.name!r} has no best known schedule; make one with `solve`")
        return self._packed.unpack(self.instance)

    def _repr_html_(self) -> str:
        return _table("A case of a benchmark set", [self])


class Cases(tuple[Case, ...]):
    """The cases of a set, which print as one line and show as a table."""

    __slots__ = ()

    def __repr__(self) -> str:
        return f"<{counted(len(self), 'case')}, from {self[0].instance.name!r} to {self[-1].instance.name!r}>"

    def _repr_html_(self) -> str:
        return _table(counted(len(self), "case"), self)


def _table(title: str, cases: Sequence[Case]) -> str:
    rows = []
    for case in cases:
        yard, known = case.instance, (case.lower_bound, case.best_known)
        figures = ("-" if figure is None else f"{figure:.10g}" for figure in known)
        rows.append((yard.name, yard.bays, len(yard.cranes), yard.lifts, *figures))
    return html_table(title, rows, ("yard", "bays", "cranes", "lifts", "lower bound", "best known"))


def load_set(name: str) -> tuple[Case, ...]:
    """Load one of the frozen benchmark sets.

    Args:
        name: One of `SET_NAMES`, such as "rail" or "port".

    Returns:
        Its cases, in a tuple that a notebook shows as a table.

    Raises:
        InputError: If there is no set of that name.

    Example:
        >>> from yard_bench import load_set
        >>> cases = load_set("rail")
        >>> len(cases), cases[0].instance.bays
        (30, 45)
    """
    yards, records = read_set(set_name(name), DATA)
    if not yards.has_records:
        return Cases(map(Case, yards.yards))
    return Cases(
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
