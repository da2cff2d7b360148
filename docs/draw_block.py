"""The glossary's labelled picture of a block. `draw_images.py` writes it."""

from io import BytesIO

import numpy as np
from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle, Polygon, Rectangle

from yard_env.drawing.palette import COLOURS, GRID, INK, MUTED, PAPER, SHADE, UNWANTED, tint

BLUE, ORANGE, GREEN = COLOURS[:3]
PITCH, LENGTH = 2.5, 2.25  # Of the bays, and of a container. A row and a tier are each 1.
HEIGHTS = [  # Of the stacks, for each bay from row 1.
    [2, 3, 3, 2],
    [3, 3, 3, 3],
    [1, 2, 2, 3],
    [1, 1, 2, 2],
    [1, 3, 2, 1],
    [1, 1, 2, 2],
    [1, 2, 2, 3],
]
ROWS, TIERS = 4, 3
MARKED_BAY, MARKED_STACK, CRANE_BAY = 1, (0, 0), 4  # Counted from 0.
LANE, BEAM = -2.2, 5.6  # The near edge of the truck lane, and the height of the crane.


def flat(x: float, y: float, z: float) -> tuple[float, float]:
    """Where a point is on the page. x runs along the block, y across it and z up."""
    return x + 0.62 * y, z + 0.46 * y


def box(axes: Axes, corner: tuple, size: tuple, colour: str, edge: str = MUTED) -> None:
    (x, y, z), (right, back, top) = corner, np.add(corner, size)
    faces = {
        0.85: [(x, y, z), (right, y, z), (right, y, top), (x, y, top)],
        0.55: [(x, y, top), (right, y, top), (right, back, top), (x, back, top)],
        1.0: [(right, y, z), (right, back, z), (right, back, top), (right, y, top)],
    }
    for strength, points in faces.items():
        outline = [flat(*point) for point in points]
        axes.add_patch(Polygon(outline, facecolor=tint(colour, strength), edgecolor=edge, linewidth=0.6))


def label(axes: Axes, text: str, place: tuple, target: tuple, colour: str = INK) -> None:
    line = {"arrowstyle": "-", "color": colour, "linewidth": 1.1, "shrinkB": 0}
    axes.annotate(text, target, place, color=colour, weight="bold", ha="center", va="center", arrowprops=line)
    axes.plot(*target, "o", color=colour, markersize=4, markeredgecolor=PAPER, markeredgewidth=0.6)


def arrow(axes: Axes, origin: tuple, to: tuple, style: str = "<->", bend: float = 0) -> None:
    line = {"arrowstyle": style, "color": INK, "linewidth": 1.4, "connectionstyle": f"arc3,rad={bend}"}
    axes.annotate("", to, origin, arrowprops=line)


def stacks(axes: Axes, bay: int) -> None:
    for row in reversed(range(ROWS)):
        colour = BLUE if bay == MARKED_BAY else GREEN if (bay, row) == MARKED_STACK else GRID
        for tier in range(HEIGHTS[bay][row]):
            box(axes, (bay * PITCH, row, tier), (LENGTH, 0.9, 1), colour)


def truck(axes: Axes, x: float) -> None:
    y = LANE + 0.5
    box(axes, (x - 0.1, y, 0.22), (LENGTH + 0.3, 0.9, 0.18), MUTED, INK)
    box(axes, (x + LENGTH + 0.2, y, 0.22), (0.75, 0.9, 0.95), MUTED, INK)
    for wheel in (0.3, 0.85, LENGTH + 0.55):
        axes.add_patch(Circle(flat(x + wheel, y, 0.2), 0.2, color=INK))


