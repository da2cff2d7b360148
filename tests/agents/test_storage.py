"""Damaged and foreign weight files give our own error."""

import json
import random
import shutil

import pytest
import safetensors.torch
import torch

from yard_agents import Dispatcher, DispatcherSearch, train
from yard_env import InputError, Instance, generate, measure
from yards import CASES, EXAMPLES


@pytest.fixture
def folder(tmp_path, trained):
    return shutil.copytree(trained, tmp_path / "run")


def test_truncated_or_damaged_weights_are_refused_or_still_dispatch(folder):
    path, rng, yard = folder / "weights.safetensors", random.Random(0), generate("small")
    whole, refused = path.read_bytes(), 0
    for _ in range(100):
        at = rng.choice([rng.randrange(len(whole)), rng.randrange(1500)])
        path.write_bytes(rng.choice([whole[:at], whole[:at] + rng.randbytes(4) + whole[at + 4 :]]))
        try:
            Dispatcher(folder).solve(yard)
        except InputError as error:
            refused += "weights.safetensors" in str(error)
    assert refused > 50


def test_weights_that_overflow_are_refused(folder):
    path, yard = folder / "weights.safetensors", generate("small")
    safetensors.torch.save_file(
        {name: 1e30 * t for name, t in safetensors.torch.load_file(path).items()}, path
    )
    for policy in (Dispatcher, DispatcherSearch):
        with pytest.raises(InputError, match="not finite"):
            policy(folder).solve(yard)


def test_a_pickle_is_never_opened(folder):
    class Marker:
        def __reduce__(self):
            return (folder / "opened").touch, ()

    torch.save(Marker(), folder / "weights.safetensors")
    with pytest.raises(InputError, match="is not a whole safetensors file"):
        Dispatcher(folder)
    assert not (folder / "opened").exists()


def test_another_networks_weights_are_refused(folder):
    safetensors.torch.save_file({"weight": torch.zeros(3)}, folder / "weights.safetensors")
    with pytest.raises(InputError, match="holds another network"):
        Dispatcher(folder)


def test_another_observation_version_is_named(folder):
    path = folder / "dispatcher.json"
    path.write_text(json.dumps(json.loads(path.read_text()) | {"observation_version": 7}))
    with pytest.raises(InputError, match="trained on version 7, and these environments give version 0"):
        Dispatcher(folder)


def test_a_truncated_checkpoint_is_refused(folder):
    path = folder / "checkpoint.safetensors"
    path.write_bytes(path.read_bytes()[:-9])
    with pytest.raises(InputError, match=r"checkpoint\.safetensors"):
        train("Tiny-v0", folder, resume=True)


def test_a_stored_dispatcher_of_format_1_still_gives_its_makespans_and_resumes(tmp_path):
    stored = shutil.copytree(CASES.parent / "compat" / "dispatcher-1", tmp_path / "run")
    yards = [Instance.load(path) for path in sorted((EXAMPLES / "yards").glob("*.json"))]
    assert [Dispatcher(stored).solve(yard).makespan for yard in yards] == [647, 605, 642]
    assert train("Quay-v0", stored, resume=True).steps == 65_536


def test_a_stored_dispatcher_of_format_3_still_gives_its_objective_and_resumes(tmp_path):
    stored = shutil.copytree(CASES.parent / "compat" / "dispatcher-3", tmp_path / "run")
    yard = generate("gate", calls=20, day=500)
    assert measure(yard, Dispatcher(stored).solve(yard)).objective == 1488
    assert train("Gate-v0", stored, resume=True).steps == 256
