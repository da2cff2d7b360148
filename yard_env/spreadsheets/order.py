"""The order in which each quay crane loads: by a sequence, by move times, or else as the file has it."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from decimal import Decimal
from itertools import pairwise

from yard_env.base.errors import InputError
from yard_env.base.limits import MAX_QUAY_CRANES
from yard_env.spreadsheets.names import columns_argument
from yard_env.spreadsheets.positions import block_key
from yard_env.spreadsheets.sheets import Row
from yard_env.spreadsheets.table import Table
from yard_env.spreadsheets.times import in_seconds, parse_time, parse_times

_FILE_ORDER = f"load in the file's order with {columns_argument('sequence', heading='')}"


def queues(plan: Table) -> list[list[Row]]:
    """Each quay crane's rows, the cranes in natural order."""
    found = defaultdict(list)
    for row in plan.rows:
        found[block_key(plan.name(row, "quay-crane"))].append(row)
    return [found[crane] for crane in sorted(found)]


def move_times(plan: Table) -> dict[int, int]:
    """Move times in seconds, by the row's number. Times that give the order must all be readable."""
    if "time" not in plan.columns:
        return {}
    if (times := times_in(plan, plan.columns["time"])) or not _goes_by_time(plan):
        return times
    for row in plan.rows:
        if parse_time(plan.text(row, "time")) is None:
            raise plan.error(row, "time", f"write a time such as 2026-03-09 23:58 there, or {_FILE_ORDER}")
    raise InputError(
        f"{plan.sheet}: column {plan.shown('time')} can be put in order in several ways or in none; "
        f"write each like 2026-03-09 23:58, or {_FILE_ORDER}"
    )


def _goes_by_time(plan: Table) -> bool:
    return "time" in plan.columns and plan.lacks("sequence")


def times_in(plan: Table, column: int) -> dict[int, int]:
    """The moments in a column, on the days of any date column. Empty unless all can be read."""
    stamps = []
    for row, moment in zip(plan.rows, parse_times([row.cells[column] for row in plan.rows]), strict=True):
        if not moment:
            return {}
        day = None if moment.numbers else parse_time(plan.text(row, "date"))
        stamps.append(day._replace(seconds=moment.seconds) if day else moment)
    seconds = in_seconds(stamps) if stamps else None
    return dict(zip((row.number for row in plan.rows), seconds or (), strict=False))


def in_order(plan: Table, times: dict[int, int], mark: Callable[[Row], object]) -> list[list[Row]]:
    """Each quay crane's rows in the order of loading. Rows may share a number only if they share a `mark`."""
    if "sequence" not in plan.columns:
        by_time = _goes_by_time(plan)
        return [sorted(rows, key=lambda row: times[row.number] if by_time else 0) for rows in queues(plan)]
    places = {row.number: plan.number(row, "sequence") for row in plan.rows}
    ordered = [sorted(rows, key=lambda row: places[row.number]) for rows in queues(plan)]
    ties = [(a, b) for rows in ordered for a, b in pairwise(rows) if places[a.number] == places[b.number]]
    _check_ties(plan, ties, places)
    for before, row in ties:
        if mark(before) != mark(row):
            raise plan.error(
                row,
                "sequence",
                f"row {before.number} has that number too, for another type; number them apart, name the "
                f"quay crane's column with {columns_argument('quay-crane')}, or {_FILE_ORDER}",
            )
    return ordered


def _check_ties(plan: Table, ties: Sequence[tuple[Row, Row]], places: dict[int, Decimal]) -> None:
    """A sequence that starts again for each value of some column is likely to be each quay crane's own."""
    for column in plan.unknown() if len(ties) > 1 and plan.lacks("quay-crane") else ():
        apart = len({(places[row.number], row.cells[column]) for row in plan.rows}) == len(plan.rows)
        if apart and len(plan.names(column)) <= min(MAX_QUAY_CRANES, len(plan.rows) / 2):
            raise plan.ambiguity_error(
                column, f"has a {plan.heading('sequence')!r} of its own for each value", "quay-crane"
            )
