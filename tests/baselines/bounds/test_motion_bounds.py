"""The bound with crane motion and on retrieval yards: never over the optimum, and each reason by hand."""

import random
import sys

import pytest

from brute_force import retrieval_optimum
from yard_baselines.bounds import Bound, lower_bound
from yard_baselines.rules import Priority
from yard_baselines.search import Search
from yard_env import InputError, Instance, generate, measure
from yards import random_gate, random_motion, random_port, random_yard

MOTION = {"bay_time": 3, "stop_time": 100, "row_time": 1}


def yard(stacks, plan, starts=(1,), rows=4, tiers=3, dig_ahead=False, **fields):
    """`stacks` gives each bay's rows as letters from the bottom, with - for none. `plan` is letters too."""
    return Instance.from_dict(
        {
            "bays": 9,
            "handling_time": 10,
            "motion": MOTION,
            "cranes": [{"start": start} for start in starts],
            "stacking": {"rows": rows, "tiers": tiers, "rehandle_time": 20, "dig_ahead": dig_ahead},
            "stacks": [
                {"bay": bay, "row": row, "containers": list(letters.strip("-"))}
                for bay, own in stacks.items()
                for row, letters in enumerate(own.split(), 1)
            ],
            "load_plan": [{"type": kind, "count": 1} for kind in plan],
            **fields,
        }
    )


def tiny_retrieval(seed):
    """One or two bays, often full and often upside down, in which some containers may be unwanted."""
    rng = random.Random(seed)
    rows, tiers = rng.randint(2, 5), rng.randint(2, 4)
    slots = [
        (bay, row) for bay in rng.sample([1, 2, 5], rng.choice([1, 1, 2])) for row in range(rows)
    ] * tiers
    count = min((rows - 1) * tiers + 1, rng.randint(5, 11))
    plan = "ABCDEFGHIJK"[: count - rng.choice([0, 0, 1, 3]) * (count > 3)]
    letters = list(plan.ljust(count, "x"))
    if rng.random() < 0.6:
        rng.shuffle(letters)
    stacks = {bay: ["-"] * rows for bay, _ in slots}
    for letter, (bay, row) in zip(letters, rng.sample(slots, count), strict=True):
        stacks[bay][row] += letter
    motion = rng.choice([None, *(MOTION | {"row_time": ticks} for ticks in (1, 1, 2, 9))])
    return yard({bay: " ".join(own) for bay, own in stacks.items()}, plan, (2,), rows, tiers, motion=motion)


def test_never_over_the_optimum_of_a_retrieval_yard_and_mostly_equal():
    gaps = [retrieval_optimum(each) - lower_bound(each).value for each in map(tiny_retrieval, range(300))]
    assert min(gaps) == 0 and gaps.count(0) > 180


@pytest.mark.parametrize("seed", range(100))
def test_never_over_a_schedule_with_motion(seed):
    instance = random_motion(seed, kind=[random_yard, random_port][seed % 2], containers=1 + seed % 7)
    assert lower_bound(instance).value <= measure(instance, Priority().solve(instance, seed=seed)).objective


@pytest.mark.parametrize("upside_down", [0, 1])
def test_close_under_search_on_a_generated_retrieval_yard(upside_down):
    instance = generate("retrieval", 0, bays=3, tiers=6, upside_down=upside_down)
    assert 0.98 < lower_bound(instance).value / Search().solve(instance).makespan <= 1


@pytest.mark.parametrize(
    ("stacks", "plan", "extra"),
    [
        ("- - - AB", "AB", 20),  # Towards the lane, B's shorter lift repays the trolley's way.
        ("AB", "AB", 20 + 4),
        ("Ax", "A", 20 + 2),
        ("AC B", "ABC", 20 + 2 * 4),  # C passes over B, which leaves sooner.
        ("AB xxx", "AB", 20 + 2 * 4),
        ("- AC BD", "ABCD", 2 * 20),
        ("- ADC", "ACD", 2 * 20 + 4),  # D cannot stay on C.
        ("xx ACD", "ACD", 2 * 20 + 4),  # Row 1 has room for only one.
    ],
)
def test_counts_what_each_blocker_adds(stacks, plan, extra):
    instance = yard({1: stacks}, plan)
    lifts = sum(
        10 + 2 * row for row, letters in enumerate(stacks.split(), 1) for each in letters if each in plan
    )
    assert lower_bound(instance) == Bound(lifts + extra, "retrieval")
    assert retrieval_optimum(instance) == lifts + extra


def test_counts_a_second_rehandle_where_no_row_can_keep_a_blocker():
    assert lower_bound(yard({1: "AC B"}, "ABC", rows=2, motion=None)).value == 3 * 10 + 2 * 20


@pytest.mark.parametrize("dig_ahead", [False, True])
def test_counts_a_lone_cranes_drives_and_stops_in_the_plans_order(dig_ahead, monkeypatch):
    monkeypatch.setitem(sys.modules, "ortools", None)
    instance = yard({2: "A C", 6: "B"}, "ABC", dig_ahead=dig_ahead)
    assert lower_bound(instance).value == 3 * 10 + 3 * (1 + 4 + 4) + 3 * 100 + 2 * (1 + 1 + 2)


def test_two_cranes_share_the_drives_stops_and_ways_of_the_trolley():
    instance = yard({2: "- A", 8: "- B"}, "AB", starts=(1, 9), lookahead=1)
    assert lower_bound(instance).value == 3 + 100 + 10 + 2 * 2


def test_the_relaxation_counts_drives_in_ticks():
    stock = [{"bay": bay, "type": kind, "count": 1} for bay, kind in ((1, "A"), (9, "B"), (2, "C"))]
    instance = yard({1: "A B C"}, "ABC").replace(stacking=None, stacks=None, stock=stock, bays=20)
    cranes = [{"start": 1, "range": (1, 9)}, {"start": 20, "range": (20, 20)}]
    bound = lower_bound(instance.replace(cranes=cranes, motion={"bay_time": 7}))
    assert bound == Bound(3 * 10 + 7 * (8 + 7), "relaxation")


def test_a_short_limit_leaves_a_weaker_bound_on_a_retrieval_yard():
    instance = generate("retrieval", bays=2)
    assert 0.9 < lower_bound(instance, time_limit=1e-6).value / lower_bound(instance).value < 1


def test_a_long_plan_with_motion_gets_the_simple_bound():
    assert (
        lower_bound(generate("retrieval", bays=5).replace(cranes=[{"start": 1}, {"start": 5}])).method
        == "simple"
    )


def test_refuses_road_trucks():
    with pytest.raises(InputError, match="does not know rule 13"):
        lower_bound(random_motion(0, kind=random_gate))
