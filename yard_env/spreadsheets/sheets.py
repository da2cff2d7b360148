"""From a file to rows of text, whatever its format, encoding and separator."""

import csv
import io
import re
import zipfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

from yard_env.base.errors import InputError, YardError, require_extra, suggest
from yard_env.base.files import StrPath, read_bytes
from yard_env.base.limits import MAX_FILE_BYTES
from yard_env.spreadsheets.cells import identity, tidy
from yard_env.spreadsheets.code_pages import text_of

MAX_ROWS = 250_000
MAX_CELLS = 20_000_000
MAX_UNPACKED_BYTES = 4 * MAX_FILE_BYTES

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_SEPARATORS = ",;\t|"
_SEPARATOR_LINE = re.compile(r'"?sep=(.)"?[,;\t ]*(?=[\r\n])', re.IGNORECASE)
_NO_TABLES = {
    "an EDIFACT message": re.compile(r"\s*(UNA.{6}\s*UN[BH]|UN[BH]\+)", re.DOTALL),
    "an X12 message": re.compile(r"\s*ISA\*"),
    "XML or a web page": re.compile(r"\s*<(\?xml|!doctype|html|table)", re.IGNORECASE),
    "JSON": re.compile(r'\s*(\[\s*)?\{\s*"'),
}
_FILLED_CELL = re.compile(rb'<(?:\w+:)?c\s[^<>]*?\br="([A-Z]{1,7})([0-9]{1,10})"[^<>]*(?<!/)>')


class Row(NamedTuple):
    """A row that is not empty, with its number as a spreadsheet shows it."""

    number: int
    cells: list[str]


@dataclass(frozen=True)
class Sheet:
    """A sheet of a workbook, or a text file as one separator would split it."""

    path: StrPath
    records: Callable[[], Iterable[Sequence[object]]]
    name: str | None = None
    guessed_encoding: str | None = None

    def __str__(self) -> str:
        if self.guessed_encoding:
            return f"{self.path} (read as {self.guessed_encoding}; `encoding=` changes that)"
        return str(self.path) if self.name is None else f"{self.path}, sheet {self.name!r}"

    def rows(self) -> Iterator[Row]:
        """The rows that hold anything, with their cells tidied."""
        rows = cells = 0
        for number, record in enumerate(self.records(), 1):
            rows, cells = rows + any(record), cells + len(record)
            if rows > MAX_ROWS or cells > MAX_CELLS:
                raise _too_large(self)
            if any(tidied := [tidy(cell) if cell != "" else "" for cell in record]):
                yield Row(number, tidied)


def open_sheets(
    path: StrPath, sheet: str | None, encoding: str | None, expected: Callable[[str], object]
) -> list[Sheet]:
    """Every place in the file where the table may be. The content, not the suffix, tells the format.

    `expected` knows some cells that the file may hold, which help to tell its code page.
    """
    data = read_bytes(path)
    if data.startswith((_ZIP, _OLD_EXCEL)):
        return _workbook_sheets(path, data, sheet)
    text, guessed = text_of(path, data, encoding, expected)
    for kind, start in _NO_TABLES.items():
        if start.match(text):
            raise InputError(f"{path}: is {kind}, not a table; export the list as CSV or xlsx")
    separators = _SEPARATORS
    if declared := _SEPARATOR_LINE.match(text):
        separators, text = declared[1].replace('"', "") + separators, text[declared.end() :]
    return [Sheet(path, partial(_records, path, text, mark), None, guessed) for mark in separators]


def _records(path: StrPath, text: str, separator: str) -> Iterator[list[str]]:
    """The records of a text file. From a misplaced quote on, each line stands alone, so none is swallowed."""
    lines = io.StringIO(text, newline=None)
    split = partial(csv.reader, delimiter=separator, skipinitialspace=separator != " ")
    done = 0
    try:
        for record in split(lines, strict=True):
            done = lines.tell()
            yield record
    except csv.Error:
        lines.seek(done)
        try:
            yield from (next(split([line]), []) for line in lines)
        except csv.Error as error:
            raise InputError(f"{path}: is not a table ({error}); save it again as CSV or xlsx") from None


def _workbook_sheets(path: StrPath, data: bytes, wanted: str | None) -> list[Sheet]:
    require_extra("xlsx", f"{path}: reading a workbook", "python_calamine")
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    with _reading_workbook(path):
        if data.startswith(_ZIP):
            _check_unpacked_size(path, data)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    if wanted is None:
        names = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]
    elif not (names := [s.name for s in sheets if identity(tidy(s.name)) == identity(tidy(wanted))]):
        raise InputError(f"{path}: has no sheet {wanted!r}; {suggest(wanted, book.sheet_names)}")
    if not names:
        raise InputError(f"{path}: has no visible sheet; name a hidden one with `sheet=`")
    return [Sheet(path, partial(_sheet_records, path, book, name), name) for name in names]


def _sheet_records(path: StrPath, book: Any, name: str) -> list[list[object]]:
    """The cells of a sheet. A value in cells that are merged downwards counts for each of their rows."""
    with _reading_workbook(path):
        sheet = book.get_sheet_by_name(name)
        records: list[list[object]] = sheet.to_python(skip_empty_area=False)
        merged = sheet.merged_cell_ranges or ()
    for (top, left), (bottom, _) in merged:
        for record in records[top + 1 : bottom + 1]:
            record[left : left + 1] = records[top][left : left + 1]
    return records


def _check_unpacked_size(path: StrPath, data: bytes) -> None:
    """Refuse what would fill the memory: the reader sets aside every cell up to the farthest one."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise _too_large(path)
        for part in archive.namelist():
            height = width = 0
            for cell in _FILLED_CELL.finditer(archive.read(part)):
                column = sum((letter - 64) * 26**place for place, letter in enumerate(reversed(cell[1])))
                height, width = max(height, int(cell[2])), max(width, column)
            if height * width > MAX_CELLS:
                raise _too_large(path)


@contextmanager
def _reading_workbook(path: StrPath) -> Iterator[None]:
    try:
        yield
    except (YardError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # The reader's panics are not `Exception`s.
        cure = "save it again as xlsx or CSV, without a password"
        raise InputError(f"{path}: is damaged, locked or not a workbook; {cure}") from None


def _too_large(source: object) -> InputError:
    return InputError(
        f"{source}: is over the limit of {MAX_ROWS:,} rows, {MAX_CELLS:,} cells or "
        f"{MAX_UNPACKED_BYTES // 2**20} MB unpacked; keep only the rows and columns that are needed"
    )
