"""Runs of CP-SAT that find a better schedule, or prove that there is none."""

import math
from collections import Counter
from fractions import Fraction

from yard_baselines.bounds.cpsat import Budget
from yard_baselines.exact.model import LiftModel
from yard_baselines.exact.objective import Scoring, better_of, objective_of
from yard_baselines.exact.spots import Slot, boxes_of
from yard_env import Instance, Schedule

_SETTINGS = {"cp_model_probing_level": 0, "symmetry_level": 0, "linearization_level": 0}


def improve(
    instance: Instance, rival: Schedule | None, known: Fraction, budget: Budget, share: float, seed: int
) -> tuple[Schedule | None, Fraction]:
    """`rival` or a better schedule, and the `known` bound on the objective or a better one.

    The bound equals that schedule's objective if it is proved optimal. Without stacks it takes one run. With
    them, each container that vanished in a run's solution is followed through one more rehandle in the next.
    """
    horizon, keep = _one_at_a_time(instance), (1 - share) * budget.left
    scoring = Scoring(instance, horizon)
    if rival and scoring.per_tick:
        for_ticks = scoring.of(rival) - scoring.per_ship_bay * scoring.least_travel
        horizon = min(horizon, for_ticks // scoring.per_tick)
    settings = _SETTINGS | {"random_seed": seed % 2**31, "cp_model_presolve": not instance.stacking}
    followed, least = Counter[Slot](), 0.0
    ranks = len(boxes_of(instance)) + 1  # Of solutions that score alike, the best has the fewest vanish.
    while budget.left > keep and (lifts := LiftModel(instance, horizon, followed)).keep_cranes_apart(budget):
        score = scoring.per_ship_bay * lifts.quay_travel + scoring.per_tick * lifts.makespan
        if rival:
            lifts.model.add(score < scoring.of(rival))
        if least:
            lifts.model.add(score >= int(least))
        if not instance.quay:
            lifts.model.add(lifts.makespan >= math.ceil(known))
        ranked = ranks * score + lifts.stacks.vanished if lifts.stacks else score
        spend = max(1 - keep / max(budget.left, 1e-9), 0)
        found, solver = budget.minimise(lifts.model, ranked, spend, **settings)
        least = max(least, found if math.isinf(found) else found // ranks)
        vanishing = lifts.stacks.vanishing(solver) if lifts.stacks and solver else []
        if not vanishing:
            rival = better_of(instance, rival, lifts.schedule(solver) if solver else None)
            break
        followed.update(vanishing)
    if rival and least >= scoring.of(rival):
        return rival, objective_of(instance, rival)
    return rival, max(scoring.least_objective(int(least)), known)


def _one_at_a_time(instance: Instance) -> int:
    """Enough time in any order: each lift has a drive along the whole yard, a dig and a truck's trips."""
    ticks = instance.handling_time + instance.bays + 1
    if instance.stacking:
        ticks += (instance.stacking.tiers - 1) * instance.stacking.rehandle_time
    ticks += max((2 * crane.trip_time + crane.cycle_time for crane in instance.quay_cranes or ()), default=0)
    return instance.containers * ticks
