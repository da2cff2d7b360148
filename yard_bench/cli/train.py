"""`yard train`."""

from __future__ import annotations

import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from yard_bench.cli.options import Jobs, Scheduler, Seeds
from yard_bench.workers.jobs import run_jobs
from yard_env import InputError
from yard_env.base.arguments import checked_seed, whole
from yard_env.base.errors import require_extra
from yard_env.base.limits import MAX_THREADS
from yard_env.base.progress import showing, tracked
from yard_env.base.status_line import can_draw
from yard_env.envs.registry import find_id
from yard_env.model.instance import as_instance

if TYPE_CHECKING:
    from yard_agents import Progress

MAX_SEEDS = 1000


def command(
    env_id: Annotated[str, typer.Argument(metavar="ENV_ID", help="Such as YardCrane/Rail-v0.")],
    out: Annotated[Path, typer.Option(metavar="DIR", help="The run's folder, which then works as a policy.")],
    settings: Annotated[Path | None, typer.Option(metavar="FILE", help="A TOML file of settings.")] = None,
    steps: Annotated[int | None, typer.Option(metavar="N", help="Steps in place of the settings'.")] = None,
    seed: Annotated[int | None, typer.Option(metavar="N", help="The run's seed. Default: 0.")] = None,
    seeds: Seeds = 1,
    instance: Annotated[Path | None, typer.Option(metavar="FILE", help="Specialise on this yard.")] = None,
    start_from: Annotated[
        str | None,
        typer.Option(metavar="DIR", help="Begin with these weights, or shipped ones such as rail."),
    ] = None,
    device: Annotated[str, typer.Option(metavar="NAME", help="A torch device, such as cuda.")] = "cpu",
    threads: Annotated[int, typer.Option(metavar="N", help="The cores that each run uses.")] = 1,
    resume: Annotated[bool, typer.Option("--resume", help="Go on with the run in the folder.")] = False,
    force: Annotated[bool, typer.Option("--force", help="Replace the run in the folder.")] = False,
    jobs: Jobs = 1,
    scheduler: Scheduler = None,
) -> None:
    """Train a PPO dispatcher."""
    env_id, first = find_id(env_id), seed or 0
    if not 1 <= seeds <= MAX_SEEDS:
        raise InputError(f"--seeds: found {seeds}; give 1 to {MAX_SEEDS}")
    checked_seed(first, seeds)
    whole("--threads", threads, 1, MAX_THREADS)
    list(run_jobs(str, (), jobs=jobs, scheduler=scheduler))  # If these are wrong, fail before writing.
    if resume and force:
        raise InputError("--resume and --force: one keeps the run and one replaces it; give only one")
    require_extra("agents", "yard train", "torch", "sb3_contrib", "safetensors", "tensorboard", "matplotlib")
    with showing("Loading torch"):
        from yard_agents import Settings, train
        from yard_agents.training.folder import open_run

    chosen = Settings.load(settings) if settings else None
    if steps is not None:  # Not `replace`, after which the defaults would count as given.
        chosen = Settings.from_dict((chosen or Settings()).model_dump(exclude_unset=True) | {"steps": steps})
    yard = instance and as_instance(instance)
    options: dict[str, Any] = {
        "settings": chosen,
        "instance": yard,
        "start_from": start_from,
        "resume": resume,
        "overwrite": force,
    }
    try:
        if seeds == 1 and scheduler is None:
            done = train(env_id, out, seed=seed, device=device, threads=threads, report=_logger(), **options)
            print(f"{out}: {done}")
        else:
            folders = (
                {out / f"seed-{n}": n for n in range(first, first + seeds)} if seeds > 1 else {out: seed}
            )
            # Begin each run here. Workers then only resume, which is safe to repeat when one is lost.
            for folder, own_seed in folders.items():
                open_run(folder, env_id, seed=own_seed, **options)
            runs = [folder.absolute() for folder in folders]
            lines = run_jobs(partial(_go_on, env_id, device, threads), runs, jobs=jobs, scheduler=scheduler)
            for line in tracked(lines, "Training", seeds):
                print(line, flush=True)
    except KeyboardInterrupt:
        print("Stopped. Go on from the last checkpoint with --resume.", file=sys.stderr)
        raise


def _go_on(env_id: str, device: str, threads: int, folder: Path) -> str:
    from yard_agents import train
    from yard_agents.training.folder import is_begun

    if not is_begun(folder):
        raise InputError(f"{folder}: a worker cannot see it; train into a folder that all machines share")
    return f"{folder}: {train(env_id, folder, device=device, threads=threads, resume=True)}"


def _logger() -> Callable[[Progress], None]:
    """Where no bar is drawn, as in a log, each validation gets a line."""
    has_bar, shown = can_draw(), 0

    def report(run: Progress) -> None:
        nonlocal shown
        if not has_bar and len(run.curve) > shown:
            print(run, file=sys.stderr)
        shown = len(run.curve)

    return report
