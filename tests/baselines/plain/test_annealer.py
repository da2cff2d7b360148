"""The annealer's books against a plain decoding of its plan."""

import numpy as np

from yard_baselines.plain.annealer.costs import KEPT, new_ledger
from yard_baselines.plain.annealer.editor import new_draft
from yard_baselines.plain.annealer.loop import BEST, anneal, mix_for
from yard_baselines.plain.annealer.starts import zoned_plan
from yard_baselines.plain.decoder.plan import schedule_of
from yard_baselines.plain.decoder.tables import yard_of
from yard_baselines.plain.decoder.timing import decode, new_clock
from yard_env import check, measure
from yard_env.compiled.rng import new_stream
from yards import random_yard


def test_after_many_hot_moves_the_plan_is_valid_and_costs_what_the_ledger_says():
    for seed in range(200):
        instance = random_yard(seed, containers=40)
        yard = yard_of(instance)
        plan = zoned_plan(instance, yard)
        draft, best, scores = new_draft(yard, plan, new_stream(seed)), plan.copy(), np.full(2, np.inf)
        ledger, clock = new_ledger(draft), new_clock(yard, plan)
        anneal(draft, ledger, best, scores, mix_for(yard), len(plan.stages), 10.0, 1_000)

        assert decode(yard, clock, plan) == ledger.costs["ticks"][KEPT, -1]
        check(instance, schedule_of(instance, plan))
        decode(yard, clock, best)
        assert measure(instance, schedule_of(instance, best)).objective == scores[BEST]
