"""Stepping the rows of a batch on several threads. Compiled code releases the GIL, so they run at once.

A step of a whole batch takes under a millisecond, of which `ThreadPoolExecutor` would spend a tenth.
"""

import os
from collections.abc import Callable
from functools import cache
from queue import SimpleQueue
from threading import Thread

Work = Callable[[int, int], None]
"""Steps the rows from `first` to `stop`."""
_Outcomes = SimpleQueue[BaseException | None]
_Jobs = SimpleQueue[tuple[Work, int, int, _Outcomes]]

_HEAD_START = 0.06
"""The caller's thread needs no waking, so it takes this much more than an even share."""


def share_rows(work: Work, rows: int, threads: int) -> None:
    """Call `work` on each of so many threads, this one among them, for a share of the rows."""
    own, outcomes = int(rows * (1 + _HEAD_START) / threads), _Outcomes()
    cuts = [own + (rows - own) * n // (threads - 1) for n in range(threads)]
    for n in range(threads - 1):
        _jobs_of(os.getpid(), n).put((work, cuts[n], cuts[n + 1], outcomes))
    try:
        work(0, own)
    finally:
        errors = [outcomes.get() for _ in range(threads - 1)]
    for error in filter(None, errors):
        raise error


@cache
def _jobs_of(process: int, worker: int) -> _Jobs:
    """Start a worker. A forked process has none of its parent's threads, so each process has its own."""
    jobs = _Jobs()
    Thread(target=_serve, args=(jobs,), name=f"yard-env-{worker}", daemon=True).start()
    return jobs


def _serve(jobs: _Jobs) -> None:
    while True:
        _do(*jobs.get())  # The call keeps nothing, so an idle worker holds no batch in memory.


def _do(work: Work, first: int, stop: int, outcomes: _Outcomes) -> None:
    try:
        work(first, stop)
    except BaseException as error:  # The caller raises it.
        outcomes.put(error)
    else:
        outcomes.put(None)
