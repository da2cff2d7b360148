"""What the network sees of a decision: a row for each option, crane and quay crane, and one for the whole.

Times are in lifts. *Current* work is for the quay cranes' current sub-tours, and *coming* work for the next
few, the less the later. *Ahead* is the way that the crane would drive, or else towards the yard's middle.
Trained weights depend on every column, so a change here needs a new version of their format.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from yard_baselines.port.board import FEATURE, MOVE_FEATURE, Board
from yard_env.compiled import Records, record
from yard_env.sim import Simulation

WINDOW = 3
BAYS_AND_PLAN = (
    *(f"{work}_{n}" for n in range(2 * WINDOW) for work in ("current", "coming")),  # at each bay around
    *(f"{column}_{n}" for n in range(WINDOW) for column in ("later_wanted", "later_here")),
)
"""The bays on either side, from behind to ahead; the quay crane's next sub-tours, and their stock here."""
OPTION_ROW = record(
    np.float32,
    *FEATURE.names,
    *MOVE_FEATURE.names,
    "one",
    *("current_here", "current_near", "coming_here", "coming_near"),  # work at the bay, and next to it
    *("current_lean", "coming_lean"),  # the share of it that lies ahead, less that of the cranes
    *("current_ahead", "current_behind", "coming_ahead", "coming_behind"),  # up to the neighbours
    *("room_ahead", "room_behind", "busy_ahead", "busy_behind"),  # of the neighbours
    *("wanted", "on_top", "same_quay_crane"),  # the sub-tour's need; what needs no digging; as the last lift
    *("critical", "quay_bound"),  # its quay crane's end against the latest, and against the yard cranes'
    *("next_drive", "next_depth"),  # to the nearest stock for its next sub-tour
    *("fed_ahead", "fed_behind"),  # the current work where the neighbours will be
    *("elsewhere", "elsewhere_soonest", "elsewhere_own"),  # the sub-tour's other piles; see `_describe_rest`
    *("slack", "dig_depth", "dig_waste"),  # the least wait for a lift; for digging ahead, see `_describe_dig`
    *BAYS_AND_PLAN,
)
CRANE_ROW = record(
    np.float32,
    *("one", "acting", "busy", "working", "parked", "lifting", "digs_ahead", "depth"),
    *("room", "far_out", "lean"),  # to the nearer neighbour; from its share of the row, and of the work
    *("current_here", "current_zone", "coming_here", "coming_zone", "drive"),  # the last: to current work
)
QUAY_ROW = record(
    np.float32,
    *("one", "done", "in_hand", "truck_wait", "turn_wait", "served", "critical", "quay_bound"),
    *("wanted", "piles", "work", "largest"),  # of its sub-tour: the work a container, and one pile's share
    *("soonest", "next_wanted", "next_piles", "next_depth"),  # the first: when a crane could begin a lift
)
WHOLE = record(
    np.float32,
    *("horizon", "ending", "at_bay", "choosing"),  # the first two: how many containers are left, far and near
    *("few_cranes", "few_quay_cranes", "pace", "truck_cover"),  # the quay's pace against the yard's; trucks
    *("rehandle", "spacing", "gap", "drmg", "lookahead", "delay"),
    *("quay_bound", "digging"),  # the quay cranes' end against the yard cranes'; rehandles a container
)
WINDOW_AT = len(OPTION_ROW) - len(BAYS_AND_PLAN)
PLAN_AT = WINDOW_AT + 4 * WINDOW
MOVES_AT, MOVE_COLUMNS = len(FEATURE), len(MOVE_FEATURE)
DISCOUNT = 0.99
"""For each container that is claimed. The value, and the column `horizon`, look about 100 of them ahead."""


class View(NamedTuple):
    """One decision's rows, both as matrices and by name, and scratch space."""

    options: NDArray[np.float32]
    cranes: NDArray[np.float32]
    quays: NDArray[np.float32]
    whole: NDArray[np.float32]
    option_rows: Records
    crane_rows: Records
    quay_rows: Records
    whole_rows: Records
    current: NDArray[np.float64]
    """The work at each bay and left of it."""
    coming: NDArray[np.float64]


def new_view(simulation: Simulation, board: Board) -> View:
    head = simulation.records.head
    parts = ((OPTION_ROW, len(board.options)), (CRANE_ROW, head.cranes), (QUAY_ROW, head.quays), (WHOLE, 1))
    matrices = [np.zeros((count, len(columns)), np.float32) for columns, count in parts]
    named = [matrix.view(columns)[:, 0] for matrix, (columns, _) in zip(matrices, parts, strict=True)]
    return View._make([*matrices, *named, *np.zeros((2, head.bays + 1))])
