"""The `sweep` and `sweep-search` policies."""

import itertools
import time
from functools import partial

import numpy as np
from numpy.typing import NDArray

from yard_baselines.budget import deadline_for
from yard_baselines.coverage import require_known
from yard_baselines.plain.sweep.dispatch import play
from yard_baselines.plain.sweep.workspace import Weights, new_workspace
from yard_baselines.planner import Planner
from yard_baselines.playing import all_actions
from yard_baselines.policy import Policy
from yard_env import Instance, Schedule, YardEnv
from yard_env.base import limits
from yard_env.base.arguments import checked_seed, whole
from yard_env.sim import Simulation, simulation_of, weighed
from yard_env.sim.plain import unpack

_WEIGHTS = Weights()
_NO_ERRORS = np.zeros(limits.MAX_SUB_TOURS + 1, np.uint64)
_USUAL_SWEEPS, _USUAL_LIFTS = 2_400, 1_200_000
"""Without a limit, as many sweeps as hold this many lifts by two cranes, up to that many: about a second."""


class Sweep(Policy):
    """The policy `sweep`, our best rule for the thesis's problems. It does not simulate ahead.

    It cuts each type's stock into zones of equal work, one for each crane. A crane takes its share of a
    sub-tour from its zone in one sweep, leaves the rest in one piece, and parks early for the next sub-tour.
    """

    def act(self, env: YardEnv) -> int:
        simulation, action = simulation_of(env), np.zeros(1, np.int64)
        require_known("sweep", simulation.instance)
        play(simulation.memory.copy(), new_workspace(simulation, _WEIGHTS, _NO_ERRORS), action)
        return int(action[0])

    def solve(self, instance: Instance, *, seed: int = 0, time_limit: float | None = None) -> Schedule:
        if type(self).act is not Sweep.act:  # A subclass has a rule of its own.
            return super().solve(instance, seed=seed, time_limit=time_limit)
        require_known("sweep", instance)
        simulation = Simulation(instance, seed)
        return simulation.run(sweep(simulation)[1]).schedule()


class SweepSearch(Planner):
    """The policy `sweep-search`, which plays `Sweep` many times with noisy costs and keeps the best.

    The first sweep has no noise, so the plan is never worse than that of `Sweep`. Each later one keeps the
    noise of the best so far, except in a few sub-tours.

    Args:
        sweeps: How many sweeps to play. A time limit may stop it sooner. With neither, it makes a fixed
            effort of about a second.

    Raises:
        InputError: If a setting is out of range.
    """

    def __init__(self, *, sweeps: int | None = None) -> None:
        self.sweeps = None if sweeps is None else whole("sweeps", sweeps, 1)

    def plan(self, instance: Instance, *, seed: int = 0, time_limit: float | None = None) -> Schedule:
        require_known("sweep-search", instance)
        deadline = deadline_for(instance, time_limit)
        start, rng = Simulation(instance.replace(delay=None)), np.random.default_rng(checked_seed(seed))
        sweeps = self.sweeps or (_usual_sweeps(instance) if time_limit is None else None)
        began = time.perf_counter()
        best_error_seeds = np.zeros(len(instance.load_plan) + 1, np.uint64)
        least, best_actions = sweep(start, error_seeds=best_error_seeds)
        deadline -= time.perf_counter() - began  # The last sweep must end in time.
        for _ in itertools.count() if sweeps is None else range(sweeps - 1):
            if time.perf_counter() >= deadline:
                break
            error_seeds = best_error_seeds.copy()
            redrawn = rng.integers(1, len(error_seeds), rng.integers(1, 4))
            error_seeds[redrawn] = rng.integers(1, 2**63, len(redrawn))
            objective, actions = sweep(start, error_seeds=error_seeds)
            if objective <= least:
                least, best_actions, best_error_seeds = objective, actions, error_seeds
        return start.run(best_actions).schedule()


def sweep(
    start: Simulation, weights: Weights = _WEIGHTS, error_seeds: NDArray[np.uint64] = _NO_ERRORS
) -> tuple[float, NDArray[np.int64]]:
    """The objective and the actions of the rule's episode from `start`, which is left as it is."""
    memory, workspace = start.memory.copy(), new_workspace(start, weights, error_seeds)
    head = unpack(memory).head
    actions = all_actions(partial(play, memory, workspace), head)
    return float(weighed(head, head.tick, head.quay_travel)), actions


def _usual_sweeps(instance: Instance) -> int:
    effort = instance.containers * max(len(instance.cranes) / 2, 1) ** 2
    return max(min(_USUAL_SWEEPS, int(_USUAL_LIFTS / effort)), 1)
