"""The options of a decision, and the scratch space in which they are worked out.

Like a state, a workspace is one array of bytes that is read through named views.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from yard_env.compiled import NONE, Record, Records, by_reference, expanded, inlined, part_of, record
from yard_env.engine.memory import Memory, new_memory
from yard_env.engine.port.state import unpack, with_part
from yard_env.engine.shape import COLLECTIONS
from yard_env.interfaces.options.features import MOVE_FEATURES, ORDER_FEATURES, ROW_FEATURES, TRUCK_FEATURES

REACH = 3
"""How many piles of a type are looked at on either side. This keeps a decision's cost bounded."""
PLACES = 2
"""How many of a quay crane's open sub-tours are looked at."""
MOVES = 48
"""The most options at a bay."""
BAYS_TO_STORE, LATER_DELIVERIES = 9, 3
"""How many bays are offered for the first truck that brings, and how many later trucks with one bay each."""

OPTION = record(
    np.int32,
    "action",  # of the engine
    "verb",  # of an order, or else NONE
    "bay",
    "pile",  # of a lift, or else NONE
    "place",  # of the sub-tour that the lift is for
    "call",  # of the road truck that it serves, or else NONE
    "to_row",  # of a move
    "due",  # for digging ahead, when the blocked container is
    "futile",  # whether it digs ahead, and buries a container that is due as soon as the one that it frees
    cost=np.float32,  # to whoever chooses
)
CRANE_FORECAST = record(
    np.int64,
    "spot",  # the bay at which its order leaves it
    "busy",  # the ticks until then
    "home",  # the middle of its share of the row
    "then_spot",  # this and the next are the first two after the order that `queueing.py` tries
    "then_busy",
)
QUAY_FORECAST = record(
    np.int64,
    "in_hand",  # the ticks until all that is claimed for it has been loaded
    "truck",  # until a truck is free
    "turn",  # until its current sub-tour opens
    "finish",  # until it ends, if it never stands again
    "served",  # how many cranes are at work for it
)
KIND = record(
    np.int32,
    "soon",  # 1 if a current sub-tour wants it, 2 if only a next one does, else 0
    "due",
    "counted_due",  # when the blockers were last counted
)
BAY_COUNT = record(
    np.int32,
    "blockers",
    "changes",  # the bay's own number when they were counted, or NONE if they must be counted again
)
BLOCKER = record(
    np.int32,
    "due",
    fits=np.float32,  # 1 / the number of stacks that it fits on
)
_PARTS = (
    "options",
    "features",
    "truck_features",
    "row_features",
    "blocking",
    "cranes",
    "quays",
    "kinds",
    "by_due",
    "bays",
    "bay_copy",
    "current",
    "coming",
)
_HEAD = record(
    np.int64,
    *(f"{part}_at" for part in _PARTS),
    # How many records there is room for.
    "option_room",
    "truck_room",  # the same, or 0 without road trucks
    "move_room",  # MOVES, or 0 if rows do not differ
    "slot_room",  # those of a bay, or then 0 too
    *(f"{part}_room" for part in ("crane", "quay", "kind", "bay", "row", "tier")),
    "count",  # of the options
    "has_counted",  # the blockers, in this episode
    work=np.float64,  # about the ticks of work that the yard cranes have left in all
    estimate=np.float64,  # of the objective
)
_COLUMNS, TRUCK_COLUMNS, ROW_COLUMNS = len(ORDER_FEATURES), len(TRUCK_FEATURES), len(ROW_FEATURES)
_PADDED_MOVE = record(np.float32, *MOVE_FEATURES.names, *ORDER_FEATURES.names[len(MOVE_FEATURES) :])


class Workspace(NamedTuple):
    """Named views of the scratch space in which the options of a decision are worked out."""

    head: Record
    """One record with the sizes, the `count` of the options and the latest `estimate`."""
    options: Records
    """A record for each option, with its `action`, `verb` and `bay`."""
    order_features: Records
    """The `ORDER_FEATURES` of each option, if the options are orders."""
    move_features: Records
    """The `MOVE_FEATURES` of each option, if the options are moves at a bay."""
    features: NDArray[np.float32]
    """The memory that `order_features` and `move_features` share, as a matrix."""
    truck_features: Records
    """The `TRUCK_FEATURES` of each option. It is empty without road trucks."""
    truck_values: NDArray[np.float32]
    """The memory of `truck_features`, as a flat array."""
    row_features: Records
    """The `ROW_FEATURES` of each option that `list_rows` has listed."""
    row_values: NDArray[np.float32]
    """The memory of `row_features`, as a flat array."""
    blocking: Records
    """Scratch space for the blockers of a bay."""
    cranes: Records
    """For each crane, a forecast of where and when its order ends."""
    quays: Records
    """For each quay crane, a forecast of its loading."""
    kinds: Records
    """For each container type, how soon it is wanted."""
    by_due: NDArray[np.int32]
    """The kinds in the order of their `counted_due`."""
    bays: Records
    """For each bay, its blockers when they were last counted."""
    bay_copy: NDArray[np.int32]
    """Scratch space for digging out a bay on trial."""
    current: NDArray[np.float64]
    """For each bay, the work for current sub-tours at it and left of it."""
    coming: NDArray[np.float64]
    """For each bay, the work for the next few sub-tours at it and left of it."""


