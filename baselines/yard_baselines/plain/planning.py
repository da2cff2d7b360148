"""Planning one of the thesis's yards with the annealer."""

import math
from functools import partial

from yard_baselines.budget import schedule_objective, writing_time
from yard_baselines.plain.annealer.cooling import FRESH, GENTLE, improve
from yard_baselines.plain.annealer.effort import Effort
from yard_baselines.plain.annealer.relabel import in_turn
from yard_baselines.plain.annealer.starts import plan_of_schedule, zoned_plan
from yard_baselines.plain.decoder.plan import objective, schedule_of
from yard_baselines.plain.decoder.tables import tables_of
from yard_baselines.plain.decoder.timing import decode, new_timing
from yard_baselines.plain.greedy import greedy_trajectory
from yard_baselines.settings import SearchSettings
from yard_env import InputError, Instance, Schedule
from yard_env.compiled.rng import new_stream
from yard_env.sim import Simulation


def best_schedule(instance: Instance, settings: SearchSettings, seed: int, deadline: float) -> Schedule:
    """The best of what annealing finds, the warm start and greedy's schedule, for a yard without delays."""
    simulation, start = Simulation(instance), settings.warm_start
    greedy, actions = greedy_trajectory(simulation)
    annealed = _annealed(instance, start, Effort(settings.iterations, deadline), seed, greedy)
    best = min(filter(None, [*annealed, start]), key=partial(schedule_objective, instance), default=None)
    if best is None or greedy < schedule_objective(instance, best):
        return simulation.run(actions).schedule()
    return best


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
    yard = tables_of(instance)
    plan = zoned_plan(instance, yard) if start is None else plan_of_schedule(instance, yard, start)
    plan = improve(yard, plan, effort, new_stream(seed), FRESH if start is None else GENTLE)
    if objective(yard, plan, decode(yard, new_timing(yard, plan), plan)) > to_beat:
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
