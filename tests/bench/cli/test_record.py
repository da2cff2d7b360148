"""`yard record` writes a data set that Minari reads, and whose environment plays it again."""

import numpy as np
import pytest

from yard_bench import solve
from yard_env import generate

minari = pytest.importorskip("minari")
PORT = generate("small", rows=2, quay_cranes=2)


@pytest.fixture(autouse=True)
def root(folder, monkeypatch):
    monkeypatch.setenv("MINARI_DATASETS_PATH", str(folder / "sets"))
    return folder / "sets"


def test_each_recorded_step_is_what_the_recovered_environment_gives(yard):
    PORT.save("port.json")
    options = "--episodes", 2, "--seed", 2**64 - 2, "--instance", "port.json", "--delay", "0.5,3"
    assert yard("record", "port-v0", "--dataset", "yard/port-v0", *options).code == 0
    dataset = minari.load_dataset("yard/port-v0")
    env = dataset.recover_environment()
    assert list(minari.list_local_datasets()) == ["yard/port-v0"] and len(dataset) == 2
    for seed, episode in enumerate(dataset, 2**64 - 2):
        assert np.array_equal(env.reset(seed=seed)[0], episode.observations[0])
        for n, action in enumerate(episode.actions):
            infos = {key: values[n + 1] for key, values in episode.infos.items()}
            recorded = episode.observations[n + 1], episode.rewards[n], episode.terminations[n], False, infos
            np.testing.assert_equal(env.step(action), recorded)
        assert -episode.rewards.sum() == solve(env.unwrapped.instance, "greedy", seed=seed).makespan


def test_a_data_set_is_replaced_only_when_asked_and_only_by_a_whole_one(yard, write, root):
    def record(*options):
        return yard("record", "Tiny-v0", "--dataset", "tiny-v0", *options)

    write("mine.py", "def policy(env): return 0 if env.np_random_seed == 0 else 1 / 0")
    assert record("--episodes", 1).code == 0
    assert "exists already" in record().err
    assert "ZeroDivisionError" in record("--force", "--policy", "mine.py").err
    assert len(minari.load_dataset("tiny-v0")) == 1 and [path.name for path in root.iterdir()] == ["tiny-v0"]
    assert record("--force", "--episodes", 3).code == 0 and len(minari.load_dataset("tiny-v0")) == 3


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--dataset", "../up-v0"], "give an id such as"),
        (["--dataset", "tiny"], "give an id such as"),
        (["--dataset", "a-v0", "--episodes", 0], "--episodes: found 0"),
        (["--dataset", "a-v0", "--reward", "waste"], "did you mean 'wasted'"),
        (["--dataset", "a-v0", "--policy", "qysh"], "this yard has no quay"),
    ],
)
def test_bad_input_writes_nothing(yard, root, options, message):
    ended = yard("record", "Tiny-v0", *options)
    assert ended.code == 2 and message in ended.err and not list(root.glob("*"))