def most_options(quay_cranes: int, gate: bool) -> int:
    """Each quay crane can add some lifts and two digs. One more dig and three parks are for all.

    A gate adds its trucks, three digs and two parks.
    """
    trucks = COLLECTIONS + BAYS_TO_STORE + LATER_DELIVERIES + 5 if gate else 0
    return max(quay_cranes * (2 * REACH * PLACES + 2) + 4 + trucks, MOVES)


def new_workspace(port: Record) -> Memory:
    """Make the scratch space for listing options. Call this from Python.

    Args:
        port: The `head` of a `PortState`.

    Returns:
        The bytes for `unpack_workspace`. They suit any yard of the same sizes.
    """
    sizes = (port.cranes, port.quays, port.kind_room, port.bays, port.rows, port.tiers)
    return _blank(*sizes, port.gate_room, port.chooses_rows).copy()


def with_workspace(memory: Memory) -> Memory:
    """A copy of a port's memory that holds a new workspace."""
    return with_part(memory, "workspace", new_workspace(unpack(memory).head))


@lru_cache(16)
def _blank(
    cranes: int, quays: int, kinds: int, bays: int, rows: int, tiers: int, gate: bool, trolley: bool
) -> Memory:
    head = np.zeros(1, _HEAD)[0]
    head.option_room, head.crane_room, head.quay_room = most_options(quays, gate), cranes, quays
    head.truck_room = head.option_room if gate else 0
    head.move_room, head.slot_room = (MOVES, rows * tiers) if trolley else (0, 0)
    head.kind_room, head.bay_room, head.row_room, head.tier_room = kinds, bays + 1, rows, tiers + 1
    sizes = {
        "options": head.option_room * OPTION.itemsize,
        "features": head.option_room * ORDER_FEATURES.itemsize,
        "truck_features": head.truck_room * TRUCK_FEATURES.itemsize,
        "row_features": head.move_room * ROW_FEATURES.itemsize,
        "blocking": head.slot_room * BLOCKER.itemsize,
        "cranes": head.crane_room * CRANE_FORECAST.itemsize,
        "quays": head.quay_room * QUAY_FORECAST.itemsize,
        "kinds": head.kind_room * KIND.itemsize,
        "by_due": head.kind_room * 4,
        "bays": head.bay_room * BAY_COUNT.itemsize,
        "bay_copy": head.row_room * head.tier_room * 3 * 4,
        "current": head.bay_room * 8,
        "coming": head.bay_room * 8,
    }
    memory = new_memory(head, sizes)
    workspace = unpack_workspace(memory)
    workspace.by_due[:], workspace.bays["changes"] = range(head.kind_room), NONE
    return memory


@expanded
def unpack_workspace(memory: Memory) -> Workspace:
    """Give names to the parts of a workspace, without copying it.

    Args:
        memory: The bytes from `new_workspace`.

    Returns:
        The views. In compiled code they are valid only until the calling function returns.
    """
    head = part_of(memory, 0, 1, _HEAD)[0]
    options, rows, tiers = head.option_room, head.row_room, head.tier_room
    views = Workspace(
        head,
        part_of(memory, head.options_at, options, OPTION),
        part_of(memory, head.features_at, options, ORDER_FEATURES),
        part_of(memory, head.features_at, options, _PADDED_MOVE),
        part_of(memory, head.features_at, options * _COLUMNS, np.float32).reshape((options, _COLUMNS)),
        part_of(memory, head.truck_features_at, head.truck_room, TRUCK_FEATURES),
        part_of(memory, head.truck_features_at, head.truck_room * TRUCK_COLUMNS, np.float32),
        part_of(memory, head.row_features_at, head.move_room, ROW_FEATURES),
        part_of(memory, head.row_features_at, head.move_room * ROW_COLUMNS, np.float32),
        part_of(memory, head.blocking_at, head.slot_room, BLOCKER),
        part_of(memory, head.cranes_at, head.crane_room, CRANE_FORECAST),
        part_of(memory, head.quays_at, head.quay_room, QUAY_FORECAST),
        part_of(memory, head.kinds_at, head.kind_room, KIND),
        part_of(memory, head.by_due_at, head.kind_room, np.int32),
        part_of(memory, head.bays_at, head.bay_room, BAY_COUNT),
        part_of(memory, head.bay_copy_at, rows * tiers * 3, np.int32).reshape((rows, tiers, 3)),
        part_of(memory, head.current_at, head.bay_room, np.float64),
        part_of(memory, head.coming_at, head.bay_room, np.float64),
    )
    return by_reference(views)


@inlined
def add_option(workspace: Workspace, n: int, action: int, verb: int, bay: int) -> Record:
    """Begin option `n`. Returns its features, all 0."""
    option = workspace.options[n]
    option.action, option.verb, option.bay, option.pile, option.place = action, verb, bay, NONE, NONE
    option.call, option.futile, workspace.features[n] = NONE, False, 0
    if workspace.head.truck_room:
        workspace.truck_values[n * TRUCK_COLUMNS : (n + 1) * TRUCK_COLUMNS] = 0
    return workspace.order_features[n]
