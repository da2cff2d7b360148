"""The relaxations that need solvers, each used where it is small enough to help."""

import math

from yard_baselines.bounds.by_type import TypeModel
from yard_baselines.bounds.cpsat import Budget
from yard_baselines.bounds.flow import FlowModel, Prices, Sweeps
from yard_baselines.bounds.simple import first_drive, type_time
from yard_baselines.bounds.sweeps import Pace
from yard_baselines.bounds.yard import Yard

MOST_SWEEPS_OF_A_TYPE = 4_000
MOST_SWEEPS = 30_000
MOST_FLOW_COLUMNS = 12_000


def relaxed_bound(yard: Yard, paces: dict[str, Pace], budget: Budget) -> int:
    """A bound on the makespan of a yard without look-ahead."""
    kinds, sweeps = _affordable(yard, paces)
    flow = 0.0
    prices: Prices = {}
    if len(kinds) == len(paces) and not yard.any_order and _flow_columns(yard, sweeps) <= MOST_FLOW_COLUMNS:
        flow, prices = FlowModel(yard, sweeps).solve(budget.seconds(0.5))
    known = {kind: type_time(yard, kind, pace) for kind, pace in paces.items()}
    total: float = sum(time for kind, time in known.items() if kind not in kinds)
    if yard.any_order or yard.tours[0].type not in kinds:
        total += first_drive(yard)
    for done, kind in enumerate(kinds):
        total += TypeModel(yard, kind, sweeps, prices).solve(budget, 1 / (len(kinds) - done), known[kind])
    return math.ceil(max(flow, total) - 1e-6 - 1e-12 * total)


def _affordable(yard: Yard, paces: dict[str, Pace]) -> tuple[list[str], Sweeps]:
    """The types that get a model, smallest first so that the rest inherit their time, and their sweeps."""
    cranes = range(len(yard.starts))
    sizes = dict.fromkeys(paces, 0)
    for kind in sizes:
        choices = sum(math.comb(len(yard.bays_of(kind, crane)) + 1, 2) + 1 for crane in cranes)
        sizes[kind] = choices * sum(tour.type == kind for tour in yard.tours)
    kinds, room = [], MOST_SWEEPS
    for kind in sorted(sizes, key=sizes.__getitem__):
        if sizes[kind] <= min(room, MOST_SWEEPS_OF_A_TYPE):
            kinds.append(kind)
            room -= sizes[kind]
    return kinds, {
        (index, crane): paces[tour.type].sweeps(crane, tour.count)
        for index, tour in enumerate(yard.tours)
        if tour.type in kinds
        for crane in cranes
    }


def _flow_columns(yard: Yard, sweeps: Sweeps) -> int:
    stocked = len({bay for piles in yard.piles.values() for bay in piles})
    return sum(2 * len(choices) + 3 * stocked for choices in sweeps.values())
