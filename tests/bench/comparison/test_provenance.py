"""Results say what made them, and a row counts each trained network once."""

import hashlib
import re
import shutil
import tomllib
from pathlib import Path

import pytest
import torch
from stable_baselines3 import PPO

from yard_agents import Dispatcher
from yard_bench import compare
from yard_env import YardVecEnv, __version__, generate

ROOT = Path(__file__).parents[3]
YARDS = [generate("small", seed) for seed in range(2)]


def sha256(path):
    return hashlib.sha256((ROOT / path).read_bytes()).hexdigest()


def test_the_release_is_the_same_wherever_it_stands(yard):
    assert tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["version"] == __version__
    assert f"\nversion: {__version__}\n" in (ROOT / "CITATION.cff").read_text()
    assert yard("--version").out == f"yard-env {__version__}\n"


def test_results_hold_the_release_and_the_digests_of_sets_records_and_weights():
    results = compare(["rail", "drmg"], ["greedy", "ppo", Dispatcher], first=1).to_dict()
    assert (results["format"], results["version"]) == ("yard-results/5", __version__)
    assert results["sets"] == [
        {"name": name} | {k: sha256(f"yard_bench/sets/data/{name}.{k}.json") for k in ("yards", "records")}
        for name in ("rail", "drmg")
    ]
    shipped = "agents/yard_agents/shipped"
    assert results["policies"] == [
        {"set": name, "policy": policy, "weights": sha256(f"{shipped}/{name}/weights.safetensors")}
        for policy in ("ppo", "Dispatcher")
        for name in ("rail", "drmg")
    ]


def test_a_row_counts_a_model_once_however_it_was_copied_and_says_how_it_was_played(folder, capfd):
    models = [PPO("MlpPolicy", YardVecEnv("YardCrane/RailShortlist-v0", 1), seed=seed) for seed in (0, 1, 0)]
    for name, model in zip(("a", "b", "same-seed"), models, strict=True):
        model.save(name)
    shutil.copy("b.zip", "backup.zip")
    results = compare(YARDS, {"mine": ["a.zip", "b.zip", "backup.zip", "same-seed.zip", models[1]]})

    assert results.row("mine").training_runs == 2
    assert {run.training_run for run in results.runs} == {"a.zip", "b.zip"}
    text = results.to_text(1000)
    copies = [("backup.zip", "b.zip"), ("same-seed.zip", "a.zip"), ("run 5", "b.zip")]
    assert re.findall(r"mine leaves out (.*), which is a copy of (.*)\.", text) == copies
    assert re.findall(r"Leaving out (.*): it is a copy of (.*)", capfd.readouterr().err) == copies
    assert (
        "mine (a.zip, b.zip) was played as in YardCrane/RailShortlist-v0, unscaled (assumed), without masks, "
        "and with no other wrapper."
    ) in text


def test_a_copied_folder_or_torch_module_counts_once_but_equal_play_is_no_copy(folder):
    class Module(torch.nn.Linear):
        def act(self, env):
            return env.action_masks().argmax()

    for name in ("runs/seed-0", "runs/seed-1"):
        shutil.copytree(ROOT / "tests/compat/dispatcher-1", name)
    first, second, third = (Module(2, 2, dtype=torch.bfloat16) for _ in range(3))
    third.load_state_dict(first.state_dict())
    results = compare(YARDS, {"folders": "runs", "modules": [first, second, third]})
    assert [row.training_runs for row in results.summary] == [None, 2]
    assert "same figures" not in results.to_text(1000)


@pytest.mark.parametrize(("other", "is_noted"), [("copy.py", True), ("sweep", False)])
def test_runs_of_unknown_weights_that_play_alike_are_pointed_out(write, other, is_noted):
    for name in ("first.py", "copy.py"):
        write(name, "def act(env): return env.action_masks().argmax()")
    text = compare(YARDS, f"mine=first.py+{other}").to_text(1000)
    assert (f"the same figures on every yard (first.py, {other})" in text) == is_noted
