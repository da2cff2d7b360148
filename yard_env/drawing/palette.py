"""The colours of every picture, chosen so that colour-blind readers can tell them apart."""

from itertools import cycle

from yard_env.model.instance import Instance

# Okabe and Ito's set, then three of Paul Tol's muted colours.
COLOURS = (
    "#0072B2",
    "#E69F00",
    "#009E73",
    "#CC79A7",
    "#56B4E9",
    "#D55E00",
    "#F0E442",
    "#332288",
    "#882255",
    "#DDCC77",
)
PAPER = "#FFFFFF"
SHADE = "#F1F3F5"
GRID = "#D5DAE0"
UNWANTED = "#B8BEC6"
MUTED = "#667080"
INK = "#1D2530"
STARVED = "#C1121F"
ACTIVITY_COLOURS = {
    "lifting": COLOURS[0],
    "rehandling": INK,
    "driving": COLOURS[4],
    "blocked": COLOURS[5],
    "idle": GRID,
}


def type_colours(instance: Instance) -> dict[str, str]:
    """A colour for each type, by name. They repeat after ten; stock that the plan never wants is grey."""
    colours = dict(zip(sorted(instance.types), cycle(COLOURS)))
    return colours | {kind: UNWANTED for _, kind in instance.piles() if kind not in colours}


def channels(colour: str) -> tuple[int, int, int]:
    """The red, green and blue of a colour written as `#RRGGBB`."""
    red, green, blue = bytes.fromhex(colour[1:])
    return red, green, blue


def tint(colour: str, strength: float) -> str:
    """A colour thinned with white: 1 is the colour itself and 0 is white."""
    return "#" + bytes(round(255 - (255 - channel) * strength) for channel in channels(colour)).hex().upper()


def text_colour(background: str) -> str:
    """Ink or paper, whichever reads better on `background`."""
    red, green, blue = channels(background)
    return INK if 0.299 * red + 0.587 * green + 0.114 * blue > 140 else PAPER
