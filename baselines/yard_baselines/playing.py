"""Long episodes of compiled rules, cut into runs between which Ctrl-C works and progress is told."""

import math
import time
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from yard_env.base.progress import report
from yard_env.compiled import Record

_MOST_AT_ONCE = 4096
_SECONDS_AT_ONCE = 0.05

Actions = NDArray[np.int64]


def all_actions(
    play: Callable[[Actions], int], head: Record, deadline: float = math.inf, first_run: int = _MOST_AT_ONCE
) -> Actions:
    """What `play` writes, run after run, until it leaves room or the deadline has passed.

    `head` is that of the memory that it plays. An action can take a microsecond or, in a very wide bay, many
    milliseconds, so each run is as long as the pace of the one before allows.
    """
    runs, size = [np.empty(0, np.int64)], first_run
    while (began := time.perf_counter()) < deadline:
        actions = np.empty(size, np.int64)
        runs.append(actions[: play(actions)])
        if len(runs[-1]) < size:
            break
        report_claims(head)
        affordable = size * _SECONDS_AT_ONCE / (time.perf_counter() - began + 1e-9)
        size = int(min(max(affordable, 1), 8 * size, _MOST_AT_ONCE))
    return np.concatenate(runs)


def report_claims(head: Record) -> None:
    report(1 - head.unclaimed / head.containers)
