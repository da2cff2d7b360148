"""Minari's writer, in a process of its own, because HDF5 crashes the process in which a write has failed."""

import os
import pickle
import re
import subprocess
import sys
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import chain
from typing import Any, NoReturn

from yard_env.base.errors import YardError


def create_dataset(episodes: Iterable[Any], **arguments: Any) -> None:
    """Call `minari.create_dataset_from_buffers`, and pass it the episodes as they come.

    Raises:
        OSError: The files could not be written. What there is of them is left for the caller to remove.
        YardError: The writer failed for another reason.
    """
    command = [sys.executable, "-P", "-m", __name__]
    pipe = subprocess.PIPE
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL) as writer:
        assert writer.stdin and writer.stdout
        try:
            with suppress(BrokenPipeError), writer.stdin:  # A writer that has ended says why below.
                for message in chain([arguments], episodes):
                    pickle.dump(message, writer.stdin)
            problem = writer.stdout.read().decode(errors="replace")
        except BaseException:  # It must not write on while the caller removes the files.
            writer.kill()
            writer.wait()
            raise
    if writer.returncode == 0:
        return
    if found := re.search(r"(?i)errno\W+(\d+)", problem):  # HDF5 gives the number only in its text.
        raise OSError(int(found[1]), os.strerror(int(found[1])))
    problem = problem or f"exit code {writer.returncode}"
    raise YardError(f"Minari could not write the data set ({problem}); check the free space, and try again")


def _received() -> Iterator[Any]:
    with suppress(EOFError):
        while True:
            yield pickle.load(sys.stdin.buffer)


def _give_up(error: BaseException | None) -> NoReturn:
    """Say why, and end before HDF5 tries to close the file."""
    print(" ".join(f"{type(error).__name__}: {error}".split()), end="", flush=True)
    os._exit(1)


def _main() -> None:
    sys.unraisablehook = lambda event: _give_up(event.exc_value)  # h5py also writes as objects are freed.
    try:
        from minari import create_dataset_from_buffers

        messages = _received()
        arguments = next(messages)
        create_dataset_from_buffers(buffer=messages, **arguments)
    except Exception as error:
        _give_up(error)


if __name__ == "__main__":
    _main()
