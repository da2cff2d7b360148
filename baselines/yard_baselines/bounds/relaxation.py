"""The relaxations that need solvers, each used where it is small enough to help."""

import math
from collections import Counter

from yard_baselines.bounds.best_case import BestCase
from yard_baselines.bounds.by_type import SCALE, TypeModel
from yard_baselines.bounds.cpsat import Budget
from yard_baselines.bounds.flow import FlowModel, Prices, Sweeps
from yard_baselines.bounds.simple import first_drive, type_time
from yard_baselines.bounds.sweeps import TypePace

MOST_SWEEPS = 25_000
MOST_SWEEPS_OF_A_TYPE = 1_000
"""For CP-SAT. On a larger type it does not get past the linear relaxation in the time that it has."""
_SECONDS_PER_SWEEP = 2e-4
"""With less, the models would be built in vain."""


def relaxed_bound(yard: BestCase, paces: dict[str, TypePace], budget: Budget) -> int:
    """A bound on the makespan of a yard whose sub-tours take turns."""
    sizes = _sweeps_by_type(yard)
    if sizes.total() > MOST_SWEEPS or not budget.allows(sizes.total() * _SECONDS_PER_SWEEP):
        return 0
    sweeps = {
        (index, crane): paces[tour.type].sweeps(crane, tour.count)
        for index, tour in enumerate(yard.tours)
        for crane in range(len(yard.starts))
    }
    small = max(sizes.values()) <= MOST_SWEEPS_OF_A_TYPE and (yard.any_order or not yard.stacks)
    bound, prices = FlowModel(yard, sweeps).solve(budget.seconds(0.6 if small else 1))
    if small:
        # The smallest come first, so that the rest inherit the time that they do not need.
        smallest_first = {kind: paces[kind] for kind in sorted(sizes, key=sizes.__getitem__)}
        bound = max(bound, _by_type(yard, smallest_first, sweeps, prices, budget))
    return math.ceil(bound) + (first_drive(yard) if yard.any_order else 0) + yard.tail


def _sweeps_by_type(yard: BestCase) -> Counter[str]:
    sizes: Counter[str] = Counter()
    for kind, tours in Counter(tour.type for tour in yard.tours).items():
        for crane in range(len(yard.starts)):
            sizes[kind] += tours * (math.comb(len(yard.bays_of(kind, crane)) + 1, 2) + 1)
    return sizes


def _by_type(
    yard: BestCase, paces: dict[str, TypePace], sweeps: Sweeps, prices: Prices, budget: Budget
) -> int:
    total = 0
    for done, (kind, pace) in enumerate(paces.items()):
        if not budget.left:
            return 0
        model = TypeModel(yard, kind, sweeps, prices)
        total += model.solve(budget, 1 / (len(paces) - done), known=type_time(yard, kind, pace))
    return -(-total // SCALE)
