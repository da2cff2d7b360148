"""Planning a port by beam search, in a few passes that each go on from a later point of the best plan."""

import math
import time
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from yard_baselines.budget import schedule_objective
from yard_baselines.coverage import is_retrieval
from yard_baselines.general.beam import BeamWidth, Guide, Trajectory, search
from yard_baselines.general.greedy import greedy_trajectory
from yard_baselines.general.retrieval import plan_bays
from yard_baselines.general.rollouts import RollOuts, RollOutSettings
from yard_baselines.general.rule import finish
from yard_baselines.general.weights import tuned_rule
from yard_baselines.playing import Actions
from yard_baselines.settings import SearchSettings
from yard_env import Instance, Schedule
from yard_env.sim import Simulation

_USUAL_STATES = 12_000
"""About a second's worth."""
_BAY_STATES = 5
"""How many states of a single bay count as one of a yard."""


class Pass(NamedTuple):
    guide: Guide
    containers: int
    """It begins where the best plan has so many left to claim."""
    share: float
    """Of the effort that is left."""
    weight: float = 1
    """What one of its states costs, in the unit of the effort."""


FirstPlan = tuple[Trajectory, list[Pass]]
"""A guide's plan without search, and the passes that are to better it."""


def best_schedule(instance: Instance, settings: SearchSettings, seed: int, deadline: float) -> Schedule:
    """The best of what the beam finds, the warm start and greedy's schedule, for a yard without delays.

    An iteration is one state of the beam. The search draws nothing, so it has no use for the seed.
    """
    start, plenty = Simulation(instance), 20 * instance.lifts**2
    usual = min(plenty, _USUAL_STATES) if deadline == math.inf else 5 * plenty
    states = usual if settings.iterations is None else settings.iterations
    began = time.perf_counter()
    greedy, actions = greedy_trajectory(start)
    now = time.perf_counter()
    has_time = deadline - now > now - began  # The search begins with as long a pass.
    best = _best_plan(start, states, deadline) if has_time else None
    found = start.run(best.actions if best and best.objective <= greedy else actions).schedule()
    return min(found, settings.warm_start or found, key=lambda each: schedule_objective(instance, each))


def _best_plan(start: Simulation, states: float, deadline: float) -> Trajectory:
    if is_retrieval(start.instance):
        return plan_retrieval(start, partial(finish, rule=tuned_rule(start.instance)), states, deadline)
    return improve(start, rollout_passes, states, deadline)


def plan_retrieval(
    start: Simulation,
    first_plan: Callable[[Simulation], tuple[float, Actions]],
    states: float,
    deadline: float,
) -> Trajectory:
    """The better of a first plan and of what a search of each bay finds."""
    began, (objective, actions) = time.perf_counter(), first_plan(start)
    reserve = time.perf_counter() - began  # To play the bays' plans in the engine.
    by_bays = plan_bays(start, states * _BAY_STATES, deadline - reserve)
    return by_bays if by_bays.objective <= objective else Trajectory(objective, actions.tolist())


def improve(
    start: Simulation, first_plan: Callable[[Simulation], FirstPlan], states: float, deadline: float
) -> Trajectory:
    """The best of the first plan and of what each of its passes finds. They expand about `states` in all."""
    began = time.perf_counter()
    best, passes = first_plan(start)
    reserve = time.perf_counter() - began  # For the guide to finish a pass that runs out of time.
    for guide, containers, share, weight in passes:
        now = time.perf_counter()
        if now >= deadline - reserve:
            break
        taken = best.actions[: _steps_until(start, best.actions, containers)]
        width = states * share / (weight * min(containers, start.instance.lifts))
        rest = search(
            start.copy().run(taken), guide, BeamWidth(width, now + (deadline - reserve - now) * share)
        )
        best = min(
            best,
            Trajectory(rest.objective, taken + rest.actions),
            key=lambda trajectory: trajectory.objective,
        )
        states *= 1 - share
    return best


def _steps_until(start: Simulation, actions: list[int], containers: int) -> int:
    """How many of the actions can be taken with at least so many containers still unclaimed."""
    left = start.instance.lifts
    for steps, action in enumerate(actions):
        if left <= containers:
            return steps
        left -= start.shape.describe(action)[0].startswith(("lift", "pick", "collect", "store"))
    return 0


def rollout_passes(start: Simulation) -> FirstPlan:
    """Short roll-outs over the whole episode, and then longer ones towards its end, where they tell more."""
    containers, rule = start.instance.lifts, tuned_rule(start.instance)
    if start.instance.gate:  # A day has no end that all else leads up to.
        passes = [Pass(RollOuts(start, rule, RollOutSettings(10, 4)), containers, 1)]
    elif start.shape.rows and len(set(start.records.piles["bay"].tolist())) == 1:
        digging = RollOuts(start, rule, RollOutSettings(0, 16, 2.4))
        passes = [Pass(digging, containers, 0.85, 4), Pass(digging, math.ceil(0.7 * containers), 1, 4)]
    else:
        passes = [
            Pass(RollOuts(start, rule, RollOutSettings(10)), containers, 0.6),
            Pass(RollOuts(start, rule, RollOutSettings(20)), max(containers // 2, 40), 0.6, 2),
            Pass(RollOuts(start, rule, RollOutSettings(60, 4, 1.4)), 60, 1, 4),
        ]
    return passes[0].guide.finish(start), passes
