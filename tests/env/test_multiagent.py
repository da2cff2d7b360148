"""The PettingZoo environment follows its API, and plays the same game as the single-agent one."""

import gymnasium as gym
import numpy as np
import pytest
from pettingzoo.test import api_test, parallel_api_test, parallel_seed_test, seed_test

from yard_env import ENV_IDS, multiagent
from yards import random_port, random_yard, short


def small_env(env_id, **arguments):
    return multiagent.env(env_id, **short(env_id), **arguments)


# PettingZoo gives this advice to every environment with masks that is not one of its own.
@pytest.mark.filterwarnings(
    "error", "ignore:Observation space for each agent", "ignore:Observation is not a NumPy"
)
@pytest.mark.parametrize("env_id", ENV_IDS)
def test_pettingzoos_own_tests_pass(env_id):
    api_test(small_env(env_id), num_cycles=50)
    seed_test(lambda: small_env(env_id), num_cycles=50)
    parallel_api_test(multiagent.parallel_env(env_id, **short(env_id)), num_cycles=200)
    parallel_seed_test(lambda: multiagent.parallel_env(env_id, **short(env_id)), num_cycles=50)


@pytest.mark.parametrize("env_id", ENV_IDS)
def test_in_parallel_only_the_crane_in_turn_counts_and_the_others_have_one_action(env_id):
    team = multiagent.parallel_env(env_id, dict_observation=False, **short(env_id))
    single, rng = gym.make(env_id, same_info=True, **short(env_id)), np.random.default_rng(0)
    (seen, infos), (expected, info) = team.reset(seed=1), single.reset(seed=1)
    while team.agents:
        turn = f"crane_{info['crane']}"
        np.testing.assert_equal((seen[turn], infos[turn]), (expected, info))
        assert all(infos[agent]["action_mask"].sum() == 1 for agent in team.agents if agent != turn)
        actions = {agent: rng.integers(single.action_space.n) for agent in team.agents}
        seen, rewards, terminations, _, infos = team.step(actions)
        expected, reward, ended, _, info = single.step(actions[turn])
        assert (set(rewards.values()), set(terminations.values())) == ({reward}, {ended})
    assert team.yard.schedule() == single.unwrapped.schedule()


@pytest.mark.parametrize("seed", range(12))
def test_every_crane_is_paid_the_objective_of_the_single_agent_episode(seed):
    instance = (random_port if seed % 2 else random_yard)(seed)
    team = multiagent.env(instance=instance, system=instance.system)
    single = gym.make("YardCrane/Rail-v0", instance=instance, system=instance.system)
    team.reset(seed=seed)
    expected, info = single.reset(seed=seed)
    single.action_space.seed(seed)
    paid = dict.fromkeys(team.agents, 0.0)
    for agent in team.agent_iter():
        observation, reward, terminated, _, _ = team.last()
        paid[agent] += reward
        action = None
        if not terminated:
            assert agent == f"crane_{info['crane']}"
            assert np.array_equal(observation["observation"], expected)
            action = single.action_space.sample(observation["action_mask"])
            expected, _, _, _, info = single.step(action)
        team.step(action)
    assert list(paid.values()) == pytest.approx([-info["objective"]] * len(instance.cranes))
    assert team.unwrapped.yard.schedule() == single.unwrapped.schedule()


def test_a_crane_out_of_turn_sees_from_its_own_bay_and_may_do_nothing():
    team = multiagent.env("Tiny-v0", render_mode="ansi")
    team.reset(seed=0)
    assert team.agent_selection == "crane_1"
    seen = team.observe("crane_2")
    view = team.unwrapped.yard.view(seen["observation"])
    assert not seen["action_mask"].any()
    assert view.cranes.acting.tolist() == [0, 1]
    assert (16 * view.cranes.offset).tolist() == [-6, 0]
    assert (16 * view.bays.offset).tolist() == [-6, -5, -4, -3, -2, -1, 0]
    assert "0 of 8 lifted" in team.render()
