"""Compiled kernels on disk: one file each, named by its fingerprint and checked by a checksum.

The contents are numba's own. Its index is not used, because it watches only the function's own file, never
finds a closure over compiled functions again, and would run damaged machine code.
"""

import hashlib
import logging
import os
import pickle
import secrets
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

import numba
from numba.core.bytecode import FunctionIdentity
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.serialize import dumps

from yard_env.base.collector import collector_paused
from yard_env.base.compiling import compiling
from yard_env.base.files import atomic_path
from yard_env.compiled.private.fingerprint import fingerprint, is_importable
from yard_env.compiled.private.linking import restoring
from yard_env.compiled.turns import taking_turns

MOST_BYTES = 256 * 2**20
"""Beyond this size, a folder loses the files that have gone unused for longest."""

_log = logging.getLogger("yard_env")

# The linker tells functions of one name apart by a number, which numba counts from 1 in each process. Two
# closures, or a function before and after an edit, could be cached with the same one and then be mixed up.
next(FunctionIdentity._unique_ids)  # Fails if numba has no such counter any more.
FunctionIdentity._unique_ids = iter(lambda: secrets.randbits(63), None)


class DiskCache(NullCache):
    """The cache of one kernel. Whatever goes wrong here only means that the kernel is compiled anew."""

    def __init__(self, dispatcher: Any) -> None:
        self._dispatcher = dispatcher
        self.until_compiled = ExitStack()
        """The dispatcher closes it when it has compiled a signature, or has failed to."""

    def load_overload(self, signature: Any, target_context: Any) -> Any:
        """What is stored, or what another process is about to store. After None, numba compiles it."""
        file = None
        with self._tolerating("loaded"):
            file = self._file(signature, target_context.codegen())
            if result := _load(file, signature, target_context):
                return result
        self.until_compiled.enter_context(compiling())
        self.until_compiled.enter_context(collector_paused())
        if file:
            with self._tolerating("loaded"):
                self.until_compiled.enter_context(taking_turns(file.with_suffix(".lock")))
                return _load(file, signature, target_context)
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        with self._tolerating("saved"):
            file = self._file(signature, result.codegen)
            holds_addresses = result.library.has_dynamic_globals or result.lifted
            kinds = result.signature.return_type, *result.signature.args
            if file and not holds_addresses and all(map(_survives_pickling, kinds)):
                _write(file, dumps(result._reduce()))
                prune(file.parent)

    @contextmanager
    def _tolerating(self, verb: str) -> Iterator[None]:
        try:
            yield
        except Exception:
            _log.debug("%s could not be %s.", self._dispatcher, verb, exc_info=True)

    def _file(self, signature: Any, codegen: Any) -> Path | None:
        code = self._dispatcher.py_func.__code__
        key = fingerprint(self._dispatcher, signature, processor=codegen.magic_tuple())
        folder = folder_for(code.co_filename)
        return folder / f"{code.co_name.strip('<>')}-{key}.nbc" if key and folder else None


def folder_for(source: str) -> Path | None:
    """The first writable place of `NUMBA_CACHE_DIR`, the source's `__pycache__` and the user's cache."""
    beside = Path(source).parent / "__pycache__" if Path(source).is_file() else None
    users = os.environ.get("XDG_CACHE_HOME") or "~/.cache"
    for place in filter(None, (numba.config.CACHE_DIR, beside, users)):
        with suppress(OSError, RuntimeError):  # The second means that there is no home folder.
            folder = Path(place).expanduser() / "yard-env-kernels"
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
            return folder
    return None


def prune(folder: Path, most_bytes: int = MOST_BYTES) -> None:
    """Keep the most recently used files that fit into `most_bytes`, and delete the others."""
    files = [(file.stat(), file) for file in folder.glob("*.nbc")]
    total = 0
    for status, file in sorted(files, key=lambda pair: -pair[0].st_mtime):
        total += status.st_size
        if total > most_bytes:
            file.unlink(missing_ok=True)


def _survives_pickling(kind: Any) -> bool:
    """Whether another process would find the very same named tuples and enums in this numba type."""
    if hasattr(kind, "instance_class") and not is_importable(kind.instance_class):
        return False
    parts = [kind.type] if isinstance(kind, numba.types.Optional) else getattr(kind, "types", ())
    return all(map(_survives_pickling, parts))


def _load(file: Path | None, signature: Any, context: Any) -> Any:
    if not (file and (contents := _read(file))):
        return None
    context.refresh()
    result = CompileResult._rebuild(restoring(context), *pickle.loads(contents))
    return result if result.signature.args == signature else None  # A reloaded module's classes are new ones.


def _read(file: Path) -> bytes | None:
    """None if the file is missing or damaged."""
    if not file.exists():
        return None
    checksum, _, contents = file.read_bytes().partition(b"\n")
    with suppress(OSError):  # The file may be another user's.
        os.utime(file)
    return contents if checksum == _checksum(file, contents) else None


def _write(file: Path, contents: bytes) -> None:
    with atomic_path(file, overwrite=True) as scratch:
        scratch.write_bytes(_checksum(file, contents) + b"\n" + contents)


def _checksum(file: Path, contents: bytes) -> bytes:
    return hashlib.sha256(file.name.encode() + contents).hexdigest().encode()
