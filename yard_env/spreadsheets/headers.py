"""Which sheet of a file holds the table, and which row is its header."""

from itertools import islice, takewhile
from typing import NamedTuple

from yard_env.base.errors import InputError
from yard_env.spreadsheets import patterns
from yard_env.spreadsheets.cells import keyword
from yard_env.spreadsheets.names import Given, rank
from yard_env.spreadsheets.sheets import Row, Sheet
from yard_env.spreadsheets.table import Table, listed

HEADER_ROWS = 100
HEADER_COLUMNS = 500


class TableKind(NamedTuple):
    """What a file is for: the roles that it may have, and the groups of which it usually has one each."""

    title: str
    roles: tuple[str, ...]
    """In the order in which they choose their columns."""
    needs: tuple[tuple[str, ...], ...]
    sheet_words: tuple[str, ...]


_SHARED = ("container", "port", "type", "class", "count", "size", "vessel")
STOCK = TableKind(
    "stock",
    (*_SHARED, "block", "area", "bay", "position", "row", "tier"),
    (("bay", "position"), ("type", "port", "size", "container")),
    ("stock", "inventory", "yard"),
)
PLAN = TableKind(
    "load plan",
    (*_SHARED, "sequence", "time", "ship-bay", "quay-crane", "yard-crane"),
    (("type", "port", "size", "container"),),
    ("plan", "load", "seq"),
)


def find_table(sheets: list[Sheet], contents: TableKind, given: Given) -> Table:
    """The one table among the sheets of a file that looks like the contents."""
    headers = [(sheet, header) for sheet in sheets if (header := _likeliest_header(sheet, contents, given))]
    if not headers:
        raise InputError(f"{sheets[0].path}: is empty; export the {contents.title} again")
    sheet, header = max(headers, key=lambda pair: _score(pair[1], contents, given))
    if sheet.name is not None and (fit := [pair for pair in headers if _suffices(pair[1], contents, given)]):
        sheet, header = _only_sheet(fit, contents)
    if any(map(patterns.is_container, header.cells)):
        raise InputError(
            f"{sheet}: row {header.number}: has no header above it; add a row that names the columns"
        )
    width = len(header.cells)
    rows = [Row(n, found + [""] * (width - len(found))) for n, found in sheet.rows() if n > header.number]
    above = takewhile(lambda row: row.number < header.number, sheet.rows())
    table = Table(sheet, " ".join(cell for row in above for cell in row.cells), header, rows, given)
    table.require_rows()
    return table


def _likeliest_header(sheet: Sheet, contents: TableKind, given: Given) -> Row | None:
    rows = [Row(number, found[:HEADER_COLUMNS]) for number, found in islice(sheet.rows(), HEADER_ROWS)]
    return max(rows, key=lambda row: _score(row, contents, given), default=None)


def _has(row: Row, role: str, given: Given) -> bool:
    """Whether a cell names the role. In a title such as `POD:, all` none does."""
    filled = [cell for cell in row.cells if cell]
    headings = [cell for cell in filled if not cell.endswith(":")] or filled
    return any(rank(cell, role, given) is not None for cell in headings)


def _suffices(row: Row, contents: TableKind, given: Given) -> bool:
    return all(any(_has(row, role, given) for role in need) for need in contents.needs)


def _score(row: Row, contents: TableKind, given: Given) -> tuple[bool, int]:
    """How much a row looks like the header: it names roles, and in any language it has words, not figures."""
    roles = sum(_has(row, role, given) for role in contents.roles)
    wordy = sum(any(map(str.isalpha, cell)) and sum(map(str.isdigit, cell)) < 2 for cell in row.cells)
    figures = sum(map(patterns.is_container, row.cells)) + sum(map(patterns.is_number, row.cells))
    return _suffices(row, contents, given), roles + 2 * (wordy - figures)


def _only_sheet(headers: list[tuple[Sheet, Row]], contents: TableKind) -> tuple[Sheet, Row]:
    """The only sheet that fits, or else the only one whose name or sequence column tells what it is."""
    by_name = [p for p in headers if any(word in keyword(p[0].name or "") for word in contents.sheet_words)]
    by_sequence = [pair for pair in headers if _has(pair[1], "sequence", {}) == (contents is PLAN)]
    by_place = [pair for pair in headers if _suffices(pair[1], STOCK, {}) == (contents is STOCK)]
    for found in (headers, by_name, by_sequence, by_place):
        if len(found) == 1:
            return found[0]
    option = "plan_sheet" if contents is PLAN else "sheet"
    raise InputError(
        f"{headers[0][0].path}: the sheets {listed(repr(sheet.name) for sheet, _ in headers)} could "
        f"each be the {contents.title}; choose one with `{option}=`"
    )
