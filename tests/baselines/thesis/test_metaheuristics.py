"""The thesis's simulated annealing, tabu search and genetic algorithm."""

from itertools import pairwise

import numpy as np
import pytest

from yard_baselines.plain.metaheuristics import genetic, tabu
from yard_baselines.plain.metaheuristics.encoding import draw_neighbour, new_pool, regenerate, reorder
from yard_baselines.settings import temperature
from yard_baselines.thesis import GeneticAlgorithm, SimulatedAnnealing, TabuSearch, annealing
from yard_env import InputError, Instance, generate, measure
from yards import EXAMPLES, random_yard

QUICK = [
    SimulatedAnnealing(iterations=30),
    TabuSearch(iterations=5),
    GeneticAlgorithm(population=10, generations=4),
]
DEFAULT = [SimulatedAnnealing(), TabuSearch(), GeneticAlgorithm()]


def name(planner):
    return type(planner).__name__


def sections(pool, member):
    """Each sub-tour's (crane, bay, count) visits, in the string's load order."""
    visits = pool.visits[member][["crane", "bay", "count"]].tolist()
    return {tour: visits[first : first + size] for tour, first, size, _ in pool.stages[member].tolist()}


def two_parents(instance, seed):
    pool = new_pool(instance, 3, seed)
    if instance.quay:
        reorder(pool, 1, 0)
    regenerate(pool, 1, 0)
    return pool, np.zeros(len(instance.load_plan), np.int64)


@pytest.mark.parametrize("planner", QUICK, ids=name)
def test_every_kind_of_yard_gets_a_checked_schedule(planner):
    for seed in range(150):
        instance = random_yard(seed)
        assert sum(len(crane.lifts) for crane in planner.solve(instance).cranes) == instance.containers


@pytest.mark.parametrize("planner", QUICK, ids=name)
def test_the_seed_alone_decides_the_schedule(planner):
    instance = generate("quay", 1)
    assert planner.solve(instance, seed=1) == planner.solve(instance, seed=1) != planner.solve(instance)


@pytest.mark.parametrize("planner", DEFAULT, ids=name)
@pytest.mark.parametrize("table", ["3-1", "4-1", "7-1"])
def test_a_full_run_improves_on_one_that_has_no_time(planner, table):
    instance = Instance.load(EXAMPLES / "yards" / f"table-{table}.json")
    full, cut_short = (measure(instance, planner.solve(instance, time_limit=t)) for t in (None, 0))
    assert full.objective < cut_short.objective


def test_a_neighbour_keeps_the_sections_before_the_cut():
    pool = new_pool(generate("large", 1), 2, 0)
    draw_neighbour(pool, 0, 1, 4)
    old, new = (list(sections(pool, member).values()) for member in (0, 1))
    assert old[:4] == new[:4]
    assert old[4:] != new[4:]


def test_cranes_sweep_their_own_sides():
    for section in sections(new_pool(generate("large", 2), 1, 0), 0).values():
        left, right = ([bay for crane, bay, _ in section if crane == k] for k in (0, 1))
        assert max(left, default=0) <= min(right, default=99)
        assert all(route in (sorted(route), sorted(route, reverse=True)) for route in (left, right))


def test_annealing_takes_its_settings_from_the_chapter_that_fits_the_yard():
    assert SimulatedAnnealing().cooling(generate("two-block")) == (1_000_000, 0.5, 50_000)
    assert SimulatedAnnealing().cooling(generate("drmg")) == (10_000, 0.1, 1_000)
    assert SimulatedAnnealing(iterations=7).cooling(generate("large")) == (10_000, 0.1, 7)


def test_cooling_follows_equations_3_31_and_3_32():
    first, last, count = annealing.CHAPTER_4
    beta = (first - last) / ((count - 1) * first * last)
    temperatures = [temperature(annealing.CHAPTER_4, step) for step in range(count)]
    assert temperatures == pytest.approx([first, *(t / (1 + beta * t) for t in temperatures[:-1])])
    assert temperatures[-1] == pytest.approx(last)


def test_a_tabu_cut_point_is_taken_only_for_a_new_best():
    pool, tabu_until = new_pool(generate("large", 3), 4, 0), np.zeros(10, np.int64)
    aspirations = 0
    for step in range(300):
        before, best = tabu_until.copy(), min(pool.costs[[0, 3]])
        tabu._search(pool, tabu_until, 3, 10, step, step + 1)
        for move in np.flatnonzero(tabu_until != before):
            if before[move] > step:
                assert pool.costs[0] < best
                aspirations += 1
        assert (tabu_until > step + 1).sum() <= 3
    assert aspirations


def test_type_crossover_takes_all_of_a_type_from_one_parent():
    instance = generate("large", 4)
    pool, scratch = two_parents(instance, 1)
    genetic.cross_types(pool, 0, 1, 2, scratch)
    sources = {
        (tour.type, [sections(pool, 0)[index], sections(pool, 1)[index]].index(sections(pool, 2)[index]))
        for index, tour in enumerate(instance.load_plan)
    }
    assert len(sources) == len(instance.types)
    assert {parent for _, parent in sources} == {0, 1}


@pytest.mark.parametrize("seed", range(10))
def test_order_crossover_keeps_a_run_of_the_mother_and_fills_up_in_the_fathers_order(seed):
    pool, scratch = two_parents(generate("quay", 5), seed)
    genetic.cross_orders(pool, 0, 1, 2, scratch)
    assert sections(pool, 2) == sections(pool, 0)
    mother, father, child = pool.stages["tour"].tolist()
    assert any(
        child[first:stop] == mother[first:stop]
        and child[:first] + child[stop:] == [tour for tour in father if tour not in mother[first:stop]]
        for first in range(len(child) + 1)
        for stop in range(first, len(child) + 1)
    )


def test_more_generations_never_lose_the_best_string():
    instance = generate("large", 6)
    makespans = [GeneticAlgorithm(population=20, generations=n).solve(instance).makespan for n in range(12)]
    assert all(later <= earlier for earlier, later in pairwise(makespans))
    assert makespans[-1] < makespans[0]


@pytest.mark.parametrize(
    ("planner", "settings"),
    [
        (SimulatedAnnealing, {"final_temperature": 0}),
        (SimulatedAnnealing, {"iterations": 1.5}),
        (TabuSearch, {"tabu_length": -1}),
        (GeneticAlgorithm, {"population": 1}),
        (GeneticAlgorithm, {"mutation_rate": float("nan")}),
        (GeneticAlgorithm, {"crossover_rate": 0.6}),
    ],
)
def test_a_bad_setting_is_named(planner, settings):
    with pytest.raises(InputError, match=next(iter(settings))):
        planner(**settings)
