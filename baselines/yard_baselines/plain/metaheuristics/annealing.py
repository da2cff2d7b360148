"""Simulated annealing, as in sections 3.4, 4.4.2 and 6.4.2 of the thesis."""

import math

from yard_baselines.budget import batches
from yard_baselines.plain.metaheuristics.encoding import (
    Pool,
    best_schedule,
    copy_string,
    draw_neighbour,
    new_pool,
)
from yard_baselines.settings import Cooling, temperature
from yard_env import Instance, Schedule
from yard_env.compiled import kernel
from yard_env.compiled.rng import below, uniform

_CURRENT, _NEIGHBOUR, _BEST = range(3)


def anneal(instance: Instance, cooling: Cooling, seed: int, deadline: float) -> Schedule:
    """The best schedule that one cooling finds by the deadline."""
    pool = new_pool(instance, 3, seed)
    for first, stop in batches(cooling.iterations, deadline):
        _anneal(pool, cooling, first, stop)
    return best_schedule(instance, pool)


@kernel
def _anneal(pool: Pool, cooling: Cooling, first: int, stop: int) -> None:
    for iteration in range(first, stop):
        if pool.costs[_CURRENT] < pool.costs[_BEST]:
            copy_string(pool, _CURRENT, _BEST)
        draw_neighbour(pool, _CURRENT, _NEIGHBOUR, below(pool.stream, len(pool.yard.tours)))
        rise = pool.costs[_NEIGHBOUR] - pool.costs[_CURRENT]
        if uniform(pool.stream) <= math.exp(-rise / temperature(cooling, iteration)):
            copy_string(pool, _NEIGHBOUR, _CURRENT)
