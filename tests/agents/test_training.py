"""A run's folder: what it holds, that it resumes, and that nothing in it is lost."""

import csv
import shutil
from copy import deepcopy
from pathlib import Path

import gymnasium as gym
import pytest
import torch
from tensorboard.backend.event_processing.event_accumulator import EventAccumulator

from yard_agents import Dispatcher, Settings, train
from yard_agents.optimiser import Optimiser
from yard_agents.storage import Manifest, load_network
from yard_env import InputError, generate
from yards import short

TINY = "YardCrane/Tiny-v0"


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_a_run_keeps_weights_settings_seed_and_curves(trained):
    names = {"weights.safetensors", "dispatcher.json", "curve.csv", "curve.png", "checkpoint.safetensors"}
    assert {path.name for path in trained.iterdir()} == names | {"tensorboard"}
    with (trained / "curve.csv").open() as file:
        assert [int(row["steps"]) for row in csv.DictReader(file)] == [128, 256, 512]
    events = EventAccumulator(str(trained / "tensorboard")).Reload()
    assert [event.step for event in events.Scalars("entropy")] == [128, 256, 384, 512]


def test_a_run_learns_and_keeps_its_best_weights(tmp_path):
    yard = generate("large", containers=40, bays=15, sub_tours=5)
    settings = Settings(
        steps=30_000, envs=128, rollout=8, batch=256, width=16, validations=5, validation_yards=1
    )
    progress = train("Rail-v0", tmp_path, settings, instance=yard)
    assert progress.best.against_greedy < min(progress.curve[0].against_greedy, 0)
    assert Dispatcher(tmp_path).solve(yard).makespan == progress.best.objective


@pytest.mark.parametrize(
    "env_id", [spec.id for spec in gym.registry.values() if spec.namespace == "YardCrane"]
)
def test_every_id_trains(tmp_path, quick, env_id):
    """An id that is for other learners names the id of the same yards, and that one trains."""
    sizes = short(env_id) if "Tiny" in env_id or "Retrieval" in env_id else {"containers": 40}
    settings = quick.replace(steps=128, yards=[{"sizes": sizes}])
    if "Shortlist" in env_id:
        with pytest.raises(InputError, match="train it on") as refusal:
            train(env_id, tmp_path, settings)
        assert contents(tmp_path) == {}
        env_id = str(refusal.value).split()[-1]
    assert train(env_id, tmp_path, settings).steps == 128
    manifest = Manifest.load(tmp_path / "dispatcher.json")
    assert manifest.env_id == env_id
    is_general = any(word in env_id for word in ("Options", "Stacks", "Ship", "Port", "Gate", "Retrieval"))
    assert (manifest.settings.network == "options") == is_general


def test_a_dispatcher_that_was_trained_at_the_gate_plays_there_and_in_a_port(tmp_path, quick):
    sizes = {"calls": 20, "day": 500}
    train("YardCrane/Gate-v0", tmp_path, quick.replace(steps=128, yards=[{"sizes": sizes}]))
    assert len(Dispatcher(tmp_path).solve(generate("gate", **sizes)).arrivals) == 20
    assert Dispatcher(tmp_path).solve(generate("port", containers=40)).makespan > 0


def test_a_seed_gives_the_same_weights(tmp_path, quick, trained):
    for seed in (0, 1):
        train(TINY, tmp_path, quick, seed=seed, overwrite=True)
        same = (tmp_path / "weights.safetensors").read_bytes() == (
            trained / "weights.safetensors"
        ).read_bytes()
        assert same == (seed == 0)


def test_an_interrupted_run_goes_on_from_its_checkpoint(tmp_path, quick):
    def interrupt(progress):
        if progress.steps == 256:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        train(TINY, tmp_path, quick, report=interrupt)
    steps = []
    progress = train(TINY, tmp_path, resume=True, report=lambda progress: steps.append(progress.steps))
    assert steps == [384, 512] and [point.steps for point in progress.curve] == [128, 256, 512]


