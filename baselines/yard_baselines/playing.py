"""Long episodes of compiled rules, cut into runs between which Ctrl-C works and progress is told."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from yard_env.base.progress import report
from yard_env.compiled import Record

_ACTIONS_AT_ONCE = 4096

Actions = NDArray[np.int64]


def all_actions(play: Callable[[Actions], int], head: Record) -> Actions:
    """What `play` writes, run after run, until it leaves room. `head` is that of the block that it plays."""
    runs: list[Actions] = []
    while True:
        actions = np.empty(_ACTIONS_AT_ONCE, np.int64)
        runs.append(actions[: play(actions)])
        if len(runs[-1]) < _ACTIONS_AT_ONCE:
            return np.concatenate(runs)
        report_claims(head)


def report_claims(head: Record) -> None:
    report(1 - head.unclaimed / head.containers)
