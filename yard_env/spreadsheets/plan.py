"""The rows of a load list, as each quay crane's loads and sub-tours."""

from dataclasses import dataclass

from yard_env.base.limits import MAX_BAYS, MAX_CONTAINERS, MAX_QUAY_CRANES
from yard_env.spreadsheets.cells import identity, is_placeholder, label, number
from yard_env.spreadsheets.names import columns_argument
from yard_env.spreadsheets.order import in_order, move_times
from yard_env.spreadsheets.sheets import Row
from yard_env.spreadsheets.table import Table


@dataclass
class PlanLine:
    """What one row asks for."""

    row: Row
    count: int
    container: str
    """Empty if any container of the type will do."""
    quay_crane: int
    ship_bay: int | None
    time: int | None
    type: str = ""
    """In the instance, once the loads have been matched with the stock."""
    sub_tour: int = 0


def keep_requests(plan: Table, listing: bool) -> None:
    """Leave out the rows that ask for nothing."""
    total = 0

    def reason(row: Row) -> str | None:
        nonlocal total
        if (count := _count(plan, row)) == 0:
            return "with no containers"
        if plan.name(row, "type") or (listing and plan.container(row)):
            total += count
            return None
        if [number(cell) for cell in row.cells if cell] == [total]:
            return "total"
        role = "type" if "type" in plan.columns else "container"
        raise plan.error(row, role, f"write the {role} there, or remove the row")

    plan.leave_out(reason)


def read_loads(plan: Table, listing: bool) -> tuple[list[PlanLine], list[str]]:
    """The loads, quay crane by quay crane in the order of loading, and the quay cranes' names."""
    times = move_times(plan)
    marks = ("type", "size") if "type" in plan.columns else ("container",)
    ordered = in_order(plan, times, lambda row: [identity(plan.text(row, role)) for role in marks])
    names = [label(plan.text(rows[0], "quay-crane")) for rows in ordered]
    if len(ordered) > MAX_QUAY_CRANES:
        raise plan.ambiguity_error("quay-crane", f"names over {MAX_QUAY_CRANES} quay cranes", "yard-crane")
    for name, rows in zip(names, ordered, strict=True):
        if len(names) > 1 and is_placeholder(name):
            raise plan.error(
                rows[0], "quay-crane", "other rows name their quay crane, so name this row's too"
            )
    loads = [
        PlanLine(
            row,
            _count(plan, row),
            plan.container(row) * listing,
            crane,
            _ship_bay(plan, row),
            times.get(row.number),
        )
        for crane, rows in enumerate(ordered, 1)
        for row in rows
    ]
    for load in loads:
        if load.container and load.count > 1:
            raise plan.error(load.row, "count", "the row names one container, so write 1")
    return loads, names


def sub_tours(plan: Table, loads: list[PlanLine]) -> list[list[PlanLine]]:
    """Each row of a list of sub-tours, or each run of one type among a quay crane's containers."""
    singles = "container" in plan.columns and all(load.count == 1 for load in loads)
    gather = singles or "count" not in plan.columns
    tours: list[list[PlanLine]] = []
    for load in loads:
        if not (
            gather and tours and (tours[-1][0].type, tours[-1][0].quay_crane) == (load.type, load.quay_crane)
        ):
            tours.append([])
        tours[-1].append(load)
        load.sub_tour = len(tours)
    return tours


def _count(plan: Table, row: Row) -> int:
    return plan.whole(row, "count", 0, MAX_CONTAINERS) if "count" in plan.columns else 1


def _ship_bay(plan: Table, row: Row) -> int | None:
    if is_placeholder(text := plan.text(row, "ship-bay")):
        return None
    if not any(map(str.isdigit, text)):
        raise plan.error(
            row,
            "ship-bay",
            f"write a number there, or ignore the column with {columns_argument('ship-bay', heading='')}",
        )
    return plan.whole(row, "ship-bay", 0, MAX_BAYS)
