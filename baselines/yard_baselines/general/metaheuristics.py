"""The thesis's three methods on a port, where the engine decodes the strings.

A string has a *section* for each sub-tour: the seed of errors in what `greedy` takes that sub-tour's bays,
cranes and rows to cost. With every section 0 it is `greedy` itself. A neighbour draws one section anew.
"""

import math
import time
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from yard_baselines.general.rule import finish
from yard_baselines.general.weights import greedy_rule
from yard_baselines.settings import Breeding, Cooling, TabuSettings, temperature
from yard_env import Instance, Schedule
from yard_env.sim import Simulation

_ERROR = 6
"""The largest, in bays."""


class Decoded(NamedTuple):
    cost: float
    sections: NDArray[np.uint64]


class Strings:
    """Decodes strings, and keeps the best."""

    def __init__(self, instance: Instance, seed: int, deadline: float) -> None:
        self._start, self._rule = Simulation(instance.replace(delay=None)), greedy_rule(instance)
        self.rng, self.length, self.least = np.random.default_rng(seed), len(instance.load_plan), math.inf
        self._rule = self._rule._replace(error=np.float32(_ERROR * instance.bay_time))
        began = time.perf_counter()
        self.greedy = self.decode(np.zeros(self.length, np.uint64))
        self._deadline = deadline - (time.perf_counter() - began)

    def decode(self, sections: NDArray[np.uint64]) -> Decoded:
        cost, actions = finish(self._start, self._rule._replace(error_seeds=sections))
        if cost < self.least:
            self.least, self._actions = cost, actions
        return Decoded(cost, sections)

    def redrawn(self, string: Decoded, cut: int | slice) -> Decoded:
        sections = string.sections.copy()
        sections[cut] = self.rng.integers(1, 2**63, self.length)[cut]
        return self.decode(sections)

    def in_time(self, count: int) -> Iterator[int]:
        """Counts until the deadline."""
        for number in range(count):
            if time.perf_counter() >= self._deadline:
                return
            yield number

    def best_schedule(self) -> Schedule:
        return self._start.copy().run(self._actions).schedule()


def anneal(instance: Instance, cooling: Cooling, seed: int, deadline: float) -> Schedule:
    """The best schedule that one cooling finds by the deadline."""
    strings = Strings(instance, seed, deadline)
    current = strings.greedy
    for iteration in strings.in_time(cooling.iterations):
        neighbour = strings.redrawn(current, int(strings.rng.integers(strings.length)))
        if strings.rng.exponential(temperature(cooling, iteration)) >= neighbour.cost - current.cost:
            current = neighbour
    return strings.best_schedule()


def tabu_search(instance: Instance, settings: TabuSettings, seed: int, deadline: float) -> Schedule:
    """The best schedule that the search finds by the deadline."""
    strings = Strings(instance, seed, deadline)
    current, tabu_until = strings.greedy, np.zeros(strings.length, np.int64)
    for iteration in strings.in_time(settings.iterations):
        allowed = []
        for _ in strings.in_time(settings.neighbours):
            cut, least = int(strings.rng.integers(strings.length)), strings.least
            neighbour = strings.redrawn(current, cut)
            if iteration >= tabu_until[cut] or neighbour.cost < least:
                allowed.append((cut, neighbour))
        if allowed:
            cut, current = min(allowed, key=lambda move: move[1].cost)
            tabu_until[cut] = iteration + 1 + min(settings.tabu_length, strings.length - 1)
    return strings.best_schedule()


def evolve(instance: Instance, breeding: Breeding, seed: int, deadline: float) -> Schedule:
    """The best schedule of any generation until the deadline."""
    size, generations, crossed, mutated = breeding
    strings = Strings(instance, seed, deadline)
    rng, parents = strings.rng, [strings.greedy]
    for generation in strings.in_time(generations + 1):
        fitness, children = 1 / np.arange(1, len(parents) + 1), []
        for index in strings.in_time(size):
            mother, father = (parents[n] for n in rng.choice(len(parents), 2, p=fitness / fitness.sum()))
            if generation == 0 or index >= crossed + mutated:
                children.append(strings.redrawn(mother, slice(None)))
            elif index < crossed:
                from_mother = rng.random(strings.length) < 0.5
                children.append(strings.decode(np.where(from_mother, mother.sections, father.sections)))
            else:
                children.append(strings.redrawn(mother, int(rng.integers(strings.length))))
        parents = sorted(parents + children, key=lambda string: string.cost)[:size]
    return strings.best_schedule()
