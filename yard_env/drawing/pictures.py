"""The pictures that users ask for: diagrams, frames and films, as objects or as files."""

from __future__ import annotations

from collections.abc import Mapping
from io import BytesIO
from pathlib import Path
from typing import TYPE_CHECKING

from yard_env.base.display import html_image
from yard_env.base.errors import InputError, is_installed, require_extra
from yard_env.base.files import StrPath, atomic_path, refuse_overwrite
from yard_env.base.progress import showing
from yard_env.drawing.film import Film
from yard_env.drawing.scene import scene_at
from yard_env.model.checker import check
from yard_env.model.instance import Instance, as_instance
from yard_env.model.schedule import CraneSchedule, Schedule

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from PIL.Image import Image

MAX_SCHEDULES = 6
MAX_FRAMES = 600  # of all the schedules together, since a GIF is held in memory until it is written
DEFAULT_FRAMES = 150


def draw_diagram(
    instance: Instance,
    schedules: Schedule | Mapping[str, Schedule],
    *,
    start: int = 0,
    end: int | None = None,
) -> Figure:
    """Draw a time-space diagram, which shows where each crane is and what it does at every tick.

    Args:
        instance: The yard.
        schedules: A schedule of that yard, or up to six by title. Several share one time axis.
        start: The first tick to show.
        end: The last tick to show. By default the diagram runs until all the schedules have ended.

    Returns:
        A matplotlib figure. A notebook shows it, and its `savefig` writes PDF, SVG or PNG.

    Raises:
        InputError: If there are no schedules or too many, or no ticks between `start` and `end`.
        RuleViolationError: If a schedule breaks a rule of the yard.
        MissingExtraError: If the `plot` extra is not installed.

    Example:
        >>> from yard_bench import solve
        >>> from yard_env import generate
        >>> from yard_env.drawing import draw_diagram
        >>> yard = generate("small")
        >>> figure = draw_diagram(yard, {"Greedy": solve(yard, "greedy")})
        >>> figure.axes[0].get_title(loc="left")
        'Greedy'
    """
    instance = as_instance(instance)
    titled = _by_title(instance, schedules)
    window = _checked_window(instance, titled, start, end)
    from yard_env.drawing.diagram import diagram

    return diagram(instance, titled, window)


def draw_film(
    instance: Instance,
    schedules: Schedule | Mapping[str, Schedule],
    *,
    start: int = 0,
    end: int | None = None,
    frames: int | None = None,
) -> Film:
    """Make a film of the cranes at work, in which time passes evenly.

    Args:
        instance: The yard.
        schedules: A schedule of that yard, or up to six by title. Several play one above the other.
        start: The first tick to show.
        end: The last tick to show. By default the film runs until all the schedules have ended.
        frames: The most frames to draw. The default is 150, and the limit 600 over all the schedules.

    Returns:
        A film that plays in a notebook, and can be saved as a GIF file.

    Raises:
        InputError: If there are no schedules or too many, no ticks between `start` and `end`, or too few
            or too many frames.
        RuleViolationError: If a schedule breaks a rule of the yard.
        MissingExtraError: If the `plot` extra is not installed.

    Example:
        >>> from yard_bench import solve
        >>> from yard_env import generate
        >>> from yard_env.drawing import draw_film
        >>> yard = generate("small")
        >>> film = draw_film(yard, solve(yard, "greedy"), frames=10)
        >>> film.gif[:3]
        b'GIF'
    """
    instance = as_instance(instance)
    titled = _by_title(instance, schedules)
    most_frames = MAX_FRAMES // len(titled)
    if frames is not None and not 2 <= frames <= most_frames:
        raise InputError(f"frames: found {frames}; use 2 to {most_frames}")
    window = _checked_window(instance, titled, start, end)
    from yard_env.drawing.animation import animation

    return Film(animation(instance, titled, window, frames or min(DEFAULT_FRAMES, most_frames)))


