"""A training run, from its folder's first file to its last checkpoint."""

import time
from collections.abc import Callable
from contextlib import closing, nullcontext
from pathlib import Path
from typing import cast

import numpy as np
import torch
from sb3_contrib import MaskablePPO
from torch.utils.tensorboard import SummaryWriter

from yard_agents.precision import plain_torch
from yard_agents.settings import Settings
from yard_agents.storage import WEIGHTS, Manifest, write_tensors
from yard_agents.training.algorithm import NetworkPolicy, new_model, update
from yard_agents.training.checkpoint import CHECKPOINT, load_checkpoint, save_checkpoint
from yard_agents.training.curve import Point, save_curve
from yard_agents.training.folder import open_run, starting_network
from yard_agents.training.mix import Mix, batches_of
from yard_agents.training.progress import Progress
from yard_agents.training.validation import Validation
from yard_env import InputError, Instance
from yard_env.base.files import StrPath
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
    resume: bool = False,
    overwrite: bool = False,
    report: Callable[[Progress], None] = lambda progress: None,
) -> Progress:
    """Train a dispatcher into the folder `out`, which keeps the weights that did best on validation yards.

    Args:
        env_id: The environment whose yards to train on; `settings.yards` can vary them.
        seed: 0 by default.
        instance: One yard to specialise on instead.
        start_from: A trained folder, or a shipped dispatcher such as "rail", whose weights to begin with.
        resume: Go on with the run in `out`, if there is one. Arguments left out are then as they were.
        overwrite: Replace the run in `out`.
        report: Called after every update.
    """
    folder, device = Path(out), _checked_device(device)
    manifest = open_run(folder, env_id, settings, seed, instance, start_from, resume, overwrite)
    with (
        seeded(manifest.seed % 2**32),
        plain_torch(),
        torch.inference_mode(False),  # This turns gradients on too.
        torch.device("cpu") if torch.get_default_device().type != "cpu" else nullcontext(),  # It is slow.
    ):
        model, progress = _restored(folder, manifest, device)
        _learn(model, folder, manifest, progress, report)
    return progress


def _restored(folder: Path, manifest: Manifest, device: str) -> tuple[MaskablePPO, Progress]:
    """The model at the run's checkpoint, or else at its start."""
    mix = Mix(batches_of(manifest, manifest.settings.envs), manifest.settings.lift_cost)
    model = new_model(mix, manifest.settings, device)
    policy, progress = cast(NetworkPolicy, model.policy), Progress(manifest.settings.steps)
    if (folder / CHECKPOINT).exists():
        progress = load_checkpoint(folder, policy)
        save_curve(progress.curve, folder)
    elif manifest.start_from:
        policy.network.load_state_dict(starting_network(manifest).state_dict())
    model.num_timesteps = progress.steps
    mix.rng = np.random.default_rng([manifest.seed, progress.steps])
    return model, progress


def _learn(
    model: MaskablePPO,
    folder: Path,
    manifest: Manifest,
    progress: Progress,
    report: Callable[[Progress], None],
) -> None:
    settings, policy = manifest.settings, cast(NetworkPolicy, model.policy)
    saved = time.monotonic()
    began, validation = saved - progress.seconds, Validation(manifest)

    def validate(figures: dict[str, float]) -> dict[str, float]:
        point = Point(progress.steps, progress.seconds, *validation.score(policy.network), **figures)
        progress.curve.append(point)
        if progress.best is point:
            write_tensors(folder / WEIGHTS, policy.network.state_dict())
        save_curve(progress.curve, folder)
        return {"objective": point.objective, "against_greedy": point.against_greedy}

    save_checkpoint(folder, policy, progress)
    if manifest.start_from and not progress.curve:  # So that the run ends no worse than it began.
        validate({})
    with closing(SummaryWriter(str(folder / "tensorboard"), purge_step=progress.steps + 1)) as board:
        while progress.steps < settings.steps:
            stage = progress.steps * settings.validations // settings.steps
            figures = update(model, settings)
            progress.steps, progress.seconds = model.num_timesteps, time.monotonic() - began
            due = progress.steps * settings.validations // settings.steps > stage or not progress.curve
            if due:
                figures |= validate(figures)
            if due or time.monotonic() - saved > _CHECKPOINT_SECONDS:
                save_checkpoint(folder, policy, progress)
                saved = time.monotonic()
            for name, value in figures.items():
                board.add_scalar(name, value, progress.steps)
            report(progress)


def _checked_device(device: str) -> str:
    try:
        torch.zeros(1, device=device).cpu()
    except (AssertionError, ImportError, RuntimeError):
        raise InputError(
            f"device: torch cannot use {device!r} here; use cpu, or a device such as cuda"
        ) from None
    return device