def whole_block(axes: Axes) -> None:
    """The block from the front and above. What is further away is drawn first."""
    length, x = len(HEIGHTS) * PITCH, CRANE_BAY * PITCH
    lane = [(-0.6, LANE), (length, LANE), (length, -0.25), (-0.6, -0.25)]
    axes.add_patch(Polygon([flat(*point, 0) for point in lane], color=SHADE))
    legs = (x - 0.3, x + LENGTH + 0.05)
    for leg in legs:
        box(axes, (leg, ROWS + 0.1, 0), (0.2, 0.2, BEAM), INK, INK)
    for bay in range(len(HEIGHTS)):
        stacks(axes, bay)
        if bay not in (CRANE_BAY - 1, CRANE_BAY):  # The crane and the truck hide these two.
            ink = PAPER if bay in (MARKED_BAY, MARKED_STACK[0]) else MUTED
            axes.text(bay * PITCH + LENGTH / 2, 0.45, f"bay {bay + 1}", ha="center", va="center", color=ink)
    truck(axes, x)
    box(axes, (legs[0], LANE - 0.2, 0), (0.2, 0.2, BEAM), INK, INK)
    box(axes, (legs[0], LANE - 0.2, BEAM), (0.2, ROWS - LANE + 0.5, 0.3), INK, INK)
    box(axes, (x, 0, 3), (LENGTH, 0.9, 1), ORANGE)
    for rope in (x + 0.5, x + LENGTH - 0.5):
        axes.plot(*zip(flat(rope, 0.45, 4), flat(rope, 0.45, BEAM), strict=True), color=INK, lw=1, zorder=1)
    box(axes, (legs[1], LANE - 0.2, 0), (0.2, 0.2, BEAM), INK, INK)
    box(axes, (legs[1], LANE - 0.2, BEAM), (0.2, ROWS - LANE + 0.5, 0.3), INK, INK)
    box(axes, (legs[0], 0, BEAM + 0.3), (LENGTH + 0.55, 0.9, 0.35), MUTED, INK)

    label(axes, "a stack", (-1.2, 3.6), flat(0.7, 0, 1.5), GREEN)
    label(axes, "a bay", (3.6, 6), flat(PITCH + 1.1, 2.4, 3), BLUE)
    label(axes, "trolley", (7.6, 7.6), flat(x + 0.6, 0.45, BEAM + 0.65))
    label(axes, "yard crane", (18, 6.6), flat(legs[1] + 0.1, ROWS + 0.1, 4.4))
    axes.text(*flat(3.6, LANE / 2 - 0.2, 0), "truck lane", weight="bold", ha="center", va="center")
    arrow(axes, flat(x - 1.8, LANE - 1.2, 0), flat(x + LENGTH + 2.8, LANE - 1.2, 0))
    axes.text(*flat(x + 2.6, LANE - 2.9, 0), "the crane drives from bay to bay", ha="center", color=MUTED)
    axes.set(xlim=(-2.8, 20.6), ylim=(-2.7, 8.4))
    axes.set_title("A block of containers", loc="left", weight="bold", fontsize=15)


def one_bay(axes: Axes) -> None:
    """The crane's bay from the end of the block, with a container that has to be moved."""
    for row, height in enumerate(HEIGHTS[CRANE_BAY]):
        for tier in range(height):
            colour = {(1, 1): ORANGE, (1, 2): MUTED}.get((row, tier), tint(GRID, 0.85))
            axes.add_patch(Rectangle((row + 0.05, tier), 0.9, 1, facecolor=colour, edgecolor=MUTED, lw=0.6))
        axes.text(row + 0.5, -0.5, str(row + 1), ha="center", color=MUTED)
    axes.add_patch(Rectangle((3.05, 1), 0.9, 1, fill=False, edgecolor=INK, linestyle="--"))
    for tier in range(TIERS):
        axes.text(ROWS + 0.7, tier + 0.5, str(tier + 1), ha="center", va="center", color=MUTED)
    axes.text(ROWS / 2, -1.05, "row", weight="bold", ha="center")
    axes.text(ROWS + 1.2, TIERS / 2, "tier", weight="bold", rotation=90, ha="center", va="center")
    axes.plot([LANE - 0.4, ROWS + 0.5], [0, 0], color=UNWANTED, linewidth=2)
    axes.plot([LANE, LANE, ROWS + 0.25, ROWS + 0.25], [0, BEAM, BEAM, 0], color=INK, linewidth=4)
    axes.add_patch(Rectangle((0.95, BEAM - 0.2), 1.1, 0.5, facecolor=MUTED, edgecolor=INK, zorder=3))
    axes.plot([1.5, 1.5], [BEAM, 3], color=INK, linewidth=1)
    axes.add_patch(Rectangle((-1.6, 0.25), 1, 0.2, color=MUTED))
    for wheel in (-1.55, -0.85):
        axes.add_patch(Rectangle((wheel, 0), 0.2, 0.3, color=INK))
    axes.text(-1.1, -0.5, "truck", ha="center", color=MUTED)
    arrow(axes, (1.7, 3.05), (3.55, 2.05), "-|>", bend=-0.75)
    axes.text(2.9, 3.85, "rehandle", weight="bold", ha="center")
    label(axes, "wanted\nnext", (-0.75, 2.3), (1.3, 1.5))
    label(axes, "in the way", (-0.4, 3.8), (1.3, 2.6))
    axes.set(xlim=(-2.7, 5.6), ylim=(-1.3, 6.3))
    axes.set_title("One bay, seen from the end", loc="left", weight="bold", fontsize=15)


def block() -> bytes:
    """The picture as a PNG file."""
    with rc_context({"font.size": 13, "text.color": INK}):
        figure = Figure((12, 4.2), layout="constrained")
        figure.get_layout_engine().set(w_pad=0.12, h_pad=0.1)
        panels = figure.subplots(1, 2, width_ratios=[23.4 / 11.1, 8.3 / 7.6])
        for axes, draw in zip(panels, (whole_block, one_bay), strict=True):
            draw(axes)
            axes.set_aspect("equal")
            axes.set_axis_off()
        figure.savefig(png := BytesIO(), format="png", dpi=120)
    return png.getvalue()
