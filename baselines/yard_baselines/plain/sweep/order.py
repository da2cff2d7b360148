"""With a quay: which sub-tour to load next."""

import numpy as np
from numpy.typing import NDArray

from yard_env.compiled import UNLIMITED, Record, Records, inner
from yard_env.compiled.rng import error
from yard_env.sim import weighed

_COST_ERROR = 4.0
"""The most ticks that a randomised sweep is off by."""


@inner
def next_sub_tour(head: Record, tours: Records, weights: Record, error_seeds: NDArray[np.uint64]) -> int:
    """The number of the sub-tour that keeps the quay crane sweeping the ship, or saves a change of type."""
    waiting, left, right = tours[head.placed :], UNLIMITED, 0
    for tour in waiting:
        left, right = min(left, tour.ship_bay), max(right, tour.ship_bay)
    home_left = head.quay_returns * abs(left - head.quay_start)
    home_right = head.quay_returns * abs(right - head.quay_start)
    best, least = 0, np.inf
    for tour in waiting:
        step = abs(tour.ship_bay - head.ship_bay)
        onward = min(tour.ship_bay - left + home_right, right - tour.ship_bay + home_left)
        travel = step + onward + step / (right - left + step + 1)  # The fraction breaks ties for the nearer.
        ticks = _COST_ERROR * error(error_seeds[tour.number], UNLIMITED)
        if head.placed and tour.kind != tours[head.placed - 1].kind:
            ticks += weights.change_of_type
        cost = weighed(head, ticks, travel)
        if cost < least:
            best, least = tour.number, cost
    return best
