"""One run of CP-SAT: find a better schedule, or prove that there is none."""

import math
from fractions import Fraction

from yard_baselines.bounds.cpsat import Budget
from yard_baselines.exact.model import LiftModel
from yard_env import Instance, Schedule, measure

_FINEST = 10**9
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
    """The best schedule found that beats `rival`, if any, and a bound on the objective.

    The bound equals the better schedule's objective if that is optimal. `known` is a bound to start from.
    """
    per_ship_bay, per_tick, unit = _whole_weights(instance)
    # One lift at a time, each after a drive along the whole yard, is a schedule for any order.
    horizon = instance.containers * (instance.handling_time + instance.bays + 1)
    ceiling = None
    if rival:
        figures = measure(instance, rival)
        ceiling = per_ship_bay * figures.quay_travel + per_tick * figures.makespan - 1
    lifts = LiftModel(instance, min(horizon, ceiling // per_tick) if ceiling and per_tick else horizon)
    objective = per_ship_bay * lifts.quay_travel + per_tick * lifts.makespan
    if ceiling is not None:
        lifts.model.add(objective <= ceiling)
    if not instance.quay:
        lifts.model.add(lifts.makespan >= math.ceil(known))
    bound, solver = budget.minimise(lifts.model, objective, share, random_seed=seed % 2**31, **_SETTINGS)
    found = lifts.schedule(solver) if solver else None
    proved = bound >= solver.value(objective) if solver else bound == math.inf
    if best := found or rival:
        reached = measure(instance, best).objective
        return found, reached if proved else min(bound * unit, reached)
    return None, bound * unit


def _whole_weights(instance: Instance) -> tuple[int, int, float]:
    """The weights of quay travel and makespan as multiples of a unit, rounded down after nine digits."""
    if instance.quay is None:
        return 0, 1, 1
    weights = Fraction(str(instance.quay.travel_weight)), Fraction(str(instance.quay.makespan_weight))
    unit = max(Fraction(1, math.lcm(*(weight.denominator for weight in weights))), max(weights) / _FINEST)
    return weights[0] // unit, weights[1] // unit, float(unit)
