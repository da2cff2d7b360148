"""The *options* of a decision, and the board on which they are laid out with their features.

Times are in lifts, so that they mean the same whatever the handling time. Trained dispatchers read these
features too, so a change to their meaning needs a new version of the dispatchers' format.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from yard_env.compiled import NONE, Record, Records, inlined, record
from yard_env.sim import Simulation

FEATURE = record(
    np.float32,
    # Of the drive, for every order.
    *("drive", "moves"),  # its length, and whether there is one
    *("blocked", "in_way"),  # the wait for other cranes, and whether one with work is in the way
    *("push", "crowd"),  # how far another must give way, and how close by the nearest will be
    *("astray", "far_out"),  # how much further from the middle of its own share of the row; that squared
    "rival",  # how much sooner another crane could be there
    # Of the quay crane, for a lift.
    *("in_hand", "starve"),  # the loading that it has in hand or on order, and how long it would stand
    *("no_truck", "truck_wait", "turn_wait"),  # the waits for a truck, and for earlier sub-tours
    *("behind", "served", "ahead"),  # its end against the mean; other cranes at work for it; a later sub-tour
    # Of the pile, for a lift.
    *("depth", "cover"),  # the digging for this container, and the mean for those that are left
    *("run", "last", "ends_tour"),  # what a visit could take, and whether this one ends it or the sub-tour
    *("work", "share", "beyond"),  # the pile's work, its share of the type's, and the share further out
    *(
        "spare",
        "spare_depth",
        "spare_drive",
    ),  # the share of stock not needed now; that times two of the above
    *("with_current", "with_next"),  # other stock in the bay, for current and for next sub-tours
    # For digging ahead, which has a depth too.
    *("digs", "dig_due", "dig_spoils"),  # when the blocked container is due; whether the move blocks another
    *("stays", "nears"),  # for parking where it is, or at stock for a next sub-tour
    *("travel", "travel_beyond", "in_order"),  # for a sub-tour to load next
)
MOVE_FEATURE = record(
    np.float32,
    *(
        "takes",
        "by_rule",
        "needless",
    ),  # it lifts; min-max would do the same; it uncovers nothing for this order
    *(
        "left",
        "blockers",
    ),  # the rehandles to empty the bay, and those that are certain, against the best move's
    *("spoils", "due", "leeway"),  # it blocks another; when it is due; how much later its new stack is
    *("to_empty", "to_height", "empties"),
)
"""The features of an option at the bay, in the same memory."""
OPTION = record(np.int32, "action", "verb", "bay", "pile", "place", "to_row", "futile", cost=np.float32)
"""`verb` is NONE for anything but an order. A `futile` dig covers as soon a container as it frees."""
MEMBER = record(np.int64, "spot", "busy", "home")
"""A crane: where its order leaves it, in how many ticks, and the middle of its share of the row."""
OUTLOOK = record(np.int64, "in_hand", "truck", "turn", "finish", "served")
"""A quay crane: the ticks until its orders are loaded, a truck is free, its sub-tour opens, and it ends."""

REACH = 3
"""How many piles of a type are looked at on either side. This keeps a decision's cost bounded."""
PLACES = 2
"""How many of a quay crane's open sub-tours are looked at."""
MOVES = 48
"""The most options at a bay."""
_PADDED_MOVE = record(np.float32, *MOVE_FEATURE.names, *FEATURE.names[len(MOVE_FEATURE) :])


class Board(NamedTuple):
    """Scratch space. Nothing on it outlasts a decision."""

    options: Records
    rows: Records
    move_rows: Records
    features: NDArray[np.float32]
    """The memory of both, as a matrix."""
    team: Records
    outlooks: Records
    soon: NDArray[np.int8]
    """For each kind: 1 if a current sub-tour wants it, 2 if only a next one does, else 0."""
    dues: NDArray[np.int32]
    """For each kind."""
    sketch: NDArray[np.int32]


def new_board(simulation: Simulation) -> Board:
    """Room for the decisions of any port with the simulation's block size."""
    head = simulation.records.head
    room = max(int(head.quays) * (2 * REACH * PLACES + 4) + 6, MOVES)
    features = np.zeros((room, len(FEATURE)), np.float32)
    return Board(
        np.zeros(room, OPTION),
        features.view(FEATURE)[:, 0],
        features.view(_PADDED_MOVE)[:, 0],
        features,
        np.zeros(head.crane_room, MEMBER),
        np.zeros(head.quays, OUTLOOK),
        np.zeros(head.kind_room, np.int8),
        np.zeros(head.kind_room, np.int32),
        np.zeros((head.rows, head.tiers + 1, 2), np.int32),
    )


@inlined
def add_option(board: Board, n: int, action: int, verb: int, bay: int) -> Record:
    """Begin option `n`. Returns its features, all 0."""
    option = board.options[n]
    option.action, option.verb, option.bay, option.pile, option.place = action, verb, bay, NONE, NONE
    option.futile, board.features[n] = False, 0
    return board.rows[n]
