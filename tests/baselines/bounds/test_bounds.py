"""A bound is never over the optimum, and is close to it."""

import csv
import random
import sys

import pytest

from yard_baselines.bounds import Bound, lower_bound, two_block_bound
from yard_baselines.bounds.cpsat import Budget
from yard_baselines.bounds.linear import LinearProgramme
from yard_baselines.exact.proof import improve
from yard_baselines.rules import Greedy
from yard_env import InputError, Instance, check, generate, measure
from yards import CASES, random_yard

LARGE = list(csv.reader((CASES / "large" / "reference.csv").read_text().splitlines()))[1:]


def yard(stock, plan, starts=(1,), **fields):
    return Instance.from_dict(
        {
            "bays": 20,
            "handling_time": 10,
            "cranes": [{"start": start} for start in starts],
            "stock": [{"bay": bay, "type": kind, "count": count} for bay, kind, count in stock],
            "load_plan": [
                {"type": kind, "count": count, "ship_bay": 2 * n} for n, (kind, count) in enumerate(plan)
            ],
            **fields,
        }
    )


THERE_AND_BACK = yard([(5, "A", 2), (15, "B", 1)], [("A", 1), ("B", 1), ("A", 1)])


@pytest.mark.parametrize("seed", range(160))
def test_never_over_the_exact_solvers_schedule(seed):
    """The model is run by itself, since `Exact` would stop at a bound that was too high."""
    rng = random.Random(seed)
    in_turn = {"lookahead": 0} if seed % 4 else {}  # Most of the reasoning is for these.
    instance = random_yard(seed, containers=rng.randint(2, 9), bays=rng.randint(3, 20), **in_turn)
    best, proved = improve(instance, None, 0, Budget(None, work=5), 1, 0)
    check(instance, best)
    assert lower_bound(instance).value <= measure(instance, best).objective == proved


@pytest.mark.parametrize("seed", range(20))
def test_never_over_a_schedule_with_delays(seed):
    delay = {"probability": [0, 0.5, 1][seed % 3], "ticks": 7}
    instance = random_yard(seed, containers=6, delay=delay)
    assert lower_bound(instance).value <= measure(instance, Greedy().solve(instance, seed=seed)).objective


@pytest.mark.parametrize(("name", "reference", "best_known"), LARGE)
def test_within_two_and_a_half_per_cent_on_the_large_cases(name, reference, best_known):
    bound = lower_bound(Instance.load(CASES / "large" / f"{name}.json")).value
    assert int(reference) <= bound <= int(best_known) <= 1.025 * bound


def test_counts_the_first_drive_and_those_between_sub_tours():
    assert lower_bound(THERE_AND_BACK) == Bound(4 + 10 + 10 + 3 * 10, "relaxation")


def test_counts_no_drive_to_stock_that_is_not_needed():
    assert lower_bound(yard([(3, "A", 2), (20, "A", 5)], [("A", 2)])).value == 2 + 2 * 10


@pytest.mark.parametrize(("clearance", "expected"), [(0, 1 + 3 * 10), (1, 1 + 6 * 10)])
def test_cranes_take_turns_within_their_clearance(clearance, expected):
    instance = yard([(2, "A", 3), (3, "A", 3)], [("A", 6)], starts=(1, 4), clearance=clearance)
    assert lower_bound(instance).value == expected


@pytest.mark.parametrize(("probability", "expected"), [(0.99, 54), (1, 54 + 3 * 5)])
def test_counts_a_delay_only_if_it_is_certain(probability, expected):
    delay = {"probability": probability, "ticks": 5}
    assert lower_bound(THERE_AND_BACK.replace(delay=delay)).value == expected


@pytest.mark.parametrize(("returns", "travel"), [(False, 1 + 4), (True, 4 + 4)])
def test_adds_the_shortest_quay_travel(returns, travel):
    quay = {"start": 1, "travel_weight": 3, "makespan_weight": 2, "returns": returns}
    assert lower_bound(THERE_AND_BACK.replace(quay=quay)).value == 3 * travel + 2 * (14 + 3 * 10)


def test_a_limit_too_short_for_the_solvers_leaves_the_simple_bound():
    assert lower_bound(generate("large"), time_limit=1e-6).method == "simple"


def test_a_huge_yard_gets_the_simple_bound():
    bound = lower_bound(generate("large", bays=1000, containers=20_000, cranes=8))
    assert bound.method == "simple" and bound.value > 20_000 * 8 / 8


def test_without_or_tools_it_is_simple_and_says_so(monkeypatch):
    monkeypatch.setitem(sys.modules, "ortools", None)
    assert lower_bound(THERE_AND_BACK) == Bound(14 + 3 * 10, "simple, as OR-Tools is not installed")


@pytest.mark.parametrize("seconds", [0, float("nan"), "1"])
def test_refuses_a_bad_time_limit(seconds):
    with pytest.raises(InputError, match="time limit: found"):
        lower_bound(THERE_AND_BACK, time_limit=seconds)


def test_the_prices_of_a_linear_programme_prove_its_optimum():
    lp = LinearProgramme()
    demand, supply = lp.exactly(10), lp.at_most(4)
    lp.column([(demand, 1), (supply, 1)], limit=10, cost=1)
    lp.column([(demand, 1)], limit=10, cost=3)
    assert 4 * 1 + 6 * 3 - 1e-3 <= lp.solve(None).bound <= 4 * 1 + 6 * 3 + 1e-9


def test_the_two_block_estimate_is_the_slower_blocks_lifts_and_length():
    cranes = [{"start": 1, "range": (1, 8)}, {"start": 20, "range": (12, 20)}]
    assert two_block_bound(THERE_AND_BACK.replace(cranes=cranes)) == 7 + 2 * 10
    with pytest.raises(InputError, match="needs a block for each crane"):
        two_block_bound(THERE_AND_BACK)
