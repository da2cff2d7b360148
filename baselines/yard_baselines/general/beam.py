"""A beam search over a port's decisions, as wide as its effort allows. A *guide* makes the children."""

import math
import time
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from yard_env.compiled import Record, Records, inner, part_of, record
from yard_env.sim import Memory, Simulation

STEPS = 8
"""The most actions from a parent to its child."""
CHILD = record(
    parent=np.int64,  # its row in the level before
    unclaimed=np.int64,  # the containers that no crane has claimed yet
    over=np.int64,  # whether the episode has ended
    steps=np.int64,  # how many of `actions` are in use
    actions=(np.int32, (STEPS,)),  # those that lead to it from its parent
    key=np.uint64,  # of children with the same key, only the best goes on
    value=np.float64,  # the objective that it promises
    regret=np.float64,  # how much worse than the best its guide thought this choice, in the same unit
)
_FADE = 0.9
"""How much of a parent's regret its children keep."""
_MOST_BYTES, _MOST_WIDTH = 2**26, 2048


class Trajectory(NamedTuple):
    """The actions of a whole episode, and its objective."""

    objective: float
    actions: list[int]


class Expander(Protocol):
    branches: int
    """The most children of one state."""

    def expand(self, parents: Memory, rows: NDArray[np.int64], states: Memory, children: Records) -> int:
        """Write the children of some rows of `parents` into `states` and `children`. Returns how many."""


class Guide(Expander, Protocol):
    def finish(self, start: Simulation) -> Trajectory:
        """The rest of an episode, without search."""


class BeamWidth:
    """Chooses each level's width: by the clock if there is a deadline, and at most `width`."""

    def __init__(self, width: float, deadline: float) -> None:
        self._width, self.deadline = min(width, _MOST_WIDTH), deadline
        self._began, self._spent, self._levels, self._first = time.perf_counter(), 0, 0, 0

    @property
    def most(self) -> int:
        return max(int(self._width), 1)

    def next_width(self, width: int, unclaimed: int) -> int:
        """Given the width of the level that has just been expanded."""
        self._spent, self._levels, self._first = (
            self._spent + width,
            self._levels + 1,
            self._first or unclaimed,
        )
        if self.deadline == math.inf:
            return self.most
        now = time.perf_counter()
        levels_left = (unclaimed + 2) * (self._levels + 15) / (self._first - unclaimed + 10)
        affordable = (self.deadline - now) / (levels_left * (now - self._began + 1e-9) / self._spent)
        return int(min(max(affordable, 1), 4 * width, self.most))


def search(start: Simulation, guide: Guide, widths: BeamWidth) -> Trajectory:
    """The best rest of an episode that the beam finds. At the deadline, the guide finishes its best state."""
    best, begun = beam_search(start.memory, guide, widths)
    if begun is None:
        return best
    rest = guide.finish(start.copy().run(begun))
    return min(best, Trajectory(rest.objective, begun + rest.actions))


def beam_search(root: Memory, guide: Expander, widths: BeamWidth) -> tuple[Trajectory, list[int] | None]:
    """The best trajectory that has ended, and if the deadline came first, the actions to the best state."""
    width = min(widths.most, max(_MOST_BYTES // (guide.branches * len(root)), 1))
    parents, states = np.zeros((2, width * guide.branches, len(root)), np.uint8)
    parents[0], rows, regrets = root, np.zeros(1, np.int64), np.zeros(1)
    children, levels, best = np.zeros(len(states), CHILD), [], Trajectory(math.inf, [])
    while len(rows) and time.perf_counter() < widths.deadline:
        level = children[: guide.expand(parents, rows, states, children)].copy()
        levels.append(level)
        regrets = _FADE * regrets[level["parent"]] + level["regret"]
        order = np.argsort(level["value"] + regrets, kind="stable")
        over = level["over"][order] > 0
        for row in order[over]:
            if level["value"][row] < best.objective:
                best = Trajectory(float(level["value"][row]), _actions_to(levels, row))
        order = order[~over]
        firsts = np.sort(np.unique(level["key"][order], return_index=True)[1])
        rows = order[firsts[: min(widths.next_width(len(rows), int(level["unclaimed"].min())), width)]]
        parents, states = states, parents
    return best, _actions_to(levels, rows[0]) if len(rows) else None


def _actions_to(levels: list[Records], row: Any) -> list[int]:
    backwards = []
    for level in reversed(levels):
        child = level[row]
        backwards += child["actions"][: child["steps"]].tolist()[::-1]
        row = child["parent"]
    return backwards[::-1]


@inner
def copy_memory(source: Memory, target: Memory) -> None:
    words = len(source) // 8
    old, new = part_of(source, 0, words, np.int64), part_of(target, 0, words, np.int64)
    for index in range(words):
        new[index] = old[index]


@inner
def note_step(child: Record, action: int) -> None:
    child.actions[child.steps] = action
    child.steps += 1
