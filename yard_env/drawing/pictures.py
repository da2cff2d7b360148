"""One call for every picture of finished schedules."""

from collections.abc import Mapping
from pathlib import Path

from yard_env.base.errors import InputError, require_extra
from yard_env.base.files import StrPath, atomic_path
from yard_env.model.checker import check
from yard_env.model.instance import Instance
from yard_env.model.schedule import Schedule

MAX_SCHEDULES = 6
MAX_FRAMES = 600  # of all the schedules together, since a GIF is held in memory until it is written
DEFAULT_FRAMES = 150


def save_picture(
    instance: Instance,
    schedules: Schedule | Mapping[str, Schedule],
    path: StrPath,
    *,
    start: int = 0,
    end: int | None = None,
    frames: int | None = None,
    overwrite: bool = False,
) -> None:
    """Check and draw a schedule: a time-space diagram for `.png` and `.svg`, an animation for `.gif`.

    Several schedules of the instance, by title, are stacked on one time axis. `start` and `end` are the
    ticks to show, by default all of them. `frames` is the most frames that an animation has.
    """
    titled = {instance.name: schedules} if isinstance(schedules, Schedule) else schedules
    suffix = Path(path).suffix.lower()
    if suffix not in (".png", ".svg", ".gif"):
        raise InputError(f"{path}: cannot tell what to draw; end the name with .png, .svg or .gif")
    if not 1 <= len(titled) <= MAX_SCHEDULES:
        raise InputError(f"schedules: found {len(titled)}; give 1 to {MAX_SCHEDULES}")
    most_frames = MAX_FRAMES // len(titled)
    if frames is not None and not 2 <= frames <= most_frames:
        raise InputError(f"frames: found {frames}; use 2 to {most_frames}")
    require_extra("plot", "drawing", "matplotlib", "PIL")
    for schedule in titled.values():
        check(instance, schedule)
    last = max(schedule.end for schedule in titled.values())
    window = (start, last if end is None else min(end, last))
    if not 0 <= window[0] < window[1]:
        raise InputError(f"start and end: there is nothing to show; choose rising ticks from 0 to {last}")
    with atomic_path(path, overwrite=overwrite) as scratch:
        if suffix == ".gif":
            from yard_env.drawing.animation import save_animation

            save_animation(instance, titled, scratch, window, frames or min(DEFAULT_FRAMES, most_frames))
        else:
            from yard_env.drawing.diagram import save_diagram

            save_diagram(instance, titled, scratch, window)
