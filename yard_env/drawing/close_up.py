"""The stacks of one bay, seen from the end of the block: rows across and tiers up."""

from yard_env.drawing.canvas import Canvas, text_width
from yard_env.drawing.palette import INK, MUTED, SHADE, text_colour
from yard_env.drawing.scene import CraneView, Scene, shown

_HEADING = 20
_Pair = tuple[float, float]


def draw_stacks(
    canvas: Canvas, rows: list[list[str]], colours: dict[str, str], corner: _Pair, cell: _Pair
) -> None:
    """`corner` is at the bottom left, and `cell` is the width and the height of a container."""
    for row, stack in enumerate(rows):
        for tier, kind in enumerate(stack):
            _container(
                canvas, kind, colours[kind], (corner[0] + row * cell[0], corner[1] - tier * cell[1]), cell
            )


def draw_close_up(
    canvas: Canvas,
    scene: Scene,
    crane: CraneView,
    colours: dict[str, str],
    box: tuple[float, float, float, float],
) -> None:
    """The crane's bay within `box`, with the container that the crane holds on its way up or across."""
    assert scene.instance.stacking
    (left, top, right, bottom), rows, tiers = box, scene.rows_of(crane.bay), scene.instance.stacking.tiers
    canvas.box(*box, SHADE)
    place = f"{crane.name}: {'bay' if crane.place == crane.bay else 'near bay'} {crane.bay}"
    verb = "digs" if crane.to_row else "stores on" if crane.storing else "lifts from"
    doing = f", {verb} row {crane.row}" if crane.lifting else ""
    heading = next((t for t in (place + doing, place) if text_width(t, 11) < right - left - 6), crane.name)
    canvas.text((left + right) / 2, top + _HEADING / 2, heading, 11, MUTED, align=0.5)
    width = min((right - left - 12) / len(rows), 44)
    height = min((bottom - top - _HEADING - 5) / (tiers + 1.2), 20)
    x, ground = (left + right - len(rows) * width) / 2, bottom - 5
    draw_stacks(canvas, rows, colours, (x, ground), (width, height))
    canvas.box(x, ground, x + len(rows) * width, ground + 1, MUTED)
    if crane.lifting:
        row, tier = _in_hand(crane, [len(stack) for stack in rows], tiers + 0.2)
        x, y = x + row * width, ground - tier * height
        canvas.box(x + width / 2 - 1, top + _HEADING - 2, x + width / 2, y - height, INK)
        canvas.box(x - 1, y - height, x + width, y + 1, INK)
        _container(canvas, crane.lifting, colours[crane.lifting], (x, y), (width, height))


def _in_hand(crane: CraneView, heights: list[int], clear: float) -> _Pair:
    """The row and the tier, from 0, of a container that goes up; in a rehandle, up, across and down."""

    def between(origin: float, to: float, share: float) -> float:
        return origin + (to - origin) * min(max(share, 0), 1)

    row = (crane.row or 1) - 1
    if crane.to_row is None:
        return row, between(heights[row], clear, crane.raised)
    thirds, to_row = 3 * crane.raised, crane.to_row - 1
    tier = between(between(heights[row], clear, thirds), heights[to_row], thirds - 2)
    return between(row, to_row, thirds - 1), tier


def _container(canvas: Canvas, kind: str, colour: str, corner: _Pair, cell: _Pair) -> None:
    (x, y), (width, height) = corner, cell
    canvas.box(x, y - height + (height >= 3.5), x + width - (width >= 5), y, colour)
    if height >= 11 and width >= 12 and text_width(name := shown(kind, 8), 9) < width:
        canvas.text(x + width / 2, y - height / 2 + 0.5, name, 9, text_colour(colour), align=0.5)
