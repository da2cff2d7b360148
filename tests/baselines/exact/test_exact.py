"""The exact solver against two exhaustive searches, and what it says when it cannot finish."""

import csv
import random
import sys
from itertools import count, pairwise

import pytest

from brute_force import optimum
from yard_baselines.exact import Exact, planner
from yard_baselines.exact.objective import Scoring, exactly
from yard_baselines.policy import Policy
from yard_baselines.rules import Greedy
from yard_env import InputError, Instance, MissingExtraError, generate, measure
from yards import CASES, random_port, random_yard

OPTIMA = [
    (f"{folder}/{row['name']}", row["optimum"])
    for folder in ("tiny", "tiny-port")
    for row in csv.DictReader((CASES / folder / "reference.csv").read_text().splitlines())
]
TINY = Instance.load(CASES / "tiny" / "rail-01.json")


def assert_proved(instance, schedule, expected):
    assert measure(instance, schedule).objective == pytest.approx(expected, rel=1e-9)
    assert (schedule.status, schedule.lower_bound) == ("optimal", pytest.approx(expected, rel=1e-9))


def quay_yard(**quay):
    return random_yard(3, containers=4, cranes=2, bays=5, handling_time=2, quay={"start": 4, **quay})


@pytest.mark.parametrize(("name", "expected"), OPTIMA)
def test_meets_the_reference_optima(name, expected):
    instance = Instance.load(CASES / f"{name}.json")
    assert_proved(instance, Exact().solve(instance), int(expected))


@pytest.mark.parametrize("seed", range(120))
def test_agrees_with_trying_every_move(seed):
    """The yards mix rules 1 to 9. Every third is solved from a warm start, which takes another path."""
    rng = random.Random(seed)
    cranes = rng.choice([1, 2, 2, 2, 3])
    instance = random_yard(
        seed,
        cranes=cranes,
        containers=rng.randint(2, 5 if cranes < 3 else 3),
        bays=rng.randint(2 * cranes - 1, 6),
        handling_time=rng.randint(1, 3),
        clearance=rng.choice([0, 0, 1]),
    )
    solver = Exact() if seed % 3 else Exact(warm_start=Greedy())
    assert_proved(instance, solver.solve(instance), optimum(instance))


@pytest.mark.parametrize("seed", range(120))
def test_agrees_with_trying_every_move_and_rehandle_in_a_port(seed):
    rng = random.Random(seed)
    sizes = {"cranes": rng.choice([1, 2, 2]), "containers": rng.randint(2, 4), "bays": rng.randint(2, 4)}
    ports = (random_port(seed + 1000 * n, handling_time=rng.randint(1, 3), **sizes) for n in count())
    instance = next(port for port in ports if port.piles().total() <= 5)
    solver = Exact() if seed % 3 else Exact(warm_start=Greedy())
    assert_proved(instance, solver.solve(instance), optimum(instance))


@pytest.mark.parametrize(
    ("rows", "tiers", "wanted", "rehandles"),
    [(["CAE", "DB"], 4, "ABCDE", 4), (["Ax", "yz", "B"], 2, "AB", 2), (["Ax", "yz", "B"], 3, "AB", 1)],
)
def test_moves_a_container_as_often_as_it_must_and_onto_no_full_row(rows, tiers, wanted, rehandles):
    instance = Instance.from_dict(
        {
            "bays": 1,
            "handling_time": 5,
            "cranes": [{"start": 1}],
            "stacking": {"rows": len(rows), "tiers": tiers, "rehandle_time": 1},
            "stacks": [{"bay": 1, "row": n, "containers": list(row)} for n, row in enumerate(rows, 1)],
            "load_plan": [{"type": kind, "count": 1} for kind in wanted],
        }
    )
    assert optimum(instance) == 5 * len(wanted) + rehandles
    assert_proved(instance, Exact().solve(instance), 5 * len(wanted) + rehandles)


def test_a_lift_ahead_may_take_a_truck_out_of_turn():
    instance = Instance.from_dict(
        {
            "bays": 9,
            "handling_time": 1,
            "lookahead": 1,
            "cranes": [{"start": 1}],
            "quay_cranes": [{"trip_time": 1, "trucks": 2}],
            "stock": [{"bay": 9, "type": "A", "count": 2}, {"bay": 1, "type": "B", "count": 1}],
            "load_plan": [{"type": "A", "count": 2}, {"type": "B", "count": 1}],
        }
    )
    assert optimum(instance) == 14
    assert_proved(instance, Exact().solve(instance), 14)


@pytest.mark.parametrize(
    ("sizes", "why"),
    [({}, "too large to search exactly"), ({"containers": 32, "bays": 9}, "stopped at its limit")],
)
def test_a_port_that_it_cannot_settle_gets_the_warm_start_and_a_bound(sizes, why):
    instance = generate("port", **sizes)
    rough = Greedy().solve(instance)
    schedule = Exact(warm_start=rough).solve(instance, time_limit=0.2)
    assert schedule.status == f"best found, bound {schedule.lower_bound:g}: {why}"
    assert instance.containers / 4 * 31 < schedule.lower_bound < schedule.makespan <= rough.makespan


