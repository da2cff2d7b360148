"""The shipped dispatchers."""

import csv
from statistics import fmean
from types import SimpleNamespace

import pytest

from yard_agents import Dispatcher, DispatcherSearch
from yard_agents.families import problem_of
from yard_agents.settings import Settings
from yard_agents.storage import MANIFEST, SHIPPED, WEIGHTS, Manifest
from yard_baselines.rules import Greedy
from yard_env import Instance, YardEnv, generate, measure
from yards import CASES, EXAMPLES, random_yard

PROBLEMS = {"two-block": "two-block", "large": "rail", "buffer": "buffer", "drmg": "drmg", "quay": "quay"}


def objective(policy, yard):
    return measure(yard, policy.solve(yard)).objective


@pytest.mark.parametrize(("recipe", "problem"), PROBLEMS.items())
def test_each_problem_has_small_weights_made_by_its_recipe(recipe, problem):
    assert problem_of(generate(recipe)) == problem
    assert (SHIPPED / problem / WEIGHTS).stat().st_size < 2_000_000
    settings = Settings.load(EXAMPLES.parent / "agents" / "recipes" / f"{problem}.toml")
    assert Manifest.load(SHIPPED / problem / MANIFEST).settings == settings


@pytest.mark.parametrize(
    ("recipe", "sizes"),
    [
        *((recipe, {}) for recipe in (*PROBLEMS, "terminal")),
        ("large", {"bays": 90}),
        ("large", {"cranes": 4}),
        ("large", {"delay": {"probability": 0.1, "ticks": 16}}),
    ],
)
def test_one_pass_beats_greedy(recipe, sizes):
    yards = [generate(recipe, seed, **sizes) for seed in range(3)]
    assert fmean(objective(Dispatcher(), yard) / objective(Greedy(), yard) for yard in yards) < 1


def test_one_pass_is_within_one_and_a_half_per_cent_of_the_best_known_on_the_large_cases():
    with (CASES / "large" / "reference.csv").open() as file:
        best = sum(int(row["best_known"]) for row in csv.DictReader(file))
    yards = map(Instance.load, (CASES / "large").glob("*.json"))
    assert sum(Dispatcher().solve(yard).makespan for yard in yards) < 1.015 * best


def test_it_takes_only_legal_actions_on_any_yard():
    policy = Dispatcher()
    for seed in range(150):
        env = YardEnv(instance=random_yard(seed), illegal="raise")
        env.reset(seed=seed)
        policy.reset(env)
        while not env.done:
            env.step(policy.act(env))
        assert env.schedule().makespan > 0


def test_a_crane_that_reaches_only_a_distant_sub_tours_stock_still_has_an_action():
    yard = Instance(
        bays=4,
        handling_time=2,
        lookahead=2,
        cranes=[{"start": 1, "range": (1, 2)}, {"start": 4, "range": (3, 4)}],
        stock=[{"bay": bay, "type": kind, "count": 1} for bay, kind in ((1, "A"), (2, "B"), (4, "C"))],
        load_plan=[{"type": kind, "count": 1} for kind in "ABC"],
    )
    env, policy = YardEnv(instance=yard), Dispatcher()
    env.reset(seed=0)
    policy.reset(env)
    env.step(env.action("park", 1))
    assert env.describe(policy.act(env)) == ("work", 4)


def test_the_spaces_around_a_yard_do_not_change_its_schedule():
    yard, policy = generate("large", bays=20, containers=80, sub_tours=6), Dispatcher()
    env = YardEnv(bays=60, cranes=3, sub_tours=12)
    env.reset(options={"instance": yard})
    policy.reset(env)
    while not env.done:
        env.step(policy.act(env))
    assert env.schedule() == policy.solve(yard)


def test_the_search_is_repeatable_and_never_worse_than_one_pass():
    search = DispatcherSearch(states=500)
    for yard in map(random_yard, range(30)):
        assert search.solve(yard) == search.solve(yard)
        assert objective(search, yard) <= objective(Dispatcher(), yard) + 1e-9


def test_the_search_gains_on_one_pass():
    yards = [generate("large", seed) for seed in range(3)]
    assert (
        sum(objective(DispatcherSearch(states=4000), yard) - objective(Dispatcher(), yard) for yard in yards)
        < 0
    )


def test_the_search_returns_one_pass_when_time_is_up_at_once():
    yard = generate()
    assert DispatcherSearch().solve(yard, time_limit=1e-6) == Dispatcher().solve(yard)


@pytest.mark.parametrize("recipe", ["large", "stacks", "port"])
def test_greedy_finishes_a_very_large_yard_when_time_is_up_and_the_status_says_so(recipe):
    yard = generate(recipe, containers=2_001, bays=200)
    schedule = DispatcherSearch().solve(yard, time_limit=1e-6)
    assert schedule.cranes == Greedy().solve(yard).cranes
    assert schedule.status == "the time limit ended the first pass, and greedy finished it"


@pytest.mark.parametrize("recipe", ["stacks", "ship", "port"])
def test_greedy_takes_over_in_the_middle_of_a_port(recipe, monkeypatch):
    yard, readings = generate(recipe, containers=6_000, bays=600), iter([0.0] * 8)
    clock = SimpleNamespace(perf_counter=lambda: next(readings, 1e18))  # Time for four runs of actions.
    whole_pass = Dispatcher().solve(yard)
    monkeypatch.setattr("yard_baselines.playing.time", clock)
    schedule = DispatcherSearch().solve(yard, time_limit=1e-6)
    assert "greedy finished it" in schedule.status
    assert measure(yard, schedule).makespan != whole_pass.makespan
    assert schedule.cranes[0].lifts[:100] == whole_pass.cranes[0].lifts[:100]


@pytest.mark.parametrize("problem", ["stacks", "ship", "port", "gate", "port-gate", "retrieval"])
def test_one_network_plays_every_problem_beyond_the_thesis_about_as_well_as_its_teacher(problem):
    yards = [generate(problem, seed) for seed in range(6)]
    assert Dispatcher().digest_for(yards[0]) == Dispatcher(SHIPPED / "general").digest_for(yards[0])
    one, teacher = (
        sum(objective(policy, yard) for yard in yards)
        for policy in (Dispatcher(), Dispatcher(SHIPPED / problem))
    )
    assert one == pytest.approx(teacher, rel=0.02)
