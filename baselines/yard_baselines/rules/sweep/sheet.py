"""The sweep rule's weights, and the working sheet that it fills in anew at each decision.

A *row* is one type's unclaimed containers, numbered from 0 along the yard. A *lane* is a crane, counted from
the left. Its *zone* is a stretch of the row, and its *leg* the part of the zone that it takes for one
sub-tour, in one sweep.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from yard_env.engine import rng
from yard_env.engine.state import Record, Records, Yard
from yard_env.jit import compiled, inlined, kernel


class Weights(NamedTuple):
    """What things cost, in ticks of a crane's time. Tuned by `benchmarks/tune_sweep.py`."""

    early_drive: float = 0.2
    """A bay driven while the crane would have to wait anyway."""
    next_zone: float = 0.4
    """A bay from the end of a leg to the crane's zone in the next sub-tour."""
    next_end: float = 0.5
    """A bay from there to an end of that zone, if the next sub-tour empties it."""
    next_end_part: float = 0.2
    """The same, if it does not."""
    leftover: float = 0.8
    """A bay between the ends of what a leg leaves for later."""
    left_shared: float = 2.0
    """Leaving stock in a bay that the neighbour's zone reaches too."""
    clash: float = 1.0
    """A tick that two neighbours want to spend in the same place."""
    detour: float = 0.3
    """The imbalance accepted for each bay of driving that it saves, in a type's last sub-tour."""
    detour_part: float = 0.5
    """The same, in an earlier sub-tour."""
    detour_ahead: float = 3.0
    """Added to both with look-ahead, which evens an imbalance out later."""
    change_of_type: float = 4.0
    """With a quay: choosing a sub-tour of another type than the one before."""
    x1: float = 0.0
    x2: float = 0.0
    x3: float = 0.0
    x4: float = 0.0


LANE = np.dtype(
    [(name, np.int64) for name in ("crane", "first", "last")]  # which crane it is, and its reach
    + [(name, np.int64) for name in ("bay", "ready")]  # where and when it is free
    + [(name, np.int64) for name in ("low", "high", "quota")]  # its zone, and how much of that to take now
    + [(name, np.int64) for name in ("next_left", "next_right")]  # the bays that bound its next zone
    + [("choice", np.int64), ("lead_time", np.float64)]  # its leg; when it would end if lifts took no time
)
LEG = np.dtype(
    [(name, np.int64) for name in ("entry", "exit", "start", "end")]  # its first and last bay, and tick
    + [(name, np.int64) for name in ("left", "left_from", "left_until")]  # its leftmost bay, and when
    + [(name, np.int64) for name in ("right", "right_from", "right_until")]
    + [("follows", np.int64), ("cost", np.float64)]  # the left neighbour's leg that suits it best
)
LEGS = 6
"""A crane takes the left end of its zone, the right end, or a stretch close by, in either direction."""


class Row(NamedTuple):
    """The piles of one type that have stock."""

    bays: NDArray[np.int64]
    before: NDArray[np.int64]
    """How many containers lie left of each pile, and after the last pile how many there are."""


class Sheet(NamedTuple):
    """Scratch space. Nothing on it outlasts a decision."""

    lanes: Records
    legs: Records
    bays: NDArray[np.int64]
    before: NDArray[np.int64]
    weights: Weights
    salts: NDArray[np.uint64]
    """For each sub-tour's number, 0 for the plain rule, or else the seed of errors added to its costs."""


@compiled
def new_sheet(yard: Yard, weights: Weights, salts: NDArray[np.uint64]) -> Sheet:
    """Room for the decisions of one yard."""
    cranes, piles = len(yard.cranes), len(yard.piles)
    lanes, legs = np.empty(cranes, LANE), np.empty((cranes, LEGS), LEG)
    return Sheet(lanes, legs, np.empty(piles, np.int64), np.empty(piles + 1, np.int64), weights, salts)


@kernel
def line_up(yard: Yard, sheet: Sheet, kind: int) -> Row:
    """The row of a type. It replaces the one lined up before."""
    count = sheet.before[0] = 0
    for pile in yard.piles:
        if (pile.kind == kind) & (pile.count > 0):
            sheet.bays[count], sheet.before[count + 1] = pile.bay, sheet.before[count] + pile.count
            count += 1
    return Row(sheet.bays[:count], sheet.before[: count + 1])


@kernel
def count_up_to(values: NDArray[np.int64], limit: int) -> int:
    """How many of the rising `values` are at most `limit`."""
    low, high = 0, len(values)
    while low < high:
        middle = (low + high) >> 1
        low, high = (middle + 1, high) if values[middle] <= limit else (low, middle)
    return low


@inlined
def pile_of(row: Row, container: int) -> int:
    """The pile that holds a container; for a number outside the row, the pile at that end."""
    return count_up_to(row.before[1:-1], container)


@inlined
def stock_up_to(row: Row, bay: int) -> int:
    """How many containers lie at `bay` or left of it."""
    return row.before[count_up_to(row.bays, bay)]


@inlined
def gap_of(head: Record) -> int:
    """The least distance between two cranes that both lift."""
    return 1 if head.drmg else head.gap


@inlined
def error(salt: np.uint64, item: int) -> float:
    """A number between -1 and 1 that depends only on the arguments; 0 if the salt is."""
    return 2 * rng.to_unit(rng.mix(salt + np.uint64(item))) - 1 if salt else 0.0
