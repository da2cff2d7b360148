"""Lower bounds, best known objectives and other methods' results, from a spreadsheet."""

import difflib
import sys
from collections.abc import Collection
from typing import NamedTuple

from yard_bench.comparison.layout import printable
from yard_env import InputError, Instance
from yard_env.base.errors import suggest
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
UNITS = {"ticks": None, "seconds": 1, "minutes": 60}
"""What a file's figures may be in, with the seconds that each unit has."""
MAX_METHODS = 32


class ReferenceValues(NamedTuple):
    """What is known of a yard's least objective."""

    lower_bound: float | None = None
    best_known: float | None = None
    reported: tuple[tuple[str, float], ...] = ()
    """What other methods reached, by the heading of their column."""
    unit: str | None = None
    """What the file's figures were taken to be in, if a tick's length is known. These are in ticks."""

    def in_ticks(self, instance: Instance, unit: str | None) -> "ReferenceValues":
        """The figures of a file in `unit`: by default seconds, if the makespan can be given in them."""
        if unit is not None and (unit := str(unit).strip().lower()) not in UNITS:
            raise InputError(f"reference_unit: found {unit!r}; {suggest(unit, UNITS)}")
        if instance.tick_seconds is None:
            if unit in (None, "ticks"):
                return self
            raise InputError(
                f"reference_unit: found {unit!r}, but {instance.name!r} does not say how long a tick is; "
                "give that yard tick_seconds, or write the reference in ticks"
            )
        unit = unit or ("ticks" if instance.quay or instance.gate else "seconds")
        ticks = seconds / instance.tick_seconds if (seconds := UNITS[unit]) else 1
        # Rounding keeps 4520.4 s at 45,204 ticks, where a hair more would be a false bound.
        bound, best = (each and round(each * ticks, 6) for each in (self.lower_bound, self.best_known))
        reported = tuple((method, round(figure * ticks, 6)) for method, figure in self.reported)
        return ReferenceValues(bound, best, reported, unit)


def read_reference(path: StrPath, names: Collection[str] = ()) -> dict[str, ReferenceValues]:
    """The rows of a table with the columns name, and lower_bound, best_known or optimum, by folded name.

    Each of `names` must have a row; or, if the table has other methods' results and so says which yards
    are to be compared, one of them. They also tell the code page, if the file is not in Unicode.
    """
    wanted = {cells.identity(name): name for name in names}
    sheet, header, rows = _find_table(
        open_sheets(path, None, None, lambda text: cells.identity(text) in wanted)
    )
    found = _read_rows(path, header, rows, wanted)
    missing = [key for key in wanted if key not in found]
    if missing and not any(known.reported for known in found.values()):
        cure = "add one, even with empty figures"
        if sheet.guessed_encoding:
            cure += f"; or, as the file was read as {sheet.guessed_encoding}, save it as UTF-8"
        raise InputError(f"{path}: has no row named {wanted[missing[0]]!r}; {cure}")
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


def _read_rows(
    path: StrPath, header: Row, rows: list[Row], wanted: Collection[str]
) -> dict[str, ReferenceValues]:
    keys = [cells.keyword(cell) for cell in header.cells]
    found: dict[str, ReferenceValues] = {}
    named_rows: dict[str, Row] = {}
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
        known = ReferenceValues(figures.get("lower_bound"), figures.get("best_known"))
        if found.setdefault(name, known) != known:
            raise InputError(f"{place}: {texts['name']!r} stands twice with different figures; remove one")
        if known.lower_bound and known.best_known and known.lower_bound > known.best_known:
            raise InputError(f"{place}: the lower bound is above the best known; mend one of them")
        if name in wanted or not wanted:  # Another row, such as one of totals, says nothing of a column.
            named_rows.setdefault(name, row)
    methods: dict[str, dict[str, float]] = {}
    for column, (heading, key) in enumerate(zip(header.cells, keys, strict=True)):
        if heading and key not in ("name", *_COLUMNS):
            texts = {name: "".join(row.cells[column : column + 1]) for name, row in named_rows.items()}
            if results := _results(f"{path}: column {heading!r}", texts, found):
                methods.setdefault(printable(heading), results)
    if len(methods) > MAX_METHODS:
        raise InputError(f"{path}: has the results of {len(methods)} methods; keep at most {MAX_METHODS}")
    return {
        name: known._replace(
            reported=tuple((each, own[name]) for each, own in methods.items() if name in own)
        )
        for name, known in found.items()
    }


def _results(place: str, texts: dict[str, str], known: dict[str, ReferenceValues]) -> dict[str, float]:
    """A further column's figures by yard, if they can be a method's. Notes and sizes cannot."""
    texts = {name: text for name, text in texts.items() if not cells.is_placeholder(text)}
    if all(cells.number(text) is None for text in texts.values()):
        return {}
    try:
        figures = {name: _figure(text, place) for name, text in texts.items()}
    except InputError as error:
        print(f"Passing over {error}", file=sys.stderr)
        return {}
    for name, figure in figures.items():
        if figure < (known[name].lower_bound or known[name].best_known or 0):
            print(f"Passing over {place}: {texts[name]} is too low to be a result on {name}", file=sys.stderr)
            return {}
    return figures


def _figure(text: str, place: str) -> float:
    value = cells.number(text)
    if value is None or value < 0:
        raise InputError(f"{place}: found {text!r}; write a number from 0, or leave the cell empty")
    if text[-4:-3] in (".", ",") and text[-3:].isdigit() and 0 < len(text[:-4]) <= 3:
        raise InputError(f"{place}: found {text!r}, which has two readings; leave out the thousands mark")
    return float(value)
