"""The genetic algorithm of section 7.4.1 of the thesis."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from yard_baselines.budget import batches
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
from yard_baselines.settings import Breeding
from yard_env import Instance, Schedule
from yard_env.compiled import inlined, kernel
from yard_env.compiled.rng import below, uniform


class _Workspace(NamedTuple):
    ranking: NDArray[np.int64]
    """The pool's members, best first. The first half are parents; children replace the second."""
    wheel: NDArray[np.float64]
    """The running total of equation 7.21's fitness, by rank."""
    scratch: NDArray[np.int64]
    """Room for a number for each sub-tour or type."""


def evolve(instance: Instance, breeding: Breeding, seed: int, deadline: float) -> Schedule:
    """The best schedule of any generation until the deadline."""
    size = breeding.population
    pool = new_pool(instance, 2 * size, seed)
    fitness = np.cumsum(1 / np.arange(1, size + 1))
    workspace = _Workspace(
        ranking=np.arange(2 * size, dtype=np.int64),
        wheel=fitness / fitness[-1],
        scratch=np.zeros(len(instance.load_plan), np.int64),
    )
    for first, stop in batches((breeding.generations + 1) * size, deadline):
        _evolve(pool, breeding, workspace, first, stop)
    return best_schedule(instance, pool)


@kernel
def _evolve(pool: Pool, breeding: Breeding, workspace: _Workspace, first: int, stop: int) -> None:
    """Make the run's children `first` to `stop`. Those of the first generation have no parents."""
    size, quay = breeding.population, pool.yard.has_quay
    for birth in range(first, stop):
        index = birth % size
        child = workspace.ranking[size + index]
        if birth < size or index >= breeding.crossed + breeding.mutated:
            if quay:
                reorder(pool, child, 0)
            regenerate(pool, child, 0)
        elif index < breeding.crossed:
            mother, father = _spin(pool, workspace), _spin(pool, workspace)
            if quay:
                cross_orders(pool, mother, father, child, workspace.scratch)
            else:
                cross_types(pool, mother, father, child, workspace.scratch)
        else:
            copy_string(pool, _spin(pool, workspace), child)
            cut = below(pool.stream, len(pool.yard.tours))
            if quay:
                reorder(pool, child, cut)
            else:
                regenerate(pool, child, cut)
        evaluate(pool, child)
        if index == size - 1:
            _rank(workspace.ranking, pool.costs)


@inlined
def _spin(pool: Pool, workspace: _Workspace) -> int:
    """A parent, drawn with a chance in proportion to 1 / rank."""
    draw, rank = uniform(pool.stream), 0
    while workspace.wheel[rank] <= draw:
        rank += 1
    return workspace.ranking[rank]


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
