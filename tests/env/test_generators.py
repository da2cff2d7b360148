"""The recipes draw what the thesis describes, the same for the same seed."""

import random
import statistics
from collections import Counter

import pytest

from yard_env import RECIPES, InputError, Instance, Stacking, YardEnv, generate
from yard_env.base import limits
from yards import play_at_random


@pytest.mark.parametrize("name", [name for name, recipe in RECIPES.items() if not recipe.retrieve])
def test_a_yard_has_its_recipes_sizes(name):
    recipe = RECIPES[name]
    for seed in range(10):
        yard = generate(name, seed)
        assert recipe.containers[0] <= yard.containers <= recipe.containers[1]
        assert (len(yard.calls), len(yard.cranes), yard.system) == (
            recipe.calls,
            recipe.cranes,
            recipe.system,
        )
        if recipe.has_ship:
            assert recipe.sub_tours[0] <= len(yard.load_plan) <= recipe.sub_tours[1]
            assert len(yard.types) == recipe.types
        extra = sum(round(yard.containers * share) for share in (recipe.surplus, 0.15 * bool(recipe.rows)))
        assert yard.piles().total() == yard.containers + extra + recipe.stored * bool(recipe.calls)
        mixed = max(Counter(bay for bay, _ in yard.piles()).values()) > 1
        assert mixed == (recipe.mixed > 0 or recipe.is_port)


@pytest.mark.parametrize(
    ("name", "bays", "cranes", "cycles", "stacked", "containers", "types", "sub_tours", "types_a_bay"),
    [
        ("stacks", 20, 2, [], True, 240, 24, 30, 5),
        ("ship", 45, 4, [26] * 4, False, 360, 16, 24, 2),
        ("port", 36, 4, [31] * 4, True, 360, 24, 32, 5),
    ],
)
def test_the_ports_recipes(name, bays, cranes, cycles, stacked, containers, types, sub_tours, types_a_bay):
    yard = generate(name, 1)
    assert (yard.bays, len(yard.cranes), yard.handling_time, yard.clearance) == (bays, cranes, 26, 1)
    assert (yard.containers, len(yard.types), len(yard.load_plan)) == (containers, types, sub_tours)
    assert yard.stacking == (Stacking(rows=6, tiers=5, rehandle_time=20) if stacked else None)
    assert [(q.cycle_time, q.trip_time, q.trucks) for q in yard.quay_cranes or ()] == [
        (cycle, 30, 5) for cycle in cycles
    ]
    for q in range(len(cycles)):
        own = [tour.count for tour in yard.load_plan if tour.quay_crane == q + 1]
        assert (sum(own), len(own)) == (containers / 4, sub_tours / 4)
    wanted = Counter(bay for bay, kind in yard.piles() if kind != "other")
    assert len(wanted) == round(0.8 * bays) and statistics.median(wanted.values()) <= types_a_bay


def test_a_bay_is_meant_for_no_more_types_than_there_are():
    """Or else drawing the largest yard would take minutes."""
    assert generate("port", types=2, types_per_bay=50) == generate("port", types=2, types_per_bay=2)


def test_a_ports_sub_tours_follow_dirichlet_4():
    counts = [tour.count for seed in range(40) for tour in generate("ship", seed).load_plan]
    dealt, share = 90 - 6, 1 / 6  # Each of a quay crane's six has one container to begin with.
    expected = dealt * share * (1 - share) * (dealt + 24) / (1 + 24)
    assert statistics.pvariance(counts) == pytest.approx(expected, rel=0.15)


@pytest.mark.parametrize(
    ("name", "sizes", "rules"),
    [
        ("large", {"rows": 6}, {11}),
        ("large", {"quay_cranes": 3, "trucks": None}, {12}),
        ("port", {"rows": 0}, {12}),
        ("port", {"quay_cranes": 0}, {11}),
        ("port", {"rows": 0, "quay_cranes": 0}, set()),
        ("ship", {"quay_cranes": 0}, set()),
        ("port", {"types": 90, "sub_tours": 90, "containers": 90}, {11, 12}),
        ("ship", {"types": 90, "sub_tours": 90, "containers": 90}, {12}),
        ("port", {"blocks": 4, "bays": 9}, {8, 11, 12}),
        ("port", {"system": "drmg", "cranes": 2}, {7, 11, 12}),
        ("stacks", {"quay": {}, "lookahead": 1}, {9, 11}),
        ("small", {"rows": 1, "unwanted": 0}, {11}),
    ],
)
def test_a_recipe_may_gain_or_lose_any_rule(name, sizes, rules):
    env = YardEnv(name, **sizes)
    play_at_random(env, 0, legal=False)
    assert env.schedule() and env.instance.rules - {1, 2, 3, 4, 6} == rules


