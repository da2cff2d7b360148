"""The sweep rule's weights, and the working sheet that it fills in anew at each decision.

A *row* is one type's unclaimed containers, numbered from 0 along the yard. A *lane* is a crane, counted from
the left. Its *zone* is a stretch of the row, and its *leg* the part of the zone that it takes for one
sub-tour, in one sweep.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from yard_env.compiled import NONE, Record, Records, inlined, inner, record
from yard_env.sim import Simulation


class Weights(NamedTuple):
    """What things cost, in ticks of a crane's time. `benchmarks/tune_sweep.py` tunes them."""

    next_zone: float = 0.09
    """A bay from the end of a leg to the crane's zone in the next sub-tour."""
    next_end: float = 0.37
    """A bay from there to the nearer end of that zone."""
    next_drive: float = 0.39
    """The same bay when work is shared out: a crane with far to go next takes less now."""
    leftover: float = 0.47
    """A bay between the ends of what a leg leaves for later."""
    left_shared: float = 2.3
    """Leaving stock in a pile that the neighbour's zone reaches too."""
    split: float = 0.63
    """Beginning a leg with only part of a pile."""
    clash: float = 1.52
    """A tick that two neighbours want to spend in the same place."""
    detour: float = 0.9
    """The imbalance accepted to save a bay of driving, in a type's last sub-tour."""
    detour_early: float = 0.93
    """The same, in an earlier sub-tour."""
    detour_ahead: float = 6.42
    """Added to both where cranes can work ahead, which evens an imbalance out later."""
    change_of_type: float = 4.49
    """With a quay: loading another type next."""


_WEIGHTS = record(np.float64, *Weights._fields)
LANE = record(
    np.int64,
    *("first", "last", "bay", "ready"),  # its reach, and where and when it is free
    *("low", "high", "quota"),  # its zone, and how much of that to take now
    *("next_left", "next_right", "choice"),  # the bays that bound its next zone; its leg
    lead_time=np.float64,  # when it would end if lifts took no time
)
LEG = record(
    np.int64,
    *("entry", "exit", "end"),  # its first and last bay, and its last tick
    "onward",  # the drive from there to the nearer end of the next zone
    *("left", "left_from", "left_until", "right", "right_from", "right_until"),  # its outer bays, and when
    "follows",  # the left neighbour's leg that suits it best
    cost=np.float64,
)
JOB = record(
    np.int64,
    *("demand", "later"),  # what it needs, and what later ones of its type do
    *("opens", "handling", "gap"),  # its first tick, the ticks of a lift, and the bays between two lifts
    wanted_later=np.float64,  # the share of what it leaves that later sub-tours will take
    detour=np.float64,  # see `Weights`
    salt=np.uint64,  # see `Scratchpad`
)
"""A sub-tour to be shared out."""
SHARE = record(
    np.int64,
    *("first", "last", "bay", "ready", "place", "opens", "unclaimed", "placed"),  # what it followed from
    *("quota", "entry", "exit", "end"),  # as in the lane and its leg
)
"""What a lane got when a job was shared out. Parked cranes are asked one by one, and get the same answers."""
HORIZON = 3
"""A crane looks for work in at most this many sub-tours."""
LEGS = 6
"""A crane takes the left end of its zone, the right end, or a stretch close by, in either direction."""


class Lineup(NamedTuple):
    """The piles of one type that have stock."""

    bays: NDArray[np.int64]
    before: NDArray[np.int64]
    """How many containers lie left of each pile, and after the last pile how many there are."""


class Scratchpad(NamedTuple):
    """Scratch space. Only the `shares` outlast a decision, and they only save time."""

    job: Record
    lanes: Records
    legs: Records
    shares: Records
    """A row for each job within the horizon."""
    room: Lineup
    weights: Record
    salts: NDArray[np.uint64]
    """For each sub-tour's number, 0 for the plain rule, or else the seed of errors added to its costs."""


def new_sheet(simulation: Simulation, weights: Weights, salts: NDArray[np.uint64]) -> Scratchpad:
    """Room for the decisions of one episode."""
    cranes, piles = len(simulation.records.cranes), len(simulation.records.piles)
    row = Lineup(np.zeros(piles, np.int64), np.zeros(piles + 1, np.int64))
    costs = np.array(weights, np.float64).view(_WEIGHTS)[0]
    tables = np.zeros(cranes, LANE), np.zeros((cranes, LEGS), LEG), np.zeros((HORIZON, cranes), SHARE)
    return Scratchpad(np.zeros(1, JOB)[0], *tables, row, costs, salts)


@inner
def line_up(piles: Records, kind: Record, room: Lineup) -> Lineup:
    """The row of a type. It overwrites the one lined up before."""
    count, p = 0, kind.pile
    while p != NONE:
        room.bays[count], room.before[count + 1] = piles[p].bay, room.before[count] + piles[p].count
        count, p = count + 1, piles[p].sibling
    return Lineup(room.bays[:count], room.before[: count + 1])


@inner
def count_up_to(values: NDArray[np.int64], limit: int) -> int:
    """How many of the rising `values` are at most `limit`."""
    low, high = 0, len(values)
    while low < high:
        middle = (low + high) >> 1
        low, high = (middle + 1, high) if values[middle] <= limit else (low, middle)
    return low


@inlined
def pile_of(row: Lineup, container: int) -> int:
    """The pile that holds a container; for a number beyond the row, the last."""
    return min(count_up_to(row.before, container), len(row.bays)) - 1


@inlined
def stock_up_to(row: Lineup, bay: int) -> int:
    """How many containers lie at `bay` or left of it."""
    return row.before[count_up_to(row.bays, bay)]
