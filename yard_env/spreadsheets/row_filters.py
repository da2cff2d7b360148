"""Which rows are no containers, or none to be loaded, and why."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence

from yard_env.base.errors import InputError, suggest
from yard_env.spreadsheets.cells import identity, keyword, number, tidy
from yard_env.spreadsheets.names import is_given, move_of, same_name
from yard_env.spreadsheets.patterns import is_container
from yard_env.spreadsheets.sheets import Row
from yard_env.spreadsheets.table import Table

_TOTAL_WORD = (
    "(?:grand ?|sub[ -]?)?"
    "(?:totals?|totaal|totale|sum|summe|gesamt|gesamtsumme|razem|toplam|tổng|итого|всего|合计|总计|合計|합계)"
)
_TOTAL = re.compile(rf"\W*{_TOTAL_WORD}\b.*|.* {_TOTAL_WORD}\W*")
# A word with a digit, or a few short ones, as in "A2 07 05 1".
_FIGURE = re.compile(r"(?!page )(?=.*\d)(?:\S+|\S{1,4}(?: \S{1,7}){1,6})", re.IGNORECASE)
_SHORT_MOVES = {"i": "import", "im": "import", "d": "discharge move", "e": "load", "ex": "load", "l": "load"}
_CATEGORY_LETTERS = set("iextlds")
_MOST_CATEGORIES = 8


def keep_entries(table: Table, known_types: Collection[str] = ()) -> None:
    """Leave out repeated headers, totals and notes."""
    types = {identity(table.text(row, "type")) for row in table.rows if _has_figures(table, row)}
    types = (types | set(known_types)) - {""}

    def reason(row: Row) -> str | None:
        if all(keyword(table.text(row, role)) == keyword(table.heading(role)) for role in table.columns):
            return "repeated header"
        if _is_total(table, row, known_types):
            return "total"
        if _is_note(table, row, types):
            return "note"
        if any(row.cells[len(table.header.cells) :]):
            raise InputError(
                f"{table.sheet}: row {row.number}, column {len(table.header.cells) + 1}: there are more "
                "cells than the header has; put quotes round a value that holds the separator"
            )
        return None

    table.leave_out(reason)
    table.entries = table.rows


def keep_loads(table: Table, is_plan: bool) -> None:
    """Leave out imports and every move that is not a load, by any column that tells them."""
    for column in table.unused() * table.lacks("category"):
        moves = _moves(table.names(column), is_plan)
        if any(moves.values()) and _is_category(table, column, moves, is_plan):
            table.filters[column] = "category"
            table.leave_out_by(column, {name: move for name, move in moves.items() if move != "load"}.get)


def _is_category(table: Table, column: int, moves: dict[str, str | None], is_plan: bool) -> bool:
    """By its heading, or by a few values that set loads against their opposite."""
    if table.rank(column, "category") is not None:
        return True
    opposites = {"load", "discharge move" if is_plan else "import"}
    telling = opposites <= set(moves.values()) and table.mostly(
        column, lambda text: moves.get(identity(text))
    )
    return telling and len(moves) <= _MOST_CATEGORIES and not is_given(table.heading(column), table.given)


def _moves(names: Iterable[str], is_plan: bool) -> dict[str, str | None]:
    """What each value of a column would say, if that is a category."""
    short = _SHORT_MOVES | ({"yard": "other move"} if is_plan else {})
    if not {name for name in names if len(name) == 1 and name.isascii()} <= _CATEGORY_LETTERS:
        short = {}
    return {name: move_of(name) or short.get(name) for name in names}


def keep_where(tables: Sequence[Table], where: Mapping[str, str | Sequence[str]]) -> None:
    """Keep the rows that have one of the user's values, in each file that has the column and any of them."""
    headings = [(table, n, cell) for table in tables for n, cell in enumerate(table.header.cells) if cell]
    for name, values in where.items():
        columns = [(table, n) for table, n, cell in headings if same_name(cell, tidy(name))]
        if not columns:
            cure = suggest(name, (cell for _, _, cell in headings))
            raise InputError(f"where: neither file has a column {name!r}; {cure}")
        wanted = {identity(tidy(value)): value for value in ([values] if isinstance(values, str) else values)}
        present = [{identity(row.cells[n]): row.cells[n] for row in table.entries} for table, n in columns]
        for key in wanted.keys() - set().union(*present):
            cure = suggest(wanted[key], list(present[0].values())[:50])
            raise InputError(f"{columns[0][0].sheet}: column {name!r} has no {wanted[key]!r}; {cure}")
        for (table, column), found in zip(columns, present, strict=True):
            if wanted.keys() & found.keys():
                table.filters[column] = "`where=`"
                reason = f"with another {table.heading(column)!r}"
                table.leave_out_by(column, dict.fromkeys(found.keys() - wanted.keys(), reason).get)


def _figure_roles(table: Table) -> list[str]:
    return [role for role in ("bay", "position", "count", "sequence", "container") if role in table.columns]


def _has_figures(table: Table, row: Row) -> bool:
    """Whether a row is more than a line of text, and has a number or a code where the data has them."""
    figures = (table.text(row, role) for role in _figure_roles(table))
    return sum(map(bool, row.cells)) > 1 and any(map(_FIGURE.fullmatch, figures))


def _is_whole(table: Table, row: Row) -> bool:
    return all(table.text(row, role) for role in ("type", *_figure_roles(table)) if role in table.columns)


def _is_total(table: Table, row: Row, known_types: Collection[str]) -> bool:
    """In a row with a type and all its figures, "total" in a column that is not used is only a remark."""
    if not _is_whole(table, row):
        return any(_TOTAL.fullmatch(cell.casefold()) for cell in row.cells)
    kind, placed = identity(table.text(row, "type")), {"bay", "position"} & table.columns.keys()
    is_type = kind in known_types or (placed and kind == "sum")
    roles = table.columns.keys() - {"vessel", "class", *["type"] * bool(is_type)}
    return any(_TOTAL.fullmatch(table.text(row, role).casefold()) for role in roles)


def _is_note(table: Table, row: Row, types: set[str]) -> bool:
    """Whether a row is a remark, a rule or a footer, or the units under the header."""
    first, kind = next(cell for cell in row.cells if cell), table.text(row, "type")
    if first.endswith(":") or not any(map(keyword, row.cells)):
        return True
    if not _figure_roles(table) or _has_figures(table, row) or identity(kind) in types:
        return False
    if "block" not in table.columns and re.match(r"(yard )?block\b", first.casefold()):
        raise InputError(
            f"{table.sheet}: row {row.number}: a block heading; give each row's block in a column"
        )
    if _is_whole(table, row) and (row is not table.rows[0] or any(map(str.isdigit, "".join(row.cells)))):
        return False
    return number(first) is None and not any(map(is_container, row.cells))


def drop_duplicates(table: Table) -> None:
    """Leave out a row that says the same of a container as an earlier one. To say otherwise is an error."""
    seen: dict[str, Row] = {}

    def reason(row: Row) -> str | None:
        if not (container := table.container(row)) or (first := seen.setdefault(container, row)) is row:
            return None
        roles = table.columns.keys() - {"container"}
        if any(identity(table.text(row, role)) != identity(table.text(first, role)) for role in roles):
            raise table.error(
                row, "container", f"row {first.number} says otherwise of it, so remove one of the two"
            )
        return "listed twice"

    table.leave_out(reason)
