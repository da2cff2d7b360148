"""The sweep rule's weights, and the workspace that it fills in anew at each decision.

A type's unclaimed containers are numbered from 0 along the yard. A *lane* is a crane, counted from the left.
Its *zone* is a stretch of those containers, and its *leg* the part of the zone that it takes for one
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
    first=np.int64,  # the first bay of its reach
    last=np.int64,  # the last one
    bay=np.int64,  # where it is free
    ready=np.int64,  # when it is free
    low=np.int64,  # the first container of its zone
    high=np.int64,  # the one after its last
    quota=np.int64,  # how many of them to take now
    next_left=np.int64,  # the first bay of its zone in the next sub-tour
    next_right=np.int64,  # the last one
    choice=np.int64,  # which of its legs it takes
    lead_time=np.float64,  # when it would end if lifts took no time
)
LEG = record(
    entry=np.int64,  # its first bay
    exit=np.int64,  # its last bay
    end=np.int64,  # its last tick
    onward=np.int64,  # the drive from there to the nearer end of the next zone
    left=np.int64,  # its leftmost bay
    left_from=np.int64,  # when the lifts there begin
    left_until=np.int64,  # when they end
    right=np.int64,  # its rightmost bay
    right_from=np.int64,  # when the lifts there begin
    right_until=np.int64,  # when they end
    follows=np.int64,  # the left neighbour's leg that suits it best
    cost=np.float64,  # in ticks, with those of the lanes to its left
)
JOB = record(
    demand=np.int64,  # the containers that it needs
    later=np.int64,  # those that later sub-tours of its type need
    opens=np.int64,  # its first tick
    handling=np.int64,  # the ticks of a lift
    gap=np.int64,  # the bays between two lifts
    wanted_later=np.float64,  # the share of what it leaves that later sub-tours will take
    detour=np.float64,  # see `Weights`
    error_seed=np.uint64,  # see `Workspace`
)
"""A sub-tour to be shared out."""
SHARE = record(
    first=np.int64,  # the lane's, when the job was shared out
    last=np.int64,  # the lane's
    bay=np.int64,  # the lane's
    ready=np.int64,  # the lane's
    place=np.int64,  # the job's, in the load order
    opens=np.int64,  # the job's
    unclaimed=np.int64,  # the yard's
    placed=np.int64,  # the yard's
    quota=np.int64,  # what the lane got
    entry=np.int64,  # its leg's
    exit=np.int64,  # its leg's
    end=np.int64,  # its leg's
)
"""What a lane got when a job was shared out. Parked cranes are asked one by one, and get the same answers."""
HORIZON = 3
"""A crane looks for work in at most this many sub-tours."""
LEGS = 6
"""A crane takes the left end of its zone, the right end, or a stretch close by, in either direction."""


class TypeStock(NamedTuple):
    """The piles of one type that have stock."""

    bays: NDArray[np.int64]
    before: NDArray[np.int64]
    """How many containers lie left of each pile, and after the last pile how many there are."""


class Workspace(NamedTuple):
    """Scratch space. Only the `shares` outlast a decision, and they only save time."""

    job: Record
    lanes: Records
    legs: Records
    shares: Records
    """Those of each job within the horizon."""
    stock_space: TypeStock
    """Space for `list_stock` to write in."""
    weights: Record
    error_seeds: NDArray[np.uint64]
    """For each sub-tour's number, 0 for the plain rule, or else the seed of errors added to its costs."""


def new_workspace(simulation: Simulation, weights: Weights, error_seeds: NDArray[np.uint64]) -> Workspace:
    """Room for the decisions of one episode."""
    cranes, piles = len(simulation.records.cranes), len(simulation.records.piles)
    stock = TypeStock(np.zeros(piles, np.int64), np.zeros(piles + 1, np.int64))
    costs = np.array(weights, np.float64).view(_WEIGHTS)[0]
    tables = np.zeros(cranes, LANE), np.zeros((cranes, LEGS), LEG), np.zeros((HORIZON, cranes), SHARE)
    return Workspace(np.zeros(1, JOB)[0], *tables, stock, costs, error_seeds)


@inner
def list_stock(piles: Records, kind: Record, stock_space: TypeStock) -> TypeStock:
    """The stock of a type. It overwrites the one listed before."""
    count, p = 0, kind.pile
    while p != NONE:
        stock_space.bays[count], stock_space.before[count + 1] = (
            piles[p].bay,
            stock_space.before[count] + piles[p].count,
        )
        count, p = count + 1, piles[p].sibling
    return TypeStock(stock_space.bays[:count], stock_space.before[: count + 1])


@inner
def count_up_to(values: NDArray[np.int64], limit: int) -> int:
    """How many of the rising `values` are at most `limit`."""
    low, high = 0, len(values)
    while low < high:
        middle = (low + high) >> 1
        low, high = (middle + 1, high) if values[middle] <= limit else (low, middle)
    return low


@inlined
def pile_of(stock: TypeStock, container: int) -> int:
    """The pile that holds a container; for a number beyond the stock, the last."""
    return min(count_up_to(stock.before, container), len(stock.bays)) - 1


@inlined
def stock_up_to(stock: TypeStock, bay: int) -> int:
    """How many containers lie at `bay` or left of it."""
    return stock.before[count_up_to(stock.bays, bay)]
