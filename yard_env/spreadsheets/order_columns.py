"""Which column gives the order of loading, where no heading says so for sure."""

from itertools import pairwise
from math import gcd

from yard_env.spreadsheets.cells import label, number
from yard_env.spreadsheets.names import is_vague
from yard_env.spreadsheets.order import in_order, move_times, queues, times_in
from yard_env.spreadsheets.table import Table
from yard_env.spreadsheets.times import is_date, is_time, is_time_of_day

_SLOWEST_PACE = 600  # seconds a move
_MOST_BY_CHANCE = 4  # counts that may happen to run 1, 2, 3


def find_order(plan: Table) -> None:
    """Settle the roles of the sequence and the time. A sequence that only numbers the rows gives way."""
    _find_times(plan)
    if "" in plan.given.get("sequence", ()):
        return
    if _starts_again(plan) and move_times(plan):
        del plan.columns["sequence"]
    if "sequence" in plan.columns:
        vague = is_vague(plan.rank("sequence", "sequence"), "sequence")
        if not (vague and _rises(plan, plan.columns["sequence"])):
            return
    _find_sequence(plan)
    if "sequence" not in plan.columns or _rises(plan, plan.columns["sequence"]):
        if "time" in plan.columns:
            plan.columns.pop("sequence", None)
        _check_unknown_times(plan)


def _find_times(plan: Table) -> None:
    """They may stand as the sequence, or under any heading if they have the pace of a crane's moves."""
    if "sequence" in plan.columns and plan.mostly("sequence", is_time):
        plan.columns["time"] = plan.columns.pop("sequence")
    unknown = plan.unknown()
    if plan.lacks("time") and len(paced := [n for n in unknown if _has_move_intervals(plan, n)]) == 1:
        plan.columns["time"] = paced[0]
    days = [n for n in unknown if len(plan.names(n)) > 1 and all(is_date(row.cells[n]) for row in plan.rows)]
    if "time" in plan.columns and len(days) == 1 and plan.mostly("time", is_time_of_day):
        plan.columns["date"] = days[0]


def _has_move_intervals(plan: Table, column: int) -> bool:
    times = set(times_in(plan, column).values() if plan.mostly(column, is_time) else ())
    return 2 * len(times) > max(len(plan.rows), 4) and max(times) - min(times) <= _SLOWEST_PACE * len(times)


def _starts_again(plan: Table) -> bool:
    """Whether a quay crane has a number twice, as where each hatch has a sequence of its own."""
    if not {"sequence", "quay-crane"} <= plan.columns.keys() or plan.named("sequence"):
        return False
    return any(len({plan.text(row, "sequence") for row in rows}) < len(rows) for rows in queues(plan))


def _find_sequence(plan: Table) -> None:
    """A column that runs 1, 2, 3 in some order is the sequence. One that nearly does is refused."""
    counted = bool(plan.columns.keys() & {"count", "container"})
    for column in plan.unknown():
        if (gaps := _has_gaps(plan, column)) is None:
            continue
        if not gaps and (counted or len(plan.rows) > _MOST_BY_CHANCE):
            if "sequence" not in plan.columns or not _rises(plan, column):
                plan.columns["sequence"] = column
        elif counted and not _rises(plan, column):
            raise plan.ambiguity_error(column, "may be the order of loading", "sequence")


def _rises(plan: Table, column: int) -> bool:
    numbers = ([number(row.cells[column]) or 0 for row in rows] for rows in queues(plan))
    return all(each == sorted(each) for each in numbers)


def _has_gaps(plan: Table, column: int) -> bool | None:
    """Whether a column that numbers all rows, or each quay crane's, skips some; None if it does neither."""
    cells = {row.number: label(row.cells[column]) for row in plan.rows}
    if not all(text.isdecimal() and len(text) < 10 for text in cells.values()):
        return None
    for parts in ([plan.rows], queues(plan)):
        numbers = [sorted(int(cells[row.number]) for row in rows) for rows in parts]
        steps = [after - before for each in numbers for before, after in pairwise(each)]
        if len(steps) > 1 and all(steps) and sum(steps) <= 2 * gcd(*steps) * len(steps):
            return len(set(steps)) > 1 or min(map(min, numbers)) > steps[0]
    return None


def _check_unknown_times(plan: Table) -> None:
    """Times that would give another order must be said to be the moves' or not."""
    if plan.named("time") or "" in plan.given.get("time", ()):
        return
    ordered = in_order(plan, move_times(plan), lambda _: None)
    for column in plan.unknown("time"):
        times = times_in(plan, column) if plan.mostly(column, is_time) else {}
        if times and any(times[a.number] > times[b.number] for rows in ordered for a, b in pairwise(rows)):
            raise plan.ambiguity_error(column, "may be the order of loading", "time")
