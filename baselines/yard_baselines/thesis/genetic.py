"""The `ga` policy."""

from yard_baselines.budget import deadline_for
from yard_baselines.coverage import require_known
from yard_baselines.families import PLAIN, family_of
from yard_baselines.planner import Planner
from yard_baselines.settings import Breeding
from yard_env import InputError, Instance, Schedule
from yard_env.base.arguments import number, whole


class GeneticAlgorithm(Planner):
    """The policy `ga`, the thesis's genetic algorithm, with the settings of its section 7.5.2.

    With a quay, it crosses and mutates the order of the sub-tours. Where that order is fixed, a child takes
    all the work on each container type from one parent, and a mutation draws the later part of the plan
    again.

    Args:
        population: How many plans each generation has: by default 200, and in a port 30.
        generations: How many generations to breed: by default 500, and in a port 32.
        crossover_rate: The share of children that come from two parents.
        mutation_rate: The share that come from a mutation. The remaining children are drawn at random.

    Raises:
        InputError: If a setting is out of range, or the two rates add up to more than 1.
    """

    def __init__(
        self,
        *,
        population: int | None = None,
        generations: int | None = None,
        crossover_rate: float = 0.4,
        mutation_rate: float = 0.5,
    ) -> None:
        self.population = whole(
            "population", PLAIN.population if population is None else population, 2, 2_000
        )
        self.generations = whole("generations", PLAIN.generations if generations is None else generations, 0)
        self._given_population, self._given_generations = population is not None, generations is not None
        self.crossover_rate = number("crossover_rate", crossover_rate, 0, 1)
        self.mutation_rate = number("mutation_rate", mutation_rate, 0, 1)
        if self.crossover_rate + self.mutation_rate > 1:
            raise InputError("crossover_rate and mutation_rate: they add up to more than 1; lower one")

    def plan(self, instance: Instance, *, seed: int = 0, time_limit: float | None = None) -> Schedule:
        require_known("ga", instance)
        family = family_of(instance)
        size = self.population if self._given_population else family.population
        generations = self.generations if self._given_generations else family.generations
        crossed, mutated = round(self.crossover_rate * size), round(self.mutation_rate * size)
        breeding = Breeding(size, generations, crossed, mutated)
        return family.evolve(instance, breeding, seed, deadline_for(instance, time_limit))
