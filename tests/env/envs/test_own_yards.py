"""Yards from a user's recipe, list, function or ranges, and changing them while an environment runs."""

import json

import gymnasium as gym
import numpy as np
import pytest
from gymnasium.envs.registration import EnvSpec

import yard_env
from yard_env import RECIPES, BatchedYardEnv, InputError, Recipe, YardEnv, YardVecEnv, generate
from yards import random_port, random_yard

NAMES = ["Rail", "Port", "PortShortlist", "PortOptions"]
SMALL = {"bays": 12, "containers": 12, "types": 3, "sub_tours": 4}
OWN = {
    "recipe": {"recipe": Recipe(**SMALL, cranes=3)},
    "list": {"recipe": [random_yard(1), random_port(2), random_port(3)]},
    "function": {"recipe": lambda seed: generate("port", seed, **SMALL | {"cranes": 1 + seed % 3})},
    "ranges": {"recipe": "small", "sub_tours": 4, "cranes": (1, 3), "quay_cranes": (0, 2), "fill": (0.7, 1)},
}


def yard_of(env, seed):
    env.reset(seed=seed)
    return env.unwrapped.instance


@pytest.mark.parametrize("arguments", OWN.values(), ids=OWN)
@pytest.mark.parametrize("name", NAMES)
def test_a_batch_plays_them_as_single_environments_do(name, arguments):
    batch, singles = (
        gym.make_vec(f"YardCrane/{name}-v0", 3, mode, **arguments) for mode in ("vector_entry_point", "sync")
    )
    np.testing.assert_equal(batch.reset(seed=4)[0], singles.reset(seed=4)[0])
    batch.action_space.seed(0)
    episodes = 0
    while episodes < 9:
        actions = batch.action_space.sample()
        np.testing.assert_equal(ours := batch.step(actions)[:4], singles.step(actions)[:4])
        episodes += ours[2].sum()


@pytest.mark.parametrize("name", [*NAMES, "Tiny"])
def test_a_seed_gives_the_recipes_yard_an_item_of_the_list_or_the_functions_value(name):
    recipe, listed, function = (
        gym.make(f"YardCrane/{name}-v0", **OWN[kind]) for kind in ("recipe", "list", "function")
    )
    for seed in range(4):
        assert yard_of(recipe, seed) == generate(OWN["recipe"]["recipe"], seed)
        assert yard_of(listed, seed) == OWN["list"]["recipe"][seed % 3]
        assert yard_of(function, seed) == OWN["function"]["recipe"](seed)
    assert generate(RECIPES["port"], 1) == generate("port", 1)


def test_a_range_gives_each_of_its_values_and_generate_draws_the_same():
    sizes = {"cranes": (2, 4), "bays": np.array([20, 21]), "handling_time": [5, 5], "surplus": (0, 0.5)}
    env = YardEnv("small", **sizes)
    yards = [yard_of(env, seed) for seed in range(40)]
    assert {(len(yard.cranes), yard.bays, yard.handling_time) for yard in yards} == {
        (cranes, bays, 5) for cranes in (2, 3, 4) for bays in (20, 21)
    }
    assert yards == [generate("small", seed, **sizes) for seed in range(40)]


def test_a_spec_with_a_recipe_or_a_list_is_json_that_makes_the_same():
    for kind in ("recipe", "list", "ranges"):
        env = gym.make("YardCrane/Rail-v0", **OWN[kind])
        assert yard_of(gym.make(EnvSpec.from_json(env.spec.to_json())), 2) == yard_of(env, 2)


@pytest.mark.parametrize("env_id", yard_env.ENV_IDS)
def test_no_spec_holds_a_path_of_this_machine(env_id):
    assert json.dumps(yard_env.__path__[0])[1:-1] not in gym.make(env_id).spec.to_json()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"recipe": []}, "recipe: the list is empty"),
        ({"recipe": [generate("small"), 3]}, r"recipe\[1\]: instance: found a int"),
        ({"recipe": [generate("small")], "cranes": 3}, "cranes: does not go with a list"),
        ({"recipe": [generate("small")], "instance": generate("small")}, "give one of the two"),
        ({"recipe": generate("small")}, "give one yard as instance="),
        ({"recipe": 7}, "recipe: found a int; give a recipe's name"),
        ({"recipe": str}, "the function str gave a str for seed 0"),
        ({"recipe": lambda seed: generate(cranes=1 // (2 - seed) + 1)}, "<lambda> failed for seed 2"),
        ({"cranes": (4, 2)}, "cranes: give the least before the most"),
        ({"cranes": (1.5, 3)}, "cranes: found .* a range is two whole numbers"),
        ({"cranes": (1, 17)}, "cranes: .*the ranges allow cranes=17"),
        ({"rows": (0, 6)}, "the ranges allow rows=1"),
        ({"cranes": (2, 9), "bays": (8, 40)}, "the ranges allow bays=8, cranes=9"),
    ],
)
def test_bad_yards_are_refused_at_once(arguments, message):
    with pytest.raises(InputError, match=message):
        YardEnv(**arguments)


def test_a_functions_yard_that_is_too_large_is_named_and_sizes_make_room_for_it():
    def growing(seed):
        return generate("small", bays=10 + seed)

    with pytest.raises(InputError, match=r"the yard of seed 50 does not fit .* \(bays: 60, not 41"):
        YardEnv(growing).reset(seed=50)
    assert yard_of(YardEnv(growing, bays=60), 50).bays == 60


@pytest.mark.parametrize("name", NAMES)
def test_a_running_batch_ends_its_episodes_and_then_plays_the_new_recipe(name):
    batch = gym.make_vec(f"YardCrane/{name}-v0", 2, measures=True, **SMALL)
    batch.reset(seed=0)
    batch.set_recipe(containers=17)
    claimed, totals = np.zeros(2), []
    while len(totals) < 6:
        _, _, ended, _, info = batch.step(batch.action_masks().argmax(axis=1))
        claimed += info["measures"]["claimed"]
        totals += claimed[ended].tolist()
        claimed[ended] = 0
    assert sorted(totals) == [12, 12, 17, 17, 17, 17]


def test_a_recipe_that_does_not_fit_is_refused_and_changes_nothing():
    batch = BatchedYardEnv(2, "small")
    with pytest.raises(InputError, match=r"recipe: .* does not fit this environment's spaces \(bays: 45"):
        batch.recipe = "large"
    assert (batch.recipe, batch.yards) == ("small", RECIPES["small"])


@pytest.mark.parametrize("setting", [{"recipe": "small"}, {"cranes": 3}, {"instance": generate("small")}])
def test_set_attr_changes_the_yards_of_a_vec_env(setting):
    changed, made = YardVecEnv("RailShortlist-v0", 2), YardVecEnv("RailShortlist-v0", 2, **setting)
    ((name, value),) = setting.items()
    changed.set_attr(name, value)
    changed.seed(0), made.seed(0)
    np.testing.assert_equal(changed.reset(), made.reset())
    assert changed.get_attr(name) == [value] * 2


@pytest.mark.parametrize("name", ["reward", "illegal", "max_episode_steps", "render_mode"])
def test_set_attr_refuses_an_argument_that_it_cannot_change(name):
    with pytest.raises(InputError, match=f"{name}: cannot change"):
        YardVecEnv("Tiny-v0", 2).set_attr(name, "other")
