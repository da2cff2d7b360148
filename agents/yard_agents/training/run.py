"""A training run, from its folder's first file to its last checkpoint."""

import time
from collections.abc import Callable, Iterator
from contextlib import nullcontext
from pathlib import Path

import numpy as np
import torch

from yard_agents.families import Learner, copy_weights, new_learner
from yard_agents.precision import plain_torch
from yard_agents.settings import Settings
from yard_agents.storage import WEIGHTS, Manifest, write_tensors
from yard_agents.training.checkpoint import CHECKPOINT, load_checkpoint, save_checkpoint
from yard_agents.training.curve import Point, save_curve
from yard_agents.training.events import EventLog
from yard_agents.training.folder import open_run, starting_network
from yard_agents.training.mix import yards_of
from yard_agents.training.progress import Progress
from yard_agents.training.validation import Validation
from yard_env import InputError, Instance
from yard_env.base.arguments import whole
from yard_env.base.files import StrPath
from yard_env.base.limits import MAX_THREADS
from yard_env.base.progress import showing
from yard_env.base.seeding import seeded

_CHECKPOINT_SECONDS = 20


def train(
    env_id: str,
    out: StrPath,
    settings: Settings | None = None,
    *,
    seed: int | None = None,
    instance: Instance | StrPath | None = None,
    start_from: StrPath | None = None,
    device: str = "cpu",
    threads: int = 1,
    resume: bool = False,
    overwrite: bool = False,
    report: Callable[[Progress], None] = lambda progress: None,
    progress: bool = True,
) -> Progress:
    """Train a dispatcher with PPO. This is `yard train` for Python.

    The folder keeps the weights that did best on the validation yards. Play them with `Dispatcher(out)`, or
    give the folder to `compare` as a policy.

    Args:
        env_id: The environment whose yards to train on. Any id but the Shortlist ones will do.
        out: The folder for the weights, the checkpoint and the learning curve.
        settings: How long and how to train, and on which mix of yards.
        seed: The seed of the run, which is 0 by default.
        instance: One yard, or its file, to specialise on instead of the environment's yards.
        start_from: A trained folder, or a shipped dispatcher such as "rail", whose weights to begin with.
        device: The torch device. Only "cpu" has been tested.
        threads: How many cores to use. A resumed run may use another number.
        resume: Whether to go on with the run in `out`, if there is one. Arguments that you leave out are then
            as they were.
        overwrite: Whether to replace a run that is already in `out`.
        report: A function that receives the `Progress` after every update.
        progress: Whether to show a progress bar in a terminal or a notebook.

    Returns:
        The `Progress` at the end, with the learning curve.

    Raises:
        InputError: If an argument is invalid, or `out` holds a run and neither `resume` nor `overwrite` is
            set.

    Example:
        >>> from yard_agents import Dispatcher, Settings, train
        >>> brief = Settings(steps=1024, envs=64, validation_yards=1)
        >>> train("YardCrane/Tiny-v0", "runs/tiny", brief).steps
        1024
        >>> policy = Dispatcher("runs/tiny")
    """
    folder, device = Path(out), _checked_device(device)
    threads = whole("threads", threads, 1, MAX_THREADS)
    manifest = open_run(folder, env_id, settings, seed, instance, start_from, resume, overwrite)
    with (
        seeded(manifest.seed % 2**32),
        plain_torch(),
        torch.inference_mode(False),  # This turns gradients on too.
        torch.device("cpu") if torch.get_default_device().type != "cpu" else nullcontext(),  # It is slow.
        showing("Training", manifest.settings.steps, show=progress) as bar,
    ):
        learner, run = _restored(folder, manifest, device, threads)
        bar.reach(run.steps)
        for _ in _updates(learner, folder, manifest, run, threads):
            bar.reach(min(run.steps, run.total))
            bar.note = f"best {run.best.against_greedy:+.1f} % against greedy" if run.best else ""
            report(run)
    return run


def _restored(folder: Path, manifest: Manifest, device: str, threads: int) -> tuple[Learner, Progress]:
    """The learner at the run's checkpoint, or else at its start."""
    learner = new_learner(yards_of(manifest), manifest.settings, device, threads)
    progress = Progress(manifest.settings.steps)
    if (folder / CHECKPOINT).exists():
        progress = load_checkpoint(folder, learner)
        save_curve(progress.curve, folder)
    elif manifest.start_from:
        copy_weights(starting_network(manifest), learner.network)
    learner.begin(np.random.default_rng([manifest.seed, progress.steps]))
    return learner, progress


def _updates(
    learner: Learner, folder: Path, manifest: Manifest, progress: Progress, threads: int
) -> Iterator[None]:
    """Train to the end, and yield after each update."""
    settings, saved = manifest.settings, time.monotonic()
    began, validation = saved - progress.seconds, Validation(manifest, threads)

    def validate(figures: dict[str, float]) -> dict[str, float]:
        point = Point(progress.steps, progress.seconds, *validation.score(learner.network), **figures)
        progress.curve.append(point)
        if progress.best is point:
            write_tensors(folder / WEIGHTS, learner.network.state_dict())
        save_curve(progress.curve, folder)
        return {"objective": point.objective, "against_greedy": point.against_greedy}

    save_checkpoint(folder, learner, progress)
    if manifest.start_from and not progress.curve:  # So that the run ends no worse than it began.
        validate({})
    events = EventLog(folder / "tensorboard", progress.steps + 1)
    while progress.steps < settings.steps:
        stage = progress.steps * settings.validations // settings.steps
        figures = learner.update(1 - progress.steps / settings.steps)
        progress.steps += settings.envs * settings.rollout
        progress.seconds = time.monotonic() - began
        due = progress.steps * settings.validations // settings.steps > stage or not progress.curve
        if due:
            figures |= validate(figures)
        if due or time.monotonic() - saved > _CHECKPOINT_SECONDS:
            save_checkpoint(folder, learner, progress)
            saved = time.monotonic()
        events.add(progress.steps, figures)
        yield


def _checked_device(device: str) -> str:
    try:
        torch.zeros(1, device=device).cpu()
    except (AssertionError, ImportError, RuntimeError):
        raise InputError(
            f"device: torch cannot use {device!r} here; use cpu, or a device such as cuda"
        ) from None
    return device
