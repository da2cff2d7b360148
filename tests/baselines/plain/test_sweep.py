from collections import Counter
from statistics import fmean

import pytest

from yard_baselines.rules import Greedy, Sweep, SweepSearch
from yard_baselines.rules.sweep.policy import sweep
from yard_env import InputError, Instance, YardEnv, check, generate, measure
from yard_env.sim.plain import unpack
from yards import random_yard


def yard(starts, stock, plan, **rules):
    return Instance.from_dict(
        {
            "bays": 21,
            "handling_time": 8,
            "cranes": [{"start": start} for start in starts],
            "stock": [{"bay": bay, "type": kind, "count": count} for bay, kind, count in stock],
            "load_plan": [{"type": kind, "count": count} for kind, count in plan],
        }
        | rules
    )


def objective(policy, instance):
    return measure(instance, policy.solve(instance)).objective


def test_a_crane_makes_one_sweep_where_the_nearest_bay_would_send_it_to_and_fro():
    instance = yard([5], [(2, "A", 1), (6, "A", 1), (12, "A", 1), (20, "A", 1)], [("A", 4)])
    assert [lift.bay for lift in Sweep().solve(instance).cranes[0].lifts] == [2, 6, 12, 20]


def test_cranes_share_a_bay_in_turn_so_as_to_finish_together():
    instance = yard([6, 14], [(5, "A", 5), (10, "A", 10), (15, "A", 5)], [("A", 20)])
    schedule = Sweep().solve(instance)
    assert [Counter(lift.bay for lift in crane.lifts)[10] for crane in schedule.cranes] == [5, 5]
    assert measure(instance, schedule).blocked == 0


def test_stock_is_left_so_that_both_cranes_have_work_in_the_types_next_sub_tour():
    stock = [(2, "A", 10), (5, "A", 10), (20, "A", 20), (3, "B", 4), (19, "B", 4)]
    schedule = Sweep().solve(yard([1, 21], stock, [("A", 20), ("B", 8), ("A", 20)]))
    assert [sum(lift.sub_tour == 3 for lift in crane.lifts) for crane in schedule.cranes] == [10, 10]


def test_a_crane_without_work_parks_at_its_next_bay():
    schedule = Sweep().solve(yard([1, 21], [(2, "A", 5), (3, "B", 2), (12, "B", 2)], [("A", 5), ("B", 4)]))
    assert schedule.cranes[1].path == ((0, 21), (9, 12))


@pytest.mark.parametrize(
    ("recipe", "least_gain"),
    [
        ("two-block", 0.01),
        ("large", 0.1),
        ("buffer", 0.02),
        ("drmg", 0.05),
        ("quay", 0.1),
        ("terminal", 0.05),
    ],
)
def test_sweep_is_well_under_greedy_on_every_problem(recipe, least_gain):
    yards = [generate(recipe, seed) for seed in range(8)]
    assert fmean(1 - objective(Sweep(), y) / objective(Greedy(), y) for y in yards) > least_gain


def test_sweep_does_not_know_when_a_lift_will_end():
    env, policy, lifts_seen = YardEnv(containers=100, delay={"probability": 0.5, "ticks": 50}), Sweep(), 0
    env.reset(seed=1)
    while not env.done:
        action, cranes = policy.act(env), unpack(env.simulation.memory).cranes
        lifts_seen += cranes["lifting"].sum()
        cranes["lift_end"] += 1000
        assert policy.act(env) == action
        cranes["lift_end"] -= 1000
        env.step(action)
    assert lifts_seen > 50


def test_a_yard_with_thousands_of_decisions_is_played_to_the_end():
    instance = generate(bays=200, containers=4500, sub_tours=20)
    check(instance, Sweep().solve(instance))


def test_a_subclass_is_solved_with_its_own_act():
    class Copycat(Sweep):
        def act(self, env):
            return Greedy().act(env)

    assert Copycat().solve(generate(seed=1)) == Greedy().solve(generate(seed=1))


def test_the_search_begins_with_the_plain_sweep_and_is_never_worse():
    for seed in range(100):
        instance = random_yard(seed)
        assert SweepSearch(sweeps=1).solve(instance) == Sweep().solve(instance)
        assert objective(SweepSearch(sweeps=10), instance) <= objective(Sweep(), instance), seed


def test_the_search_improves_a_large_yard_and_repeats_for_a_seed():
    instance = generate("buffer")
    first, again, other = (SweepSearch(sweeps=50).solve(instance, seed=seed) for seed in (1, 1, 2))
    assert first == again != other
    assert first.makespan < Sweep().solve(instance).makespan


@pytest.mark.parametrize(
    ("sweeps", "time_limit", "expected"), [(None, 5.5, 5), (1000, 20.5, 20), (3, 20.5, 3), (None, 0.1, 1)]
)
def test_the_search_makes_as_many_sweeps_as_end_within_its_time_limit(
    monkeypatch, sweeps, time_limit, expected
):
    seconds = 0

    def sweep_of_one_second(*arguments, **keywords):
        nonlocal seconds
        seconds += 1
        assert seconds <= expected
        return sweep(*arguments, **keywords)

    monkeypatch.setattr("time.perf_counter", lambda: seconds)
    monkeypatch.setattr(f"{SweepSearch.__module__}.sweep", sweep_of_one_second)
    SweepSearch(sweeps=sweeps).solve(generate("small"), time_limit=time_limit)
    assert seconds == expected


def test_the_search_follows_its_plan_under_delays():
    instance, search = generate("small", delay={"probability": 0.5, "ticks": 9}), SweepSearch(sweeps=5)
    planned, played = search.plan(instance, seed=3), search.solve(instance, seed=3)
    check(instance, played)
    assert played.makespan > planned.makespan
    for ours, theirs in zip(planned.cranes, played.cranes, strict=True):
        assert [lift.bay for lift in ours.lifts] == [lift.bay for lift in theirs.lifts]


def test_a_bad_number_of_sweeps_is_refused():
    with pytest.raises(InputError, match="sweeps: found 0"):
        SweepSearch(sweeps=0)


def test_a_gantry_changes_sides_for_stock_that_only_it_can_reach():
    cranes = [{"start": 2}, {"start": 12, "range": [10, 18]}]
    instance = yard([], [(12, "A", 10), (20, "A", 10)], [("A", 20)], system="drmg", cranes=cranes)
    assert [{lift.bay for lift in crane.lifts} for crane in Sweep().solve(instance).cranes] == [{20}, {12}]
