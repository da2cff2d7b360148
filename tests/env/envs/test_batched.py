"""The batched environment against Gymnasium's own loop over single ones."""

import pickle

import gymnasium as gym
import numpy as np
import pytest
from gymnasium.vector import AutoresetMode
from gymnasium.wrappers import vector as wrappers

from yard_env import ENV_IDS, BatchedYardEnv, InputError
from yards import short

pytestmark = pytest.mark.filterwarnings("error")
MODES = [AutoresetMode.NEXT_STEP, AutoresetMode.SAME_STEP]


def sizes(env_id):
    """Short episodes, with delays."""
    return {"delay": {"probability": 0.2, "ticks": 3}} | short(env_id)


def batch_of(env_id, **arguments):
    batch = gym.make_vec(env_id, 3, vectorization_mode="vector_entry_point", **sizes(env_id), **arguments)
    batch.action_space.seed(0)
    return batch


def kinds(info, prefix=""):
    """Each key with its dtype and shape."""
    for key, value in info.items():
        if isinstance(value, dict):
            yield from kinds(value, f"{key}.")
        else:
            yield prefix + key, value.dtype, value.shape


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("env_id", ENV_IDS)
def test_it_agrees_step_for_step_with_single_environments_across_resets(env_id, mode):
    batch = batch_of(env_id, autoreset_mode=mode)
    singles = gym.make_vec(env_id, 3, "sync", vector_kwargs={"autoreset_mode": mode}, **sizes(env_id))
    assert batch.metadata["autoreset_mode"] == mode and batch.observation_space == singles.observation_space
    np.testing.assert_equal(batch.reset(seed=4), singles.reset(seed=4))
    episodes, seen = 0, set()
    while episodes < 7:
        actions = batch.action_space.sample()
        ours, theirs = batch.step(actions), singles.step(actions)
        for result in (ours, theirs):
            if "final_obs" in result[4]:
                result[4]["final_obs"] = np.stack(result[4]["final_obs"][result[2]])[0]
        np.testing.assert_equal(ours, theirs)
        assert set(kinds(ours[4])) == set(kinds(theirs[4]))
        episodes, seen = episodes + ours[2].sum(), seen | set(kinds(ours[4]))
    assert len(seen) == len({key for key, _, _ in seen})


@pytest.mark.parametrize("env_id", ENV_IDS)
def test_gymnasiums_vector_wrappers_work_on_it(env_id):
    recorded = wrappers.RecordEpisodeStatistics(batch_of(env_id))
    batch = wrappers.NormalizeReward(wrappers.NormalizeObservation(recorded))
    listed = wrappers.DictInfoToList(batch_of(env_id))
    batch.reset(seed=0), listed.reset(seed=0)
    for _ in range(200):
        actions = batch.action_space.sample()
        (_, _, ended, _, info), rows = batch.step(actions), listed.step(actions)[4]
        for n in ended.nonzero()[0]:
            assert info["episode"]["r"][n] == -rows[n]["objective"]
    assert len(recorded.return_queue) > 3


def test_what_it_has_returned_never_changes_and_a_copy_continues_identically():
    batch = batch_of(ENV_IDS[0])
    batch.reset(seed=0)
    first = batch.step([0, 1, 2])
    kept, twin = pickle.loads(pickle.dumps((first, batch)))
    for _ in range(60):
        np.testing.assert_equal(batch.step([5, 5, 5]), twin.step([5, 5, 5]))
    np.testing.assert_equal(first, kept)


@pytest.mark.parametrize(
    "actions", [[0], [0, -1], [0, 30], [0.0, 1.0], [[0, 1]], None, np.array([0, 2**63], "u8")]
)
def test_bad_actions_never_reach_compiled_code(actions):
    batch = BatchedYardEnv(2, "small")
    with pytest.raises(gym.error.ResetNeeded):
        batch.step([0, 0])
    batch.reset(seed=0)
    with pytest.raises(InputError, match="actions: found"):
        batch.step(actions)


def test_an_illegal_action_can_be_made_to_raise():
    batch = BatchedYardEnv(2, "small", illegal="raise")
    masks = batch.reset(seed=0)[1]["action_mask"]
    with pytest.raises(InputError, match="not legal now in copy 1"):
        batch.step([masks[0].argmax(), masks[1].argmin()])
