"""A schedule as a crane driver reads it."""

from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from itertools import chain, repeat
from pathlib import Path

from yard_env.base.errors import InputError
from yard_env.base.files import StrPath, csv_text, write_files
from yard_env.model.checker import check
from yard_env.model.instance import Instance
from yard_env.model.schedule import CraneSchedule, Lift, Schedule
from yard_env.terminal.moves import ContainerMove, container_moves, default_terminal
from yard_env.terminal.record import Terminal
from yard_env.terminal.workbook import workbook_bytes

__all__ = ["save_work_list"]

Start = datetime | time

_COLUMNS = ("crane", "start", "bay", "type", "count", "sub_tour")
"""In the instance's terms. Every CSV list begins with these."""
_DRIVERS_COLUMNS = (
    *("yard_crane", "step", "minute", "time", "move", "container", "position", "block", "block_bay", "row"),
    *("tier", "to_position", "to_row", "to_tier", "quay_crane"),
)


@dataclass
class LiftRun:
    """Lifts that follow each other without a pause, at one bay and for one sub-tour."""

    start: int
    end: int
    bay: int
    sub_tour: int
    count: int = 1


def runs_of(crane: CraneSchedule) -> list[LiftRun]:
    """A crane's lifts for the ship gathered into runs, earliest first."""
    runs: list[LiftRun] = []
    for lift in sorted(crane.ship_lifts(), key=lambda lift: lift.start):
        if runs and (runs[-1].end, runs[-1].bay, runs[-1].sub_tour) == (lift.start, lift.bay, lift.sub_tour):
            runs[-1].end = lift.end
            runs[-1].count += 1
        else:
            runs.append(LiftRun(lift.start, lift.end, lift.bay, lift.tour))
    return runs


def save_work_list(
    instance: Instance,
    schedule: Schedule,
    path: StrPath,
    *,
    terminal: Terminal | None = None,
    start: Start | str | None = None,
    overwrite: bool = False,
) -> None:
    """Check a schedule, and write it as a list of moves for each crane driver.

    Args:
        instance: The yard.
        schedule: A schedule for it.
        path: The file to write. It is an Excel workbook if the name ends in .xlsx, and otherwise CSV.
        terminal: The record of an imported yard, which gives the container numbers and positions.
        start: The clock time of tick 0, such as "22:00" or "2026-03-09 22:00".
        overwrite: Whether an existing file may be replaced.

    Raises:
        RuleViolationError: If the schedule is not valid.
        InputError: If the yard has road trucks, `terminal` does not fit it, or the file cannot be written.
        MissingExtraError: For a workbook, if the `xlsx` extra is not installed.
    """
    content = work_list_bytes(instance, schedule, terminal, read_start(start), Path(path).suffix)
    write_files([(path, content)], overwrite=overwrite)


def require_listable(instance: Instance, source: object) -> None:
    """Raise `InputError`, beginning with `source`, for a yard that can have no work list."""
    if instance.gate:
        raise InputError(
            f"{source}: has a gate, and a work list has no rows for road trucks; "
            "use the schedule file, or remove the gate to list the ship's work alone"
        )


def work_list_bytes(
    instance: Instance, schedule: Schedule, terminal: Terminal | None, start: Start | None, suffix: str
) -> bytes:
    """The content of the file. A row is a move; or where there is no more to say of each, a run of lifts."""
    require_listable(instance, repr(instance.name))
    check(instance, schedule)
    as_workbook = suffix.lower() == ".xlsx"
    has_details = instance.stacking or instance.quay_cranes or instance.tick_seconds
    if not (terminal or start or as_workbook or has_details):
        return _runs(instance, schedule).encode()
    terminal = terminal or default_terminal(instance)
    terminal.require_fit(instance)
    if len(terminal.yard_cranes) != len(instance.cranes):
        terminal = terminal.model_copy(update={"yard_cranes": ()})
    by_crane: list[list[dict[str, object]]] = [[] for _ in instance.cranes]
    for handling in container_moves(instance, schedule, terminal):
        rows = by_crane[handling.crane - 1]
        rows.append({"step": len(rows) + 1, **_cells(instance, terminal, handling, start)})
    if as_workbook:
        return _workbook(by_crane, terminal)
    header = _COLUMNS + _DRIVERS_COLUMNS
    return csv_text(header, (map(row.get, header) for rows in by_crane for row in rows)).encode()