@pytest.mark.parametrize("weights", [(0, 1), (1, 0), (0, 0), (0.1, 0.7), (1 / 3, 2 / 3), (10**6, 1)])
@pytest.mark.parametrize("warm_start", [None, Greedy()])
def test_takes_any_quay_weights(weights, warm_start):
    instance = quay_yard(travel_weight=weights[0], makespan_weight=weights[1])
    assert_proved(instance, Exact(warm_start=warm_start).solve(instance), optimum(instance))


@pytest.mark.parametrize("weights", [(10**6, 1), (10**6, 1e-9), (999_999.9, 1 / 3)])
def test_no_tick_is_lost_beside_a_large_objective(weights, monkeypatch):
    instance = TINY.replace(
        quay={"travel_weight": weights[0], "makespan_weight": weights[1]},
        load_plan=[tour.replace(ship_bay=2000) for tour in TINY.load_plan],
    )
    best, rough = Exact().solve(instance.replace(quay={"travel_weight": 0})), Greedy().solve(instance)
    schedule = Exact(warm_start=rough).solve(instance)
    assert schedule.status == "optimal" and schedule.makespan == best.makespan < rough.makespan
    monkeypatch.setattr(planner, "_WORK", 1e-9)
    hurried = Exact(warm_start=rough).solve(instance)
    assert hurried.status.startswith("best found")
    assert hurried.lower_bound <= measure(instance, best).objective


@pytest.mark.parametrize(
    "weights",
    [(1 / 3, 1), (0.6666666666666667, 1), (0.1, 0.7), (10**6, 1e-9), (1e-9, 7), (3.14159, 2.5), (0, 2)],
)
def test_the_whole_weights_rank_and_bound_as_the_true_ones_do(weights):
    quay = {"travel_weight": weights[0], "makespan_weight": weights[1]}
    instance = generate("quay", containers=10, types=2, sub_tours=4, ship_bays=8, quay=quay)
    scoring = Scoring(instance, horizon=40)
    travels = range(scoring.least_travel, len(instance.load_plan) * scoring.least_travel + 1)
    pairs = sorted(
        (exactly(instance, ticks, travel), scoring.per_ship_bay * travel + scoring.per_tick * ticks)
        for travel in travels
        for ticks in range(41)
    )
    assert len(travels) > 7 and scoring.per_ship_bay + scoring.per_tick < 100
    for (objective, score), (next_objective, next_score) in pairwise(pairs):
        assert (objective < next_objective) == (score < next_score) and score <= next_score
        assert scoring.least_objective(score) <= objective


def test_improves_on_a_schedule_and_keeps_one_that_is_optimal():
    rough = Greedy().solve(TINY)
    assert rough.makespan > 33
    best = Exact(warm_start=rough).solve(TINY)
    assert_proved(TINY, best, 33)
    assert Exact(warm_start=best).solve(TINY) == best


def test_drives_an_environment_to_the_optimum():
    assert Policy.solve(Exact(), TINY).makespan == 33


def test_says_so_when_time_runs_out():
    instance = generate("large", containers=60, bays=15)
    rough = Greedy().solve(instance)
    schedule = Exact(warm_start=rough).solve(instance, time_limit=0.02)
    assert schedule.status == f"best found, bound {schedule.lower_bound:g}: stopped at its limit"
    assert 60 * 8 / 2 <= schedule.lower_bound < schedule.makespan <= rough.makespan


def test_a_fixed_effort_gives_the_same_schedule_every_time(monkeypatch):
    monkeypatch.setattr(planner, "_WORK", 0.05)
    instance = generate("buffer", containers=30, bays=10, types=2, sub_tours=4)
    first, second = (Exact(warm_start=Greedy()).solve(instance, seed=2**40) for _ in range(2))
    assert first.status.startswith("best found")
    assert first == second


def test_builds_no_model_of_a_large_yard():
    instance = generate("buffer", containers=2000)
    schedule = Exact().solve(instance, time_limit=0.1)
    assert schedule.status.endswith("too large to search exactly")
    assert 2000 * 8 / 2 <= schedule.lower_bound < schedule.makespan


def test_claims_nothing_under_delays():
    schedule = Exact().solve(TINY.replace(delay={"probability": 0.5, "ticks": 9}), seed=1)
    assert schedule.makespan > 33
    assert (schedule.status, schedule.lower_bound) == ("planned without the delays", None)


def test_refuses_a_warm_start_that_is_of_no_use():
    with pytest.raises(InputError, match="warm_start: found a str; give a Schedule or a Policy"):
        Exact(warm_start="greedy")
    other = Greedy().solve(TINY.replace(handling_time=4))
    with pytest.raises(InputError, match=r"warm_start: breaks rule 2 .* give a valid schedule of rail-01"):
        Exact(warm_start=other).solve(TINY)


@pytest.mark.parametrize("seconds", [0, -1, float("nan"), float("inf"), "2"])
def test_refuses_a_bad_time_limit(seconds):
    with pytest.raises(InputError, match="time limit: found"):
        Exact().solve(TINY, time_limit=seconds)


def test_without_or_tools_it_gives_the_install_command(monkeypatch):
    monkeypatch.setitem(sys.modules, "ortools", None)
    with pytest.raises(MissingExtraError, match=r'pip install "\.\[exact\]"'):
        Exact()
