"""The rows under a header, the role of each column, and errors that name the cell."""

import re
import reprlib
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import islice

from yard_env.base.errors import InputError
from yard_env.spreadsheets import cells
from yard_env.spreadsheets.names import NAMED, Given, columns_argument, is_given, is_known, rank
from yard_env.spreadsheets.sheets import Row, Sheet

_SAMPLE = 1000
# "Bay 7", and also "12H" and "12D" for hold and deck.
_SHIP_BAY = re.compile(r"(?i)(?:bay ?|b)?(\d+) ?[a-z]?")


@dataclass
class Table:
    """A list of containers, from which rows are left out as the import goes on."""

    sheet: Sheet
    title: str
    """What stands above the header."""
    header: Row
    rows: list[Row]
    """Those that have not been left out."""
    given: Given
    columns: dict[str, int] = field(default_factory=dict)
    """The index of the column that has each role."""
    filters: dict[int, str] = field(default_factory=dict)
    """Further columns that decide which rows are kept, each with a word for the summary."""
    entries: list[Row] = field(default_factory=list)
    """The rows that are containers, for this ship or not."""
    left_out: dict[int, str] = field(default_factory=dict)
    """The reason, by the number of the row."""
    notes: list[str] = field(default_factory=list)

    def heading(self, column: str | int) -> str:
        """The heading of a column, which is given by its role or its index."""
        return self.header.cells[self._index(column)]

    def rank(self, column: str | int, role: str) -> int | None:
        return rank(self.heading(column), role, self.given)

    def named(self, role: str) -> bool:
        """Whether the user chose the column for this role."""
        return role in self.columns and self.rank(role, role) == NAMED

    def lacks(self, role: str) -> bool:
        """Whether no column has the role yet, and the user has not said that none should."""
        return role not in self.columns and "" not in self.given.get(role, ())

    def unused(self) -> list[int]:
        """The columns that hold something and have no use yet."""
        used = {*self.columns.values(), *self.filters}
        return [n for n in range(len(self.header.cells)) if n not in used and self.sample(n)]

    def unknown(self, *roles: str) -> list[int]:
        """The unused columns whose headings say nothing, or else name one of `roles`."""
        return [
            n
            for n in self.unused()
            if any(self.rank(n, role) is not None for role in roles)
            or not (is_known(self.heading(n)) or is_given(self.heading(n), self.given))
        ]

    def text(self, row: Row, role: str) -> str:
        """The cell for a role; empty if the table has no such column."""
        return row.cells[self.columns[role]] if role in self.columns else ""

    def sample(self, column: str | int) -> list[str]:
        """The first cells of a column that hold anything."""
        index = self._index(column)
        return list(islice(filter(None, (row.cells[index] for row in self.rows)), _SAMPLE))

    def mostly(self, column: str | int, test: Callable[[str], object]) -> bool:
        """Whether most of a column's first values pass a test. Totals and notes may be among them."""
        values = [value for value in self.sample(column) if not cells.is_placeholder(value)]
        return 2 * sum(bool(test(value)) for value in values) > len(values)

    def names(self, column: str | int) -> dict[str, str]:
        """The different values of a column, by what their spellings share."""
        index = self._index(column)
        values = dict.fromkeys(row.cells[index] for row in self.rows)
        return {cells.identity(value): value for value in values if cells.keyword(value)}

    def name(self, row: Row, role: str) -> str:
        """The cell for a role, unless a failed formula has left it."""
        if (text := self.text(row, role)).startswith("#") and cells.is_error(text):
            raise self.error(row, role, "mend the formula that gave it")
        return text

    def container(self, row: Row) -> str:
        """What all spellings of a row's container number share; empty if it has none."""
        text = self.name(row, "container")
        return "" if cells.is_placeholder(text) else cells.keyword(cells.label(text))

    def number(self, row: Row, role: str) -> Decimal:
        text = self.text(row, role)
        if role == "ship-bay" and (labelled := _SHIP_BAY.fullmatch(text)):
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

    def ambiguity_error(self, column: str | int, problem: str, *roles: str) -> InputError:
        """An error for a column that may matter, with the options that say which of `roles` it has."""
        heading = self.heading(column)
        options = " or ".join(columns_argument(role, heading=heading) for role in (*roles, "ignore"))
        cure = (
            f"say what it is with {options}"
            if heading
            else f"give column {self._index(column) + 1} a heading"
        )
        return InputError(f"{self.sheet}: column {self.shown(column)} {problem}; {cure}")

    def shown(self, column: str | int) -> str:
        """A column's heading and its first values, for a message."""
        values = listed((value[:20] for value in dict.fromkeys(self.sample(column))), 3)
        return repr(self.heading(column)) + f" ({values})" * bool(values)

    def leave_out(self, reason_of: Callable[[Row], str | None]) -> None:
        """Leave out each row for which there is a reason."""
        self.left_out |= {row.number: reason for row in self.rows if (reason := reason_of(row))}
        self.rows = [row for row in self.rows if row.number not in self.left_out]

    def leave_out_by(self, column: int, reason_of: Callable[[str], str | None]) -> None:
        """The same, for reasons that follow from the `identity` of one cell."""
        self.leave_out(lambda row: reason_of(cells.identity(row.cells[column])))

    def left_out_summary(self) -> str:
        """The rows that were left out, counted by reason, with the first few numbers of each."""
        by_reason = defaultdict(list)
        for number, reason in sorted(self.left_out.items()):
            by_reason[reason].append(str(number))
        return "; ".join(
            f"{len(rows):,} {reason} (row{'s' * (len(rows) > 1)} {listed(rows)})"
            for reason, rows in by_reason.items()
        )

    def aside(self) -> str:
        """The same in brackets, for an error that it may explain."""
        return f" [left out: {self.left_out_summary()}]" if self.left_out else ""

    def require_rows(self) -> None:
        if not self.rows:
            raise InputError(
                f"{self.sheet}: has no rows to use, so no containers under the header in row "
                f"{self.header.number}{self.aside()}; export the list again"
            )

    def _index(self, column: str | int) -> int:
        return self.columns[column] if isinstance(column, str) else column


def listed(items: Iterable[str], most: int = 6) -> str:
    """The first few items of a list, for a message."""
    first = list(islice(items, most + 1))
    return ", ".join(first[:most] + ["..."] * (len(first) > most))