def read_start(start: Start | str | None) -> Start | None:
    """The time of day, or the date and time, that a text gives."""
    if not isinstance(start, str):
        return start
    text = start.strip()
    try:
        if ":" not in text:
            raise ValueError(text)
        return datetime.fromisoformat(text) if "-" in text[:5] else time.fromisoformat(text.zfill(5))
    except ValueError:
        raise InputError(f"start: found {start!r}; write it like 22:00 or '2026-03-09 22:00'") from None


def _runs(instance: Instance, schedule: Schedule) -> str:
    rows = (
        (number, run.start, run.bay, instance.load_plan[run.sub_tour - 1].type, run.count, run.sub_tour)
        for number, crane in enumerate(schedule.cranes, 1)
        for run in runs_of(crane)
    )
    return csv_text(_COLUMNS, rows)


def _cells(
    instance: Instance, terminal: Terminal, handling: ContainerMove, start: Start | None
) -> dict[str, object]:
    crane, work, box, moved = handling
    seconds = terminal.seconds(instance, work.start)
    cells: dict[str, object] = {
        "crane": crane,
        "start": work.start,
        "bay": work.bay,
        "type": box.type or "unknown",
        "yard_crane": _name(terminal.yard_cranes, crane),
        "minute": round(seconds / 60, 1),
        "time": start and _clock(start, seconds),
        "container": box.container,
        "position": box.position,
        "block": box.block,
        "block_bay": box.bay,
        "row": box.row,
        "tier": box.tier,
    }
    if moved:
        return cells | {
            "move": "rehandle",
            "count": 0,
            "to_position": moved.position,
            "to_row": moved.row,
            "to_tier": moved.tier,
        }
    assert isinstance(work, Lift)
    quay_crane = _name(terminal.quay_cranes, instance.load_plan[work.tour - 1].quay_crane or 1)
    return cells | {"move": "lift", "count": 1, "sub_tour": work.sub_tour, "quay_crane": quay_crane}


def _name(names: tuple[str, ...], number: int) -> str:
    """Machines that were added to the instance after the import go by their numbers."""
    return names[number - 1] if number <= len(names) else str(number)


def _clock(start: Start, seconds: float) -> str:
    began = start if isinstance(start, datetime) else datetime.combine(date.min, start)
    try:
        moment = began.replace(tzinfo=None) + timedelta(seconds=round(seconds))
    except OverflowError:
        raise InputError(
            f"start: found {start}, and the work would end after the year 9999; start earlier"
        ) from None
    return moment.isoformat(" ", "seconds")[0 if began is start else 11 :]


def _workbook(by_crane: list[list[dict[str, object]]], terminal: Terminal) -> bytes:
    """A sheet for each driver, without the instance's numbers and without empty columns."""
    columns = (*_DRIVERS_COLUMNS, "type", "sub_tour")
    header = [
        key for key in columns if any(row.get(key) not in (None, "") for rows in by_crane for row in rows)
    ]
    titles = (
        f"Crane {n} {name}".strip() for n, name in enumerate(chain(terminal.yard_cranes, repeat("")), 1)
    )
    sheets = {
        title: [[row.get(key) for key in header] for row in rows]
        for rows, title in zip(by_crane, titles, strict=False)
    }
    return workbook_bytes(
        [key.replace("block_", "").replace("_", " ").capitalize() for key in header], sheets
    )
