"""The decoder and the timetable against the checker, which shares no code with them."""

import random
from collections import Counter

import pytest

from yard_baselines.plain.decoder.plan import empty_plan, objective, schedule_of
from yard_baselines.plain.decoder.tables import can_lift, tables_of
from yard_baselines.plain.decoder.timing import NEVER, decode, new_timing
from yard_env import Instance, check, measure
from yards import random_yard


def plan_of(yard, stages, order=None):
    """`stages` lists (crane, pile, count, ahead) for each stage."""
    plan = empty_plan([len(stage) for stage in stages])
    plan.stages["used"] = plan.stages["room"]
    plan.stages["tour"] = order or range(len(stages))
    plan.visits[:] = [
        (0, crane, pile, yard.piles["bay"][pile], count, ahead, 0)
        for stage in stages
        for crane, pile, count, ahead in stage
    ]
    return plan


def random_plan(yard, rng):
    """Any cranes, piles and order, however foolish."""
    order = list(range(len(yard.tours)))
    if yard.has_quay:
        rng.shuffle(order)
    left, stages = Counter(dict(enumerate(yard.piles["stock"].tolist()))), [[] for _ in order]
    for place, (wanted, _, first, piles, _) in enumerate(yard.tours[order].tolist()):
        while wanted:
            pile = rng.choice([pile for pile in range(first, first + piles) if left[pile]])
            bay, count = int(yard.piles["bay"][pile]), rng.randint(1, min(wanted, left[pile]))
            crane = rng.choice([k for k in range(len(yard.cranes)) if can_lift(yard, k, bay)])
            ahead = rng.randint(0, min(yard.lookahead, place)) * (rng.random() < 0.4)
            stage = stages[place - ahead]
            stage.insert(rng.randint(0, len(stage)), (crane, pile, count, ahead))
            wanted, left[pile] = wanted - count, left[pile] - count
    return plan_of(yard, stages, order)


def starts(stages, stock, load_plan, cranes, **rules):
    """When the visits start in a yard of ten bays whose lifts take five ticks."""
    instance = Instance(
        bays=10,
        handling_time=5,
        cranes=[{"start": bay} for bay in cranes],
        stock=[{"bay": bay, "type": kind, "count": 9} for bay, kind in stock],
        load_plan=[{"type": kind, "count": count} for kind, count in load_plan],
        **rules,
    )
    yard = tables_of(instance)
    plan = plan_of(yard, stages)
    if decode(yard, new_timing(yard, plan), plan) == NEVER:
        return None
    check(instance, schedule_of(instance, plan))
    return plan.visits["start"].tolist()


@pytest.mark.parametrize("fixed", [{}, {"system": "drmg"}, {"lookahead": 2, "buffer_capacity": 3}])
def test_every_list_of_visits_gives_a_valid_schedule_or_overfills_the_buffer(fixed):
    decoded = 0
    for seed in range(500):
        instance = random_yard(seed, **fixed)
        yard = tables_of(instance)
        plan = random_plan(yard, random.Random(seed))
        makespan = decode(yard, new_timing(yard, plan), plan)
        if makespan == NEVER:
            assert plan.visits["count"][plan.visits["ahead"] > 0].sum() > instance.buffer_capacity
            continue
        schedule = schedule_of(instance, plan)
        check(instance, schedule)
        assert objective(yard, plan, makespan) == measure(instance, schedule).objective
        decoded += 1
    assert decoded > 400


@pytest.mark.parametrize(("clearance", "second"), [(0, 10), (2, 12)])
def test_a_crane_waits_for_the_bays_that_the_other_must_give_way(clearance, second):
    stages = [[(0, 0, 1, 0), (1, 0, 1, 0)]]
    assert starts(stages, [(5, "A")], [("A", 2)], (1, 10), clearance=clearance) == [4, second]


def test_a_conflict_with_a_visit_before_the_other_cranes_last_still_counts():
    stages = [[(0, 1, 1, 0), (0, 0, 1, 0), (1, 1, 1, 0)]]
    assert starts(stages, [(1, "A"), (5, "A")], [("A", 3)], (1, 6)) == [4, 13, 10]


def test_the_large_gantry_passes_the_small_one_but_the_small_one_waits_for_its_lift():
    stock, wanted = [(4, "A"), (7, "A")], [("A", 2)]
    assert starts([[(1, 0, 1, 0), (0, 1, 1, 0)]], stock, wanted, (1, 4), system="drmg") == [0, 6]
    assert starts([[(0, 0, 1, 0), (1, 1, 1, 0)]], stock, wanted, (4, 1), system="drmg") == [0, 9]


@pytest.mark.parametrize(("capacity", "second"), [(None, 0), (0, 20), (1, 15), (2, 10), (3, 0)])
def test_work_ahead_starts_as_early_as_the_buffer_allows(capacity, second):
    stages, stock = [[(0, 0, 4, 0)], [(1, 1, 3, 0)]], [(1, "A"), (10, "B")]
    rules = {"lookahead": 1, "buffer_capacity": capacity}
    assert starts(stages, stock, [("A", 4), ("B", 3)], (1, 10), **rules) == [0, second]


def test_a_crane_cannot_overfill_the_buffer_before_its_own_current_work():
    stages, stock, wanted = [[(0, 1, 2, 1), (0, 0, 1, 0)], []], [(2, "A"), (1, "B")], [("A", 1), ("B", 2)]
    assert starts(stages, stock, wanted, (1,), lookahead=1, buffer_capacity=2) == [0, 11]
    assert starts(stages, stock, wanted, (1,), lookahead=1, buffer_capacity=1) is None
