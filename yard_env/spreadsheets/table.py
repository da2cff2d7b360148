"""The table in a sheet: its header, the role of each column, and errors that name the cell."""

import re
import reprlib
from collections import defaultdict
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import islice
from typing import NamedTuple

from yard_env.base.errors import InputError
from yard_env.spreadsheets import cells
from yard_env.spreadsheets.names import NAMED, Given, is_exact, is_vague, rank
from yard_env.spreadsheets.sheets import Row, Sheet

HEADER_ROWS = 100
HEADER_COLUMNS = 500
# "Bay 7", and on a ship also "12H" and "12D" for hold and deck.
_LABELLED_BAY = {
    "bay": re.compile(r"(?i)bay ?(\d+)"),
    "ship-bay": re.compile(r"(?i)(?:bay ?|b)?(\d+) ?[a-z]?"),
}


class Contents(NamedTuple):
    """What a file is for: the roles that it may have, and the groups of which it needs one each."""

    title: str
    roles: tuple[str, ...]
    needs: tuple[tuple[str, ...], ...]
    sheet_words: tuple[str, ...]


_SHARED = ("type", "port", "count", "container", "vessel")
STOCK = Contents(
    "stock",
    (*_SHARED, "block", "bay", "position"),
    (("bay", "position"), ("type", "port")),
    ("stock", "inventory", "yard"),
)
PLAN = Contents("load plan", (*_SHARED, "sequence", "ship-bay"), (("type", "port"),), ("plan", "load", "seq"))


@dataclass
class Table:
    """The rows under a header. `columns` gives the index of the column that has each role."""

    sheet: Sheet
    header: Row
    rows: list[Row]
    given: Given
    size: int
    """How many rows there were before any was left out."""
    columns: dict[str, int] = field(default_factory=dict)
    left_out: dict[str, list[int]] = field(default_factory=lambda: defaultdict(list))
    """The numbers of the rows that were left out, by reason."""

    def heading(self, role: str) -> str:
        return self.header.cells[self.columns[role]]

    def named(self, role: str) -> bool:
        """Whether the user chose the column for this role."""
        return role in self.columns and rank(self.heading(role), role, self.given) == NAMED

    def text(self, row: Row, role: str) -> str:
        """The cell for a role; empty if the table has no such column."""
        return row.cells[self.columns[role]] if role in self.columns else ""

    def values(self, column: int) -> list[str]:
        """The cells of a column that hold anything."""
        return [row.cells[column] for row in self.rows if row.cells[column]]

    def is_numeric(self, column: int) -> bool:
        """Whether most of a column's first values are numbers."""
        values = self.values(column)[:1000]
        return 2 * sum(cells.number(value) is not None for value in values) > len(values)

    def name(self, row: Row, role: str) -> str:
        """The cell for a role, unless a failed formula has left it."""
        if cells.is_error(text := self.text(row, role)):
            raise self.error(row, role, "mend the formula that gave it")
        return text

    def number(self, row: Row, role: str) -> Decimal:
        text = self.text(row, role)
        if role in _LABELLED_BAY and (labelled := _LABELLED_BAY[role].fullmatch(text)):
            text = labelled[1]
        value = cells.number(text)
        if value is None:
            raise self.error(row, role, "write a number there, or remove the row")
        if cells.has_two_readings(text):
            raise self.error(row, role, f"that may mean {text[:-4]} or {value}, so write one of those")
        return value

    def whole(self, row: Row, role: str, least: int, most: int) -> int:
        value = self.number(row, role)
        if not least <= value <= most or value != int(value):
            raise self.error(row, role, f"write a whole number from {least} to {most:,}")
        return int(value)

    def error(self, row: Row, role: str, cure: str) -> InputError:
        """An error that names the file, the row, the column and what stands there."""
        found = reprlib.repr(text) if (text := self.text(row, role)) else "nothing"
        return InputError(
            f"{self.sheet}: row {row.number}, column {self.heading(role)!r}: found {found}; {cure}"
        )

    def leave_out(self, row: Row, reason: str) -> None:
        self.left_out[reason].append(row.number)

    def leave_out_summary(self) -> str:
        """The rows that were left out, counted by reason, with the first few numbers of each."""
        return "; ".join(
            f"{len(rows)} {reason} (row{'s' * (len(rows) > 1)} {listed([str(row) for row in rows])})"
            for reason, rows in self.left_out.items()
        )


