"""What every registered id promises. Warnings are errors."""

import copy
import pickle

import gymnasium as gym
import numpy as np
import pytest
from gymnasium.utils.env_checker import check_env

from yard_env import ENV_IDS, InputError, generate
from yards import FLAT_IDS, play_at_random, short

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture(params=ENV_IDS)
def env(request):
    env = gym.make(request.param, **short(request.param))
    env.action_space.seed(0)
    return env


def test_gymnasiums_checker_passes(env):
    check_env(gym.make(env.spec.id).unwrapped, skip_render_check=True)


def test_observations_stay_in_their_space_and_never_change_once_returned(env):
    kept = [env.reset(seed=0)]
    copies = [copy.deepcopy(kept[0])]
    while not env.unwrapped.done:
        observation, _, _, truncated, info = env.step(env.action_space.sample(kept[-1][1]["action_mask"]))
        assert observation in env.observation_space and not truncated
        assert np.array_equal(info["action_mask"], env.unwrapped.action_masks())
        kept.append((observation, info))
        copies.append(copy.deepcopy(kept[-1]))
    assert info["makespan"] == env.unwrapped.schedule().makespan
    env.reset()
    np.testing.assert_equal(kept, copies)


@pytest.mark.parametrize("duplicate", [copy.deepcopy, lambda env: pickle.loads(pickle.dumps(env))])
def test_a_copy_made_in_mid_episode_continues_identically(env, duplicate):
    env.reset(seed=1)
    env.step(0)
    twin = duplicate(env)
    while not env.unwrapped.done:
        action = env.action_space.sample()
        np.testing.assert_equal(env.step(action), twin.step(action))
    assert env.unwrapped.schedule() == twin.unwrapped.schedule()
    np.testing.assert_equal(env.reset(), twin.reset())


def test_every_constant_action_ends_the_episode(env):
    bare = env.unwrapped
    for action in range(env.action_space.n):
        bare.reset(seed=action)
        assert any(bare.step(action)[2] for _ in range(5000))


@pytest.mark.parametrize("kind", [int, np.int8, np.uint64, np.array])
def test_an_action_may_be_any_kind_of_integer(env, kind):
    env.reset(seed=0)
    expected = env.step(3)
    env.reset(seed=0)
    np.testing.assert_equal(env.step(kind(3)), expected)


def test_an_action_out_of_range_is_refused_and_changes_nothing(env):
    bare = env.unwrapped
    bare.reset(seed=0)
    before = bare.state
    for action in (-1, env.action_space.n, 2**70, 1.0, "1", None, np.array([1, 2])):
        with pytest.raises(InputError, match="action: found"):
            bare.step(action)
    assert bare.state == before


def test_a_step_before_reset_or_after_the_end_is_refused(env):
    with pytest.raises(gym.error.ResetNeeded):
        env.unwrapped.step(0)
    play_at_random(env, 0)
    with pytest.raises(gym.error.ResetNeeded):
        env.step(0)


def test_an_illegal_action_can_be_made_to_raise(env):
    strict = gym.make(env.spec.id, illegal="raise")
    mask = strict.reset(seed=0)[1]["action_mask"]
    while mask.all():
        mask = strict.step(0)[4]["action_mask"]
    with pytest.raises(InputError, match="is not legal now"):
        strict.step(mask.argmin())


@pytest.mark.parametrize("env", FLAT_IDS, indirect=True)
def test_a_yard_larger_than_the_spaces_is_refused(env):
    with pytest.raises(InputError, match=r"does not fit this environment's spaces \(bays: 90"):
        env.reset(options={"instance": generate(bays=90)})


def test_actions_and_their_descriptions_agree(env):
    bare = env.unwrapped
    assert all(bare.action(*bare.describe(action)) == action for action in range(env.action_space.n))