def test_odd_sizes_are_refused_or_else_played_to_a_valid_schedule():
    choices = {
        "bays": [1, 3, 8, 20],
        "containers": [1, 9, (8, 30)],
        "types": [1, 1, 2, 8],
        "sub_tours": [1, (3, 8), 8],
        "cranes": [1, 2, 3],
        "blocks": [1, 1, 2],
        "rows": [0, 1, 2, 5],
        "quay_cranes": [0, 1, 3],
        "fill": [0.01, 0.5, 1],
        "mixed": [0, 1],
        "surplus": [0, 0, 2],
        "lookahead": [0, 2],
    }
    played = 0
    for seed in range(400):
        rng = random.Random(seed)
        try:
            env = YardEnv("port", **{name: rng.choice(values) for name, values in choices.items()})
        except InputError:
            continue
        play_at_random(env, seed)
        played += bool(env.schedule())
    assert played > 50


@pytest.mark.parametrize(
    "sizes",
    [
        {"bays": limits.MAX_BAYS, "cranes": limits.MAX_CRANES, "quay_cranes": limits.MAX_QUAY_CRANES},
        {"rows": limits.MAX_ROWS, "tiers": limits.MAX_TIERS, "fill": 0.01, "trucks": limits.MAX_TRUCKS},
        dict.fromkeys(("handling_time", "rehandle_time", "cycle_time", "trip_time"), limits.MAX_DURATION),
    ],
)
def test_a_port_at_the_limits_is_played_within_its_spaces(sizes):
    env = YardEnv("port", containers=60, **sizes)
    observation, info = env.reset(seed=0)
    while not env.done:
        assert observation in env.observation_space
        observation, _, _, _, info = env.step(info["action_mask"].argmax())
    assert env.schedule().makespan == info["makespan"]


def test_the_large_yard_fills_four_fifths_and_starts_its_cranes_at_the_ends():
    yard = generate("large", 3, cranes=3)
    assert (yard.bays, len(yard.stock), [crane.start for crane in yard.cranes]) == (45, 36, [1, 23, 45])


def test_two_blocks_keep_their_cranes_and_leave_the_drive_between_them_empty():
    yard = generate("two-block")
    assert [crane.range for crane in yard.cranes] == [(1, 25), (29, 53)]
    assert not any(25 < row.bay < 29 for row in yard.stock)


def test_a_seed_gives_one_yard_which_an_environment_plays_too():
    env = YardEnv("quay", bays=30)
    env.reset(seed=5)
    assert env.instance == generate("quay", 5, bays=30) != generate("quay", 6, bays=30)


def test_a_yard_is_the_same_after_saving_and_loading(tmp_path):
    yard = generate("terminal", delay={"probability": 0.1, "ticks": 16})
    yard.save(tmp_path / "yard.json")
    assert Instance.load(tmp_path / "yard.json") == yard


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"recipe": "larg"}, "did you mean 'large'"),
        ({"bay": 9}, "did you mean 'bays'"),
        ({"seed": -1}, "seed: found -1"),
        ({"bays": limits.MAX_BAYS + 1}, "bays"),
        ({"cranes": limits.MAX_CRANES + 1}, "cranes"),
        ({"containers": limits.MAX_CONTAINERS + 1}, "containers"),
        ({"containers": 5}, "each sub-tour needs one"),
        ({"recipe": "drmg", "cranes": 3}, "two gantries"),
        ({"cranes": 16, "clearance": 3}, "need at least 64"),
        ({"tiers": 3}, "tiers: has no effect without rows"),
        ({"recipe": "ship", "quay_cranes": 0, "trucks": 2}, "trucks: has no effect without quay_cranes"),
        ({"recipe": "port", "bays": 12}, "too little room to dig"),
        ({"recipe": "port", "quay": {}}, "not allowed with quay"),
        ({"recipe": "port", "bays": 200, "rows": 128, "tiers": 128}, "2,000,000"),
        ({"rows": limits.MAX_ROWS + 1}, "rows"),
        ({"quay_cranes": limits.MAX_QUAY_CRANES + 1}, "quay_cranes"),
    ],
)
def test_sizes_that_cannot_be_drawn_are_refused_with_the_cure(arguments, message):
    with pytest.raises(InputError, match=message):
        generate(**arguments)
