"""The state of a port. A yard without quay cranes has one that takes no time; one without stacks has no rows.

Quay cranes and rows are indices from 0. Each quay crane's sub-tours have places next to each other.
"""

from typing import Any, NamedTuple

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


class PortState(NamedTuple):
    """Named views of the memory of any yard, with its stacks, quay cranes and road trucks.

    Bays count from 1. Cranes, quay cranes, rows, piles and kinds are indices from 0. A *kind* is a container
    type, and a *pile* is the containers of one kind in one bay. A sub-tour's *place* is its index in `tours`.
    """

    head: Record
    """One record with the yard's sizes, its rules and its totals, such as `tick` and `acting`."""
    cranes: Records
    """A record for each crane, with its `bay`, and the `verb` and `target` of its order."""
    quays: Records
    """A record for each quay crane. A yard without quay cranes has one that takes no time."""
    returns: NDArray[np.int64]
    """For each quay crane, `truck_room` ticks: when the trucks of its latest loads are back."""
    tours: Records
    """A record for each sub-tour. Those of one quay crane lie together, in loading order."""
    piles: Records
    """A record for each pile, sorted by bay, with its `bay`, `kind` and unclaimed `count`."""
    kinds: Records
    """A record for each kind, with its unclaimed `stock` and `demand`."""
    bays: Records
    """A record for each bay, by its number. Its piles run from its `pile` to that of the next bay."""
    wants: NDArray[np.int32]
    """For each kind and quay crane, the first place that still wants it, or UNLIMITED."""
    holders: NDArray[np.int32]
    """The piles that have unclaimed containers, sorted by kind and then by bay."""
    stacks: NDArray[np.int16]
    """For each bay and row, a height and then a slot for each tier.

    A slot holds a pile, counted from the bay's first; NONE for a container that nobody wants; or, for one
    that a road truck collects, `slot_of(call)`.
    """
    openings: NDArray[np.int64]
    """The engine's own notes for measuring how long cranes are blocked."""
    calls: Records
    """A record for each call of a road truck, sorted by the start of its window."""
    hidden: NDArray[np.int64]
    """The arrivals that have been drawn and not yet noticed. A policy must not read them."""
    notices: NDArray[np.int32]
    """The calls that have been noticed, in order of arrival."""
    collections: NDArray[np.int32]
    """The queue of trucks that collect. The first `head.collections` items are in use."""
    deliveries: NDArray[np.int32]
    """The queue of trucks that bring a container. The first `head.deliveries` items are in use."""
    stood_at_arrival: NDArray[np.int64]
    """The same notes as `openings`, for each call and crane."""
    workspace: Memory
    """What an interface keeps with the state. The engine never reads it."""
    log: Records
    """The events of the episode. It is empty unless a schedule is being written."""


