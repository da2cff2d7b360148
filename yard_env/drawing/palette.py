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
TURNS = (
    "#FDE725",
    "#C5E021",
    "#8ED645",
    "#5EC962",
    "#35B779",
    "#20A386",
    "#228D8D",
    "#2B758E",
    "#355E8D",
    "#414487",
)
"""From the containers that leave first to those that leave last, in steps of viridis."""
NEXT = "#D55E00"
"""Of the container whose turn it is."""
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


def is_coloured_by_turn(instance: Instance) -> bool:
    """Whether many containers leave in one given order, each a type of its own. Colours then show it."""
    has_one_order = not (instance.quay or instance.quay_cranes)
    return has_one_order and len(TURNS) < instance.containers == len(instance.types)


def type_colours(instance: Instance) -> dict[str, str]:
    """A colour for each type, by name or by turn. Those by name repeat after ten. The unwanted are grey."""
    distinct = COLOURS[:-1] if instance.gate else COLOURS  # The last is too like `BOOKED`.
    colours = dict(zip(sorted(instance.types), cycle(distinct)))
    if is_coloured_by_turn(instance):
        types = instance.types
        colours = {kind: TURNS[turn * len(TURNS) // len(types)] for turn, kind in enumerate(types)}
    colours |= {call.container: UNWANTED for call in instance.calls}
    colours |= {call.collects: BOOKED for call in instance.calls if call.collects}
    return colours | {kind: UNWANTED for _, kind in instance.piles() if kind not in colours}


def type_labels(instance: Instance) -> dict[str, str]:
    """What each type is listed as. Containers with names of their own are too many, so they form groups."""
    colours = type_colours(instance)
    groups = {BOOKED: "(booked)", UNWANTED: "(stays)"} if instance.gate else {}
    if is_coloured_by_turn(instance):
        groups[UNWANTED] = "(stays)"
        groups |= {colours[kind]: f"to {turn}" for turn, kind in enumerate(instance.types, 1)}
    return {kind: groups.get(colour, kind) for kind, colour in colours.items()}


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
