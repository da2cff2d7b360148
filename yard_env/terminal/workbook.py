"""Tables as an Excel workbook, ready to print, in which text stays text."""

import io
import re
from collections.abc import Mapping, Sequence
from datetime import datetime

from yard_env.base.errors import require_extra

_NOT_IN_A_TITLE = re.compile(r"[][:*?/\\']")
_LONGEST_TITLE = 31


def require_writer() -> None:
    require_extra("xlsx", "writing a workbook", "xlsxwriter")


def workbook_bytes(header: Sequence[str], sheets: Mapping[str, Sequence[Sequence[object]]]) -> bytes:
    """A sheet for each title; they must begin differently. The same rows give the same bytes."""
    require_writer()
    from xlsxwriter import Workbook

    data = io.BytesIO()
    with Workbook(data, {"in_memory": True}) as book:
        book.set_properties({"created": datetime(2000, 1, 1)})
        bold, left = book.add_format({"bold": True, "bottom": 1}), book.add_format({"align": "left"})
        for title, rows in sheets.items():
            sheet = book.add_worksheet(_NOT_IN_A_TITLE.sub(" ", title)[:_LONGEST_TITLE])
            sheet.write_row(0, 0, header, bold)
            for number, row in enumerate(rows, 1):
                for column, cell in enumerate(row):
                    if isinstance(cell, str) and cell:
                        sheet.write_string(number, column, cell)
                    elif isinstance(cell, int | float):
                        sheet.write_number(number, column, cell, left)
            sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
            sheet.autofit()
            sheet.freeze_panes(1, 0)
            sheet.repeat_rows(0)
            sheet.set_landscape()
            sheet.fit_to_pages(1, 0)
            sheet.set_header("&L&A&RPage &P of &N")
    return data.getvalue()
