"""Tables of text, laid out for a terminal or Markdown. Nothing is ever cut short."""

import re
import textwrap
from collections.abc import Sequence
from typing import NamedTuple

from rich.cells import cell_len


class Column(NamedTuple):
    """A heading in two lines, and a cell for each row."""

    above: str
    below: str
    cells: Sequence[str]

    @property
    def heading(self) -> str:
        return f"{self.above} {self.below}".strip()

    @property
    def width(self) -> int:
        return max(map(cell_len, (self.above, self.below, *self.cells)))


def text_table(columns: Sequence[Column], width: int) -> str:
    """A plain table. The columns that do not fit follow in another, beside the first column again."""
    label, *rest = columns
    shown = [label, rest.pop(0)]
    while rest and sum(column.width + 1 for column in shown) + rest[0].width <= width:
        shown.append(rest.pop(0))
    gap = " " * (2 if sum(column.width + 2 for column in shown) - 2 <= width else 1)

    def padded(column: Column) -> list[str]:
        lines = (column.above, column.below, "-" * column.width, *column.cells)
        spaces = (" " * (column.width - cell_len(line)) for line in lines)
        return [line + s if column is label else s + line for line, s in zip(lines, spaces, strict=True)]

    table = "\n".join(gap.join(row).rstrip() for row in zip(*map(padded, shown), strict=True)).lstrip("\n")
    return f"{table}\n\n{text_table([label, *rest], width)}" if rest else table


def paragraph(text: str, width: int, indent: str = "") -> str:
    """Text wrapped between words."""
    return textwrap.fill(
        text, width, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False
    )


def markdown_table(columns: Sequence[Column]) -> str:
    """A pipe table with its figures aligned to the right."""
    header, *body = zip(*([column.heading, *column.cells] for column in columns), strict=True)
    rule = [":--", *["--:"] * (len(columns) - 1)]
    rows = [map(markdown_text, header), rule, *(map(markdown_text, row) for row in body)]
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)


def markdown_text(text: str) -> str:
    """Text that Markdown shows as it is."""
    return re.sub(r"([\\`*_|<>\[\]&$~])", r"\\\1", text)


def printable(text: str) -> str:
    """Text with its control characters and undecodable bytes replaced."""
    return "".join(letter if letter.isprintable() else "?" for letter in text)
