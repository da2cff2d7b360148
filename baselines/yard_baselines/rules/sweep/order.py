"""With a quay: which sub-tour to load next."""

import numpy as np

from yard_baselines.rules.sweep.sheet import Sheet, error
from yard_env.engine.state import UNLIMITED, Yard
from yard_env.jit import kernel


@kernel
def next_sub_tour(yard: Yard, sheet: Sheet) -> int:
    """The number of the sub-tour that keeps the quay crane sweeping the ship, or saves a change of type."""
    head, waiting = yard.head, yard.tours[yard.head.placed :]
    left, right = UNLIMITED, 0
    for tour in waiting:
        left, right = min(left, tour.ship_bay), max(right, tour.ship_bay)
    home_left, home_right = abs(left - head.quay_start), abs(right - head.quay_start)
    best, least = 0, np.inf
    for tour in waiting:
        bay = tour.ship_bay
        onward = min(bay - left + head.quay_returns * home_right, right - bay + head.quay_returns * home_left)
        step = abs(bay - head.ship_bay)
        cost = head.travel_weight * (step + onward + step / (right - left + step + 1))
        changes = head.placed > 0 and tour.kind != yard.tours[head.placed - 1].kind
        cost += head.makespan_weight * (
            sheet.weights.change_of_type * changes + 4 * error(sheet.salts[tour.number], 1000)
        )
        if cost < least:
            best, least = tour.number, cost
    return best
