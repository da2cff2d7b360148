"""Scoring a network on yards that training never meets."""

from statistics import fmean

from yard_agents.families import Network, player_of
from yard_agents.storage import Manifest
from yard_agents.training.mix import batches_of
from yard_baselines.rules import Greedy
from yard_env import BatchedYardEnv, Instance, measure

FIRST_SEED = 500_000_000
"""Apart from the benchmark sets' seeds, which begin at 10**9."""


class Validation:
    """Fixed yards in the shares of the training mix, and greedy's objective on each."""

    def __init__(self, manifest: Manifest, threads: int) -> None:
        self._threads = threads
        batches = batches_of(manifest, manifest.settings.validation_yards)
        self._families = [[batch.simulation(seed) for seed in _seeds(batch)] for batch in batches]
        self._greedy = [
            measure(start.instance, Greedy().solve(start.instance, seed=seed)).objective
            for starts in self._families
            for seed, start in enumerate(starts, FIRST_SEED)
        ]

    def score(self, network: Network) -> tuple[float, float]:
        """The mean objective of one deterministic pass, and its mean difference from greedy in per cent."""
        player = player_of(network)
        ends = (end for starts in self._families for end in player.play(starts, self._threads))
        objectives = [measure(end.instance, end.schedule()).objective for end in ends]
        ratios = [own / greedy if greedy else 1 for own, greedy in zip(objectives, self._greedy, strict=True)]
        return fmean(objectives), 100 * (fmean(ratios) - 1)


def _seeds(batch: BatchedYardEnv) -> range:
    all_alike = isinstance(batch.yards, Instance) and not batch.yards.is_stochastic
    return range(FIRST_SEED, FIRST_SEED + (1 if all_alike else batch.num_envs))
