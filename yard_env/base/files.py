"""Reading files however they were saved, and writing them so that nothing is lost."""

import codecs
import csv
import errno
import io
import json
import os
import re
import secrets
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

from yard_env.base.errors import DiskFullError, InputError
from yard_env.base.limits import MAX_FILE_BYTES

StrPath = str | os.PathLike[str]

NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)

_STRAY_BYTE = re.compile("[\udc80-\udcff]")
# Western words have an accent here and there; other scripts fill whole words with high bytes.
_NOT_WESTERN = re.compile(rb"[\x81\x83\x8d\x8f\x90\x9d]|[\x80-\x9f\xa1-\xff]{3}")


def read_bytes(path: StrPath) -> bytes:
    """The content of a file that is within the size limit."""
    try:
        with Path(path).open("rb") as file:
            data = file.read(MAX_FILE_BYTES + 1)
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: cannot be read ({_reason(error)}); check the path") from None
    if len(data) > MAX_FILE_BYTES:
        raise InputError(f"{path}: is over the limit of {MAX_FILE_BYTES // 2**20} MB; use a smaller file")
    return data


def files_under(folder: Path) -> list[Path]:
    """The files in a folder and in its sub-folders, in order of their paths. Hidden ones do not count."""
    found = []
    for parent, folders, names in os.walk(folder):
        folders[:] = [name for name in folders if not name.startswith(".")]
        found += [Path(parent, name) for name in names if not name.startswith(".")]
    return sorted(filter(os.path.isfile, found))


def decode(data: bytes) -> tuple[str, str] | None:
    """The text and its encoding, if that is Unicode or looks like the Western Windows code page."""
    encoding = json.detect_encoding(data)
    with suppress(UnicodeDecodeError):
        return data.decode(encoding), encoding
    if not encoding.startswith("utf-8"):
        return None
    # A UTF-8 file that an older program has edited holds a few single-byte letters among its own.
    text = data.decode("utf-8-sig", "surrogateescape")
    mended, strays = _STRAY_BYTE.subn(
        lambda byte: bytes([ord(byte[0]) & 0xFF]).decode("cp1252", "replace"), text
    )
    if len(mended) - len(mended.encode("ascii", "ignore")) >= 2 * strays:
        return mended, "utf-8 mixed with cp1252"
    data = data.removeprefix(codecs.BOM_UTF8)
    return None if _NOT_WESTERN.search(data) else (data.decode("cp1252"), "cp1252")


def read_text(path: StrPath) -> str:
    """The text of a file in any Unicode encoding, or else in the Western Windows code page."""
    decoded = decode(read_bytes(path))
    if decoded is None:
        raise InputError(f"{path}: is not text in an encoding that can be told; save it as UTF-8")
    return decoded[0]


def read_json(path: StrPath) -> Any:
    """The value in a JSON file, with its keys trimmed and in lower case and its accents in one form."""

    def tidy(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        found: dict[str, Any] = {}
        for written, value in pairs:
            key = written.strip().lower()
            if key in found:
                raise InputError(f"{path}: the key {key!r} stands twice in one object; remove one")
            found[key] = unicodedata.normalize("NFC", value) if isinstance(value, str) else value
        return found

    try:
        return json.loads(read_text(path), object_pairs_hook=tidy)
    except InputError:
        raise
    except json.JSONDecodeError as error:
        raise InputError(f"{path}: {_json_problem(error)}") from None
    except (RecursionError, ValueError):
        raise InputError(f"{path}: is nested too deeply or holds a huge number; check the file") from None


def _json_problem(error: json.JSONDecodeError) -> str:
    before, after = error.doc[: error.pos].strip(), error.doc[error.pos :].strip()
    if not before and not after:
        return "is empty; save it again"
    if not after:
        cure = "the file is cut short, so save it again"
    elif before.endswith(",") and after[0] in "]}":
        cure = "remove the comma after the last item"
    else:
        cure = f"mend or remove {after.splitlines()[0][:20]!r}"
    return f"line {error.lineno}, column {error.colno}: not valid JSON ({error.msg}); {cure}"


def refuse_overwrite(path: StrPath) -> None:
    """Fail if something is at `path`, so that long work does not begin in vain."""
    if os.path.lexists(path):
        raise InputError(f"{path}: exists already; choose another name, or replace it with `overwrite=True`")


def unwritable(place: object, error: OSError, cure: str = "choose another place") -> InputError:
    """The error to raise for a write that has failed."""
    problem = f"{place}: cannot be written ({_reason(error)})"
    if error.errno in NO_ROOM:
        return DiskFullError(f"{problem}; free some space, or {cure}")
    return InputError(f"{problem}; {cure}")


@contextmanager
def atomic_path(path: StrPath, *, overwrite: bool = False) -> Iterator[Path]:
    """A scratch path, with the same suffix, that becomes `path` only if the block succeeds."""
    target = Path(path)
    if not overwrite:
        refuse_overwrite(target)
    scratch = target.parent / f".{secrets.token_hex(6)}{target.suffix}"
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        yield scratch
        scratch.replace(target)
    except OSError as error:
        raise unwritable(path, error) from None
    finally:
        with suppress(OSError):
            scratch.unlink()


def write_text(path: StrPath, text: str, *, overwrite: bool = False) -> None:
    """Write UTF-8 text atomically, with its line ends as given."""
    write_files([(path, text.encode())], overwrite=overwrite)


def write_files(contents: Iterable[tuple[StrPath, bytes]], *, overwrite: bool = False) -> None:
    """Write several files atomically. None takes its name until all have been written."""
    with ExitStack() as together:
        for path, content in contents:
            together.enter_context(atomic_path(path, overwrite=overwrite)).write_bytes(content)


def append_bytes(path: Path, content: bytes) -> None:
    """Add to the end of a file, which may be new. If not all of it fits, the file stays as it was."""
    size = None
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("ab") as file:
            size = file.tell()
            file.write(content)
    except OSError as error:
        with suppress(OSError):
            if size == 0:
                path.unlink()
            elif size is not None:
                os.truncate(path, size)
        raise unwritable(path, error) from None


def csv_text(header: Sequence[str], rows: Iterable[Iterable[object]]) -> str:
    """CSV that a spreadsheet shows as it is, and in which it runs no cell as a formula."""
    buffer = io.StringIO()
    csv.writer(buffer).writerows([header, *(map(_formula_escaped, row) for row in rows)])
    text = buffer.getvalue()
    # Excel takes a CSV file for UTF-8 only if it begins with a byte-order mark.
    return text if text.isascii() else "\ufeff" + text


def _formula_escaped(cell: object) -> object:
    if isinstance(cell, str) and (cell.lstrip().startswith(("=", "+", "-", "@")) or cell[:1] in ("\t", "\r")):
        return f"'{cell}"
    return cell


def _reason(error: Exception) -> str:
    return str(getattr(error, "strerror", None) or error).lower()