def listed(items: list[str], most: int = 6) -> str:
    """The first few items of a list, for a message."""
    return ", ".join(items[:most] + ["..."] * (len(items) > most))


def find_table(sheets: list[Sheet], contents: Contents, given: Given) -> Table:
    """The one table among the sheets of a file that has the columns needed."""
    headers = [(sheet, header) for sheet in sheets if (header := _likeliest_header(sheet, contents, given))]
    headers.sort(key=lambda pair: _score(pair[1], contents, given), reverse=True)
    if not headers:
        raise InputError(f"{sheets[0].path}: is empty; export the {contents.title} again")
    sheet, header = headers[0]
    if role := _lacking(header, contents, given):
        raise InputError(
            f"{sheet}: row {header.number}: no column for the {role} among "
            f"{listed([reprlib.repr(cell) for cell in header.cells if cell], 12)}; check that this is the "
            f'{contents.title} and has a header row, or name the column with --column "{role}=NAME"'
        )
    if sheet.name is not None:
        sheet, header = _only_sheet(
            [pair for pair in headers if not _lacking(pair[1], contents, given)], contents
        )
    width = len(header.cells)
    rows = [Row(n, found + [""] * (width - len(found))) for n, found in sheet.rows() if n > header.number]
    table = Table(sheet, header, rows, given, len(rows))
    for role in contents.roles:
        _assign(table, role)
    return table


def _likeliest_header(sheet: Sheet, contents: Contents, given: Given) -> Row | None:
    rows = [Row(number, found[:HEADER_COLUMNS]) for number, found in islice(sheet.rows(), HEADER_ROWS)]
    return max(rows, key=lambda row: _score(row, contents, given), default=None)


def _has(row: Row, role: str, given: Given) -> bool:
    return any(rank(cell, role, given) is not None for cell in row.cells if cell)


def _lacking(row: Row, contents: Contents, given: Given) -> str | None:
    return next((need[0] for need in contents.needs if not any(_has(row, r, given) for r in need)), None)


def _score(row: Row, contents: Contents, given: Given) -> tuple[bool, int, int]:
    """How much a row looks like the header. Failing all else, the fullest row is the one to show."""
    roles = sum(_has(row, role, given) for role in contents.roles)
    return _lacking(row, contents, given) is None, roles, 0 if roles else sum(map(bool, row.cells))


def _only_sheet(headers: list[tuple[Sheet, Row]], contents: Contents) -> tuple[Sheet, Row]:
    """The only sheet that fits, or else the only one whose name or sequence column tells what it is."""
    by_name = [
        p for p in headers if any(word in cells.keyword(p[0].name or "") for word in contents.sheet_words)
    ]
    by_sequence = [pair for pair in headers if _has(pair[1], "sequence", {}) == (contents is PLAN)]
    for found in (headers, by_name, by_sequence):
        if len(found) == 1:
            return found[0]
    raise InputError(
        f"{headers[0][0].path}: the sheets {listed([repr(sheet.name) for sheet, _ in headers])} could "
        f"each be the {contents.title}; choose one with {'--plan-sheet' if contents is PLAN else '--sheet'}"
    )


def _assign(table: Table, role: str) -> None:
    """Give the role to the column whose name fits best, unless two that differ fit equally."""
    ranks = {
        column: (found, not is_exact(heading, role))
        for column, heading in enumerate(table.header.cells)
        if (found := rank(heading, role, table.given)) is not None and _may_have(table, column, role, found)
    }
    best = [column for column, found in ranks.items() if found == min(ranks.values())]
    best = [column for column in best if table.values(column)] or best
    for other in best[1:]:
        if role not in ("container", "vessel") and table.values(other) != table.values(best[0]):
            first, second = (f"{column + 1} ({table.header.cells[column]!r})" for column in (best[0], other))
            role = "type" if role == "port" else role
            raise InputError(
                f"{table.sheet}: row {table.header.number}: columns {first} and {second} could each be the "
                f'{role}; rename one, or choose with --column "{role}=NAME"'
            )
    if best:
        table.columns[role] = best[0]


def _may_have(table: Table, column: int, role: str, found: int) -> bool:
    """An optional column must hold something, and a vaguely named one numbers if the role does."""
    if role in ("block", "sequence", "ship-bay", "vessel", "container") and not table.values(column):
        return False
    vague = role in ("count", "sequence", "ship-bay") and is_vague(found, role)
    return not vague or table.is_numeric(column)
