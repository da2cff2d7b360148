"""The measures of each step, and the rewards that users make of them."""

import dataclasses
import math
import random
from collections import Counter

import gymnasium as gym
import numpy as np
import pytest

from yard_env import BatchedYardEnv, InputError, YardEnv, YardVecEnv, measure
from yards import play_at_random, random_port, random_yard, short

INTERFACES = {"flat": {}, "shortlist": {"shortlist": True}, "options": {"options": True}}
WEIGHTS = {"makespan": 1, "driving": 0.5, "blocking": 0.25, "rehandles": 3, "quay_idle": 2, "truck_wait": 7}


def checked_measures(env):
    figures = dataclasses.asdict(measure(env.instance, env.schedule()))
    for name in ("peak_buffer", "mean_turn_time", "p95_turn_time", "longest_turn_time"):
        del figures[name]
    return figures | {"quay_idle": sum(figures["quay_idle"]), "claimed": env.instance.containers}


def weighted(changes):
    return -sum(weight * changes[name] for name, weight in WEIGHTS.items())


@pytest.mark.parametrize("interface", INTERFACES.values(), ids=INTERFACES)
@pytest.mark.parametrize("draw", [random_yard, random_port])
def test_the_steps_measures_add_up_to_those_of_the_checked_schedule(draw, interface):
    for seed in range(100):
        yard, rng = draw(seed, delay={"probability": 0.2 * (seed % 2), "ticks": 3}), random.Random(seed)
        env = YardEnv(instance=yard, measures=True, reward=WEIGHTS, **interface)
        totals, paid = Counter(env.reset(seed=seed)[1]["measures"]), 0
        while not env.done:
            _, reward, _, _, info = env.step(rng.randrange(env.action_space.n))
            totals.update(info["measures"])
            assert reward == pytest.approx(weighted(info["measures"]))
            paid += reward
        assert dict(totals) == pytest.approx(checked_measures(env)) == env.simulation.measures, seed
        assert paid == pytest.approx(weighted(env.simulation.measures))


@pytest.mark.parametrize("mode", ["NextStep", "SameStep"])
@pytest.mark.parametrize("name", ["Rail", "Port", "PortShortlist", "PortOptions"])
def test_a_function_pays_what_the_same_weights_do_in_a_batch(name, mode):
    env_id, rng, episodes = f"YardCrane/{name}-v0", np.random.default_rng(0), 0
    batches = [
        gym.make_vec(env_id, 3, autoreset_mode=mode, reward=reward, **short(env_id))
        for reward in (WEIGHTS, weighted)
    ]
    for batch in batches:
        batch.reset(seed=0)
    while episodes < 5:
        actions = rng.integers(batches[0].single_action_space.n, size=3)
        by_weights, by_function = (batch.step(actions) for batch in batches)
        assert by_weights[1] == pytest.approx(by_function[1])
        episodes += by_weights[2].sum()


def test_weights_may_be_text_and_a_measure_is_an_attribute_too():
    rewards = ({"ticks": 1, "driving": 0.5}, "makespan + 0.5*driving", lambda m: -m.ticks - 0.5 * m.driving)
    assert len({play_at_random(YardEnv("small", reward=reward), 0)[0] for reward in rewards}) == 1


def test_a_vec_envs_infos_hold_each_copys_measures():
    envs = YardVecEnv("Tiny-v0", 2, measures=True)
    envs.reset()
    ticks, ended = 0, [False]
    while not ended[0]:
        _, _, ended, infos = envs.step(np.array([0, 3]))
        ticks += infos[0]["measures"].ticks
    assert ticks == infos[0]["makespan"]


@pytest.mark.parametrize(
    ("reward", "message"),
    [
        ({"drivng": 1}, "reward: 'drivng' is no measure .* did you mean 'driving'"),
        ({"driving": math.nan}, "the weight of driving is nan"),
        ({}, "weighs nothing"),
        ("makespan +", "reward: cannot read"),
        ("estimate", "only the Options and Shortlist ids"),
        (3, "reward: found 3"),
    ],
)
def test_a_bad_reward_is_refused_at_once(reward, message):
    with pytest.raises(InputError, match=message):
        YardEnv(reward=reward)


@pytest.mark.parametrize(
    ("body", "problem"),
    [
        (lambda changes: math.nan, "gave nan"),
        (lambda changes: None, "gave None"),
        (lambda changes: changes.drivng, "failed"),
        (lambda changes: 1 / changes["rehandles"], "failed"),
    ],
)
def test_a_function_that_fails_is_named_with_the_step_and_the_yard(body, problem):
    def my_reward(changes):
        return body(changes)

    single, batch = YardEnv("small", reward=my_reward), BatchedYardEnv(2, "small", reward=my_reward)
    single.reset(seed=4), batch.reset(seed=4)
    with pytest.raises(InputError, match=f"my_reward {problem} in step 1 of the yard 'small-4'"):
        single.step(0)
    with pytest.raises(InputError, match=f"my_reward {problem} in step 1 of copy 0, on the yard of seed 4"):
        batch.step([0, 0])
