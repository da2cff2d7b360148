"""The role of each column of one table: by its heading if its values agree, or else by its values alone."""

import re
import reprlib
from collections.abc import Callable

from yard_env.base.errors import InputError
from yard_env.spreadsheets import patterns
from yard_env.spreadsheets.cells import identity, is_placeholder, label
from yard_env.spreadsheets.headers import STOCK, TableKind
from yard_env.spreadsheets.names import NAMED, columns_argument, is_exact, is_hinted, is_vague
from yard_env.spreadsheets.sizes import size_of
from yard_env.spreadsheets.table import Table, listed
from yard_env.spreadsheets.times import is_time, parse_time

# Values that give a role away.
_TOLD_BY_VALUES: dict[str, Callable[[str], object]] = {
    "container": patterns.is_container,
    "position": patterns.is_position,
    "size": size_of,
    "quay-crane": patterns.is_quay_crane,
    "yard-crane": patterns.is_yard_crane,
}
# Values that bear out a hint in the heading.
_CONFIRMED_BY_VALUES: dict[str, Callable[[str], object]] = {
    "block": patterns.is_block,
    "sequence": patterns.is_number,
    "time": is_time,
}
# Several columns may well say the same of these in different words. Any that says otherwise is refused later.
_FIRST_WILL_DO = ("container", "vessel", "size", "time", "yard-crane")


def assign_roles(table: Table, contents: TableKind) -> None:
    """Fill `table.columns`."""
    for role in contents.roles:
        _choose(table, role, _by_heading(table, role))
    for role in filter(table.lacks, contents.roles):
        _choose(table, role, [column for column in table.unknown() if _by_values(table, column, role)])


def choose_place(stock: Table, pattern: re.Pattern[str] | None) -> None:
    """Keep the position column or the bay column, whichever says more."""
    if pattern and stock.lacks("position"):
        _choose(stock, "position", [n for n in stock.unknown() if stock.mostly(n, pattern.fullmatch)])
    if not stock.columns.keys() & {"bay", "position"}:
        raise missing(stock, "bay", STOCK)
    if {"bay", "position"} <= stock.columns.keys():
        fuller = not {"block", "tier"} <= stock.columns.keys() and stock.mostly(
            "position", patterns.is_position
        )
        by_position = stock.named("position") or pattern or fuller or not stock.sample("bay")
        del stock.columns["bay" if by_position and not stock.named("bay") else "position"]
        _choose(stock, "row", [] if "row" in stock.columns else _by_heading(stock, "row"))
    if "position" in stock.columns and stock.mostly("position", patterns.is_position):
        stock.columns.pop("block", None)  # If it says more than the position does, that is found later.


def missing(table: Table, role: str, contents: TableKind) -> InputError:
    """The error for a role that no column has."""
    headings = listed((reprlib.repr(cell) for cell in table.header.cells if cell), 12)
    other = f" or {columns_argument('position')}" * (role == "bay")
    return InputError(
        f"{table.sheet}: row {table.header.number}: no column for the {role} among {headings}; check that "
        f"this is the {contents.title} and has a header row, or name the column with "
        f"{columns_argument(role)}{other}"
    )


def _by_heading(table: Table, role: str) -> list[int]:
    """The free columns whose headings name the role best."""
    ranks = {
        column: (found, not is_exact(heading, role))
        for column, heading in enumerate(table.header.cells)
        if (found := table.rank(column, role)) is not None
        and (found == NAMED or (column not in table.columns.values() and _agrees(table, column, role, found)))
    }
    best = [column for column, found in ranks.items() if found == min(ranks.values())]
    return [column for column in best if table.sample(column)] or best


def _agrees(table: Table, column: int, role: str, found: int) -> bool:
    """Whether a column's values are what its heading promises."""
    values = [value for value in table.sample(column) if not is_placeholder(value)]
    if not values and role not in ("type", "port", "count", "bay", "position"):
        return role == "block" and bool(table.sample(column))  # A block may be named NA.
    vague = is_vague(found, role)
    match role:
        case "container":
            unique = 2 * len(set(values)) > len(values) and not table.mostly(column, _is_equipment)
            return unique or table.mostly(column, patterns.is_container)
        case "count" | "sequence" | "ship-bay" if vague:
            return table.mostly(column, patterns.is_number)
        case "size" if vague:
            return "count" not in table.columns and set(map(identity, values)) <= {"1", "2"}
        case "row" | "tier" if vague:
            return table.mostly(column, lambda text: len(identity(text)) <= 1 + text[0].isdigit())
        case "block":
            flags = vague and patterns.are_flags(set(map(identity, values)))
            return not (flags or table.mostly(column, patterns.is_position))
        case "time":  # Times that cannot be read are refused later, and must not be passed over here.
            return table.mostly(column, parse_time) or table.mostly(column, re.compile(r"\d:\d\d").search)
        case "quay-crane":
            return not table.mostly(column, patterns.is_yard_crane)
    return True


def _is_equipment(text: str) -> bool:
    return patterns.is_yard_crane(text) or bool(size_of(text))


def _by_values(table: Table, column: int, role: str) -> bool:
    if role in _CONFIRMED_BY_VALUES:
        return is_hinted(table.heading(column), role) and table.mostly(column, _CONFIRMED_BY_VALUES[role])
    if role == "size" and table.mostly(
        column, patterns.is_number
    ):  # Counts and weights may be 20 or 2200 too.
        numbers = [label(text) for text in table.sample(column) if patterns.is_number(text)]
        counted = len(numbers) > 4 or table.columns.keys() & {"count", "container", "position"}
        return bool(counted) and all(n in ("20", "40", "45") or (len(n) == 4 and size_of(n)) for n in numbers)
    return role in _TOLD_BY_VALUES and table.mostly(column, _TOLD_BY_VALUES[role])


def _choose(table: Table, role: str, best: list[int]) -> None:
    """Give the role to the first of some columns, unless another that differs fits as well."""
    for other in best[1:]:
        if role not in _FIRST_WILL_DO and any(row.cells[other] != row.cells[best[0]] for row in table.rows):
            first, second = (f"{column + 1} ({table.heading(column)!r})" for column in (best[0], other))
            role = "type" if role == "port" else role
            raise InputError(
                f"{table.sheet}: row {table.header.number}: columns {first} and {second} could each be the "
                f"{role}; rename one, or choose with {columns_argument(role)}"
            )
    if best:
        table.columns[role] = best[0]
