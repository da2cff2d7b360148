"""Finished trials on disk, a line each, so that a killed comparison can resume."""

import json
import os
from contextlib import suppress
from pathlib import Path

from yard_bench.comparison.records import Outcome
from yard_env import InputError
from yard_env.base.files import StrPath, append_bytes

_HEADER = b'{"format": "yard-journal/1"}\n'


class Journal:
    """Outcomes by their trials' keys. Without a path they are only held in memory."""

    def __init__(self, path: StrPath | None) -> None:
        self._path = None if path is None else Path(path)
        self.outcomes: dict[str, Outcome] = {}
        self._prefix = _HEADER
        if self._path and os.path.lexists(self._path):
            try:
                self._read(self._path)
            except OSError as error:
                raise InputError(f"{path}: cannot be read ({error.strerror}); remove it") from None

    def add(self, key: str, outcome: Outcome) -> None:
        """Record an outcome at once."""
        self.outcomes[key] = outcome
        if self._path is None:
            return
        line = json.dumps({"key": key, **outcome.model_dump(mode="json", exclude_none=True)})
        append_bytes(self._path, self._prefix + line.encode() + b"\n")
        self._prefix = b""

    def _read(self, path: Path) -> None:
        with path.open("rb") as file:
            line = file.read(len(_HEADER))
            if not _HEADER.startswith(line):
                raise InputError(f"{path}: is not a journal that this version wrote; move it away")
            self._prefix = _HEADER.removeprefix(line)
            for line in file:
                # A kill may have cut the last line short. That trial is run again.
                self._prefix = b"" if line.endswith(b"\n") else b"\n"
                with suppress(ValueError, KeyError, TypeError, AttributeError):
                    fields = json.loads(line)
                    key = fields.pop("key")
                    self.outcomes[key] = Outcome.from_dict(fields)
