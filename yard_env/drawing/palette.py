"""The colours of every picture, chosen so that colour-blind readers can tell them apart."""

from itertools import cycle

from yard_env.instance import Instance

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
ACTIVITY_COLOURS = {"lifting": COLOURS[0], "driving": COLOURS[4], "blocked": COLOURS[5], "idle": GRID}


def type_colours(instance: Instance) -> dict[str, str]:
    """A colour for each type, by name. They repeat after ten; stock that the plan never wants is grey."""
    colours = dict(zip(sorted(instance.types), cycle(COLOURS)))
    return colours | {row.type: UNWANTED for row in instance.stock if row.type not in colours}
