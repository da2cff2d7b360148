"""Stepping the rows of a batch on several threads. Compiled code releases the GIL, so they run at once."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from functools import cache

from yard_env.base.limits import MAX_THREADS


def share_rows(work: Callable[[int, int], None], rows: int, threads: int) -> None:
    """Call `work(first, stop)` on each of so many threads, this one among them, for a share of the rows."""
    cuts = [rows * n // threads for n in range(threads + 1)]
    others = [_pool(os.getpid()).submit(work, *cuts[n : n + 2]) for n in range(1, threads)]
    try:
        work(*cuts[:2])
    finally:
        wait(others)
    for other in others:
        other.result()


@cache
def _pool(process: int) -> ThreadPoolExecutor:
    """A forked process has none of its parent's threads, so each process has a pool of its own."""
    return ThreadPoolExecutor(MAX_THREADS, "yard-env")
