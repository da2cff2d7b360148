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
ROAD = "#8C510A"
"""Of a road truck that has been noticed, and of its container."""
BOOKED = "#D9BC8C"
"""Of a container that some call collects."""
ACTIVITY_COLOURS = {
    "lifting": COLOURS[0],
    "rehandling": INK,
    "driving": COLOURS[4],
    "blocked": COLOURS[5],
    "idle": GRID,
}


def type_colours(instance: Instance) -> dict[str, str]:
    """A colour for each type, by name. They repeat after ten; stock that nobody wants is grey."""
    distinct = COLOURS[:-1] if instance.gate else COLOURS  # The last is too like `BOOKED`.
    colours = dict(zip(sorted(instance.types), cycle(distinct)))
    colours |= {call.container: UNWANTED for call in instance.calls}
    colours |= {call.collects: BOOKED for call in instance.calls if call.collects}
    return colours | {kind: UNWANTED for _, kind in instance.piles() if kind not in colours}


def type_labels(instance: Instance) -> dict[str, str]:
    """What each type is listed as. A gate's containers have too many names, so they form two groups."""
    groups = {BOOKED: "(booked)", UNWANTED: "(stays)"} if instance.gate else {}
    return {kind: groups.get(colour, kind) for kind, colour in type_colours(instance).items()}


def colour_key(instance: Instance) -> dict[str, str]:
    """The colour of each of the `type_labels`."""
    colours = type_colours(instance)
    return {label: colours[kind] for kind, label in type_labels(instance).items()}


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
