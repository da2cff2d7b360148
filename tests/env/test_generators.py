"""The recipes draw what the thesis describes, the same for the same seed."""

from collections import Counter

import pytest

from yard_env import RECIPES, InputError, Instance, YardEnv, generate
from yard_env.base import limits


@pytest.mark.parametrize("name", RECIPES)
def test_a_yard_has_its_recipes_sizes(name):
    recipe = RECIPES[name]
    for seed in range(20):
        yard = generate(name, seed)
        assert recipe.containers[0] <= yard.containers <= recipe.containers[1]
        assert recipe.sub_tours[0] <= len(yard.load_plan) <= recipe.sub_tours[1]
        assert (len(yard.types), len(yard.cranes), yard.system) == (
            recipe.types,
            recipe.cranes,
            recipe.system,
        )
        assert sum(row.count for row in yard.stock) == yard.containers + round(
            yard.containers * recipe.surplus
        )
        assert (max(Counter(row.bay for row in yard.stock).values()) > 1) == (recipe.mixed > 0)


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
    ],
)
def test_sizes_that_cannot_be_drawn_are_refused_with_the_cure(arguments, message):
    with pytest.raises(InputError, match=message):
        generate(**arguments)
