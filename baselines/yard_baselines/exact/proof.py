"""One run of CP-SAT: find a better schedule, or prove that there is none."""

import math
from fractions import Fraction

from yard_baselines.bounds.cpsat import Budget
from yard_baselines.exact.model import LiftModel
from yard_baselines.exact.objective import Scoring, better_of, objective_of
from yard_env import Instance, Schedule

_SETTINGS = {"cp_model_probing_level": 0, "symmetry_level": 0, "linearization_level": 0}


def improve(
    instance: Instance, rival: Schedule | None, known: Fraction, budget: Budget, share: float, seed: int
) -> tuple[Schedule | None, Fraction]:
    """`rival` or a better schedule, and the `known` bound on the objective or a better one.

    The bound equals that schedule's objective if it is proved optimal.
    """
    # One lift at a time, each after a drive along the whole yard, is a schedule for any order.
    horizon = instance.containers * (instance.handling_time + instance.bays + 1)
    scoring = Scoring(instance, horizon)
    if rival and scoring.per_tick:
        for_ticks = scoring.of(rival) - scoring.per_ship_bay * scoring.least_travel
        horizon = min(horizon, for_ticks // scoring.per_tick)
    lifts = LiftModel(instance, horizon)
    if not lifts.keep_cranes_apart(budget):
        return rival, known
    score = scoring.per_ship_bay * lifts.quay_travel + scoring.per_tick * lifts.makespan
    if rival:
        lifts.model.add(score < scoring.of(rival))
    if not instance.quay:
        lifts.model.add(lifts.makespan >= math.ceil(known))
    least, solver = budget.minimise(lifts.model, score, share, random_seed=seed % 2**31, **_SETTINGS)
    best = better_of(instance, rival, lifts.schedule(solver) if solver else None)
    if best and least >= scoring.of(best):
        return best, objective_of(instance, best)
    return best, max(scoring.least_objective(int(least)), known)