def test_a_run_stopped_before_its_first_update_resumes(tmp_path, quick, monkeypatch):
    with monkeypatch.context() as patch, pytest.raises(ZeroDivisionError):
        patch.setattr("yard_agents.sweeps.learner.SweepsLearner.update", lambda *_: 1 / 0)
        train(TINY, tmp_path, quick)
    assert train(TINY, tmp_path, resume=True).steps == 512


STORED = Path(__file__).parents[1] / "compat"
DAMAGE = {
    "missing": Path.unlink,
    "cut": lambda path: path.write_bytes(path.read_bytes()[:-99]),
    "zeroed": lambda path: path.write_bytes(path.read_bytes()[:-99] + bytes(99)),
}


@pytest.mark.parametrize("damage", DAMAGE)
@pytest.mark.parametrize("name", ["weights.safetensors", "curve.csv"])
def test_resuming_restores_what_the_checkpoint_holds(tmp_path, trained, name, damage):
    run = shutil.copytree(trained, tmp_path / "run")
    DAMAGE[damage](run / name)
    assert train(TINY, run, resume=True).steps == 512
    assert (run / name).read_bytes() == (trained / name).read_bytes()


@pytest.mark.parametrize("damage", DAMAGE)
@pytest.mark.parametrize("name", ["checkpoint.safetensors", "dispatcher.json"])
def test_resuming_names_a_file_that_it_cannot_restore(tmp_path, trained, name, damage):
    run = shutil.copytree(trained, tmp_path / "run")
    DAMAGE[damage](run / name)
    before = contents(run)
    with pytest.raises(InputError, match=name):
        train(TINY, run, resume=True)
    assert contents(run) == before


@pytest.mark.parametrize("damage", ["missing", "cut"])
def test_resuming_names_damaged_weights_of_which_an_old_checkpoint_has_no_copy(tmp_path, damage):
    run = shutil.copytree(STORED / "dispatcher-1", tmp_path / "run")
    DAMAGE[damage](run / "weights.safetensors")
    with pytest.raises(InputError, match=r"weights\.safetensors"):
        train(Manifest.load(run / "dispatcher.json").env_id, run, resume=True)


def test_a_stored_checkpoint_of_version_2_resumes_and_gives_back_its_weights(tmp_path):
    run = shutil.copytree(STORED / "checkpoint-2", tmp_path / "run")
    assert train(TINY, run, resume=True).steps == 128
    assert load_network(run).width == 8


def hold_open(monkeypatch, name):
    """As on Windows, where a file that a spreadsheet has open can be neither replaced nor removed."""

    def guarded(method):
        def call(*paths, **options):
            if Path(paths[-1]).name == name:
                raise PermissionError(13, "Permission denied")
            return method(*paths, **options)

        return call

    for method in ("replace", "unlink"):
        monkeypatch.setattr(Path, method, guarded(getattr(Path, method)))


@pytest.mark.parametrize("name", ["curve.csv", "curve.png"])
def test_an_open_curve_costs_no_run_and_is_written_later(tmp_path, quick, monkeypatch, capsys, name):
    with monkeypatch.context() as patch:
        hold_open(patch, name)
        assert train(TINY, tmp_path, quick).steps == 512
        assert f"{name} could not be brought up to date" in capsys.readouterr().err
        with pytest.raises(InputError, match=f"{name}: cannot be removed"):
            train(TINY, tmp_path, quick, overwrite=True)
    assert not (tmp_path / name).exists()
    assert train(TINY, tmp_path, resume=True).steps == 512 and (tmp_path / name).exists()


