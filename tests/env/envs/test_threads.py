"""A batch on several threads."""

import multiprocessing
import os
import pickle

import gymnasium as gym
import numpy as np
import pytest

from yard_env import BatchedYardEnv, InputError
from yards import short


def batch_of(name, threads):
    batch = gym.make_vec(f"YardCrane/{name}-v0", 7, threads=threads, **short(name))
    batch.reset(seed=0)
    return batch


def played(batch):
    rng = np.random.default_rng(0)
    return [batch.step(rng.integers(batch.single_action_space.n, size=7)) for _ in range(100)]


@pytest.mark.parametrize("threads", [2, 3, 50])
@pytest.mark.parametrize("name", ["Rail", "Port", "PortShortlist", "PortOptions"])
def test_the_results_do_not_depend_on_them(name, threads):
    np.testing.assert_equal(played(batch_of(name, threads)), played(batch_of(name, 1)))


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
@pytest.mark.filterwarnings("ignore:.*use of fork")
def test_a_batch_goes_on_in_a_process_that_was_forked_after_they_had_run():
    batch = batch_of("Port", 2)
    played(batch)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        in_child = pool.apply_async(played, (batch,)).get(60)
    np.testing.assert_equal(in_child, played(pickle.loads(pickle.dumps(batch))))


@pytest.mark.parametrize("threads", [0, 1.5, 257, "all"])
def test_a_bad_number_is_refused(threads):
    with pytest.raises(InputError, match=r"threads: found .* from 1 to 256"):
        BatchedYardEnv(2, threads=threads)
