"""The few strokes that a frame is made of, on a Pillow image."""

import importlib.util
from functools import cache, lru_cache
from pathlib import Path

from PIL import Image, ImageDraw, ImageFont

from yard_env.drawing.palette import INK, PAPER


class Canvas:
    """An image to draw on. Coordinates are pixels from the top left."""

    def __init__(self, width: int, height: int) -> None:
        self.image = Image.new("RGB", (width, height), PAPER)

    def box(self, left: float, top: float, right: float, bottom: float, colour: str) -> None:
        """A filled rectangle, at least a pixel each way."""
        x, y = round(left), round(top)
        self.image.paste(colour, (x, y, max(round(right), x + 1), max(round(bottom), y + 1)))

    def text(
        self,
        x: float,
        y: float,
        text: str,
        size: int,
        colour: str = INK,
        *,
        align: float = 0,
        bold: bool = False,
    ) -> float:
        """Write with the middle at `y`, and return the right end. `align` is from 0, left, to 1, right."""
        mask = _text_mask(text, size, bold)
        left = round(x - align * mask.width)
        self.image.paste(colour, (left, round(y - mask.height / 2)), mask)
        return left + mask.width


def text_width(text: str, size: int, *, bold: bool = False) -> int:
    """How many pixels `Canvas.text` would take."""
    return _text_mask(text, size, bold).width


@lru_cache(maxsize=1024)
def _text_mask(text: str, size: int, bold: bool) -> Image.Image:
    """The mask of a text. Most texts recur in every frame, and setting them is the slow part."""
    font = _font(size, bold)
    mask = Image.new("L", (round(font.getlength(text)) + 1, 2 * size))
    ImageDraw.Draw(mask).text((0, size), text, fill=255, font=font, anchor="lm")
    return mask


@cache
def _font(size: int, bold: bool) -> ImageFont.FreeTypeFont | ImageFont.ImageFont:
    """Matplotlib's font, found without the cost of importing it; failing that, Pillow's own."""
    package = importlib.util.find_spec("matplotlib")
    home = Path(package.origin or "").parent if package else Path()
    try:
        return ImageFont.truetype(home / f"mpl-data/fonts/ttf/DejaVuSans{'-Bold' * bold}.ttf", size)
    except OSError:
        return ImageFont.load_default(size)
