"""The thesis's three methods on a port, where the engine decodes the strings.

A string has a *section* for each sub-tour: the seed of errors in what `greedy` takes that sub-tour's bays and
cranes to cost. With every section 0 it is `greedy` itself. A neighbour draws one section anew.
"""

import math
import time
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from yard_baselines.general.rule import finish
from yard_baselines.general.weights import greedy_rule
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
        began = time.perf_counter()
        self.greedy = self.decode(np.zeros(self.length, np.uint64))
        self._deadline = deadline - (time.perf_counter() - began)

    def decode(self, sections: NDArray[np.uint64]) -> Decoded:
        cost, actions = finish(self._start, self._rule._replace(salts=sections, error=np.float32(_ERROR)))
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


def anneal(strings: Strings, iterations: int, temperatures: Iterable[float]) -> Schedule:
    current = strings.greedy
    for _, temperature in zip(strings.in_time(iterations), temperatures, strict=False):
        neighbour = strings.redrawn(current, int(strings.rng.integers(strings.length)))
        if strings.rng.exponential(temperature) >= neighbour.cost - current.cost:
            current = neighbour
    return strings.best_schedule()


def tabu_search(strings: Strings, iterations: int, neighbours: int, tabu_length: int) -> Schedule:
    current, tabu_until = strings.greedy, np.zeros(strings.length, np.int64)
    for iteration in strings.in_time(iterations):
        allowed = []
        for _ in strings.in_time(neighbours):
            cut, least = int(strings.rng.integers(strings.length)), strings.least
            neighbour = strings.redrawn(current, cut)
            if iteration >= tabu_until[cut] or neighbour.cost < least:
                allowed.append((cut, neighbour))
        if allowed:
            cut, current = min(allowed, key=lambda move: move[1].cost)
            tabu_until[cut] = iteration + 1 + min(tabu_length, strings.length - 1)
    return strings.best_schedule()


def evolve(strings: Strings, size: int, generations: int, crossed: int, mutated: int) -> Schedule:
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
