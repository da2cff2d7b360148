"""The `search` policy."""

import time

import numpy as np

from yard_baselines.decoder.budget import batches, deadline_for, whole
from yard_baselines.decoder.plan import schedule_of
from yard_baselines.decoder.timing import decode
from yard_baselines.decoder.yard import yard_of
from yard_baselines.policy import Planner
from yard_baselines.search.annealer import anneal
from yard_baselines.search.draft import new_draft
from yard_baselines.search.ledger import new_ledger
from yard_baselines.search.starts import plan_of_schedule, zoned_plan
from yard_env import Instance, Schedule
from yard_env.engine.rng import new_stream

KNOBS = [0.3, 0.5, 0.4, 0.5, 0.25, 0.5, 0.1, 0.6, 0.5, 0.3, 0.3, 0.1, 0.3, 4.0]
MIX = [45, 15, 15, 12, 8, 2, 8]
HEAT = [3.0, 0.3]
STATS = np.zeros((8, 4), np.int64)


class Search(Planner):
    """Simulated annealing over who takes which containers, and in what order."""

    def __init__(self, *, iterations: int | None = None, warm_start: Schedule | None = None) -> None:
        self.iterations = None if iterations is None else whole("iterations", iterations, 0)
        self.warm_start = warm_start

    def plan(self, instance: Instance, *, seed: int = 0, time_limit: float | None = None) -> Schedule:
        deadline = deadline_for(instance, time_limit)
        iterations = self.iterations
        if iterations is None:
            iterations = 10**12 if time_limit else min(1_500_000, 10_000 * instance.containers)
        yard = yard_of(instance)
        warm = self.warm_start
        plan = plan_of_schedule(instance, yard, warm) if warm else zoned_plan(instance, yard)
        best, draft = plan.copy(), new_draft(yard, plan, new_stream(seed), np.array(KNOBS))
        ledger, scores = new_ledger(draft), np.full(2, np.inf)
        mix = np.array(MIX, float) * [1, 1, 1, 1, 1, 1, yard.has_quay]
        mix = mix.cumsum() / mix.sum()
        began, unit = time.perf_counter(), (yard.makespan_weight or 1) * (yard.handling / 8) ** 0.5
        for first, stop in batches(iterations + 1, deadline):
            progress = max(
                first / (iterations + 1), (time.perf_counter() - began) / max(deadline - began, 1e-9)
            )
            temperature = unit * HEAT[0] * (HEAT[1] / HEAT[0]) ** min(progress, 1)
            anneal(draft, ledger, best, scores, mix, STATS, temperature, stop - first)
        decode(yard, draft.clock, best)
        return schedule_of(instance, best)
