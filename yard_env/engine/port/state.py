"""The block of a port. A yard without quay cranes has one that takes no time; one without stacks has no rows.

Quay cranes and rows are indices from 0. Each quay crane's sub-tours have places next to each other.
"""

from itertools import accumulate
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from yard_env.compiled import Record, Records, by_reference, expanded, part_of, record
from yard_env.engine.block import CRANE_FIELDS, EVENT, HEAD_FIELDS, HEAD_WEIGHTS, TOUR_FIELDS, Memory
from yard_env.engine.shape import Shape

_PARTS = ("quays", "returns", "tours", "piles", "kinds", "bays", "wants", "holders", "stacks", "log")
_STARTS = tuple(f"{part}_at" for part in _PARTS)

HEAD = record(
    np.int64,
    *HEAD_FIELDS,
    *_STARTS,  # the byte at which each part of the block begins
    *("quay_room", "row_room", "tier_room", "truck_room", "quays", "rows", "tiers", "rehandle_time"),
    "unended",  # lifts
    "at_bay",  # whether the acting crane is asked how to dig, and not for an order
    "allowance",  # how many more rehandles a policy may choose itself
    *("rehandles", "truck_wait"),
    **HEAD_WEIGHTS,
)
# The shared fields come last, or numba would take these records for the plain ones, with a warning.
CRANE = record(
    np.int64,
    "by_hand",  # whether it asks at the bay how to dig
    "row",  # the stack that it was told to take from, or NONE
    "ready",  # when it last ended a drive, a lift or a rehandle
    *CRANE_FIELDS,  # one that digs ahead has no `pile`
)
QUAY = record(
    np.int64,
    *("cycle", "trip", "trucks", "containers"),
    "capacity",  # of its buffer, which must leave a truck for the sub-tour that is being loaded
    *("first", "stop"),  # its places
    "current",  # the first place that has not ended
    "front",  # the first place with unclaimed demand, or else the last
    "ahead",  # containers claimed for places after `front`
    *("buffered", "claimed", "started", "loads"),
    "free",  # when the last of its `loads` ends
)
TOUR = record(
    np.int32,
    "quay",
    "before",  # how many containers its quay crane loads earlier
    *TOUR_FIELDS,
)
PILE = record(
    np.int32,
    *("bay", "kind"),  # the wanted containers of one kind in one bay, sorted by bay
    "count",  # unclaimed
    "weight",  # scratch space, for drawing a yard and for weighing stacks
    held=np.int16,  # in the stacks, claimed or not
    depth=np.int16,  # the fewest containers on top of any
    cover=np.int16,  # how many others lie on top of them in all
    on_top=np.int16,  # how many can be lifted without digging
)
KIND = record(
    np.int32,
    *("stock", "demand"),  # unclaimed
    *("first", "piles"),  # where its piles that have any stand in `holders`, and how many they are
)
BAY = record(
    np.int32,
    *("pile", "lifts"),  # its piles run from `pile` to the next bay's
    "held",
    "buried",  # containers that have another on top
)
_HEAD, _EVENT = HEAD.itemsize, EVENT.itemsize


class Port(NamedTuple):
    """Views of one block."""

    head: Record
    cranes: Records
    quays: Records
    returns: NDArray[np.int64]
    """For each quay crane, `truck_room` ticks: when the trucks of its latest loads are back."""
    tours: Records
    piles: Records
    kinds: Records
    bays: Records
    wants: NDArray[np.int32]
    """For each kind and quay crane, the first place that still wants it, or UNLIMITED."""
    holders: NDArray[np.int32]
    """Piles, by kind and then by bay."""
    stacks: NDArray[np.int16]
    """For each bay and row, a height and then the tiers: a pile, counted from the bay's first, or NONE."""
    log: Records
    """Whatever follows in the block. Empty, unless a schedule is being written."""


def allocate(shape: Shape, piles: int, kinds: int, **counts: int) -> Memory:
    """An empty block with all its room in use. `counts` are the head's quays, rows, tiers and truck_room."""
    head = np.zeros(1, HEAD)[0]
    head.cranes = head.crane_room = shape.cranes
    head.tours = head.tour_room = shape.sub_tours
    head.piles = head.pile_room = piles
    head.bay_room, head.kind_room = shape.bays, kinds
    head.quay_room, head.row_room, head.tier_room = shape.quay_cranes, shape.rows, shape.tiers
    for name, count in counts.items():
        head[name] = count
    sizes = (
        _HEAD + shape.cranes * CRANE.itemsize,
        head.quays * QUAY.itemsize,
        head.quays * head.truck_room * 8,
        shape.sub_tours * TOUR.itemsize,
        piles * PILE.itemsize,
        kinds * KIND.itemsize,
        (shape.bays + 2) * BAY.itemsize,
        kinds * head.quays * 4,
        piles * 4,
        shape.bays * head.rows * (head.tiers + 1) * 2,
    )
    for name, start in zip(_STARTS, accumulate(-(-size // 8) * 8 for size in sizes), strict=True):
        head[name] = start
    memory = np.zeros(head.log_at, np.uint8)
    memory[:_HEAD].view(HEAD)[0] = head
    return memory


@expanded
def unpack(memory: Memory) -> Port:
    """The views of a block."""
    head = part_of(memory, 0, 1, HEAD)[0]
    views = Port(
        head,
        part_of(memory, _HEAD, head.cranes, CRANE),
        part_of(memory, head.quays_at, head.quays, QUAY),
        part_of(memory, head.returns_at, head.quays * head.truck_room, np.int64),
        part_of(memory, head.tours_at, head.tours, TOUR),
        part_of(memory, head.piles_at, head.piles, PILE),
        part_of(memory, head.kinds_at, head.kind_room, KIND),
        part_of(memory, head.bays_at, head.bay_room + 2, BAY),
        part_of(memory, head.wants_at, head.kind_room * head.quays, np.int32),
        part_of(memory, head.holders_at, head.pile_room, np.int32),
        part_of(memory, head.stacks_at, head.bay_room * head.rows * (head.tiers + 1), np.int16),
        part_of(memory, head.log_at, (len(memory) - head.log_at) // _EVENT, EVENT),
    )
    return by_reference(views)
