"""What the columns of the two files mean together: which is the type, and whether a row is one container."""

from collections.abc import Mapping, Sequence
from itertools import pairwise, product

from yard_env.base.errors import InputError, suggest
from yard_env.spreadsheets.cells import identity, tidy
from yard_env.spreadsheets.names import ROLES, SIZE_TYPE, USUAL_NAMES, Given, is_vague, rank, same_name
from yard_env.spreadsheets.table import Table


def given_names(columns: Mapping[str, str | Sequence[str]]) -> Given:
    """The user's column names, tidied, by role."""
    given: dict[str, list[str]] = {}
    for written, names in columns.items():
        role = written.strip().lower().replace("_", "-").replace(" ", "-")
        if role not in ROLES:
            raise InputError(f"columns: no column has the role {written!r}; {suggest(role, ROLES)}")
        given.setdefault(role, []).extend(map(tidy, [names] if isinstance(names, str) else names))
    return given


def check_names_exist(stock: Table, plan: Table) -> None:
    """Each name that the user gave must be in one of the files; the other file keeps its usual one."""
    headings = [heading for heading in stock.header.cells + plan.header.cells if heading]
    for name in (name for names in stock.given.values() for name in names if name):
        if not any(same_name(heading, name) for heading in headings):
            raise InputError(f"{stock.sheet} and {plan.sheet}: no column {name!r}; {suggest(name, headings)}")


def choose_type_columns(stock: Table, plan: Table) -> None:
    """Where a file has both a type and a port of discharge, take the likeliest pair that share a value."""
    counted = all("count" in table.columns for table in (stock, plan))
    pairs = list(product(_type_roles(stock, counted), _type_roles(plan, counted)))
    chosen = next((pair for pair in pairs if _names(stock, pair[0]) & _names(plan, pair[1])), pairs[0])
    for table, role in zip((stock, plan), chosen, strict=True):
        table.columns["type"] = table.columns[role]
        table.columns.pop("port", None)


def _type_roles(table: Table, counted: bool) -> list[str]:
    """The roles that may give the type, likeliest first. A list of containers goes by port if it can."""
    if table.named("type") or "port" not in table.columns:
        if not table.named("type") and "count" not in table.columns and _rank(table, "type") == SIZE_TYPE:
            raise InputError(
                f"{table.sheet}: row {table.header.number}: no column for the port of discharge (POD); "
                f'name it with --type-column, or go by size with --type-column "{table.heading("type")}"'
            )
        return ["type"]
    if "type" not in table.columns or _rank(table, "type") == SIZE_TYPE:
        return ["port"]
    return ["type", "port"] if counted else ["port", "type"]


def _names(table: Table, role: str) -> set[str]:
    return set(map(identity, set(table.values(table.columns[role]))))


def _rank(table: Table, role: str) -> int | None:
    return rank(table.heading(role), role, table.given) if role in table.columns else None


def drop_vague_count(table: Table) -> None:
    """Beside container numbers, a column such as "Number" numbers the rows and does not count containers."""
    if "container" in table.columns and is_vague(_rank(table, "count"), "count"):
        containers = table.values(table.columns["container"])
        if len(set(containers)) > 0.9 * len(table.rows) and all(len(name) > 4 for name in containers[:5]):
            del table.columns["count"]


def check_rows_are_containers(table: Table) -> None:
    """Without a count, a row is one container. Refuse if it looks as if the count was only not found."""
    if "count" in table.columns or "" in table.given.get("count", ()):
        return
    if "container" in table.columns and not table.is_numeric(table.columns["container"]):
        return
    cure = 'name the column with --column "count=NAME", or say --column "count=" if each row is one container'
    for column, heading in enumerate(table.header.cells):
        known = any(
            rank(heading, role, table.given) is not None for role in USUAL_NAMES if role != "container"
        )
        values = table.values(column)
        if not known and table.is_numeric(column) and max(map(len, values)) <= 4:
            raise InputError(
                f"{table.sheet}: row {table.header.number}, column {heading!r}: may be a count; {cure}"
            )
    marks = [[identity(table.text(row, role)) for role in ("block", "bay", "type")] for row in table.rows]
    by_port = any(rank(heading, "port", {}) is not None for heading in table.header.cells)
    if not (by_port or "position" in table.columns or "container" in table.columns):
        repeats = pairwise(sorted(marks) if "bay" in table.columns else marks)
        if marks and not any(before == after for before, after in repeats):
            raise InputError(f"{table.sheet}: row {table.header.number}: no column for the count; {cure}")
