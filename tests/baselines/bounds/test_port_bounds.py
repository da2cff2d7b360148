"""The bound with stacks and quay cranes: never over the optimum, and each of its reasons by hand."""

import csv
import random
import sys
from statistics import mean

import pytest

from yard_baselines.bounds import Bound, lower_bound
from yard_baselines.bounds.best_case import BestCase
from yard_baselines.bounds.cpsat import Budget
from yard_baselines.bounds.windows import lift_windows
from yard_baselines.exact.proof import improve
from yard_baselines.rules import Priority
from yard_env import Instance, check, generate, measure
from yards import CASES, random_port

BEST_KNOWN = {
    row["name"]: int(row["best_known"])
    for row in csv.DictReader((CASES / "large-port" / "reference.csv").read_text().splitlines())
}


def yard(stacks, plan, starts=(1,), **fields):
    """`stacks` gives each bay's rows as letters from the bottom, and `plan` (type, count, quay crane)."""
    return Instance.from_dict(
        {
            "bays": 9,
            "handling_time": 10,
            "cranes": [{"start": start} for start in starts],
            "stacking": {"rows": 9, "tiers": 3, "rehandle_time": 7},
            "stacks": [
                {"bay": bay, "row": row, "containers": list(letters)}
                for bay, rows in stacks.items()
                for row, letters in enumerate(rows.split(), 1)
            ],
            "load_plan": [dict(zip(("type", "count", "quay_crane"), tour, strict=False)) for tour in plan],
            **fields,
        }
    )


@pytest.mark.parametrize("seed", range(120))
def test_never_over_the_exact_solvers_schedule(seed):
    """The model is run by itself, since `Exact` would stop at a bound that was too high."""
    rng = random.Random(seed)
    instance = random_port(seed, containers=rng.randint(2, 6), **({"lookahead": 0} if seed % 2 else {}))
    best, proved = improve(instance, None, 0, Budget(None, work=5), 1, 0)
    check(instance, best)
    assert lower_bound(instance).value <= measure(instance, best).objective == proved


@pytest.mark.parametrize("seed", range(60))
def test_never_over_a_schedule_of_a_larger_yard_with_delays(seed):
    instance = random_port(seed, delay={"probability": [0, 0.5, 1][seed % 3], "ticks": 7})
    assert lower_bound(instance).value <= measure(instance, Priority().solve(instance, seed=seed)).objective


@pytest.mark.parametrize(("recipe", "share"), [("stacks", 0.81), ("ship", 0.945), ("port", 0.91)])
def test_close_under_the_best_known_of_the_large_cases(recipe, share):
    names = [f"{recipe}-{n}" for n in range(2)]
    bounds = [lower_bound(Instance.load(CASES / "large-port" / f"{name}.json")).value for name in names]
    assert share <= mean(bound / BEST_KNOWN[name] for name, bound in zip(names, bounds, strict=True)) < 1


@pytest.mark.parametrize(
    ("stacks", "plan", "fields", "rehandles"),
    [
        ("Axy", [("A", 1)], {}, 2),
        ("Ax A", [("A", 1)], {}, 0),
        ("AB", [("A", 1), ("B", 1)], {}, 1),
        ("AB", [("A", 1), ("B", 1)], {"lookahead": 1}, 0),
        ("AB", [("A", 1), ("B", 1)], {"lookahead": 1, "buffer_capacity": 0}, 1),
        ("ABC", [("A", 1), ("B", 1), ("C", 1)], {"lookahead": 1}, 1),
        ("AB", [("A", 1, 1), ("B", 1, 2)], {"quay_cranes": [{}, {}]}, 0),
        ("AB", [("A", 1, 2), ("B", 1, 2)], {"quay_cranes": [{}, {}]}, 1),
    ],
)
def test_counts_the_rehandles_that_no_order_avoids(stacks, plan, fields, rehandles, monkeypatch):
    instance = yard({1: stacks}, plan, **fields)
    assert lower_bound(instance).value == 10 * len(plan) + 7 * rehandles
    monkeypatch.setitem(sys.modules, "ortools", None)
    assert lower_bound(instance).value == 10 * len(plan) + 7 * rehandles


def test_counts_a_rehandle_that_no_choice_of_containers_avoids():
    assert lower_bound(yard({1: "Ax Axy"}, [("A", 1)])) == Bound(10 + 7, "relaxation")


def test_a_crane_digs_ahead_while_it_waits_but_not_behind():
    stacks, plan = {1: "A A A", 9: "Bxy"}, [("A", 3), ("B", 1)]
    assert lower_bound(yard(stacks, plan, starts=(1, 9))).value == 4 * 10
    assert lower_bound(yard(stacks, plan[::-1], starts=(1, 9))).value == 4 * 10 + 2 * 7


@pytest.mark.parametrize(("trucks", "expected"), [(None, 2 + 10 + 5 + 3 * 12), (1, 2 + 3 * 32 - 5)])
def test_counts_a_quay_cranes_loads_and_its_trucks_trips(trucks, expected):
    quay_cranes = [{"cycle_time": 12, "trip_time": 5, "trucks": trucks}]
    assert lower_bound(yard({3: "A A A"}, [("A", 3)], quay_cranes=quay_cranes)).value == expected


@pytest.mark.parametrize(("lookahead", "earliest"), [(0, 18 + 2 * 5 + 10), (1, 10)])
def test_only_a_lift_ahead_may_take_a_truck_out_of_turn(lookahead, earliest):
    quay_cranes = [{"trip_time": 5, "trucks": 1}]
    instance = yard({9: "A", 1: "B"}, [("A", 1), ("B", 1)], quay_cranes=quay_cranes, lookahead=lookahead)
    assert lift_windows(BestCase(instance))[1].heads.tolist() == [earliest]


def test_a_quay_crane_never_makes_up_for_the_digging_at_the_start():
    instance = yard({1: "Axy Axy"}, [("A", 2)], quay_cranes=[{"cycle_time": 40}])
    assert 10 + 2 * 40 < lower_bound(instance).value <= 2 * 7 + 10 + 2 * 40


def test_a_limit_too_short_for_the_solvers_leaves_the_simple_bound():
    assert lower_bound(generate("port"), time_limit=1e-6).method == "simple"
