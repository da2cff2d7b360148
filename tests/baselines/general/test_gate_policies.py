"""The policies for road trucks: valid on every kind of yard, and as good as the reference figures."""

import csv
from statistics import fmean

import pytest

from yard_baselines import Planner
from yard_baselines.search import Replanner, Search
from yard_bench import load_policy
from yard_env import InputError, Instance, check, generate, measure
from yards import CASES, random_gate, stepped

RULES = ("fcfs", "greedy", "priority")
REFERENCE = list(csv.DictReader((CASES / "gate" / "reference.csv").read_text().splitlines()))


def objective(yard, policy, seed=0):
    return measure(yard, policy.solve(yard, seed=seed)).objective


@pytest.mark.parametrize("name", RULES)
def test_a_rule_gives_legal_orders_and_the_same_schedule_step_by_step(name):
    for seed in range(120):
        yard, policy = random_gate(seed), load_policy(name)
        assert stepped(yard, policy, seed) == policy.solve(yard, seed=seed), seed


def test_replan_and_search_solve_every_kind_of_yard():
    for seed in range(60):
        yard = random_gate(seed)
        check(yard, stepped(yard, Replanner(iterations=1200), seed))
        known = random_gate(seed, window=1)
        check(known, stepped(known, Search(iterations=50), seed))


@pytest.mark.parametrize(
    ("name", "column", "most"), [("fcfs", "fcfs", 1.05), ("greedy", "greedy", 1), ("priority", "rule", 1)]
)
def test_a_rule_reaches_its_reference_figure(name, column, most):
    yards, policy = (
        [Instance.load(CASES / "gate" / f"{row['name']}.json") for row in REFERENCE],
        load_policy(name),
    )
    turns = [
        measure(yard, policy.solve(yard, seed=seed)).mean_turn_time for yard in yards for seed in range(5)
    ]
    assert fmean(turns) <= most * fmean(float(row[column]) for row in REFERENCE)


def test_fcfs_serves_in_order_of_arrival_and_greedy_does_not():
    yard = generate("gate", 1, cranes=1, calls=80, day=3000)
    in_order = {}
    for name in ("fcfs", "greedy"):
        schedule = load_policy(name).solve(yard)
        ticks = [schedule.arrivals[lift.call - 1] for lift in schedule.cranes[0].lifts]
        in_order[name] = ticks == sorted(ticks)
    assert in_order == {"fcfs": True, "greedy": False}


def test_only_priority_digs_ahead():
    yard = generate("gate", 1, calls=30, day=3000, notice=0)
    for name in RULES:
        schedule = load_policy(name).solve(yard)
        ahead = [
            work
            for crane in schedule.cranes
            for work in crane.rehandles
            if not any(0 <= work.start - tick < 200 for tick in schedule.arrivals)
            or work.start < min(schedule.arrivals)
        ]
        assert bool(ahead) == (name == "priority")


def test_priority_does_not_leave_trucks_waiting_because_they_are_far_off():
    yards = [generate("gate", seed, cranes=1, calls=100, bays=100) for seed in range(6)]
    own, greedy = (
        sum(objective(yard, load_policy(name)) for yard in yards) for name in ("priority", "greedy")
    )
    assert own < 1.1 * greedy


def test_with_every_arrival_known_search_plans_the_day_and_beats_the_rule():
    yard = generate("gate", 2, window=1, calls=120, day=2500)
    planned = objective(yard, Search(iterations=1500))
    assert planned < 0.98 * objective(yard, load_policy("priority"))
    assert measure(yard, stepped(yard, Search(iterations=1500))).objective <= 1.02 * planned


def test_replan_beats_the_rule_that_it_rolls_out():
    yards = [generate("gate", seed, calls=100, day=2000) for seed in range(6)]
    totals = [
        sum(objective(yard, policy) for yard in yards) for policy in (Replanner(), load_policy("priority"))
    ]
    assert totals[0] < totals[1]


@pytest.mark.parametrize("name", ["search", "sa", "ga", "tabu", "exact"])
def test_a_policy_that_cannot_cope_names_those_that_can(name):
    with pytest.raises(
        InputError,
        match=rf"^{name} .*rule 13.* are: random, fcfs, greedy, priority, replan, ppo, ppo-search$",
    ):
        load_policy(name).solve(generate("gate", calls=5))


def test_a_users_planner_is_not_asked_to_plan_for_unknown_arrivals():
    class Mine(Planner):
        def plan(self, instance, *, seed=0, time_limit=None):
            return load_policy("priority").solve(instance, seed=seed)

    with pytest.raises(InputError, match=r"Mine plans ahead.*subclass Policy"):
        Mine().solve(generate("gate", calls=5))
    assert Mine().solve(generate("gate", calls=5, window=1)).makespan > 0


def test_fcfs_refuses_a_yard_without_road_trucks():
    with pytest.raises(InputError, match="fcfs is a rule for road trucks"):
        load_policy("fcfs").solve(generate("small"))
