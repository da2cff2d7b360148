"""An environment's spaces say which environment made them, and are otherwise Gymnasium's own."""

import copy
import pickle

import gymnasium as gym
import numpy as np
import pytest

from yard_env.envs.origin import ATTRIBUTE, Origin


@pytest.mark.parametrize(("name", "interface"), [("Quay", "flat"), ("QuayShortlist", "shortlist")])
def test_both_spaces_name_their_environment_also_after_copying(name, interface):
    env = gym.make(f"YardCrane/{name}-v0", bays=9, cranes=3, sub_tours=6)
    for space in (env.observation_space, env.action_space):
        for same in (space, copy.deepcopy(space), pickle.loads(pickle.dumps(space))):
            origin = Origin.read(getattr(same, ATTRIBUTE))
            assert (origin.interface, origin.shape[:4], origin.recipe) == (interface, (9, 3, 6, True), "quay")


def test_marked_spaces_equal_unmarked_ones():
    env = gym.make("YardCrane/RailShortlist-v0", dict_observation=True)
    vector = env.observation_space["observation"]
    assert hasattr(vector, ATTRIBUTE)
    assert vector == gym.spaces.Box(vector.low, vector.high, dtype=np.float32)
    assert env.action_space == gym.spaces.Discrete(5)
