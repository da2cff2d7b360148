"""The environments as stable-baselines3 and sb3-contrib use them."""

from functools import partial

import gymnasium as gym
import numpy as np
import pytest
from sb3_contrib import MaskablePPO
from sb3_contrib.common.maskable.callbacks import MaskableEvalCallback
from stable_baselines3 import A2C, DQN, PPO
from stable_baselines3.common.env_checker import check_env
from stable_baselines3.common.monitor import Monitor
from stable_baselines3.common.vec_env import DummyVecEnv, SubprocVecEnv, VecMonitor

from yard_env import ENV_IDS, InputError, YardVecEnv, generate
from yards import network_for, short

QUICK = {"n_steps": 16, "batch_size": 16, "n_epochs": 1, "seed": 0}


# It takes every array that is neither a vector nor an image for a mistake.
@pytest.mark.filterwarnings("error", "ignore:Your observation .* has an unconventional shape")
@pytest.mark.parametrize("env_id", ENV_IDS)
def test_its_checker_passes_without_warnings(env_id):
    check_env(gym.make(env_id))


@pytest.mark.parametrize("env_id", ENV_IDS)
def test_masks_reach_maskable_ppo_and_its_evaluation_through_make_and_monitor(env_id):
    arguments = {"illegal": "raise", "reward": "objective", **short(env_id)}
    train, evaluate = (Monitor(gym.make(env_id, **arguments)) for _ in range(2))
    callback = MaskableEvalCallback(evaluate, n_eval_episodes=1, eval_freq=32, verbose=0)
    MaskablePPO(network_for(env_id), train, **QUICK).learn(32, callback=callback)
    assert -np.inf < callback.best_mean_reward < 0


@pytest.mark.parametrize("env_id", ENV_IDS)
@pytest.mark.parametrize(
    "algorithm",
    [partial(PPO, **QUICK), A2C, partial(DQN, buffer_size=100, learning_starts=8)],
    ids=["PPO", "A2C", "DQN"],
)
def test_algorithms_without_masks_train(algorithm, env_id):
    model = algorithm(network_for(env_id), gym.make(env_id, **short(env_id)))
    before = model.policy.parameters_to_vector()
    after = model.learn(32).policy.parameters_to_vector()
    assert np.isfinite(after).all() and (after != before).any()


@pytest.mark.parametrize("method", ["spawn", "forkserver"])
def test_masks_reach_maskable_ppo_from_another_process(method):
    envs = SubprocVecEnv([partial(gym.make, "yard_env:YardCrane/Tiny-v0", illegal="raise")], method)
    try:
        assert MaskablePPO("MlpPolicy", VecMonitor(envs), **QUICK).learn(64).ep_info_buffer
    finally:
        envs.close()


def both(env_id, **arguments):
    arguments |= short(env_id)
    return YardVecEnv(env_id, 2, **arguments), DummyVecEnv([partial(gym.make, env_id, **arguments)] * 2)


@pytest.mark.parametrize(
    "options", [{}, {"max_episode_steps": 9, "same_info": True, "dict_observation": True}]
)
@pytest.mark.parametrize("env_id", ENV_IDS)
def test_our_vec_env_agrees_with_the_dummy_one(env_id, options):
    if "Options" in env_id:  # stable-baselines3 takes no dict inside a dict.
        options = options | {"dict_observation": False}
    ours, theirs = both(env_id, **options)
    assert ours.seed(3) == theirs.seed(3)
    np.testing.assert_equal(ours.reset(), theirs.reset())
    episodes = 0
    while episodes < 3:
        masks = ours.env_method("action_masks")
        np.testing.assert_equal(masks, theirs.env_method("action_masks"))
        result = ours.step(np.argmax(masks, axis=1))
        np.testing.assert_equal(result, theirs.step(np.argmax(masks, axis=1)))
        episodes += result[2].sum()


def test_it_does_so_with_options_pictures_and_calls_for_one_copy():
    seen = []
    for envs in both("YardCrane/Rail-v0", render_mode="rgb_array"):
        envs.seed(2**64 - 2)
        envs.set_options([{}, {"instance": generate("small")}])
        envs.set_attr("tag", "second", indices=1)
        first = envs.reset(), envs.step(np.array([0, 1]))[0], envs.render()
        again = envs.env_method("reset", seed=5, indices=[0]), envs.env_method("action_masks", indices=1)
        seen.append((*first, *again, envs.step(np.array([2, 2]))[0], envs.get_attr("tag", 1)))
        with pytest.raises(AttributeError):
            envs.get_attr("tag", 0)
    np.testing.assert_equal(*seen)


def test_what_all_copies_share_cannot_be_set_for_one():
    with pytest.raises(InputError, match="np_random: all copies share it"):
        YardVecEnv("Tiny-v0", 2).set_attr("np_random", np.random.default_rng(0), indices=0)


def test_maskable_ppo_trains_on_our_vec_env():
    envs = VecMonitor(YardVecEnv("YardCrane/Tiny-v0", 4, illegal="raise"))
    assert MaskablePPO("MlpPolicy", envs, **QUICK).learn(128).ep_info_buffer
