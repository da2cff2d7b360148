"""The `search` policy."""

import math
import time
from collections.abc import Sequence
from functools import partial

from yard_baselines.budget import checked_warm_start, deadline_for, writing_time
from yard_baselines.coverage import is_port, require_known
from yard_baselines.general.planning import improve as improve_port
from yard_baselines.general.planning import rollout_passes
from yard_baselines.plain.annealer.cooling import FRESH, GENTLE, improve
from yard_baselines.plain.annealer.effort import Effort
from yard_baselines.plain.annealer.relabel import in_turn
from yard_baselines.plain.annealer.starts import plan_of_schedule, zoned_plan
from yard_baselines.plain.decoder.plan import objective, schedule_of
from yard_baselines.plain.decoder.tables import yard_of
from yard_baselines.plain.decoder.timing import decode, new_clock
from yard_baselines.policy import Planner
from yard_baselines.rules.greedy import greedy_trajectory
from yard_env import Delay, InputError, Instance, Schedule, YardEnv, generate
from yard_env.base.arguments import whole
from yard_env.compiled.rng import new_stream
from yard_env.model.measures import quay_travel
from yard_env.sim import Simulation, simulation_of

_USUAL_STATES = 12_000
"""About a second's worth."""
_SECONDS_PER_STEP = 200e-6
"""About what it takes to follow a plan through an environment, for each lift."""


class Search(Planner):
    """Our best planner: simulated annealing over who takes which containers, and in what order.

    On a port it is a beam search over the engine's own decisions, led by short roll-outs of `priority`.

    Its plan is never worse than greedy's, nor than `warm_start`, a valid schedule of the yard without delays.
    It stops after `iterations` moves or at the time limit, whichever comes first. With neither, it makes
    about a second's worth of moves. Without a time limit, the same seed gives the same schedule.
    """

    _name = "search"

    def __init__(self, *, iterations: int | None = None, warm_start: Schedule | None = None) -> None:
        if not isinstance(warm_start, Schedule | None):
            raise InputError(f"warm_start: found a {type(warm_start).__name__}; give a Schedule")
        self.iterations = None if iterations is None else whole("iterations", iterations, 0)
        self.warm_start = warm_start

    def plan(self, instance: Instance, *, seed: int = 0, time_limit: float | None = None) -> Schedule:
        require_known(self._name, instance)
        effort = Effort(self.iterations, deadline_for(instance, time_limit))
        instance = instance.replace(delay=None) if instance.delay else instance
        start = self._checked_warm_start(instance)
        if is_port(instance):
            return _best(instance, [_beam_searched(instance, effort), start])
        simulation = Simulation(instance)
        greedy, actions = greedy_trajectory(simulation)
        found = [each for each in (*_annealed(instance, start, effort, seed, greedy), start) if each]
        if not found or greedy < min(_objective(instance, each) for each in found):
            return simulation.run(actions).schedule()
        return _best(instance, found)

    def reset(self, env: YardEnv, *, seed: int = 0, time_limit: float | None = None) -> None:
        if time_limit is not None:
            time_limit -= min(_SECONDS_PER_STEP * simulation_of(env).instance.containers, 0.7 * time_limit)
        super().reset(env, seed=seed, time_limit=time_limit)

    def warm_up(self) -> None:
        type(self)(iterations=10).solve(generate("small", delay=Delay(probability=0.5, ticks=1)))

    def _checked_warm_start(self, instance: Instance) -> Schedule | None:
        return self.warm_start and checked_warm_start(instance, self.warm_start)


def _beam_searched(instance: Instance, effort: Effort) -> Schedule:
    """A move is one state of the beam."""
    start, plenty = Simulation(instance), 20 * instance.containers**2
    usual = min(plenty, _USUAL_STATES) if effort.deadline == math.inf else 5 * plenty
    states = usual if effort.iterations is None else effort.iterations
    began = time.perf_counter()
    greedy, actions = greedy_trajectory(start)
    has_time = effort.seconds_left > time.perf_counter() - began  # The search begins with as long a pass.
    best = improve_port(start, rollout_passes, states, effort.deadline) if has_time else None
    return start.run(best.actions if best and best.objective <= greedy else actions).schedule()


def _annealed(
    instance: Instance, start: Schedule | None, effort: Effort, seed: int, to_beat: float = math.inf
) -> list[Schedule]:
    """The schedules that annealing ends with, the last first. There are none if no time is left.

    The last is not written out if its objective is over `to_beat`.
    A yard with look-ahead or a DRMG is first planned as plain rail, which is quicker and valid for it too.
    """
    found, writing = [], writing_time(instance)
    if start is None and effort.seconds_left > 2 * writing and (plain := _as_plain_rail(instance)):
        # A DRMG gains only a few ticks on rail cranes, so it makes their whole run and then some more.
        first, rest = (effort.part(0.25), 0.75) if instance.lookahead else (effort.part(1, of_time=0.85), 0.2)
        found = [_with_cranes_of(instance, schedule) for schedule in _annealed(plain, None, first, seed)]
        start, effort = next(iter(found), None), effort.part(rest, of_time=1)
    if effort.seconds_left <= writing / 2:  # A first plan takes about that long.
        return found
    yard = yard_of(instance)
    plan = zoned_plan(instance, yard) if start is None else plan_of_schedule(instance, yard, start)
    plan = improve(yard, plan, effort, new_stream(seed), FRESH if start is None else GENTLE)
    if objective(yard, plan, decode(yard, new_clock(yard, plan), plan)) > to_beat:
        return found
    schedule = schedule_of(instance, plan)
    return [in_turn(instance, schedule) if yard.lookahead else schedule, *found]


def _as_plain_rail(instance: Instance) -> Instance | None:
    """The yard with rail cranes and no look-ahead, unless it is that already or could not be so."""
    if instance.system == "rail":
        return instance.replace(lookahead=0) if instance.lookahead else None
    cranes = sorted(instance.cranes, key=lambda crane: crane.start)
    try:
        return instance.replace(system="rail", clearance=0, lookahead=0, cranes=cranes)
    except InputError:  # The gantries start at one bay, or must pass each other to reach the stock.
        return None


def _with_cranes_of(instance: Instance, schedule: Schedule) -> Schedule:
    """A rail schedule lists the left crane first, and a DRMG the large gantry."""
    crossed = instance.cranes[0].start > instance.cranes[-1].start
    return schedule.replace(cranes=schedule.cranes[::-1]) if crossed else schedule


def _best(instance: Instance, schedules: Sequence[Schedule | None]) -> Schedule:
    return min(filter(None, schedules), key=partial(_objective, instance))


def _objective(instance: Instance, schedule: Schedule) -> float:
    return instance.objective(schedule.makespan, quay_travel(instance, schedule.order))
