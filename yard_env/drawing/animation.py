"""Schedules as a GIF, one above the other on one clock."""

from collections.abc import Iterator, Mapping
from io import BytesIO

import numpy as np
from PIL import Image

from yard_env.base.progress import tracked
from yard_env.drawing import palette
from yard_env.drawing.frame import HEIGHT, PALE, WIDTH, Painter
from yard_env.drawing.scene import scene_at
from yard_env.model.instance import Instance
from yard_env.model.schedule import Schedule

_SHORTEST_FRAME_MS, _LONGEST_FRAME_MS, _LAST_FRAME_MS = 80, 300, 2000
_FILM_MS = 6000  # A film of few frames is slowed down towards this length.
_UNCHANGED = 0
"""The place in the colour table that stands for a transparent pixel."""


def animation(
    instance: Instance, schedules: Mapping[str, Schedule], window: tuple[int, int], frames: int
) -> bytes:
    """A GIF of at most `frames` frames, evenly spread over the ticks of `window`."""
    start, end = window
    ticks = sorted({start + (end - start) * n // (frames - 1) for n in range(frames)})
    painter, colours = Painter(instance), _colour_table(instance)

    def frame(tick: int) -> Image.Image:
        image = Image.new("RGB", (WIDTH, HEIGHT * len(schedules)))
        for row, (title, schedule) in enumerate(schedules.items()):
            scene = scene_at(instance, schedule, min(tick, schedule.end))
            image.paste(painter.paint(scene, title), (0, row * HEIGHT))
        return image.quantize(palette=colours, dither=Image.Dither.NONE)

    frame_ms = min(max(_FILM_MS // len(ticks), _SHORTEST_FRAME_MS), _LONGEST_FRAME_MS)
    durations = [frame_ms] * (len(ticks) - 1) + [_LAST_FRAME_MS]
    images, gif = _changes(map(frame, tracked(ticks, "Drawing", len(ticks)))), BytesIO()
    settings = {"duration": durations, "loop": 0, "optimize": False, "transparency": _UNCHANGED}
    next(images).save(gif, "GIF", save_all=True, append_images=images, **settings)
    return gif.getvalue()


def _changes(frames: Iterator[Image.Image]) -> Iterator[Image.Image]:
    """Each frame with only its new pixels, which packs far smaller. Pillow's `optimize` is much slower."""
    before = None
    for frame in frames:
        pixels = np.array(frame)
        if before is not None:
            frame.paste(_UNCHANGED, mask=Image.fromarray(pixels == before))
        yield frame
        before = pixels


def _colour_table(instance: Instance) -> Image.Image:
    """One table for all frames, so that nothing flickers: our colours, and the tints at the edges of text."""
    colours = ["#FF00FF"]  # For `_UNCHANGED`: nothing that we draw is near it.
    colours += [palette.PAPER, palette.SHADE, palette.GRID, palette.MUTED, palette.UNWANTED, palette.STARVED]
    colours += [palette.ROAD, palette.BOOKED]
    colours += [palette.tint(palette.INK, step / 8) for step in range(1, 9)]
    types = (*palette.TURNS, palette.NEXT) if palette.is_coloured_by_turn(instance) else palette.COLOURS
    colours += [palette.tint(colour, strength) for colour in types for strength in (PALE, 0.5, 0.75, 1)]
    table = Image.new("P", (1, 1))
    table.putpalette([channel for colour in colours for channel in palette.channels(colour)])
    return table
