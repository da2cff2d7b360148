"""Schedules as a GIF, one above the other on one clock."""

from collections.abc import Mapping
from io import BytesIO

from PIL import Image

from yard_env.drawing import palette
from yard_env.drawing.frame import HEIGHT, PALE, WIDTH, Painter
from yard_env.drawing.scene import scene_at
from yard_env.model.instance import Instance
from yard_env.model.schedule import Schedule

_FRAME_MS, _LAST_FRAME_MS = 80, 2000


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

    durations = [_FRAME_MS] * (len(ticks) - 1) + [_LAST_FRAME_MS]
    rest, gif = map(frame, ticks[1:]), BytesIO()
    # With `optimize`, a frame holds only the pixels that have changed.
    frame(ticks[0]).save(
        gif, "GIF", save_all=True, append_images=rest, duration=durations, loop=0, optimize=True
    )
    return gif.getvalue()


def _colour_table(instance: Instance) -> Image.Image:
    """One table for all frames, so that nothing flickers: our colours, and the tints at the edges of text."""
    colours = [palette.PAPER, palette.SHADE, palette.GRID, palette.MUTED, palette.UNWANTED, palette.STARVED]
    colours += [palette.ROAD, palette.BOOKED]
    colours += [palette.tint(palette.INK, step / 8) for step in range(1, 9)]
    types = (*palette.TURNS, palette.NEXT) if palette.is_coloured_by_turn(instance) else palette.COLOURS
    colours += [palette.tint(colour, strength) for colour in types for strength in (PALE, 0.5, 0.75, 1)]
    table = Image.new("P", (1, 1))
    table.putpalette([channel for colour in colours for channel in palette.channels(colour)])
    return table
