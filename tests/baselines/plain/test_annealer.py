"""The annealer's cached costs against a plain decoding of its plan."""

import numpy as np

from yard_baselines.plain.annealer.costs import KEPT, new_cost_cache
from yard_baselines.plain.annealer.editor import new_editor
from yard_baselines.plain.annealer.loop import BEST, anneal, shares_for
from yard_baselines.plain.annealer.starts import zoned_plan
from yard_baselines.plain.decoder.plan import schedule_of
from yard_baselines.plain.decoder.tables import tables_of
from yard_baselines.plain.decoder.timing import decode, new_timing
from yard_env import check, measure
from yard_env.compiled.rng import new_stream
from yards import random_yard


def test_after_many_hot_moves_the_plan_is_valid_and_costs_what_the_cache_says():
    for seed in range(200):
        instance = random_yard(seed, containers=40)
        yard = tables_of(instance)
        plan = zoned_plan(instance, yard)
        editor, best, scores = new_editor(yard, plan, new_stream(seed)), plan.copy(), np.full(2, np.inf)
        cache, timing = new_cost_cache(editor), new_timing(yard, plan)
        anneal(editor, cache, best, scores, shares_for(yard), len(plan.stages), 10.0, 1_000)

        assert decode(yard, timing, plan) == cache.costs["ticks"][KEPT, -1]
        check(instance, schedule_of(instance, plan))
        decode(yard, timing, best)
        assert measure(instance, schedule_of(instance, best)).objective == scores[BEST]
