"""Which rows are not containers for this ship, and why."""

import re
from collections.abc import Collection

from yard_env.base.errors import InputError, suggest
from yard_env.spreadsheets.cells import identity, is_placeholder, keyword, number, tidy
from yard_env.spreadsheets.names import rank
from yard_env.spreadsheets.sheets import Row
from yard_env.spreadsheets.table import Table, listed

_TOTAL_WORD = "(?:grand ?|sub[ -]?)?(?:totals?|totaal|totale|sum|summe|gesamt|gesamtsumme|合计|总计|合計)"
_TOTAL = re.compile(rf"\W*{_TOTAL_WORD}\b.*|.* {_TOTAL_WORD}\W*")
# A word with a digit, or a few short ones, as in "A2 07 05 1".
_FIGURE = re.compile(r"(?!page )(?=.*\d)(?:\S+|\S{1,4}(?: \S{1,7}){1,6})", re.IGNORECASE)
_CONTAINER_NUMBER = re.compile("[a-z]{4}[0-9]{6,7}")
_CATEGORIES = {
    "import": "import imports imp imprt impt im inbound importacion einfuhr",
    "discharge move": "discharge discharged discharging dsch disch disc dis dsc dischg unload unloading",
    "other move": "yardmove shift shft shob recv receive receival dlvr deliver delivery through thrgh",
}
_REASONS = {word: reason for reason, words in _CATEGORIES.items() for word in words.split()}
_LETTER_REASONS = {"i": "import", "d": "discharge move"}
_CATEGORY_LETTERS = set("iextlds")


def sift(table: Table, known_types: Collection[str] = ()) -> None:
    """Leave out repeated headers, totals, notes, imports and every move that is not a load."""
    categories = _category_columns(table)
    types = {identity(table.text(row, "type")) for row in table.rows if _has_figures(table, row)}
    types = (types | set(known_types)) - {""}
    kept = []
    for row in table.rows:
        reasons = (words.get(_first_word(row.cells[column])) for column, words in categories.items())
        if all(keyword(table.text(row, role)) == keyword(table.heading(role)) for role in table.columns):
            table.leave_out(row, "repeated header")
        elif _is_total(table, row, known_types):
            table.leave_out(row, "total")
        elif _is_note(table, row, types):
            table.leave_out(row, "note")
        elif reason := next(filter(None, reasons), None):
            table.leave_out(row, reason)
        elif any(row.cells[len(table.header.cells) :]):
            raise InputError(
                f"{table.sheet}: row {row.number}, column {len(table.header.cells) + 1}: there are more "
                "cells than the header has; put quotes round a value that holds the separator"
            )
        else:
            kept.append(row)
    table.rows = kept


def _first_word(text: str) -> str:
    return keyword(re.split("[ (]", text)[0])


def _category_columns(table: Table) -> dict[int, dict[str, str]]:
    """The columns that tell the kind of move, each with the words that leave a row out, and why."""
    columns = {}
    for column, heading in enumerate(table.header.cells):
        if rank(heading, "category", table.given) is not None and column not in table.columns.values():
            letters = {word for word in map(keyword, table.values(column)) if len(word) == 1}
            columns[column] = _REASONS | (_LETTER_REASONS if letters <= _CATEGORY_LETTERS else {})
            if "sequence" in table.columns:
                columns[column] |= {"yard": "other move"}
    return columns


def _figure_roles(table: Table) -> list[str]:
    return [role for role in ("bay", "position", "count", "sequence", "container") if role in table.columns]


def _has_figures(table: Table, row: Row) -> bool:
    """Whether a row is more than a line of text, and has a number or a code where the data has them."""
    figures = (table.text(row, role) for role in _figure_roles(table))
    return sum(map(bool, row.cells)) > 1 and any(map(_FIGURE.fullmatch, figures))


def _is_whole(table: Table, row: Row) -> bool:
    return all(table.text(row, role) for role in ("type", *_figure_roles(table)))


def _is_total(table: Table, row: Row, known_types: Collection[str]) -> bool:
    """In a row with a type and all its figures, "total" in a column that is not used is only a remark."""
    if not _is_whole(table, row):
        return any(_TOTAL.fullmatch(cell.casefold()) for cell in row.cells)
    kind, placed = identity(table.text(row, "type")), {"bay", "position"} & table.columns.keys()
    is_type = kind in known_types or (placed and kind == "sum")
    roles = table.columns.keys() - ({"vessel", "type"} if is_type else {"vessel"})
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
    return number(first) is None and not _CONTAINER_NUMBER.fullmatch(keyword(first))


def keep_one_vessel(stock: Table, plan: Table, wanted: str | None) -> str | None:
    """Leave out other vessels' rows. Unless one is named, the vessel is the only one in the plan."""
    in_stock, in_plan = _vessels(stock), _vessels(plan)
    if wanted is None:
        for table, vessels in ((plan, in_plan), (stock, in_stock)):
            if len(vessels) > 1 and (table is plan or not in_plan.keys() & vessels.keys()):
                raise InputError(
                    f"{table.sheet}: column {table.heading('vessel')!r} names several vessels "
                    f"({listed(list(vessels.values()))}); choose one with --vessel"
                )
        if len(in_stock) <= 1:
            return " and ".join((in_plan | in_stock).values()) or None
        wanted = next(iter(in_plan.values()))
    if not in_stock and not in_plan:
        raise InputError(f'{stock.sheet}: no column for the vessel; name it with --column "vessel=NAME"')
    chosen = identity(tidy(wanted))
    for table, vessels in ((stock, in_stock), (plan, in_plan)):
        if chosen in vessels:
            _keep_vessel(table, chosen, keep_blank=table is plan and len(vessels) == 1)
        elif vessels:
            raise InputError(
                f"{table.sheet}: column {table.heading('vessel')!r} has no vessel {wanted!r}; "
                f"{suggest(wanted, list(vessels.values())[:50])}"
            )
    return (in_stock | in_plan)[chosen]


def _vessels(table: Table) -> dict[str, str]:
    names = (table.text(row, "vessel") for row in table.rows)
    return {identity(name): name for name in names if not is_placeholder(name)}


def _keep_vessel(table: Table, chosen: str, keep_blank: bool) -> None:
    rows, table.rows = table.rows, []
    for row in rows:
        name = table.text(row, "vessel")
        if identity(name) == chosen or (keep_blank and is_placeholder(name)):
            table.rows.append(row)
        else:
            table.leave_out(row, "not for this vessel")


def is_repeat(table: Table, row: Row, seen: dict[str, Row]) -> bool:
    """Whether an earlier row says the same of the same container. One that says otherwise is an error."""
    container = keyword(table.text(row, "container"))
    if not _CONTAINER_NUMBER.fullmatch(container) or (first := seen.setdefault(container, row)) is row:
        return False
    roles = table.columns.keys() - {"container"}
    if any(identity(table.text(row, role)) != identity(table.text(first, role)) for role in roles):
        raise table.error(
            row, "container", f"row {first.number} says otherwise of it, so remove one of the two"
        )
    return True
