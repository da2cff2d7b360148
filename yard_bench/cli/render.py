"""`yard render`: schedules as a time-space diagram or an animation."""

from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from yard_bench.cli.options import Force, check_outputs
from yard_env import InputError, Instance, RuleViolationError, Schedule, check
from yard_env.drawing import save_picture


def command(
    instance: Annotated[Path, Argument(metavar="INSTANCE", help="The instance file.")],
    schedules: Annotated[
        list[Path], Argument(metavar="SCHEDULE", help="Its schedule files; several share one time axis.")
    ],
    out: Annotated[Path, Option(metavar="FILE", help="A diagram (.png, .svg or .pdf) or a film (.gif).")],
    title: Annotated[
        list[str] | None,
        Option(metavar="TEXT", help="Once for each schedule. Default: its file's or folder's name."),
    ] = None,
    start: Annotated[int, Option(metavar="TICK", help="The first tick to show.")] = 0,
    end: Annotated[int | None, Option(metavar="TICK", help="The last tick to show.")] = None,
    frames: Annotated[
        int | None, Option(metavar="N", help="The frames of an animation. Default: 150.")
    ] = None,
    force: Force = False,
) -> None:
    """Draw schedules as a time-space diagram, or animate them."""
    check_outputs(out, overwrite=force)
    titles = title or _titles(schedules)
    if not len(schedules) == len(titles) == len(set(titles)):
        raise InputError(f"--title: give {len(schedules)} different titles, one for each schedule")
    yard = Instance.load(instance)
    titled = {
        name: _valid_schedule(yard, instance, path) for name, path in zip(titles, schedules, strict=True)
    }
    save_picture(yard, titled, out, start=start, end=end, frames=frames, overwrite=force)
    typer.echo(f"Wrote {out}")


def _titles(paths: list[Path]) -> list[str]:
    """The files' names, or their folders' where `yard solve` gave them all the same one."""
    names = [path.stem.removesuffix(".schedule") for path in paths]
    folders = [path.absolute().parent.name for path in paths]
    return next(
        (titles for titles in (names, folders) if len(set(titles)) == len(paths)), list(map(str, paths))
    )


def _valid_schedule(yard: Instance, source: Path, path: Path) -> Schedule:
    schedule = Schedule.load(path)
    try:
        check(yard, schedule)
    except RuleViolationError as error:
        raise InputError(f"{path}: {error}; only a valid schedule of {source} can be drawn") from None
    return schedule
