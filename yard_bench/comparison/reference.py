"""Lower bounds and best known objectives for a user's own yards, from a spreadsheet."""

import difflib
from collections.abc import Collection
from typing import NamedTuple

from yard_env import InputError
from yard_env.base.files import StrPath
from yard_env.spreadsheets import cells
from yard_env.spreadsheets.sheets import Row, Sheet, open_sheets

_COLUMNS = {
    "lowerbound": ("lower_bound",),
    "bestknown": ("best_known",),
    "optimum": ("lower_bound", "best_known"),
}
_SPELLINGS = {
    **dict.fromkeys(("lowerbound", "bound", "lb"), "lower_bound"),
    **dict.fromkeys(("bestknown", "best", "bks", "ub"), "best_known"),
    **dict.fromkeys(("optimum", "optimal", "opt"), "optimum"),
}


class ReferenceValues(NamedTuple):
    """What is known of a yard's least objective."""

    lower_bound: float | None = None
    best_known: float | None = None


def read_reference(path: StrPath, names: Collection[str] = ()) -> dict[str, ReferenceValues]:
    """The rows of a table with the columns name, and lower_bound, best_known or optimum, by folded name.

    Each of `names` must have a row. They also tell the code page, if the file is not in Unicode.
    """
    wanted = {cells.identity(name): name for name in names}
    sheet, header, rows = _find_table(
        open_sheets(path, None, None, lambda text: cells.identity(text) in wanted)
    )
    found = _read_rows(path, header, rows)
    for key in (key for key in wanted if key not in found):
        cure = "add one, even with empty figures"
        if sheet.guessed_encoding:
            cure += f"; or, as the file was read as {sheet.guessed_encoding}, save it as UTF-8"
        raise InputError(f"{path}: has no row named {wanted[key]!r}; {cure}")
    return found


def _find_table(sheets: list[Sheet]) -> tuple[Sheet, Row, list[Row]]:
    for sheet in sheets:
        rows = sheet.rows()
        for header in rows:
            keys = [cells.keyword(cell) for cell in header.cells]
            if "name" in keys:
                _refuse_misspelt(sheet.path, header, keys)
                if _COLUMNS.keys() & keys:
                    return sheet, header, list(rows)
    raise InputError(
        f"{sheets[0].path}: has no header row; write name,lower_bound,best_known above the figures"
    )


def _refuse_misspelt(path: StrPath, header: Row, keys: list[str]) -> None:
    """Other columns are passed over, unless one is nearly a column that is missing."""
    missing = {key: name for key, name in _SPELLINGS.items() if cells.keyword(name) not in keys}
    for heading, key in zip(header.cells, keys, strict=True):
        if key not in _COLUMNS and (near := difflib.get_close_matches(key, missing, n=1, cutoff=0.75)):
            raise InputError(
                f"{path}: row {header.number}, column {heading!r}: is not known; "
                f"did you mean '{missing[near[0]]}'?"
            )


def _read_rows(path: StrPath, header: Row, rows: list[Row]) -> dict[str, ReferenceValues]:
    keys = [cells.keyword(cell) for cell in header.cells]
    found: dict[str, ReferenceValues] = {}
    for row in rows:
        place = f"{path}: row {row.number}"
        if any(row.cells[len(keys) :]):
            raise InputError(f"{place}: has more cells than the header; put numbers with commas in quotes")
        texts = dict(zip(keys, row.cells, strict=False))
        if row.cells == header.cells or not (name := cells.identity(texts.get("name", ""))):
            continue
        figures = {
            field: _figure(texts[key], f"{place}, column {header.cells[keys.index(key)]!r}")
            for key, fields in _COLUMNS.items()
            if not cells.is_placeholder(texts.get(key, ""))
            for field in fields
        }
        if found.setdefault(name, known := ReferenceValues(**figures)) != known:
            raise InputError(f"{place}: {texts['name']!r} stands twice with different figures; remove one")
        if known.lower_bound and known.best_known and known.lower_bound > known.best_known:
            raise InputError(f"{place}: the lower bound is above the best known; mend one of them")
    return found


def _figure(text: str, place: str) -> float:
    value = cells.number(text)
    if value is None or value < 0:
        raise InputError(f"{place}: found {text!r}; write a number from 0, or leave the cell empty")
    if text[-4:-3] in (".", ",") and text[-3:].isdigit() and 0 < len(text[:-4]) <= 3:
        raise InputError(f"{place}: found {text!r}, which has two readings; leave out the thousands mark")
    return float(value)
