"""The state of a port. A yard without quay cranes has one that takes no time; one without stacks has no rows.

Quay cranes and rows are indices from 0. Each quay crane's sub-tours have places next to each other.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from yard_env.compiled import Record, Records, by_reference, expanded, part_of, record
from yard_env.engine.memory import (
    CRANE_FIELDS,
    EVENT,
    HEAD_FIELDS,
    OTHER_HEAD_FIELDS,
    TOUR_FIELDS,
    Memory,
    new_head,
    new_memory,
)
from yard_env.engine.shape import Shape

_PARTS = (
    *("cranes", "quays", "returns", "tours", "piles", "kinds", "bays", "wants", "holders", "stacks"),
    *("openings", "draft", "workspace", "log"),
)

HEAD = record(
    np.int64,
    *HEAD_FIELDS,
    *(f"{part}_at" for part in _PARTS),  # the byte at which each part of the memory begins
    "quay_room",
    "row_room",
    "tier_room",
    "truck_room",  # for each quay crane, in `returns`
    "quays",  # how many quay cranes are in use
    "has_quay_cranes",  # or else just the one that takes no time
    "rows",
    "tiers",
    "rehandle_time",
    "unended",  # lifts
    "at_bay",  # whether the acting crane is asked how to dig, and not for an order
    "allowance",  # how many more rehandles a policy may choose itself
    "rehandles",  # that have begun
    "truck_wait",  # ticks so far
    **OTHER_HEAD_FIELDS,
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
    "cycle",  # the ticks of a load
    "trip",  # the ticks that a truck takes one way
    "trucks",
    "containers",  # in its sub-tours
    "capacity",  # of its buffer, which must leave a truck for the sub-tour that is being loaded
    "first",  # its first place
    "stop",  # the place after its last
    "current",  # the first place that has not ended
    "front",  # the first place with unclaimed demand, or else the last
    "ahead",  # containers claimed for places after `front`
    "buffered",
    "claimed",  # containers
    "started",  # lifts
    "loads",  # that have been timed
    "free",  # when the last of those ends
)
TOUR = record(
    np.int32,
    "quay",  # its quay crane
    "before",  # how many containers that loads earlier
    *TOUR_FIELDS,
)
PILE = record(
    np.int32,
    "bay",  # piles are sorted by it
    "kind",
    "count",  # unclaimed
    "due",  # as `weigh` last found it
    "seen_at",  # while `survey` runs, the slot in which it last met one of these containers
    held=np.int16,  # in the stacks, claimed or not
    depth=np.int16,  # the fewest containers on top of any
    cover=np.int16,  # how many others lie on top of them in all
    on_top=np.int16,  # how many can be lifted without digging
)
KIND = record(
    np.int32,
    "stock",  # unclaimed
    "demand",  # unclaimed
    "first",  # where in `holders` its piles begin
    "piles",  # how many of those have unclaimed containers
)
BAY = record(
    np.int32,
    "pile",  # its piles run from here to the next bay's
    "lifts",  # so far, which the next delay depends on
    "changes",  # to its stacks so far
    "held",  # containers
    "buried",  # containers that have another on top
)
_EVENT = EVENT.itemsize


class PortState(NamedTuple):
    """Views of one memory."""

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
    openings: NDArray[np.int64]
    """See `blocking.py`."""
    workspace: Memory
    """What an interface keeps with the state. The engine never reads it."""
    log: Records
    """Whatever follows in the memory. Empty, unless a schedule is being written."""


def allocate(shape: Shape, piles: int, kinds: int, lookahead: int, **counts: int) -> Memory:
    """An empty memory with all its room in use. `counts` are the head's quays, rows, tiers and truck_room."""
    head = new_head(HEAD, shape, piles, kinds, lookahead)
    head.quay_room, head.row_room, head.tier_room = shape.quay_cranes, shape.rows, shape.tiers
    for name, count in counts.items():
        head[name] = count
    sizes = {
        "cranes": shape.cranes * CRANE.itemsize,
        "quays": head.quays * QUAY.itemsize,
        "returns": head.quays * head.truck_room * 8,
        "tours": shape.sub_tours * TOUR.itemsize,
        "piles": piles * PILE.itemsize,
        "kinds": kinds * KIND.itemsize,
        "bays": (shape.bays + 2) * BAY.itemsize,
        "wants": kinds * head.quays * 4,
        "holders": piles * 4,
        "stacks": shape.bays * head.rows * (head.tiers + 1) * 2,
        "openings": head.quays * head.opening_room * 8,
        "draft": 0,  # for a generator to draw in
        "workspace": 0,
        "log": 0,
    }
    return new_memory(head, sizes)


def with_part(memory: Memory, part: str, content: Memory) -> Memory:
    """A copy of a memory in which the empty part "draft" or "workspace" holds these bytes."""
    longer = np.insert(memory, unpack(memory).head[f"{part}_at"], content)
    head = unpack(longer).head
    for later in _PARTS[_PARTS.index(part) + 1 :]:
        head[f"{later}_at"] += len(content)
    return longer


@expanded
def unpack(memory: Memory) -> PortState:
    """The views of a memory."""
    head = part_of(memory, 0, 1, HEAD)[0]
    views = PortState(
        head,
        part_of(memory, head.cranes_at, head.cranes, CRANE),
        part_of(memory, head.quays_at, head.quays, QUAY),
        part_of(memory, head.returns_at, head.quays * head.truck_room, np.int64),
        part_of(memory, head.tours_at, head.tours, TOUR),
        part_of(memory, head.piles_at, head.piles, PILE),
        part_of(memory, head.kinds_at, head.kind_room, KIND),
        part_of(memory, head.bays_at, head.bay_room + 2, BAY),
        part_of(memory, head.wants_at, head.kind_room * head.quays, np.int32),
        part_of(memory, head.holders_at, head.pile_room, np.int32),
        part_of(memory, head.stacks_at, head.bay_room * head.rows * (head.tiers + 1), np.int16),
        part_of(memory, head.openings_at, head.quays * head.opening_room, np.int64),
        part_of(memory, head.workspace_at, head.log_at - head.workspace_at, np.uint8),
        part_of(memory, head.log_at, (len(memory) - head.log_at) // _EVENT, EVENT),
    )
    return by_reference(views)
