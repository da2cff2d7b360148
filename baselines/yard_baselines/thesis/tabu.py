"""Tabu search, as in section 4.4.3 of the thesis."""

import numpy as np
from numpy.typing import NDArray

from yard_baselines.budget import batches, deadline_for
from yard_baselines.coverage import is_port, require_known
from yard_baselines.general.metaheuristics import Strings, tabu_search
from yard_baselines.plain.metaheuristics.encoding import (
    Pool,
    best_schedule,
    copy_string,
    draw_neighbour,
    new_pool,
)
from yard_baselines.policy import Planner
from yard_env import Instance, Schedule
from yard_env.base import limits
from yard_env.base.arguments import whole
from yard_env.compiled import kernel
from yard_env.compiled.rng import below

_CURRENT, _NEIGHBOUR, _CHOSEN, _BEST = range(4)


class TabuSearch(Planner):
    """The thesis's tabu search. A move is a cut point, and the last `tabu_length` moves are tabu.

    The thesis gives only the list's length. Each of the `iterations` draws `neighbours` neighbours and goes
    to the best one allowed, even if that is worse. By default it makes 1,000 iterations, and on a port 100.
    """

    def __init__(self, *, tabu_length: int = 3, iterations: int | None = None, neighbours: int = 10) -> None:
        self.tabu_length = whole("tabu_length", tabu_length, 0, limits.MAX_SUB_TOURS)
        self.iterations = whole("iterations", 1_000 if iterations is None else iterations, 1)
        self._port_iterations = iterations or 100
        self.neighbours = whole("neighbours", neighbours, 1, 10_000)

    def plan(self, instance: Instance, *, seed: int = 0, time_limit: float | None = None) -> Schedule:
        require_known("tabu", instance)
        deadline = deadline_for(instance, time_limit)
        if is_port(instance):
            strings = Strings(instance, seed, deadline)
            return tabu_search(strings, self._port_iterations, self.neighbours, self.tabu_length)
        pool = new_pool(instance, 4, seed)
        length = min(self.tabu_length, len(instance.load_plan) - 1)  # One move must stay free.
        tabu_until = np.zeros(len(instance.load_plan), np.int64)
        for first, stop in batches(self.iterations, deadline):
            _search(pool, tabu_until, length, self.neighbours, first, stop)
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
