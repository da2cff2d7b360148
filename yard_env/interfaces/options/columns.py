"""The observation: a row for each option, crane and quay crane, and one for the whole yard.

Times are in lifts. *Current* work is for the quay cranes' current sub-tours, and *coming* work for the next
few, the less the later. *Ahead* is the way that the crane would drive, or else towards the yard's middle.
Trained weights depend on every column, so a change here needs new ids and a new version of their format.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from yard_env.compiled import Record, Records, by_reference, expanded, part_of, record
from yard_env.interfaces.options.features import MOVE_FEATURES, ORDER_FEATURES, ROW_FEATURES, TRUCK_FEATURES
from yard_env.interfaces.options.workspace import most_options

LIMIT = 4.0
"""No number is further from 0."""
WINDOW = 3
BAYS_AND_PLAN = (
    # The work at each of the bays on either side, from behind to ahead.
    *(f"{work}_{n}" for n in range(2 * WINDOW) for work in ("current", "coming")),
    # For each of the quay crane's next sub-tours, its size and its stock at this bay.
    *(f"{column}_{n}" for n in range(WINDOW) for column in ("later_wanted", "later_here")),
)
OPTION_ROW = record(
    np.float32,
    *ORDER_FEATURES.names,
    *MOVE_FEATURES.names,
    "present",  # 1 in every row that is in use
    # Of the place, for every order.
    "current_here",  # the work at the bay
    "current_near",  # and within two bays
    "coming_here",
    "coming_near",
    "current_lean",  # the share of the work that lies ahead, less that of the cranes
    "coming_lean",
    "current_ahead",  # the work up to the neighbour ahead
    "current_behind",
    "coming_ahead",
    "coming_behind",
    "room_ahead",  # the bays to the neighbour ahead
    "room_behind",
    "busy_ahead",  # how long its order will last
    "busy_behind",
    # For a lift.
    "wanted",  # what its sub-tour still needs
    "on_top",  # how many of the pile need no digging
    "same_quay_crane",  # as the crane's last lift was for
    "critical",  # its quay crane's end against the latest
    "quay_bound",  # and against the yard cranes' end
    "next_drive",  # from the bay to the nearest stock for that quay crane's next sub-tour
    "next_depth",  # and the digging there
    # Of the place again.
    "fed_ahead",  # the current work at the bay where the neighbour ahead will be
    "fed_behind",
    # For a lift, of the sub-tour's other piles.
    "elsewhere",  # the work in them
    "elsewhere_soonest",  # how soon another crane could lift at one
    "elsewhere_own",  # and this crane, from the bay
    "slack",  # for every order: the least time that any lift on offer would lose
    # For digging ahead.
    "dig_depth",  # how deep the buried container lies
    "dig_waste",  # how many rehandles the move adds to those that its bay needs
    *BAYS_AND_PLAN,
)
"""The columns of an option's row, as a NumPy dtype."""
CRANE_ROW = record(
    np.float32,
    "present",
    "acting",  # whether it is the one that is asked
    "busy",  # how long its order will last
    "working",
    "parked",
    "lifting",
    "digs_ahead",
    "depth",  # of its container
    "room",  # the bays to its nearer neighbour
    "far_out",  # its distance from the middle of its share of the row
    "lean",  # and from the middle of its share of the work
    "current_here",  # the work at its bay
    "current_zone",  # and half-way to each neighbour
    "coming_here",
    "coming_zone",
    "drive",  # to the nearest current work
)
"""The columns of a crane's row, as a NumPy dtype."""
QUAY_CRANE_ROW = record(
    np.float32,
    "present",
    "done",  # whether all its containers are claimed
    "in_hand",  # the loading that it has in hand or on order
    "truck_wait",  # until a truck is free
    "turn_wait",  # until its current sub-tour opens
    "served",  # how many cranes are at work for it
    "critical",  # its end against the latest
    "quay_bound",  # and against the yard cranes' end
    "wanted",  # what its current sub-tour still needs
    "piles",  # the fewer nearby piles that has, the higher
    "work",  # the digging for each of their containers
    "largest",  # the largest pile's share of their work
    "soonest",  # when a crane could begin a lift for it
    "next_wanted",  # the same for its next sub-tour
    "next_piles",
    "next_depth",  # the least digging for that
)
"""The columns of a quay crane's row, as a NumPy dtype."""
OVERALL = record(
    np.float32,
    "horizon",  # how many containers are left, on a scale of a hundred
    "ending",  # near 1 when only a few for each crane are
    "at_bay",  # whether the options are moves at a bay
    "choosing",  # or sub-tours to load next
    "few_cranes",  # 2 / cranes
    "few_quay_cranes",  # 1 / quay cranes
    "pace",  # the quay cranes' time for a container against the yard cranes'
    "truck_cover",  # the trucks against those that keep a quay crane busy
    "rehandle",  # its time
    "spacing",  # the drive across a crane's share of the row
    "gap",  # the clearance against that share
    "drmg",
    "lookahead",  # whether cranes may work ahead
    "delay",  # the mean of a lift's
    "quay_bound",  # the quay cranes' end against the yard cranes'
    "digging",  # the work for each container, beyond its lift
)
"""The columns that describe the whole yard, as a NumPy dtype."""
GATE_OVERALL = record(
    np.float32,
    "notice",
    "waiting",  # trucks that have arrived, for each crane
    "collections",  # trucks in that queue, for each crane
    "deliveries",
    "open_bookings",  # trucks that could be noticed at any moment, for each crane
    "next_window",  # how soon more can
    "booked_load",  # the lifting for the open bookings, as a share of the cranes' time until then
    "road_blockers",  # for each bay
    "calls_left",  # on a scale of a hundred
    "ship_weight",  # 0 once all the ship's containers are claimed
    "coming_load",  # the lifting for the bookings that open within 40 lifts, as a share of the cranes' time
    "least_wait",  # what the best order leaves of `queue_wait`
    "least_work",  # and of `queue_work`, for each crane
)
QUEUE_COLUMNS = record(
    np.float32,
    # For every order, if the trucks that have been noticed are then served as they arrive.
    "queue_wait",  # how much longer they wait in all than after the best order
    "queue_work",  # the same for the time that the cranes need
    "first_free",  # when the first crane is then free, against the notice
    "own_free",  # and the acting one
)
GATE_OPTION_ROW = record(np.float32, *OPTION_ROW.names, *TRUCK_FEATURES.names, *QUEUE_COLUMNS.names)
"""What takes the place of `OPTION_ROW` in a yard with road trucks."""
GATE_OVERALL_ROW = record(np.float32, *OVERALL.names, *GATE_OVERALL.names)
"""What takes the place of `OVERALL` in a yard with road trucks."""
OPTION_ROWS = {
    (False, False): OPTION_ROW,
    (True, False): GATE_OPTION_ROW,
    (False, True): record(np.float32, *OPTION_ROW.names, *ROW_FEATURES.names),
    (True, True): record(np.float32, *GATE_OPTION_ROW.names, *ROW_FEATURES.names),
}
"""The columns of an option's row, for each pair of a `Shape`'s `gate` and `trolley`."""
WINDOW_AT = len(OPTION_ROW) - len(BAYS_AND_PLAN)
PLAN_AT = WINDOW_AT + 4 * WINDOW
MOVES_AT, MOVE_COLUMNS = len(ORDER_FEATURES), len(MOVE_FEATURES)
DISCOUNT = 0.99
"""The dispatcher's discount for each container claimed. The column `horizon` looks about 100 ahead."""
TRUCKS_AT, _CRANE, _QUAY_CRANE, _OVERALL = map(len, (OPTION_ROW, CRANE_ROW, QUAY_CRANE_ROW, OVERALL))
QUEUE_AT = TRUCKS_AT + len(TRUCK_FEATURES)
_TRUCKS, _ROWS, _GATE = len(GATE_OPTION_ROW) - TRUCKS_AT, len(ROW_FEATURES), len(GATE_OVERALL)


