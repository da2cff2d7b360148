"""The thesis's parameter studies: one yard, solved with each pair of settings and several seeds."""

from collections.abc import Callable, Sequence
from itertools import product
from typing import Any, NamedTuple

from yard_baselines.policy import Policy
from yard_baselines.thesis import GeneticAlgorithm, SimulatedAnnealing
from yard_bench.comparison.statistics import mean_interval
from yard_bench.reproduce.runner import ExperimentRunner
from yard_env import generate, measure
from yard_env.base.progress import tracked


class Study(NamedTuple):
    """The two settings that a section varies, the pairs that it tries, and the one that it chooses."""

    source: str
    recipe: str
    policy: Callable[..., Policy]
    names: tuple[str, str]
    pairs: Sequence[tuple[float, float]]
    chosen: tuple[float, float]


class Cell(NamedTuple):
    """The objectives of one pair of settings, over the seeds."""

    source: str
    settings: dict[str, Any]
    mean: float
    interval: float
    best: float
    thesis_choice: bool


_COOLING, _RATES = ("final_temperature", "iterations"), ("crossover_rate", "mutation_rate")
_LONG = [*product((0.1, 0.5, 1, 2, 3, 4, 5), (5_000, 10_000, 20_000, 50_000, 60_000))]
_SHORT = [*product((0.1, 1, 10), range(500, 5_001, 500))]
_BREEDING = [pair for pair in product((0.2, 0.4, 0.6, 0.8), (0.1, 0.3, 0.5, 0.7)) if sum(pair) <= 1]

STUDIES = {
    3: Study("3.5.2", "two-block", SimulatedAnnealing, _COOLING, _LONG, (0.5, 50_000)),
    4: Study("4.5.1", "large", SimulatedAnnealing, _COOLING, _SHORT, (0.1, 1_000)),
    6: Study("6.5.1", "drmg", SimulatedAnnealing, _COOLING, _SHORT, (0.1, 1_000)),
    7: Study("7.5.2", "quay", GeneticAlgorithm, _RATES, _BREEDING, (0.4, 0.5)),
}


def run_study(study: Study, runner: ExperimentRunner) -> list[Cell]:
    """A cell for each pair of settings."""
    yard, cells = generate(study.recipe, runner.seed), []
    for pair in tracked(study.pairs, f"The grid of section {study.source}", len(study.pairs)):
        settings = dict(zip(study.names, pair, strict=True))
        policy = study.policy(**settings)
        objectives = [measure(yard, policy.solve(yard, seed=seed)).objective for seed in runner.seeds(10)]
        mean, interval = mean_interval(objectives)
        cells.append(
            Cell(study.source, settings, mean, interval or 0.0, min(objectives), pair == study.chosen)
        )
    return cells
