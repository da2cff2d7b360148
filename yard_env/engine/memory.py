"""What every memory holds, whatever its rules.

Bays count from 1. Cranes, piles and kinds (container types) are indices from 0. A *pile* is the containers of
one kind in one bay. A sub-tour's *place* is its index in `tours`, which are in loading order.
"""

from collections.abc import Mapping
from itertools import accumulate
from typing import Any

import numpy as np
from numpy.typing import NDArray

from yard_env.compiled import Record, record
from yard_env.engine.shape import Shape
from yard_env.engine.verbs import Verb

Memory = NDArray[np.uint8]
"""The type of an array of bytes that holds a whole state. Its layout may change in any release."""
AnyState = Any
"""The views of a memory: `head`, `cranes`, `tours`, `bays`, `log`, and more that depend on its rules."""

NOT_KNOWN = 2**62
"""Later than any tick."""
HEAD_FIELDS = (
    "seed",  # of the delays and arrivals; it comes first, where `seeds_in` finds it
    "steps",  # how many actions of an interface have been taken, forks included
    # How many records there is room for.
    "bay_room",
    "crane_room",
    "tour_room",
    "pile_room",
    "kind_room",
    "opening_room",  # for each quay crane, in `openings`
    # How many are in use.
    "bays",
    "cranes",
    "tours",
    "piles",
    # The rules.
    "handling",  # the ticks of a lift
    "drmg",  # whether the cranes are a large and a small gantry
    "gap",  # the least distance between rail cranes
    "lookahead",
    "capacity",  # of the buffer
    "delay_ticks",  # the mean of a delay, rounded down
    "least_delay",
    "most_delay",
    "chooses_order",  # whether the order of the sub-tours is a decision
    "quay_start",  # the ship-bay at which the quay crane begins
    "quay_returns",  # whether it must end there too
    "containers",  # in the load plan, and on road trucks
    # Where the episode stands.
    "tick",
    "unclaimed",  # containers that no crane has been sent for
    "acting",  # the crane that is asked next
    "placed",  # how many places are settled; later sub-tours wait in the load plan's order
    "tickets",  # orders and claims so far, to tell older from younger
    "ship_bay",  # where the last settled sub-tour leaves the quay crane
    "ship_end",  # in a port, the makespan once it is known; until then NOT_KNOWN
    # Totals so far.
    "weighted_turn_time",
    "quay_travel",
    "lifts",  # that have begun
    "lifting_ticks",  # rehandles included
    "blocked_ticks",
    "peak_buffer",
    "illegal",  # actions that were replaced by a legal one
    "logged",  # events
)
OTHER_HEAD_FIELDS = {
    "delay_chance": np.float64,
    "travel_weight": np.float64,
    "makespan_weight": np.float64,
    "first_action": (np.int64, (len(Verb),)),  # for each verb
}
CRANE_FIELDS = (
    "bay",  # where it is, or between two bays the nearer
    "point",  # exactly where it is; see `motion.py`
    "first",  # the first bay that it can reach
    "last",  # and the last
    "verb",  # of its order
    "target",  # the bay of its order
    "place",  # of the sub-tour that its container is for
    "pile",  # that it has claimed a container from
    "precedence",  # the lower has right of way
    "lifting",  # holds during a rehandle too
    "rehandling",
    "lift_start",
    "lift_end",
    "on_time",  # when its lift or rehandle ends unless it is delayed
    "goal",  # the point that it drives to, having made way for others
    "clear",  # whether no other crane has a better right to its target
    "heading",  # -1, 0 or 1
    "driven",  # ticks so far
    "stood",  # the ticks that it had not been driving, when its last lift or rehandle ended
)
SECRETS = ("seed", "lift_end", "drawn")
"""The fields that policies must not read, as they give delays or arrivals away."""
TOUR_FIELDS = (
    "number",  # its position in the load plan, from 1
    "kind",
    "count",  # of its containers
    "ship_bay",
    "unclaimed",
    "started",  # lifts
    "ended",  # lifts
    "sequel",  # the next place at which its quay crane wants the same kind, or UNLIMITED
)
EVENT = record(np.int64, "tick", "crane", "point", "end", "number", "row", "to_row")
"""A lift for the sub-tour `number` or the call `-number`, a rehandle `to_row`, or with neither a waypoint.

Rows count from 1.
"""


def new_head(dtype: np.dtype, shape: Shape, piles: int, kinds: int, lookahead: int) -> Record:
    """The head of an empty memory that has all its room in use."""
    head = np.zeros(1, dtype)[0]
    head.cranes = head.crane_room = shape.cranes
    head.tours = head.tour_room = shape.sub_tours
    head.piles = head.pile_room = piles
    head.bay_room, head.kind_room, head.ship_end = shape.bays, kinds, NOT_KNOWN
    head.opening_room = min(lookahead + 1, shape.sub_tours) * shape.cranes
    for verb, first in shape.first_actions.items():
        head.first_action[verb] = first
    return head


def new_memory(head: Record, sizes: Mapping[str, int]) -> Memory:
    """The head and then zeros, in parts of so many bytes. It sets `<part>_at` to where each begins."""
    starts = list(accumulate((-(-size // 8) * 8 for size in sizes.values()), initial=head.nbytes))
    for part, start in zip(sizes, starts, strict=False):
        head[f"{part}_at"] = start
    memory = np.zeros(starts[-1], np.uint8)
    memory[: head.nbytes].view(head.dtype)[0] = head
    return memory


def stored_seed(seed: int) -> np.int64:
    """A seed's 64 bits, as the head holds them."""
    return np.int64(seed - (seed >> 63 << 64))


def seeds_in(memories: Memory) -> list[int]:
    """The seed of each memory in a batch."""
    return memories[:, :8].view(np.uint64)[:, 0].tolist()
