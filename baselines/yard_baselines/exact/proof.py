"""One run of CP-SAT: find a better schedule, or prove that there is none."""

import math
from fractions import Fraction

from yard_baselines.bounds.cpsat import Budget
from yard_baselines.bounds.simple import least_quay_travel
from yard_baselines.exact.model import LiftModel
from yard_env import Instance, Schedule, measure

_FINEST = 10**10
_TOLERANCE = 1e-8
"""For weights that are not whole. It is less than one tick in any yard that is modelled."""
_SETTINGS = {"cp_model_probing_level": 0, "symmetry_level": 0, "linearization_level": 0}


def improve(
    instance: Instance,
    rival: Schedule | None,
    budget: Budget,
    *,
    share: float = 1,
    seed: int = 0,
    known: float = 0,
) -> tuple[Schedule | None, float]:
    """`rival` or a better schedule, and a bound on the objective.

    The bound equals that schedule's objective if it is optimal. `known` is a bound to start from.
    """
    per_ship_bay, per_tick, unit = _whole_weights(instance)
    # One lift at a time, each after a drive along the whole yard, is a schedule for any order.
    horizon = instance.containers * (instance.handling_time + instance.bays + 1)
    to_beat = math.inf
    if rival:
        figures = measure(instance, rival)
        to_beat = per_ship_bay * figures.quay_travel + per_tick * figures.makespan
        if per_tick:
            horizon = min(horizon, (to_beat - per_ship_bay * least_quay_travel(instance)) // per_tick)
    lifts = LiftModel(instance, horizon)
    if not lifts.keep_cranes_apart(budget):
        return rival, known
    objective = per_ship_bay * lifts.quay_travel + per_tick * lifts.makespan
    if rival:
        lifts.model.add(objective < int(to_beat))
    if not instance.quay:
        lifts.model.add(lifts.makespan >= math.ceil(known))
    least, solver = budget.minimise(lifts.model, objective, share, random_seed=seed % 2**31, **_SETTINGS)
    best = better_of(instance, rival, lifts.schedule(solver) if solver else None)
    bound = max(min(least, to_beat) * unit, known)
    if best and bound >= (reached := measure(instance, best).objective) * (1 - _TOLERANCE):
        return best, reached
    return best, bound


def better_of(instance: Instance, *schedules: Schedule | None) -> Schedule | None:
    """The first of those with the least objective."""
    return min(filter(None, schedules), key=lambda one: measure(instance, one).objective, default=None)


def _whole_weights(instance: Instance) -> tuple[int, int, float]:
    """The weights of quay travel and makespan as multiples of a unit, rounded down after ten digits."""
    if instance.quay is None:
        return 0, 1, 1
    weights = Fraction(str(instance.quay.travel_weight)), Fraction(str(instance.quay.makespan_weight))
    unit = max(Fraction(1, math.lcm(*(weight.denominator for weight in weights))), max(weights) / _FINEST)
    return weights[0] // unit, weights[1] // unit, float(unit)
