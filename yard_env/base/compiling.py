"""What goes on while a kernel is compiled: the wait is explained, and spare cores compile what comes next.

They do so in helper processes, which only fill the cache. If one fails, this process does the work itself.
"""

import logging
import multiprocessing
import os
import pickle
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import cache

from yard_env.base.progress import outermost, showing

Job = Callable[[], object]
"""A function that can be pickled, and that compiles something by using it."""

_MOST_HELPERS = 3
_HELPER = f"import pickle, sys; sys.path = pickle.load(sys.stdin.buffer); import {__name__} as m; m.serve()"


@dataclass
class _Process:
    waiting: dict[int, list[Job]] = field(default_factory=dict)
    """The jobs of each open `compiling_ahead` that no helper has yet."""
    helpers: list[threading.Thread] = field(default_factory=list)
    is_helper: bool = False
    relay: Callable[[], None] | None = None
    seconds: float = 0
    """Spent on compiling so far."""


_this = _Process()


@contextmanager
def compiling() -> Iterator[None]:
    """Around the compilation of a kernel, here or in a process that works for this one."""
    if _this.relay:
        _this.relay()
        yield
        return
    with showing("Compiling") as own:
        own.began -= _this.seconds  # One kernel follows another, and the clock goes on.
        shown = outermost() or own
        if not shown.is_drawn:
            _log_once()
        _start_helpers()
        note = "only the first use needs this" if shown.title == own.title else "compiling for the first use"
        before, shown.note = shown.note, note
        try:
            yield
        finally:
            shown.note, _this.seconds = before, time.monotonic() - own.began


def relay_compiling(relay: Callable[[], None]) -> None:
    """From now on, only call this before a kernel is compiled. Another process does the rest."""
    _this.relay = relay


@contextmanager
def compiling_ahead(jobs: Sequence[Job]) -> Iterator[None]:
    """Give the jobs to helpers as soon as the block has to compile anything, so never with a full cache."""
    if _this.is_helper:  # Whoever it helps does the block first.
        for job in jobs:
            job()
    own = list(jobs)
    _this.waiting[id(own)] = own
    try:
        yield
    finally:
        _this.waiting.pop(id(own), None)


@cache
def _log_once() -> None:
    """Unless the program has set up its logging, this goes to stderr."""
    logging.getLogger("yard_env").warning(
        "yard-env is compiling for its first use, which takes some seconds. Later runs load the result."
    )


def _start_helpers() -> None:
    waiting, _this.waiting = _this.waiting, {}
    jobs = [job for each in waiting.values() for job in each]
    count = min(len(jobs), _spare_cores()) if jobs else 0
    for first in range(count):
        helper = threading.Thread(target=_run_helper, args=[jobs[first::count]], name="helper", daemon=True)
        helper.start()
        _this.helpers.append(helper)


def _spare_cores() -> int:
    """None in a worker process, whose siblings need them, or in a program that has no Python to start."""
    if multiprocessing.parent_process() or getattr(sys, "frozen", False) or not sys.executable:
        return 0
    from joblib import cpu_count  # It knows the limits of a container.

    return min(cpu_count() - 1, _MOST_HELPERS) - sum(helper.is_alive() for helper in _this.helpers)


def _run_helper(jobs: list[Job]) -> None:
    """It is a new Python, and not a copy of this one, so it runs none of the user's script."""
    with (
        suppress(OSError),
        subprocess.Popen(
            [sys.executable, "-P", "-c", _HELPER],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"},
        ) as helper,
    ):
        assert helper.stdin
        helper.stdin.write(pickle.dumps(sys.path) + pickle.dumps(jobs))
        helper.stdin.flush()
        helper.wait()


def serve() -> None:
    """The program of a helper. It ends with its parent, whose end closes the pipe."""

    def end_with_parent() -> None:
        sys.stdin.buffer.read()
        os._exit(0)

    _this.is_helper, _this.relay = True, lambda: None
    try:
        jobs = pickle.load(sys.stdin.buffer)
        threading.Thread(target=end_with_parent, daemon=True).start()
        for job in jobs:
            with suppress(Exception):  # The parent will meet the same error, and report it.
                job()
    finally:
        os._exit(0)  # Python would wait for the thread that reads.
