"""Simulated annealing, as in sections 3.4, 4.4.2 and 6.4.2 of the thesis."""

import math
from typing import NamedTuple

from yard_baselines.budget import batches, deadline_for
from yard_baselines.coverage import is_port, require_known
from yard_baselines.general.metaheuristics import Strings, anneal
from yard_baselines.lanes import never_meet
from yard_baselines.plain.metaheuristics.encoding import (
    Pool,
    best_schedule,
    copy_string,
    draw_neighbour,
    new_pool,
)
from yard_baselines.policy import Planner
from yard_env import Instance, Schedule
from yard_env.base.arguments import number, whole
from yard_env.compiled import kernel
from yard_env.compiled.rng import below, uniform

_CURRENT, _NEIGHBOUR, _BEST = range(3)


class Cooling(NamedTuple):
    """Lundy and Mees's scheme (equations 3.31 and 3.32), in which 1 / temperature rises in equal steps."""

    initial_temperature: float
    final_temperature: float
    iterations: int


CHAPTER_3 = Cooling(1_000_000.0, 0.5, 50_000)
CHAPTER_4 = Cooling(10_000.0, 0.1, 1_000)


class SimulatedAnnealing(Planner):
    """The thesis's simulated annealing.

    A setting left at None is the thesis's. Where each crane has a block of its own those are chapter 3's
    (1,000,000, 0.5 and 50,000), and elsewhere those of chapters 4 and 6 (10,000, 0.1 and 1,000).
    """

    def __init__(
        self,
        *,
        initial_temperature: float | None = None,
        final_temperature: float | None = None,
        iterations: int | None = None,
    ) -> None:
        self.initial_temperature = _temperature("initial_temperature", initial_temperature)
        self.final_temperature = _temperature("final_temperature", final_temperature)
        self.iterations = None if iterations is None else whole("iterations", iterations, 1)

    def cooling(self, instance: Instance) -> Cooling:
        """The settings that apply to an instance."""
        ranged = len(instance.cranes) > 1 and all(crane.range for crane in instance.cranes)
        default = CHAPTER_3 if ranged and never_meet(instance.reach) else CHAPTER_4
        return Cooling(
            self.initial_temperature or default.initial_temperature,
            self.final_temperature or default.final_temperature,
            self.iterations or default.iterations,
        )

    def plan(self, instance: Instance, *, seed: int = 0, time_limit: float | None = None) -> Schedule:
        require_known("sa", instance)
        deadline = deadline_for(instance, time_limit)
        cooling = self.cooling(instance)
        if is_port(instance):
            temperatures = (temperature(cooling, n) for n in range(cooling.iterations))
            return anneal(Strings(instance, seed, deadline), cooling.iterations, temperatures)
        pool = new_pool(instance, 3, seed)
        for first, stop in batches(cooling.iterations, deadline):
            _anneal(pool, cooling, first, stop)
        return best_schedule(instance, pool)


def _temperature(name: str, value: float | None) -> float | None:
    return None if value is None else number(name, value, 1e-9, 1e12)


@kernel
def temperature(cooling: Cooling, iteration: int) -> float:
    """The temperature at an iteration, counted from 0."""
    progress = iteration / max(cooling.iterations - 1, 1)
    return 1 / ((1 - progress) / cooling.initial_temperature + progress / cooling.final_temperature)


@kernel
def _anneal(pool: Pool, cooling: Cooling, first: int, stop: int) -> None:
    for iteration in range(first, stop):
        if pool.costs[_CURRENT] < pool.costs[_BEST]:
            copy_string(pool, _CURRENT, _BEST)
        draw_neighbour(pool, _CURRENT, _NEIGHBOUR, below(pool.stream, len(pool.yard.tours)))
        rise = pool.costs[_NEIGHBOUR] - pool.costs[_CURRENT]
        if uniform(pool.stream) <= math.exp(-rise / temperature(cooling, iteration)):
            copy_string(pool, _NEIGHBOUR, _CURRENT)
