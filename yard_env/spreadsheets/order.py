"""The order in which each quay crane loads: by a sequence, by move times, or else as the file has it."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from decimal import Decimal
from itertools import pairwise
from math import gcd

from yard_env.base.errors import InputError
from yard_env.base.limits import MAX_QUAY_CRANES
from yard_env.spreadsheets import looks
from yard_env.spreadsheets.cells import number
from yard_env.spreadsheets.names import is_vague
from yard_env.spreadsheets.positions import BlockKey, block_key
from yard_env.spreadsheets.sheets import Row
from yard_env.spreadsheets.table import Table
from yard_env.spreadsheets.times import in_seconds, is_date, is_time, stamp

_SLOWEST_PACE = 600  # seconds a move
_FILE_ORDER = 'load in the file\'s order with --column "sequence="'


def find_order(plan: Table) -> None:
    """Unless a heading surely names the sequence, look for a column that numbers or times the rows."""
    if (
        "sequence" in plan.columns
        and not plan.mostly("sequence", looks.is_number)
        and plan.mostly("sequence", is_time)
    ):
        plan.columns["time"] = plan.columns.pop("sequence")
        return
    paced = [n for n in plan.unknown() * plan.lacks("time") if _is_paced(plan, n)]
    if len(paced) == 1:
        plan.columns["time"] = paced[0]
    if "" in plan.given.get("sequence", ()) or _has_sure_sequence(plan):
        return
    for column in plan.unknown():
        if (gaps := _gaps(plan, column)) is None:
            continue
        if not gaps and (plan.columns.keys() & {"count", "container"} or len(plan.rows) > 4):
            if "sequence" not in plan.columns or not _rises(plan, column):
                plan.columns["sequence"] = column
        elif not _rises(plan, column) and plan.columns.keys() & {"count", "container"}:
            raise plan.doubt(column, "may be the order of loading", "sequence")
    if "time" in plan.columns and "sequence" in plan.columns and _rises(plan, plan.columns["sequence"]):
        del plan.columns["sequence"]  # It may only number the rows.
    if "sequence" not in plan.columns or _rises(plan, plan.columns["sequence"]):
        _doubt_times(plan)


def _is_paced(plan: Table, column: int) -> bool:
    """Whether a column has times that follow each other as closely as a crane's moves do."""
    times = set(_times(plan, column).values() if plan.mostly(column, is_time) else ())
    return 2 * len(times) > max(len(plan.rows), 4) and max(times) - min(times) <= _SLOWEST_PACE * len(times)


def _has_sure_sequence(plan: Table) -> bool:
    if "sequence" not in plan.columns:
        return False
    return not (
        is_vague(plan.rank("sequence", "sequence"), "sequence") and _rises(plan, plan.columns["sequence"])
    )


def _rises(plan: Table, column: int) -> bool:
    numbers = ([number(row.cells[column]) or 0 for row in rows] for rows in queues(plan))
    return all(each == sorted(each) for each in numbers)


def _gaps(plan: Table, column: int) -> bool | None:
    """Whether a column that numbers each quay crane's rows skips some; None if it does not number them."""
    if not all(row.cells[column].isdecimal() and len(row.cells[column]) < 10 for row in plan.rows):
        return None
    for parts in ([plan.rows], queues(plan)):
        numbers = [sorted(int(row.cells[column]) for row in rows) for rows in parts]
        steps = [after - before for each in numbers for before, after in pairwise(each)]
        if len(steps) > 1 and all(steps) and sum(steps) <= 2 * gcd(*steps) * len(steps):
            return len(set(steps)) > 1 or min(map(min, numbers)) > steps[0]
    return None


def _doubt_times(plan: Table) -> None:
    """Times that would give another order must be said to be the moves' or not."""
    if plan.named("time") or "" in plan.given.get("time", ()):
        return
    ordered = in_order(plan, move_times(plan), lambda _: None)
    for column in plan.unknown("time"):
        times = _times(plan, column) if plan.mostly(column, is_time) else {}
        if times and any(times[a.number] > times[b.number] for rows in ordered for a, b in pairwise(rows)):
            raise plan.doubt(column, "may be the order of loading", "time")


