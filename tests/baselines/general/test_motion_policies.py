"""The policies on yards with crane motion or without `dig_ahead`, and the planner of retrieval yards."""

import itertools
from statistics import fmean

import pytest

from yard_baselines.coverage import hides_arrivals, is_retrieval
from yard_baselines.search import Replanner, Search
from yard_baselines.thesis import GeneticAlgorithm, SimulatedAnnealing, TabuSearch
from yard_bench import load_policy
from yard_env import InputError, check, generate, measure
from yard_env.sim import Options, Simulation
from yards import random_motion, stepped

STOP = {"stop_time": 11}


def mean_makespan(policy, yards):
    return fmean(policy.solve(yard).makespan for yard in yards)


@pytest.mark.parametrize("name", ["greedy", "priority"])
def test_a_rule_gives_legal_orders_and_the_same_schedule_step_by_step(name):
    for seed in range(100):
        yard, policy = random_motion(seed), load_policy(name)
        assert stepped(yard, policy, seed) == policy.solve(yard, seed=seed), seed


def test_the_searches_solve_every_kind_of_yard_and_are_never_worse_than_greedy():
    planners = [Search(iterations=30), SimulatedAnnealing(iterations=5), TabuSearch(iterations=1)]
    planners.append(GeneticAlgorithm(population=4, generations=1))
    for seed in range(60):
        yard = random_motion(seed)
        check(yard, stepped(yard, Replanner(iterations=100), seed))
        yard = yard.replace(delay=None)
        greedy = measure(yard, load_policy("greedy").solve(yard)).objective
        for planner in planners[: 0 if hides_arrivals(yard) else 1 if yard.gate else None]:
            assert measure(yard, planner.solve(yard)).objective <= greedy, (seed, planner)


@pytest.mark.parametrize("name", ["sweep", "sweep-search", "qysh", "exact"])
def test_the_other_methods_refuse(name):
    with pytest.raises(InputError, match=f"{name} does not know rule 14"):
        load_policy(name).solve(generate("small", quay={}, motion=STOP))


def test_exact_refuses_a_yard_without_dig_ahead():
    with pytest.raises(InputError, match="exact does not know dig_ahead false"):
        load_policy("exact").solve(generate("stacks", dig_ahead=False))


@pytest.mark.parametrize(("recipe", "sizes"), [("port", {"motion": STOP}), ("retrieval", {"bays": 2})])
def test_priority_is_under_greedy(recipe, sizes):
    yards = [generate(recipe, seed, **sizes) for seed in range(2_000_000, 2_000_012)]
    assert mean_makespan(load_policy("priority"), yards) < mean_makespan(load_policy("greedy"), yards)


def test_annealing_chooses_rows_too():
    yard = generate("retrieval", bays=1)
    assert (
        SimulatedAnnealing(iterations=150).solve(yard).makespan < load_policy("greedy").solve(yard).makespan
    )


def optimum(simulation):
    if simulation.done:
        return simulation.tick
    options = Options(simulation)
    return min(optimum(simulation.copy().run([options.action(row)])) for row in range(len(options)))


def test_search_finds_the_optimum_of_small_retrieval_yards_also_with_unwanted_containers():
    for seed, wanted in itertools.product(range(8), (6, 4)):
        yard = generate("retrieval", seed, bays=1, rows=3, tiers=3, retrieve=0.7)
        yard = yard.replace(load_plan=yard.load_plan[:wanted])
        assert is_retrieval(yard)
        assert Search(iterations=500).solve(yard).makespan == optimum(Simulation(yard)), seed


def test_search_betters_priority_on_a_retrieval_yard_and_its_plan_can_be_stepped():
    yard, search = generate("retrieval", bays=3), Search(iterations=300)
    plan = search.solve(yard)
    assert plan.makespan < load_policy("priority").solve(yard).makespan
    assert stepped(yard, search).cranes == plan.cranes


def test_a_time_limit_that_ends_a_bays_search_still_gives_a_schedule():
    yard = generate("retrieval", bays=3)
    for seconds in (0.001, 0.03, 0.05):
        assert Search().solve(yard, time_limit=seconds).makespan <= load_policy("greedy").solve(yard).makespan