_PARTS = (*PortState._fields[1:-2], "scratch", "workspace", "log")
"""In the order of the memory. The scratch space is for a generator to draw in."""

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
    "dig_ahead",  # whether a crane may rehandle from any stack, and not only from that of its next lift
    "bay_time",
    "stop_time",
    "row_time",
    "chooses_rows",  # see `Shape.trolley`
    "trolley_room",  # whether the spaces have room for that
    "unended",  # lifts
    "at_bay",  # whether the acting crane is asked how to dig, and not for an order
    "allowance",  # how many more rehandles a policy may choose itself
    "rehandles",  # that have begun
    "rehandle_ticks",  # of those, to their ends
    "truck_wait",  # ticks so far
    # Road trucks.
    "gate_room",  # whether the spaces have room for them
    "calls",
    "notice",
    "pace",  # about the ticks in which a quay crane claims one container; 1 without road trucks
    "drawn",  # how many arrivals have been
    "noticed",
    "arrived",
    "collections",  # how many are in that queue
    "deliveries",
    "unclaimed_calls",
    "unclaimed_weight",  # of those
    "served",  # calls whose lift has ended
    "waiting",  # trucks that have arrived, and have not been served
    "waiting_weight",  # of those
    "turn_time",  # so far, summed over the trucks
    "longest_turn_time",
    "road_blockers",  # summed over the bays
    **OTHER_HEAD_FIELDS,
)
# The shared fields come last, or numba would take these records for the plain ones, with a warning.
CRANE = record(
    np.int64,
    "by_hand",  # whether it asks at the bay how to dig
    "row",  # the stack that it was told to take from or to put on, or NONE
    "call",  # of the road truck that it was sent to, or NONE
    "reserves",  # without `dig_ahead`, whether it keeps a place in the buffer and its rank while it digs
    "last_bay",  # of its last lift or rehandle, or else its start
    "trolley",  # the row that it is over, or LANE
    "ready",  # when it last ended a drive, a lift or a rehandle
    *CRANE_FIELDS,  # one that digs ahead or serves a road truck has no `pile`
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
    "reserved",  # places in the buffer that cranes keep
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
    "rows_to_lane",  # if the trolley takes time, summed over the containers of the ship's types
    "expected",  # containers that cranes have been sent to store here
    "next_call",  # the first that will collect here, or NONE
    "blocked_call",  # the first whose container lies under one that stays longer, or NONE
    "road_blockers",  # containers that lie above one that a truck collects sooner
)
CALL = record(
    np.int32,
    "number",  # its position in the instance, from 1
    "brings",  # 1, or 0 if it collects
    "weight",
    "opens",  # the first tick of its window; calls are sorted by it
    "latest",  # the last tick of its window, and from its notice on the tick of its arrival
    "stage",
    "collector",  # for a call that brings, the one that collects that container, or NONE
    # For a call that collects, where its container is. The bay is 0 while it is not in the stacks.
    "bay",
    "row",
    "depth",
)
BOOKED, NOTICED, CLAIMED, SERVED = range(4)
"""The stages of a call."""
_EVENT = EVENT.itemsize


@expanded
def slot_of(c: Any) -> Any:
    """The slot for the container that call `c` collects, and the call for such a slot. NONE stays NONE."""
    return -2 - c


def allocate(shape: Shape, piles: int, kinds: int, lookahead: int, **counts: int) -> Memory:
    """An empty memory with all its room in use. `counts` are fields of the head, such as quays and rows."""
    head = new_head(HEAD, shape, piles, kinds, lookahead)
    head.quay_room, head.row_room, head.tier_room = shape.quay_cranes, shape.rows, shape.tiers
    head.gate_room, head.trolley_room, head.pace = shape.gate, shape.trolley, 1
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
        "calls": head.calls * CALL.itemsize,
        "hidden": head.calls * 8,
        "notices": head.calls * 4,
        "collections": head.calls * 4,
        "deliveries": head.calls * 4,
        "stood_at_arrival": head.calls * shape.cranes * 8,
        "scratch": 0,
        "workspace": 0,
        "log": 0,
    }
    return new_memory(head, sizes)


def with_part(memory: Memory, part: str, content: Memory) -> Memory:
    """A copy of a memory in which the empty part "scratch" or "workspace" holds these bytes."""
    longer = np.insert(memory, unpack(memory).head[f"{part}_at"], content)
    head = unpack(longer).head
    for later in _PARTS[_PARTS.index(part) + 1 :]:
        head[f"{later}_at"] += len(content)
    return longer


@expanded
def unpack(memory: Memory) -> PortState:
    """Give names to the parts of a memory, without copying it.

    Args:
        memory: The bytes of `simulation.as_port().memory`.

    Returns:
        The views. In compiled code they are valid only until the calling function returns.
    """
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
        part_of(memory, head.calls_at, head.calls, CALL),
        part_of(memory, head.hidden_at, head.calls, np.int64),
        part_of(memory, head.notices_at, head.calls, np.int32),
        part_of(memory, head.collections_at, head.calls, np.int32),
        part_of(memory, head.deliveries_at, head.calls, np.int32),
        part_of(memory, head.stood_at_arrival_at, head.calls * head.cranes, np.int64),
        part_of(memory, head.workspace_at, head.log_at - head.workspace_at, np.uint8),
        part_of(memory, head.log_at, (len(memory) - head.log_at) // _EVENT, EVENT),
    )
    return by_reference(views)
