"""The rows of a load list, as sub-tours."""

from itertools import groupby, pairwise
from typing import NamedTuple

from yard_env.base.limits import MAX_BAYS, MAX_CONTAINERS
from yard_env.spreadsheets.cells import identity, is_placeholder, number
from yard_env.spreadsheets.sheets import Row
from yard_env.spreadsheets.sifting import is_repeat
from yard_env.spreadsheets.table import Table


class PlanLine(NamedTuple):
    """Containers of one type to be loaded in a row, and the row of the file at which they begin."""

    row: Row
    type: str
    count: int  # type: ignore[assignment]
    ship_bay: int | None


def read_loads(table: Table) -> list[PlanLine]:
    """A load for each row that asks for containers, in the order of loading."""
    loads: list[PlanLine] = []
    seen: dict[str, Row] = {}
    for row in table.rows:
        count = table.whole(row, "count", 0, MAX_CONTAINERS) if "count" in table.columns else 1
        kind = table.name(row, "type")
        if count == 0:
            table.leave_out(row, "with no containers")
        elif is_repeat(table, row, seen):
            table.leave_out(row, "listed twice")
        elif kind:
            loads.append(PlanLine(row, kind, count, _ship_bay(table, row)))
        elif _is_bare_total(row, loads):
            table.leave_out(row, "total")
        else:
            raise table.error(row, "type", "write the containers' type there, or remove the row")
    return _in_sequence(table, loads) if "sequence" in table.columns else loads


def sub_tours(table: Table, loads: list[PlanLine]) -> list[PlanLine]:
    """Each row of a list of sub-tours, or each run of one type in a list of containers."""
    singles = "container" in table.columns and all(load.count == 1 for load in loads)
    if "count" in table.columns and not singles:
        return loads
    runs = (list(run) for _, run in groupby(loads, key=lambda load: identity(load.type)))
    return [run[0]._replace(count=len(run)) for run in runs]


def _ship_bay(table: Table, row: Row) -> int | None:
    if is_placeholder(text := table.text(row, "ship-bay")):
        return None
    if not any(map(str.isdigit, text)):
        raise table.error(
            row, "ship-bay", 'write a number there, or ignore the column with --column "ship-bay="'
        )
    return table.whole(row, "ship-bay", 0, MAX_BAYS)


def _is_bare_total(row: Row, above: list[PlanLine]) -> bool:
    filled = [cell for cell in row.cells if cell]
    return len(filled) == 1 and number(filled[0]) == sum(load.count for load in above)


def _in_sequence(table: Table, loads: list[PlanLine]) -> list[PlanLine]:
    places = {load.row.number: table.number(load.row, "sequence") for load in loads}
    loads = sorted(loads, key=lambda load: places[load.row.number])
    for before, load in pairwise(loads):
        if places[before.row.number] == places[load.row.number] and identity(before.type) != identity(
            load.type
        ):
            raise table.error(
                load.row,
                "sequence",
                f"row {before.row.number} has that number too, for another type; number them apart, keep one "
                "quay crane's rows only, or load in the file's order with --column \"sequence=\"",
            )
    return loads
