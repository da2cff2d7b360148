"""The text of a file that does not say which code page it is in."""

import re
from collections.abc import Callable

import charset_normalizer

from yard_env.base.errors import InputError
from yard_env.base.files import StrPath, decode
from yard_env.spreadsheets.cells import tidy

_GUESSED = [*(f"cp{page}" for page in (1252, 1250, 1251, 1253, 1255, 1256, 874, 932, 949, 950)), "gb18030"]
_RECOGNISED = [*_GUESSED, "cp1254", "cp1258"]  # Too like cp1252 to be told by anything but known words.


def text_of(
    path: StrPath, data: bytes, encoding: str | None, expected: Callable[[str], object]
) -> tuple[str, str | None]:
    """The text, and the encoding if it had to be guessed."""
    decoded = decode(data)
    if decoded and "cp1252" not in decoded[1]:
        return decoded[0], None
    if encoding is not None:
        try:
            return data.decode(encoding), None
        except (LookupError, ValueError):
            raise InputError(f"{path}: cannot be read as {encoding!r}; give another `encoding=`") from None
    if not decoded and (b"\0\0" in data[:1024] or data.startswith((b"%PDF", b"\xff\xfe", b"\xfe\xff"))):
        raise InputError(f"{path}: is damaged, or neither text nor a workbook; save it again as CSV or xlsx")
    cells = [cell for cell in dict.fromkeys(re.split(rb'[,;\t\r\n"]', data[: 2**20])) if not cell.isascii()]
    page = _recognised(cells[:200], expected)
    if decoded and page in (None, "cp1252"):
        return decoded
    if page is None:
        best = charset_normalizer.from_bytes(b" ".join(cells), cp_isolation=_GUESSED).best()
        page = best.encoding if best else "cp1252"
    return data.decode(page, "replace"), page


def _recognised(cells: list[bytes], expected: Callable[[str], object]) -> str | None:
    """The code page in which the most cells are expected ones, if any is."""

    def score(page: str) -> int:
        texts = (tidy(cell.decode(page, "replace")) for cell in cells)
        return sum(bool(expected(text)) for text in texts if "\ufffd" not in text)

    return best if score(best := max(_RECOGNISED, key=score)) else None