def _crane(plan: Table, row: Row) -> BlockKey:
    return block_key(plan.name(row, "quay-crane"))


def queues(plan: Table) -> list[list[Row]]:
    """Each quay crane's rows, the cranes in natural order."""
    found = defaultdict(list)
    for row in plan.rows:
        found[_crane(plan, row)].append(row)
    return [found[crane] for crane in sorted(found)]


def move_times(plan: Table) -> dict[int, int]:
    """Move times in seconds, by the row's number. Times that give the order must all be readable."""
    if "time" not in plan.columns:
        return {}
    if (times := _times(plan, plan.columns["time"])) or not _goes_by_time(plan):
        return times
    for row in plan.rows:
        if stamp(plan.text(row, "time")) is None:
            raise plan.error(row, "time", f"write a time such as 2026-03-09 23:58 there, or {_FILE_ORDER}")
    raise InputError(
        f"{plan.sheet}: column {plan.shown('time')} can be put in order in several ways or in none; "
        f"write each like 2026-03-09 23:58, or {_FILE_ORDER}"
    )


def _goes_by_time(plan: Table) -> bool:
    return "time" in plan.columns and plan.lacks("sequence")


def _times(plan: Table, column: int) -> dict[int, int]:
    """The moments in a column, with the dates of another if it has none; empty unless all can be read."""
    stamps = [found for row in plan.rows if (found := stamp(row.cells[column]))]
    if len(stamps) < len(plan.rows) or not stamps:
        return {}
    days = [
        n
        for n in plan.unknown()
        if len(plan.names(n)) > 1 and all(is_date(row.cells[n]) for row in plan.rows)
    ]
    if len(days) == 1 and not any(each.numbers for each in stamps):
        plan.filters[days[0]] = "date"
    for day in (n for n, use in plan.filters.items() if use == "date" and not stamps[0].numbers):
        dates = (stamp(row.cells[day]) or each for row, each in zip(plan.rows, stamps, strict=True))
        stamps = [date._replace(seconds=each.seconds) for date, each in zip(dates, stamps, strict=True)]
    return dict(zip((row.number for row in plan.rows), in_seconds(stamps) or (), strict=False))


def in_order(plan: Table, times: dict[int, int], mark: Callable[[Row], object]) -> list[list[Row]]:
    """Each quay crane's rows in the order of loading. Rows may share a number only if they share a `mark`."""
    if "sequence" not in plan.columns:
        by_time = _goes_by_time(plan)
        return [sorted(rows, key=lambda row: times[row.number] if by_time else 0) for rows in queues(plan)]
    places = {row.number: plan.number(row, "sequence") for row in plan.rows}
    ordered = [sorted(rows, key=lambda row: places[row.number]) for rows in queues(plan)]
    ties = [(a, b) for rows in ordered for a, b in pairwise(rows) if places[a.number] == places[b.number]]
    _doubt_ties(plan, ties, places)
    for before, row in ties:
        if mark(before) != mark(row):
            raise plan.error(
                row,
                "sequence",
                f"row {before.number} has that number too, for another type; number them apart, name the "
                f'quay crane\'s column with --column "quay-crane=NAME", or {_FILE_ORDER}',
            )
    return ordered


def _doubt_ties(plan: Table, ties: Sequence[tuple[Row, Row]], places: dict[int, Decimal]) -> None:
    """A sequence that starts again for each value of some column is likely to be each quay crane's own."""
    for column in plan.unknown() if len(ties) > 1 and plan.lacks("quay-crane") else ():
        apart = len({(places[row.number], row.cells[column]) for row in plan.rows}) == len(plan.rows)
        if apart and len(plan.names(column)) <= min(MAX_QUAY_CRANES, len(plan.rows) / 2):
            raise plan.doubt(
                column, f"has a {plan.heading('sequence')!r} of its own for each value", "quay-crane"
            )
