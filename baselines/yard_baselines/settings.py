"""The settings that a policy hands to the method of either family."""

from typing import NamedTuple

from yard_env import Schedule
from yard_env.compiled import kernel


class Cooling(NamedTuple):
    """Lundy and Mees's scheme (equations 3.31 and 3.32), in which 1 / temperature rises in equal steps."""

    initial_temperature: float
    final_temperature: float
    iterations: int


@kernel
def temperature(cooling: Cooling, iteration: int) -> float:
    """The temperature at an iteration, counted from 0."""
    progress = iteration / max(cooling.iterations - 1, 1)
    return 1 / ((1 - progress) / cooling.initial_temperature + progress / cooling.final_temperature)


class TabuSettings(NamedTuple):
    """Each iteration draws `neighbours` neighbours, and the last `tabu_length` moves are tabu."""

    iterations: int
    neighbours: int
    tabu_length: int


class Breeding(NamedTuple):
    """The sizes of the genetic algorithm."""

    population: int
    generations: int
    crossed: int
    """How many children of a generation come from crossover."""
    mutated: int
    """How many come from mutation. The rest are drawn anew."""


class SearchSettings(NamedTuple):
    """Those of `search` and `replan`."""

    iterations: int | None
    """The most moves of the annealer, states of the beam or roll-outs. None leaves it to the method."""
    warm_start: Schedule | None
    """A checked schedule of the yard without delays."""
