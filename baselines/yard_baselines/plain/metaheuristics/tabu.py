"""Tabu search, as in section 4.4.3 of the thesis."""

import numpy as np
from numpy.typing import NDArray

from yard_baselines.budget import batches
from yard_baselines.plain.metaheuristics.encoding import (
    Pool,
    best_schedule,
    copy_string,
    draw_neighbour,
    new_pool,
)
from yard_baselines.settings import TabuSettings
from yard_env import Instance, Schedule
from yard_env.compiled import kernel
from yard_env.compiled.rng import below

_CURRENT, _NEIGHBOUR, _CHOSEN, _BEST = range(4)


def tabu_search(instance: Instance, settings: TabuSettings, seed: int, deadline: float) -> Schedule:
    """The best schedule that the search finds by the deadline."""
    pool = new_pool(instance, 4, seed)
    length = min(settings.tabu_length, len(instance.load_plan) - 1)  # One move must stay free.
    tabu_until = np.zeros(len(instance.load_plan), np.int64)
    for first, stop in batches(settings.iterations, deadline):
        _search(pool, tabu_until, length, settings.neighbours, first, stop)
    return best_schedule(instance, pool)


@kernel
def _search(
    pool: Pool, tabu_until: NDArray[np.int64], length: int, neighbours: int, first: int, stop: int
) -> None:
    """A cut point is tabu before the iteration that `tabu_until` gives for it."""
    for iteration in range(first, stop):
        if pool.costs[_CURRENT] < pool.costs[_BEST]:
            copy_string(pool, _CURRENT, _BEST)
        move = -1
        for _ in range(neighbours):
            cut = below(pool.stream, len(tabu_until))
            draw_neighbour(pool, _CURRENT, _NEIGHBOUR, cut)
            cost = pool.costs[_NEIGHBOUR]
            allowed = iteration >= tabu_until[cut] or cost < pool.costs[_BEST]
            if allowed and (move < 0 or cost < pool.costs[_CHOSEN]):
                copy_string(pool, _NEIGHBOUR, _CHOSEN)
                move = cut
        if move >= 0:
            copy_string(pool, _CHOSEN, _CURRENT)
            aspired = iteration < tabu_until[move]
            tabu_until[move] = 0 if aspired else iteration + 1 + length