class OptionsObservation(NamedTuple):
    """Named views of an observation, or of a batch of them: `view.options.drive`, `view.overall.ending`."""

    options: Records
    cranes: Records
    quay_cranes: Records
    overall: Records


class View(NamedTuple):
    """One observation for compiled code, both as matrices and by name. Absent cranes have no rows."""

    options: NDArray[np.float32]
    """A matrix with a row for each option."""
    cranes: NDArray[np.float32]
    """A matrix with a row for each crane."""
    quay_cranes: NDArray[np.float32]
    """A matrix with a row for each quay crane."""
    overall: NDArray[np.float32]
    """The numbers that describe the whole yard."""
    crane_rows: Records
    """`cranes` with the column names of `CRANE_ROW`."""
    quay_crane_rows: Records
    """`quay_cranes` with the column names of `QUAY_CRANE_ROW`."""
    overall_row: Record
    """`overall` with the column names of `OVERALL`."""
    gate_rows: Records
    """One record with the overall columns for road trucks, or none in a yard without them."""


def new_observation(head: Record) -> NDArray[np.float32]:
    """Return a flat observation of zeros for `compiled_view`. Call this from Python.

    Args:
        head: The `head` of a `PortState`.
    """
    option_room, (option, overall) = most_options(head.quay_room, head.gate_room), _widths(head)
    rows = option_room * option + head.crane_room * _CRANE + head.quay_room * _QUAY_CRANE
    return np.zeros(rows + overall, np.float32)


@expanded
def _widths(head: Record) -> tuple[int, int]:
    """The columns of an option's row, and of the overall one."""
    return TRUCKS_AT + _TRUCKS * head.gate_room + _ROWS * head.trolley_room, _OVERALL + _GATE * head.gate_room


@expanded
def compiled_view(flat: NDArray[np.float32], head: Record) -> View:
    """Give names to the parts of a flat observation, without copying it.

    Args:
        flat: The array from `new_observation`.
        head: The `head` of the same `PortState`.

    Returns:
        The views. In compiled code they are valid only until the calling function returns.
    """
    option, overall_width = _widths(head)
    overall = len(flat) - overall_width
    quays = overall - head.quay_room * _QUAY_CRANE
    cranes = quays - head.crane_room * _CRANE
    views = View(
        flat[:cranes].reshape((cranes // option, option)),
        flat[cranes : cranes + head.cranes * _CRANE].reshape((head.cranes, _CRANE)),
        flat[quays : quays + head.quays * _QUAY_CRANE].reshape((head.quays, _QUAY_CRANE)),
        flat[overall:],
        part_of(flat, cranes, head.cranes, CRANE_ROW),
        part_of(flat, quays, head.quays, QUAY_CRANE_ROW),
        part_of(flat, overall, 1, OVERALL)[0],
        part_of(flat, overall + _OVERALL, head.gate_room, GATE_OVERALL),
    )
    return by_reference(views)


@expanded
def option_row(view: View, n: int) -> Record:
    """The columns of `OPTION_ROW` in row `n`, by name."""
    return part_of(view.options[n], 0, 1, OPTION_ROW)[0]
