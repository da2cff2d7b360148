"""Choosing an order at the gate: the rule's best few are each rolled out in the same imagined futures.

Arrivals make a roll-out noisy, so it takes many futures to tell close orders apart. An order that is clearly
behind the rule's own is dropped early, which leaves the time to those.
"""

import math

import numpy as np
from numpy.typing import NDArray

from yard_baselines.general.beam import copy_memory
from yard_baselines.general.rollouts import PICK, RollOutSettings, shortlist
from yard_baselines.general.rule import Rule, decide
from yard_env.compiled import Records, by_reference, inner, kernel, record
from yard_env.sim import Memory, Simulation
from yard_env.sim.options import Workspace, count_blockers, estimate, new_workspace, unpack_workspace
from yard_env.sim.port import PortState, is_over, redraw, take_action, unpack

_SETTINGS = RollOutSettings(horizon=8, branches=4, regret=0.3)
"""Here the horizon is a time, in lifts."""
_ROUND = 6
"""After every so many futures, orders are dropped that are behind by more than their standard error."""
_TRIAL = record(
    np.float64,
    "total",  # of what an order cost more than the first pick, in the futures so far
    "squares",  # the same, squared
    "dropped",
)


class Elimination:
    """Rates the orders of one episode."""

    branches = _SETTINGS.branches

    def __init__(self, simulation: Simulation, rule: Rule) -> None:
        self._rule = rule
        self._workspace, self._picks = new_workspace(simulation.records.head), np.zeros(self.branches, PICK)
        self._scratch = (self._workspace, np.zeros(self.branches, _TRIAL), simulation.memory.copy())

    def write_picks(self, memory: Memory, picks: Records) -> int:
        """Write the actions that are worth trying, the one to beat first. Returns how many there are."""
        return _rules_picks(memory, self._rule, _SETTINGS, self._workspace, picks)

    def best_action(self, simulation: Simulation, seeds: NDArray[np.int64]) -> int:
        """The action that does best on average over the futures that these seeds draw. It sees no others.

        Too few futures would mislead more than they tell, so then it is the first pick.
        """
        seeds = seeds if len(seeds) >= 2 * _ROUND else seeds[:0]
        memory = simulation.memory.copy()
        picks = self._picks[: self.write_picks(memory, self._picks)]
        return _best_action(memory, picks, seeds, self._rule, _SETTINGS.horizon, *self._scratch)


@kernel
def _rules_picks(
    memory: Memory, rule: Rule, settings: RollOutSettings, workspace: Memory, picks: Records
) -> int:
    return shortlist(unpack(memory), unpack_workspace(workspace), by_reference(rule), settings, picks)


@kernel
def _best_action(
    memory: Memory,
    picks: Records,
    seeds: NDArray[np.int64],
    rule: Rule,
    horizon: int,
    workspace_memory: Memory,
    trials: Records,
    scratch: Memory,
) -> int:
    yard, workspace, costs = unpack(memory), unpack_workspace(workspace_memory), by_reference(rule)
    count = left = len(picks)
    end = yard.head.tick + horizon * yard.head.handling
    for trial in trials:
        trial.total = trial.squares = trial.dropped = 0
    for done in range(1, len(seeds) + 1):
        if left == 1:
            break
        own = 0.0
        for n, trial in enumerate(trials[:count]):
            if not trial.dropped:
                copy_memory(memory, scratch)
                ahead = unpack(scratch)
                redraw(ahead, seeds[done - 1])
                take_action(ahead, picks[n].action)
                value = _roll_out(ahead, workspace, costs, end) + picks[n].regret
                own = value if n == 0 else own
                trial.total += value - own
                trial.squares += (value - own) ** 2
        if done % _ROUND == 0:
            left = _drop_those_behind(trials[:count], done)
    best = 0
    for n in range(count):
        best = n if trials[n].total < trials[best].total else best
    return picks[best].action


@inner
def _roll_out(yard: PortState, workspace: Workspace, rule: Rule, end: int) -> float:
    """Play on until the tick `end`. Returns the objective that is then promised."""
    while not is_over(yard.head) and yard.head.tick < end:
        take_action(yard, decide(yard, workspace, rule))
    return estimate(yard, workspace, count_blockers(yard, workspace) if yard.head.tours else 0.0)


@inner
def _drop_those_behind(trials: Records, futures: int) -> int:
    """Returns how many are left. The first pick always is."""
    left = 1
    for trial in trials[1:]:
        mean = trial.total / futures
        error = math.sqrt(max(trial.squares / futures - mean**2, 0) / futures)
        trial.dropped = trial.dropped or mean >= error
        left += not trial.dropped
    return left