@pytest.mark.parametrize("bfloat16", [False, True])
def test_the_optimiser_is_torchs_muon_with_bfloat16_only_if_asked(bfloat16):
    ours = torch.nn.Linear(8, 16)
    theirs, slopes = deepcopy(ours), torch.randn(3, 16, 8, generator=torch.Generator().manual_seed(0))
    settings = {"weight_decay": 0.03, "momentum": 0.9, "adjust_lr_fn": "match_rms_adamw"}
    optimisers = Optimiser(ours, 0.1, bfloat16=bfloat16), torch.optim.Muon([theirs.weight], 0.1, **settings)
    for slope in slopes:
        for layer, optimiser in zip((ours, theirs), optimisers, strict=True):
            layer.weight.grad = slope.clone()
            optimiser.step()
    error = (ours.weight - theirs.weight).abs().max()
    assert error < 1e-6 if bfloat16 else 1e-6 < error < 0.01


def test_bfloat16_sees_each_update_of_the_weights(tmp_path, quick):
    """If it did not, every minibatch would find the probabilities as they were when it was played."""
    (point,) = train(TINY, tmp_path, quick.replace(steps=128, epochs=4, bfloat16=True)).curve
    (plain,) = train(TINY, tmp_path, quick.replace(steps=128, epochs=4), overwrite=True).curve
    assert point.approx_kl == pytest.approx(plain.approx_kl, rel=0.5)


def test_a_run_from_shipped_weights_ends_no_worse_than_they_are(tmp_path, quick):
    yard, reckless = generate(), quick.replace(steps=128, learning_rate=0.3, width=None)
    first, last = train(
        "yard_env:YardCrane/Rail-v0", tmp_path, reckless, instance=yard, start_from="rail"
    ).curve
    assert Dispatcher(tmp_path).solve(yard).makespan == first.objective < last.objective


def test_files_that_no_run_made_are_never_replaced(tmp_path, quick):
    (tmp_path / "curve.csv").write_text("mine")
    with pytest.raises(InputError, match="files that no run has made"):
        train(TINY, tmp_path, quick, overwrite=True)
    assert contents(tmp_path) == {tmp_path / "curve.csv": b"mine"}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({}, "holds a run; go on with `resume=True`"),
        ({"resume": True, "seed": 3}, "was begun with another value for seed"),
        ({"overwrite": True, "device": "abacus"}, "device: torch cannot use 'abacus'"),
        ({"overwrite": True, "threads": 0}, "threads: found 0"),
        ({"overwrite": True, "start_from": "nowhere"}, "nowhere: has no dispatcher.json"),
        ({"overwrite": True, "start_from": "run"}, "is also the folder to start from"),
        ({"overwrite": True, "start_from": "rail"}, "has width"),
        ({"overwrite": True, "instance": "missing.json"}, "missing.json"),
    ],
)
def test_a_refused_run_leaves_the_folder_as_it_was(tmp_path, monkeypatch, quick, trained, arguments, message):
    monkeypatch.chdir(tmp_path)
    before = contents(shutil.copytree(trained, tmp_path / "run"))
    with pytest.raises(InputError, match=message):
        train(TINY, "run", quick, **arguments)
    assert contents(tmp_path / "run") == before


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_settings_read_the_same_in_any_encoding_and_letter_case(tmp_path, encoding):
    (path := tmp_path / "settings.toml").write_text("Steps = 9\r\n[[YARDS]]\r\nsizes.Bays = 9", encoding)
    assert Settings.load(path) == Settings(steps=9, yards=[{"sizes": {"bays": 9}}])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("steps = ", "not valid TOML"),
        ("step = 5", "did you mean 'steps'"),
        ("batch = 1000", "must divide"),
        ("envs = 16384\nrollout = 4096", "keep it to"),
        ("format = 'yard-training/2'", "upgrade yard-env"),
        ("[[yards]]\nsizes.num_envs = 3", "unknown key 'num_envs'"),
        ("[[yards]]\nsizes.bays = 0", "yards, item 1: bays"),
        ("[[yards]]\nsizes.bay = 9", "yards, item 1.*did you mean 'bays'"),
    ],
)
def test_bad_settings_name_the_place_and_write_nothing(tmp_path, text, message):
    (path := tmp_path / "settings.toml").write_text(text)
    with pytest.raises(InputError, match=message):
        train("Rail-v0", tmp_path / "run", Settings.load(path))
    assert not (tmp_path / "run").exists()
