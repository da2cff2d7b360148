"""Reading files however they were saved, and writing them so that nothing is lost."""

import codecs
import json
import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from yard_env.errors import InputError
from yard_env.limits import MAX_FILE_BYTES

StrPath = str | os.PathLike[str]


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


def unicode_encoding(data: bytes) -> str:
    """The Unicode encoding that a byte-order mark or the pattern of zero bytes points to."""
    if data.startswith(codecs.BOM_UTF8):
        return "utf-8-sig"
    return json.detect_encoding(data)


def read_text(path: StrPath) -> str:
    """The text of a file in any Unicode encoding, or else in the Western Windows code page."""
    data = read_bytes(path)
    for encoding in (unicode_encoding(data), "cp1252"):
        with suppress(UnicodeDecodeError):
            return data.decode(encoding)
    raise InputError(f"{path}: is not text; save it as UTF-8")


def read_json(path: StrPath) -> Any:
    """The value in a JSON file, with its keys trimmed and in lower case."""

    def tidy(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        found: dict[str, Any] = {}
        for written, value in pairs:
            key = written.strip().lower()
            if key in found:
                raise InputError(f"{path}: the key {key!r} stands twice in one object; remove one")
            found[key] = value
        return found

    try:
        return json.loads(read_text(path), object_pairs_hook=tidy)
    except InputError:
        raise
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise InputError(f"{path}: {place}: not valid JSON ({error.msg}); mend the text there") from None
    except (RecursionError, ValueError):
        raise InputError(f"{path}: is nested too deeply or holds a huge number; check the file") from None


def refuse_overwrite(path: StrPath) -> None:
    """Fail if something is at `path`, so that long work does not begin in vain."""
    if os.path.lexists(path):
        raise InputError(f"{path}: exists already; choose another name, or ask to overwrite it (--force)")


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
        raise InputError(f"{path}: cannot be written ({_reason(error)}); choose another place") from None
    finally:
        with suppress(OSError):
            scratch.unlink()


def write_text(path: StrPath, text: str, *, overwrite: bool = False) -> None:
    """Write UTF-8 text atomically, with its line ends as given."""
    with atomic_path(path, overwrite=overwrite) as scratch:
        scratch.write_bytes(text.encode())


def spreadsheet_safe(cell: object) -> object:
    """A CSV cell that a spreadsheet shows as it is and never runs as a formula."""
    if isinstance(cell, str) and (cell.lstrip().startswith(("=", "+", "-", "@")) or cell[:1] in ("\t", "\r")):
        return f"'{cell}"
    return cell


def _reason(error: Exception) -> str:
    return str(getattr(error, "strerror", None) or error).lower()
