"""The costs that do not depend on an interface. Compiled code is told by number which one to use."""

import numpy as np
from numpy.typing import NDArray

from yard_env.compiled import inlined
from yard_env.engine.measures import Totals, makespan_so_far, objective_with
from yard_env.engine.memory import AnyState

OBJECTIVE, WASTED, ESTIMATE, WEIGHTED = range(4)
Weights = NDArray[np.float64]
"""One for each of `STEP_MEASURES`."""


@inlined
def wasted_cost(yard: AnyState) -> float:
    """The objective so far, less the handling time that each crane has had on average."""
    head = yard.head
    handled = head.lifts * head.handling
    for crane in yard.cranes:
        if crane.lifting and not crane.rehandling:
            handled -= min(max(crane.on_time - head.tick, 0), head.handling)
    return objective_with(head, makespan_so_far(head) - handled / head.cranes)


@inlined
def weighted_cost(totals: Totals, weights: Weights) -> float:
    cost = 0.0
    for index in range(len(totals)):
        cost += weights[index] * totals[index]
    return cost