def draw_frame(instance: Instance, schedule: Schedule | None = None, *, tick: int = 0) -> Image:
    """Draw the yard from the side at one moment, as an environment's `render` does.

    Args:
        instance: The yard.
        schedule: A schedule of that yard. Without one, the yard is drawn before any work has begun.
        tick: The moment to show, from 0 to the end of the schedule.

    Returns:
        A Pillow image of 960 by 368 pixels. A notebook shows it, and its `save` writes a file.

    Raises:
        InputError: If the schedule has no such tick.
        RuleViolationError: If the schedule breaks a rule of the yard.
        MissingExtraError: If the `plot` extra is not installed.

    Example:
        >>> from yard_env import generate
        >>> from yard_env.drawing import draw_frame
        >>> draw_frame(generate("small")).size
        (960, 368)
    """
    instance = as_instance(instance)
    require_extra("plot", "drawing", "PIL")
    if schedule is None:
        if tick:
            raise InputError(f"tick: found {tick!r}; give a schedule to see the yard after tick 0")
        paths = (((0, instance.point_of(crane.start)),) for crane in instance.cranes)
        schedule = Schedule(
            makespan=0, order=(), cranes=tuple(CraneSchedule(path=p, lifts=()) for p in paths)
        )
    else:
        check(instance, _a_schedule("schedule", schedule))
    if not 0 <= tick <= schedule.end:
        raise InputError(f"tick: found {tick!r}; use 0 to {schedule.end}")
    from yard_env.drawing.frame import Painter

    return Painter(instance).paint(scene_at(instance, schedule, int(tick)))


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
    """Draw schedules straight into a file.

    Args:
        instance: The yard.
        schedules: A schedule of that yard, or up to six by title.
        path: The file to write. A name that ends in `.png`, `.svg` or `.pdf` gets the diagram of
            `draw_diagram`, and one that ends in `.gif` the film of `draw_film`.
        start: The first tick to show.
        end: The last tick to show. By default the picture runs until all the schedules have ended.
        frames: The most frames that a film has.
        overwrite: Whether an existing file may be replaced.

    Raises:
        InputError: If the name has another ending, if the file exists and `overwrite` is not set, or for
            the causes that `draw_diagram` and `draw_film` give.
        RuleViolationError: If a schedule breaks a rule of the yard.
        MissingExtraError: If the `plot` extra is not installed.
    """
    suffix = Path(path).suffix.lower()
    if suffix not in (".png", ".svg", ".pdf", ".gif"):
        raise InputError(f"{path}: cannot tell what to draw; end the name with .png, .svg, .pdf or .gif")
    if not overwrite:
        refuse_overwrite(path)
    if suffix == ".gif":
        draw_film(instance, schedules, start=start, end=end, frames=frames).save(path, overwrite=overwrite)
        return
    with showing("Drawing"):
        figure = draw_diagram(instance, schedules, start=start, end=end)
        from yard_env.drawing.diagram import save_diagram

        with atomic_path(path, overwrite=overwrite) as scratch:
            save_diagram(figure, scratch)


def frame_as_html(instance: Instance) -> str:
    """The yard before any work, for a notebook. It is left out without the `plot` extra."""
    if not is_installed("PIL"):
        return ""
    draw_frame(instance).save(png := BytesIO(), "PNG")
    return html_image(png.getvalue(), "png", "The yard before any work")


def _by_title(instance: Instance, schedules: Schedule | Mapping[str, Schedule]) -> dict[str, Schedule]:
    titled = schedules if isinstance(schedules, Mapping) else {instance.name: schedules}
    if not 1 <= len(titled) <= MAX_SCHEDULES:
        raise InputError(f"schedules: found {len(titled)}; give 1 to {MAX_SCHEDULES}")
    return {str(title): _a_schedule("schedules", schedule) for title, schedule in titled.items()}


def _a_schedule(place: str, found: object) -> Schedule:
    if not isinstance(found, Schedule):
        several = ", or a dict of them by title" * (place == "schedules")
        raise InputError(f"{place}: found a {type(found).__name__}; give a Schedule{several}")
    return found


def _checked_window(
    instance: Instance, titled: Mapping[str, Schedule], start: int, end: int | None
) -> tuple[int, int]:
    """The first and the last tick to show, once it is known that the schedules can be drawn."""
    require_extra("plot", "drawing", "matplotlib", "PIL")
    for schedule in titled.values():
        check(instance, schedule)
    last = max(schedule.end for schedule in titled.values())
    window = (start, last if end is None else min(end, last))
    if not 0 <= window[0] < window[1]:
        raise InputError(f"start and end: there is nothing to show; choose rising ticks from 0 to {last}")
    return window
