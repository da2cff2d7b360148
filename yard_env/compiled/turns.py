"""Processes that share a cache take turns at a kernel, so that one compiles it and the others load it."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

_PATIENCE_SECONDS = 60
"""The process whose turn it is may have been suspended."""
_LOOK_SECONDS = 0.02


@contextmanager
def taking_turns(lock: Path) -> Iterator[None]:
    """Wait until no other process holds this file. Where files cannot be locked, each does its own work."""
    with lock.open("ab") as file:
        _wait_for(file)
        try:
            yield
        finally:
            with suppress(OSError):
                lock.unlink()


def _wait_for(file: BinaryIO) -> None:
    if sys.platform == "win32":
        return
    import fcntl

    deadline = time.monotonic() + _PATIENCE_SECONDS
    while time.monotonic() < deadline:
        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            return
        except BlockingIOError:
            time.sleep(_LOOK_SECONDS)
