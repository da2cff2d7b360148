"""The batched environment against Gymnasium's own loop over single ones."""

import pickle

import gymnasium as gym
import numpy as np
import pytest
from gymnasium.vector import AutoresetMode
from gymnasium.wrappers import vector as wrappers

from yard_env import ENV_IDS, BatchedYardEnv, InputError, generate
from yards import short

pytestmark = pytest.mark.filterwarnings("error")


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
        elif key != "final_obs":
            yield prefix + key, value.dtype, value.shape


def assert_same(ours, theirs):
    for *_, info in (ours, theirs):
        if "final_obs" in info:
            info["final_obs"] = info["final_obs"].tolist()
    np.testing.assert_equal(ours, theirs)
    assert set(kinds(ours[-1])) == set(kinds(theirs[-1]))


OPTIONS = {"usual": {}, "other": {"max_episode_steps": 14, "same_info": True, "dict_observation": True}}


@pytest.mark.parametrize("options", OPTIONS.values(), ids=OPTIONS)
@pytest.mark.parametrize("mode", AutoresetMode)
@pytest.mark.parametrize("env_id", ENV_IDS)
def test_it_agrees_step_for_step_with_single_environments_across_resets(env_id, mode, options):
    batch = batch_of(env_id, autoreset_mode=mode, **options)
    singles = gym.make_vec(env_id, 3, "sync", {"autoreset_mode": mode}, **sizes(env_id), **options)
    assert batch.metadata["autoreset_mode"] == batch.autoreset_mode == mode
    assert batch.observation_space == singles.observation_space
    assert_same(batch.reset(seed=4), singles.reset(seed=4))
    episodes = 0
    while episodes < 7:
        actions = batch.action_space.sample()
        assert_same(ours := batch.step(actions), singles.step(actions))
        over = ours[2] | ours[3]
        episodes += over.sum()
        if mode == AutoresetMode.DISABLED and over.any():
            with pytest.raises(gym.error.ResetNeeded):
                batch.step(actions)
            assert_same(
                batch.reset(options={"reset_mask": over}), singles.reset(options={"reset_mask": over})
            )


@pytest.mark.parametrize("env_id", ["YardCrane/Rail-v0", "YardCrane/Port-v0"])
def test_some_copies_play_a_given_yard_once_and_every_copy_is_drawn(env_id):
    options = {"render_mode": "ansi", "max_episode_steps": 25, **sizes(env_id)}
    batch, singles = gym.make_vec(env_id, 3, **options), gym.make_vec(env_id, 3, "sync", **options)
    batch.reset(seed=0), singles.reset(seed=0), batch.action_space.seed(0)
    yard = generate("small", containers=40, mixed=1, fill=1, types=3)  # It needs a larger memory than theirs.
    given = {"instance": yard, "reset_mask": np.array([False, True, True])}
    assert_same(batch.reset(seed=9, options=given), singles.reset(seed=9, options=given))
    for _ in range(40):
        actions = batch.action_space.sample()
        assert_same(batch.step(actions), singles.step(actions))
        assert batch.render() == singles.render()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"options": {"reset_mask": [False, False]}}, "reset_mask: give 2 booleans"),
        ({"options": {"reset_mask": [0, 1]}}, "reset_mask: give 2 booleans"),
        ({"options": {"instance": [None]}}, "instance: found 1; give one, or one for each of 2"),
        ({"seed": [1, 2, 3]}, "seed: found 3"),
        ({"seed": [1, -2]}, "seed: found -2"),
    ],
)
def test_a_bad_reset_is_refused_and_changes_nothing(arguments, message):
    batch, twin = BatchedYardEnv(2, "small"), BatchedYardEnv(2, "small")
    batch.reset(seed=0), twin.reset(seed=0)
    with pytest.raises(InputError, match=message):
        batch.reset(**arguments)
    assert_same(batch.step([0, 0]), twin.step([0, 0]))


@pytest.mark.parametrize("env_id", ENV_IDS)
def test_gymnasiums_vector_wrappers_work_on_it(env_id):
    recorded = wrappers.RecordEpisodeStatistics(batch_of(env_id, reward="objective"))
    batch = wrappers.NormalizeReward(wrappers.NormalizeObservation(wrappers.FlattenObservation(recorded)))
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


def test_a_copy_goes_on_from_another_and_meets_the_same_future():
    batches = [BatchedYardEnv(3, "gate", options=True, calls=12, day=300) for _ in range(2)]
    for batch in batches:
        batch.reset(seed=0)
        for _ in range(5):
            batch.step([0, 0, 0])
    batches[1].reset(options={"copy_of": [2, 2, 0]})
    for _ in range(60):  # Past the end of an episode.
        (seen, *steps, _), (copied, *copied_steps, _) = (batch.step([0, 0, 0]) for batch in batches)
        np.testing.assert_equal(
            [copied["options"], *copied_steps], [each[[2, 2, 0]] for each in (seen["options"], *steps)]
        )
    for bad in ([0, 1], [0, 1, 3], [0.0, 1.0, 2.0]):
        with pytest.raises(InputError, match="copy_of: give 3 whole numbers from 0 to 2"):
            batches[0].reset(options={"copy_of": bad})
