"""`yard train`."""

import pytest

from yard_env import Schedule, generate

SETTINGS = "steps = 256\nenvs = 8\nbatch = 64\nwidth = 8\nvalidation_yards = 2\n"


@pytest.fixture
def train(yard, write):
    return lambda *arguments: yard(
        "train", "Tiny-v0", "--settings", write("quick.toml", SETTINGS), *arguments
    )


def test_a_trained_folder_works_as_a_policy_and_is_not_overwritten_unasked(yard, train):
    ended = train("--out", "run")
    assert ended.code == 0 and ended.out.startswith("run: 256 steps") and "128 steps" in ended.err
    generate("small").save("small.json")
    assert yard("solve", "small.json", "--policy", "run").code == 0
    assert Schedule.load("small.schedule.json").makespan > 0
    assert [train("--out", "run", *flag).code for flag in ([], ["--resume"], ["--force"])] == [2, 0, 0]


def test_several_seeds_give_what_each_gives_alone(train, folder):
    assert train("--out", "all", "--seed", 4, "--seeds", 2, "--jobs", 2).code == 0
    assert train("--out", "one", "--seed", 5).code == 0
    weights = [
        (folder / run / "weights.safetensors").read_bytes() for run in ("all/seed-4", "all/seed-5", "one")
    ]
    assert weights[0] != weights[1] == weights[2]


@pytest.mark.parametrize("seeds", [1, 2])
def test_threads_reach_each_run(train, monkeypatch, seeds):
    given = []
    monkeypatch.setattr("yard_agents.train", lambda *_, threads, **__: given.append(threads))
    assert train("--out", "run", "--threads", 2, "--seeds", seeds).code == 0
    assert given == [2] * seeds


@pytest.mark.parametrize(
    "arguments",
    [
        ["--seeds", 0],
        ["--seed", -1],
        ["--steps", 0],
        ["--threads", 0],
        ["--resume", "--force"],
        ["--seeds", 2, "--jobs", 0],
    ],
)
def test_bad_input_exits_2_and_writes_nothing(train, folder, arguments):
    ended = train("--out", "run", *arguments)
    assert ended.code == 2 and ended.err.startswith("Error: ") and not (folder / "run").exists()


def test_a_resumed_run_keeps_the_settings_that_are_not_given_again(yard, train, write):
    assert train("--out", "run", "--steps", 128).code == 0
    resume = ("train", "Tiny-v0", "--out", "run", "--resume")
    assert yard(*resume, "--steps", 128).out.startswith("run: 128 steps")
    assert yard(*resume, "--settings", write("some.toml", "envs = 8\nbatch = 64")).code == 0
    ended = yard(*resume, "--steps", 512)
    assert ended.code == 2 and "for steps (128)" in ended.err and "--start-from run" in ended.err
