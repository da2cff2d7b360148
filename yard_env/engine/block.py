"""What every block holds, whatever its rules.

Bays count from 1. Cranes, piles and kinds (container types) are indices from 0. A sub-tour's *place* is its
index in the block's `tours`, which are in loading order.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from yard_env.compiled import record

Memory = NDArray[np.uint8]
AnyYard = Any
"""The views of a block: `head`, `cranes`, `tours`, `bays`, `log`, and more that depend on its rules."""

HEAD_FIELDS = (
    "seed",  # first, where `seeds_of` finds it; policies must not read it, as it gives the delays away
    # How many records the block has room for, and how many are in use.
    *("bay_room", "crane_room", "tour_room", "pile_room", "kind_room", "tours", "piles", "cranes"),
    # The rules. `gap` is the least distance between rail cranes; `capacity` is the buffer's.
    *("bays", "handling", "drmg", "gap", "lookahead", "capacity", "delay_ticks"),
    *("quay", "quay_start", "quay_returns", "containers"),
    *("tick", "unclaimed"),
    "acting",  # the crane that is asked next
    "placed",  # how many places are settled; later sub-tours wait in the load plan's order
    "tickets",  # orders and claims so far, to tell older from younger
    "ship_bay",  # where the last settled sub-tour leaves the quay crane
    *("quay_travel", "lifts", "lifting_ticks", "driving_ticks", "peak_buffer", "illegal", "logged"),
)
HEAD_WEIGHTS = dict.fromkeys(("delay_chance", "travel_weight", "makespan_weight"), np.float64)
CRANE_FIELDS = (
    *("bay", "first", "last"),  # where it is, and its reach
    *("verb", "target", "place", "pile"),  # its order, and the container that it has claimed
    "precedence",  # the lower has right of way
    *("lifting", "rehandling"),  # the first holds for a rehandle too
    *("lift_start", "lift_end"),  # policies must not read the end: it gives a delay away
    "goal",  # where it drives, having made way for others
    "clear",  # whether no other crane has a better right to its target
    "heading",
)
SECRETS = ("seed", "lift_end")
TOUR_FIELDS = (
    "number",  # its position in the load plan, from 1
    *("kind", "count", "ship_bay", "unclaimed", "started", "ended"),
    "sequel",  # the next place at which its quay crane wants the same kind, or UNLIMITED
)
EVENT = record(np.int64, "tick", "crane", "bay", "end", "number", "row", "to_row")
"""A lift for the sub-tour `number`, a rehandle `to_row`, or with neither a waypoint. Rows count from 1."""


def stored_seed(seed: int) -> np.int64:
    """A seed's 64 bits, as the head holds them."""
    return np.int64(seed - (seed >> 63 << 64))


def seeds_of(memories: Memory) -> list[int]:
    """The seed of each block in a batch."""
    return memories[:, :8].view(np.uint64)[:, 0].tolist()
