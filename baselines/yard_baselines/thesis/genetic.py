"""The genetic algorithm of section 7.4.1 of the thesis."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from yard_baselines.budget import batches, deadline_for
from yard_baselines.coverage import is_port, require_known
from yard_baselines.general.metaheuristics import Strings, evolve
from yard_baselines.plain.decoder.plan import copy_stage
from yard_baselines.plain.metaheuristics.encoding import (
    Pool,
    best_schedule,
    copy_string,
    evaluate,
    new_pool,
    regenerate,
    reorder,
    string,
)
from yard_baselines.policy import Planner
from yard_env import InputError, Instance, Schedule
from yard_env.base.arguments import number, whole
from yard_env.compiled import inlined, kernel
from yard_env.compiled.rng import below, uniform


class _Breeding(NamedTuple):
    ranking: NDArray[np.int64]
    """The pool's members, best first. The first half are parents; children replace the second."""
    wheel: NDArray[np.float64]
    """The running total of equation 7.21's fitness, by rank."""
    crossed: int
    mutated: int
    """How many children of a generation come from each operator. The rest are drawn anew."""
    scratch: NDArray[np.int64]
    """Room for a number for each sub-tour or type."""


class GeneticAlgorithm(Planner):
    """The thesis's genetic algorithm, with the settings of section 7.5.2.

    With a quay it crosses and mutates the order of the sub-tours. With a fixed order it crosses the sections
    type by type, and mutates by drawing the sections behind a cut again. By default it breeds 500 generations
    of 200, and on a port 32 of 30.
    """

    def __init__(
        self,
        *,
        population: int | None = None,
        generations: int | None = None,
        crossover_rate: float = 0.4,
        mutation_rate: float = 0.5,
    ) -> None:
        self.population = whole("population", 200 if population is None else population, 2, 2_000)
        self.generations = whole("generations", 500 if generations is None else generations, 0)
        self._port_sizes = (population or 30, 32 if generations is None else generations)
        self.crossover_rate = number("crossover_rate", crossover_rate, 0, 1)
        self.mutation_rate = number("mutation_rate", mutation_rate, 0, 1)
        if self.crossover_rate + self.mutation_rate > 1:
            raise InputError("crossover_rate and mutation_rate: they add up to more than 1; lower one")

    def plan(self, instance: Instance, *, seed: int = 0, time_limit: float | None = None) -> Schedule:
        require_known("ga", instance)
        deadline = deadline_for(instance, time_limit)
        size, generations = self._port_sizes if is_port(instance) else (self.population, self.generations)
        crossed, mutated = round(self.crossover_rate * size), round(self.mutation_rate * size)
        if is_port(instance):
            return evolve(Strings(instance, seed, deadline), size, generations, crossed, mutated)
        pool = new_pool(instance, 2 * size, seed)
        fitness = np.cumsum(1 / np.arange(1, size + 1))
        breeding = _Breeding(
            ranking=np.arange(2 * size, dtype=np.int64),
            wheel=fitness / fitness[-1],
            crossed=crossed,
            mutated=mutated,
            scratch=np.zeros(len(instance.load_plan), np.int64),
        )
        for first, stop in batches((generations + 1) * size, deadline):
            _evolve(pool, breeding, first, stop)
        return best_schedule(instance, pool)


@kernel
def _evolve(pool: Pool, breeding: _Breeding, first: int, stop: int) -> None:
    """Make the run's children `first` to `stop`. Those of the first generation have no parents."""
    size, quay = len(breeding.wheel), pool.yard.has_quay
    for birth in range(first, stop):
        index = birth % size
        child = breeding.ranking[size + index]
        if birth < size or index >= breeding.crossed + breeding.mutated:
            if quay:
                reorder(pool, child, 0)
            regenerate(pool, child, 0)
        elif index < breeding.crossed:
            mother, father = _spin(pool, breeding), _spin(pool, breeding)
            if quay:
                cross_orders(pool, mother, father, child, breeding.scratch)
            else:
                cross_types(pool, mother, father, child, breeding.scratch)
        else:
            copy_string(pool, _spin(pool, breeding), child)
            cut = below(pool.stream, len(pool.yard.tours))
            if quay:
                reorder(pool, child, cut)
            else:
                regenerate(pool, child, cut)
        evaluate(pool, child)
        if index == size - 1:
            _rank(breeding.ranking, pool.costs)


@inlined
def _spin(pool: Pool, breeding: _Breeding) -> int:
    """A parent, drawn with a chance in proportion to 1 / rank."""
    draw, rank = uniform(pool.stream), 0
    while breeding.wheel[rank] <= draw:
        rank += 1
    return breeding.ranking[rank]


@inlined
def _rank(ranking: NDArray[np.int64], costs: NDArray[np.float64]) -> None:
    """Enlarged sampling: sort parents and children together, so that the better half breeds next."""
    for index in range(1, len(ranking)):
        member = ranking[index]
        while index and costs[ranking[index - 1]] > costs[member]:
            ranking[index] = ranking[index - 1]
            index -= 1
        ranking[index] = member


@kernel
def cross_types(pool: Pool, mother: int, father: int, child: int, parents: NDArray[np.int64]) -> None:
    """Take all the sections of a type from one parent, so that no pile is overdrawn."""
    for kind in range(len(parents)):
        parents[kind] = mother if uniform(pool.stream) < 0.5 else father
    for place in range(len(pool.yard.tours)):
        copy_stage(string(pool, parents[pool.yard.tours[place].kind]), place, string(pool, child), place)


@kernel
def cross_orders(pool: Pool, mother: int, father: int, child: int, places: NDArray[np.int64]) -> None:
    """Section 7.4.1.3: the mother's sections, in her places between two cuts, else in the father's order."""
    one, other = below(pool.stream, len(places) + 1), below(pool.stream, len(places) + 1)
    first, stop = min(one, other), max(one, other)
    for place in range(len(places)):
        places[pool.stages[mother, place].tour] = place
    vacant = 0
    for stage in pool.stages[father]:
        source = target = places[stage.tour]
        if not first <= source < stop:
            target = stop if vacant == first else vacant
            vacant = target + 1
        copy_stage(string(pool, mother), source, string(pool, child), target)
