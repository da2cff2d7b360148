"""The `search` planner. `solve` passes every schedule through the checker."""

import csv
import itertools
import time

import pytest

from yard_baselines import Policy, budget
from yard_baselines.rules import Greedy, Random
from yard_baselines.search import Search
from yard_env import InputError, Instance, generate, measure
from yards import CASES, random_yard

TINY = list(csv.DictReader((CASES / "tiny" / "reference.csv").read_text().splitlines()))


def objective(policy, instance, **options):
    return measure(instance, policy.solve(instance, **options)).objective


@pytest.mark.parametrize(
    "fixed",
    [
        {},
        {"system": "drmg"},
        {"lookahead": 2, "buffer_capacity": 2},
        {"system": "rail", "cranes": 8, "bays": 60, "containers": 60},
        {"quay": {"travel_weight": 1, "makespan_weight": 0}},
    ],
    ids=["any", "drmg", "small buffer", "eight cranes", "quay travel only"],
)
def test_every_kind_of_yard_gets_a_valid_schedule_no_worse_than_greedys(fixed):
    for seed in range(60):
        instance = random_yard(seed, **fixed)
        found = objective(Search(iterations=[0, 20, 2_000][seed % 3]), instance, seed=seed)
        assert found <= objective(Greedy(), instance)


@pytest.mark.parametrize("case", TINY, ids=lambda case: case["name"])
def test_the_optimum_of_a_tiny_case_is_found(case):
    instance = Instance.load(CASES / "tiny" / f"{case['name']}.json")
    assert Search().solve(instance).makespan == int(case["optimum"])


def test_a_short_run_is_within_half_a_per_cent_of_the_best_known():
    name, _, best_known = (CASES / "large" / "reference.csv").read_text().splitlines()[1].split(",")
    instance = Instance.load(CASES / "large" / f"{name}.json")
    assert Search(iterations=100_000).solve(instance).makespan <= 1.005 * int(best_known)


def test_the_seed_alone_decides_the_schedule(monkeypatch):
    instance, search = generate("quay", 1), Search(iterations=5_000)
    first = search.solve(instance, seed=3)
    assert search.solve(instance, seed=4) != first
    monkeypatch.setattr(time, "perf_counter", itertools.count(0.0, 100.0).__next__)  # A very slow machine.
    assert search.solve(instance, seed=3) == first


def test_the_time_limit_ends_a_run_and_is_spent_on_cooling(monkeypatch):
    instance, clock = generate("large", 2), itertools.count(0.0, 0.01)
    monkeypatch.setattr(time, "perf_counter", clock.__next__)
    makespan = Search(iterations=10**12).solve(instance, time_limit=1).makespan
    assert 0.9 < next(clock) < 1.1
    assert makespan < 0.9 * Greedy().solve(instance).makespan


@pytest.mark.parametrize("recipe", ["large", "drmg", "buffer"])
def test_without_time_the_plan_is_greedys(recipe):
    instance = generate(recipe, 3)
    assert Search().solve(instance, time_limit=1e-9) == Greedy().solve(instance)


@pytest.mark.parametrize("crossed", [False, True])
def test_a_drmg_is_no_worse_than_rail_cranes(crossed):
    for seed in range(4):
        rail, search = generate("large", seed, containers=150), Search(iterations=5_000)
        drmg = rail.replace(system="drmg", cranes=rail.cranes[::-1] if crossed else rail.cranes)
        assert search.solve(drmg).makespan <= search.solve(rail).makespan


def test_look_ahead_is_put_to_use():
    instance, search = generate("large", 4), Search(iterations=60_000)
    assert search.solve(instance.replace(lookahead=1)).makespan < 0.99 * search.solve(instance).makespan


def test_an_environment_can_follow_a_plan_that_works_ahead_on_the_same_type():
    for seed in range(3):
        instance = generate("buffer", seed, types=1, containers=100, sub_tours=5)
        search = Search(iterations=10_000)
        assert Policy.solve(search, instance).makespan <= 1.01 * search.solve(instance).makespan


def test_the_order_is_chosen_for_the_yard_too_when_quay_travel_is_free():
    """Loading A, B, A as given crosses the yard twice."""
    instance = Instance(
        bays=20,
        handling_time=2,
        cranes=[{"start": 1}],
        stock=[{"bay": 1, "type": "A", "count": 2}, {"bay": 20, "type": "B", "count": 1}],
        load_plan=[{"type": kind, "count": 1, "ship_bay": bay} for bay, kind in enumerate("ABA", 1)],
        quay={"travel_weight": 0},
    )
    assert Search().solve(instance).makespan == 3 * 2 + 19


def test_cranes_share_a_bay_in_turn():
    """Any split by whole bays gives one crane 140 lifts."""
    instance = Instance(
        bays=5,
        handling_time=1,
        clearance=1,
        cranes=[{"start": 1}, {"start": 3}],
        stock=[{"bay": bay, "type": "A", "count": count} for bay, count in [(1, 60), (3, 80), (5, 60)]],
        load_plan=[{"type": "A", "count": 200}],
    )
    assert Search(iterations=10_000).solve(instance).makespan == 100 + 2


def test_any_valid_schedule_is_a_warm_start_and_is_never_lost():
    for seed in range(100):
        instance = random_yard(seed)
        start = (Random() if seed % 2 else Search(iterations=2_000)).solve(instance, seed=seed)
        found = objective(Search(iterations=100, warm_start=start), instance)
        assert found <= measure(instance, start).objective


def test_a_warm_start_is_improved_upon():
    instance = generate("large", 5)
    start = Greedy().solve(instance)
    assert Search(iterations=10_000, warm_start=start).solve(instance).makespan < 0.9 * start.makespan


def test_the_schedule_of_another_yard_is_refused():
    search = Search(warm_start=Greedy().solve(generate("small", 1)))
    with pytest.raises(InputError, match="warm_start: breaks"):
        search.solve(generate("small", 2))


@pytest.mark.parametrize("settings", [{"iterations": -1}, {"iterations": 1.5}, {"warm_start": "plan.json"}])
def test_a_bad_setting_is_named(settings):
    with pytest.raises(InputError, match=next(iter(settings))):
        Search(**settings)


@pytest.mark.parametrize("recipe", ["large", "buffer", "drmg"])
def test_begins_no_plan_that_could_not_be_written_out_in_time(recipe, monkeypatch):
    instance = generate(recipe)
    monkeypatch.setattr(budget, "_SECONDS_PER_LIFT", 1)
    assert Search().solve(instance, time_limit=1.4 * instance.containers) == Greedy().solve(instance)
