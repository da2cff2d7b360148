"""Scoring a network on yards that training never meets."""

from statistics import fmean

import numpy as np

from yard_agents.network import Network
from yard_agents.rollouts import Rollouts, best_actions
from yard_agents.storage import Manifest
from yard_agents.training.mix import batches_of
from yard_baselines.rules import Greedy
from yard_env import Instance, check, measure
from yard_env.compiled import NONE
from yard_env.engine.record import schedule_of
from yard_env.engine.source import Source

FIRST_SEED = 500_000_000
"""Apart from the benchmark sets' seeds, which begin at 10**9."""


class Validation:
    """Fixed yards in the shares of the training mix, and greedy's objective on each."""

    def __init__(self, manifest: Manifest) -> None:
        batches = batches_of(manifest, manifest.settings.validation_yards)
        self._families = [(batch._source, _seeds(batch._source, batch.num_envs)) for batch in batches]
        self._greedy = [
            measure(instance := source.instance(seed), Greedy().solve(instance, seed=seed)).objective
            for source, seeds in self._families
            for seed in seeds
        ]

    def score(self, network: Network) -> tuple[float, float]:
        """The mean objective of one deterministic pass, and its mean difference from greedy in per cent."""
        objectives = [value for source, seeds in self._families for value in _play(network, source, seeds)]
        ratios = [own / greedy if greedy else 1 for own, greedy in zip(objectives, self._greedy, strict=True)]
        return fmean(objectives), 100 * (fmean(ratios) - 1)


def _seeds(source: Source, count: int) -> range:
    all_alike = isinstance(source.yards, Instance) and not source.yards.delay
    return range(FIRST_SEED, FIRST_SEED + (1 if all_alike else count))


def _play(network: Network, source: Source, seeds: range) -> list[float]:
    rollouts, rows = Rollouts(source, seeds), np.arange(len(seeds))
    while len(running := np.flatnonzero(~rollouts.batch.ended)):
        actions = np.full(len(rows), NONE)
        actions[running] = best_actions(network, rollouts.encoded(running))
        rollouts.branch(rows, actions)
    objectives = []
    for row, seed in enumerate(seeds):
        instance = source.instance(seed)
        schedule = schedule_of(instance, source, seed, rollouts.actions(row))
        check(instance, schedule)
        objectives.append(measure(instance, schedule).objective)
    return objectives
