"""What the columns of the two files mean together: which is the type, and whether a row is one container."""

from collections.abc import Mapping, Sequence
from itertools import pairwise

from yard_env.errors import InputError, suggest
from yard_env.spreadsheets.cells import identity, tidy
from yard_env.spreadsheets.names import ROLES, USUAL_NAMES, Given, rank, same_name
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
    """Of a type and a port of discharge, take what both files have; if both have both, see how they count."""
    tables = (stock, plan)
    if all("port" in table.columns for table in tables) and all("type" in table.columns for table in tables):
        plain = all(rank(table.heading("type"), "type", table.given) == 0 for table in tables)
        by_port = not plain or any("count" not in table.columns for table in tables)
        by_port &= all(table.values(table.columns["port"]) for table in tables)
    else:
        by_port = not all("type" in table.columns for table in tables)
    by_port &= not any(table.named("type") for table in tables)
    for table in tables:
        port = table.columns.pop("port", None)
        if port is not None and (by_port or "type" not in table.columns):
            table.columns["type"] = port


def drop_vague_count(table: Table) -> None:
    """Beside container numbers, a column such as "Number" numbers the rows and does not count containers."""
    if {"container", "count"} <= table.columns.keys() and rank(
        table.heading("count"), "count", table.given
    ) == 1:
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
