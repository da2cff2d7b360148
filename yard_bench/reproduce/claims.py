"""The claims of chapters 3 to 7. Every method has the thesis's settings, and a fixed effort."""

from collections.abc import Callable, Iterator

from yard_baselines.bounds import two_block_bound
from yard_baselines.rules import Greedy, Qysh
from yard_baselines.thesis import GeneticAlgorithm, SimulatedAnnealing, TabuSearch
from yard_bench.reproduce.findings import (
    Finding,
    closeness,
    effect,
    estimate,
    level,
    per_cent_over,
    per_cent_under,
)
from yard_bench.reproduce.runner import ExperimentRunner
from yard_env import Quay

_YARDS = 30
"""The thesis has ten. Where they are cheap we draw more, for a narrower interval."""
_TABLE_3_4 = {200: 9.19, 300: 10.08, 400: 10.64, 500: 10.20}
_TABLE_7_5 = {(10, 1): (23.7, 1706.1), (1, 1): (39.9, 1658.5), (1, 10): (65.7, 1642.8)}
"""For the weights of travel and makespan: the means of the table's ten travels and ten makespans."""


def two_block(runner: ExperimentRunner) -> Iterator[Finding]:
    every_gap: list[float] = []
    for band, (least, thesis) in enumerate(_TABLE_3_4.items()):
        # Yards of one seed would have the same layout in every band.
        own = ExperimentRunner(runner.seed + band * len(runner.seeds(10)), runner.runs)
        yards = own.yards("two-block", 10, containers=(least, least + 100))
        gaps = per_cent_over(own.objectives(SimulatedAnnealing(), yards), [*map(two_block_bound, yards)])
        every_gap += gaps
        yield level("Table 3.4", f"SA over bound, {least}-{least + 100} containers, %", thesis, gaps)
    yield estimate("Table 3.4", "SA over bound, all yards, %", 10.03, every_gap)


def rail(runner: ExperimentRunner) -> Iterator[Finding]:
    policies = {"Greedy": Greedy(), "SA": SimulatedAnnealing(), "Tabu": TabuSearch()}
    yards = runner.yards("small", _YARDS)
    small = {name: runner.objectives(policy, yards) for name, policy in policies.items()}
    if optima := runner.optima(yards, "4.5.2"):
        for name, makespans in small.items():
            yield level("4.5.2", f"{name} over optimum, small, %", None, per_cent_over(makespans, optima))
    yield effect("4.5.2", "Greedy under SA, small, %", None, per_cent_under(small["Greedy"], small["SA"]))
    yield effect("4.5.2", "Greedy under tabu, small, %", None, per_cent_under(small["Greedy"], small["Tabu"]))

    yards = runner.yards("large", _YARDS)
    greedy, annealed, tabu = (runner.objectives(policy, yards) for policy in policies.values())
    yield effect("4.5.3", "Greedy under SA, large, %", 8.9, per_cent_under(greedy, annealed))
    yield effect("4.5.3", "Greedy under tabu, large, %", 14.2, per_cent_under(greedy, tabu))


def buffer(runner: ExperimentRunner) -> Iterator[Finding]:
    plain, ahead = (runner.measures(Greedy(), runner.yards("buffer", _YARDS, lookahead=n)) for n in (0, 1))
    saved = per_cent_under([run.makespan for run in ahead], [run.makespan for run in plain])
    yield effect("Figure 5.5", "Makespan saved by a buffer, %", None, saved)
    before, after = ([100 * run.utilisation for run in runs] for runs in (plain, ahead))
    yield level("Table 5.1", "Utilisation without a buffer, %", 89.68, before)
    yield level("Table 5.1", "Utilisation with a buffer, %", 95.48, after)
    gains = [new - old for old, new in zip(before, after, strict=True)]
    yield effect("Table 5.1", "Utilisation gained, points", 5.8, gains)


def drmg(runner: ExperimentRunner) -> Iterator[Finding]:
    policies = {"Greedy": Greedy(), "SA": SimulatedAnnealing()}
    yards = runner.yards("drmg-small", _YARDS)
    if optima := runner.optima(yards, "6.5.2"):
        for name, policy in policies.items():
            gaps = per_cent_over(runner.objectives(policy, yards), optima)
            yield closeness("6.5.2", f"{name} over optimum, small, %", gaps)
    yards = runner.yards("drmg", _YARDS)
    greedy, annealed = (runner.objectives(policy, yards) for policy in policies.values())
    yield effect("6.5.3", "Greedy under SA, large, %", 7.5, per_cent_under(greedy, annealed))


def quay(runner: ExperimentRunner) -> Iterator[Finding]:
    runs = {}
    for travel, makespan in _TABLE_7_5:
        yards = runner.yards("quay", 10, quay=Quay(travel_weight=travel, makespan_weight=makespan))
        runs[travel, makespan] = runner.measures(Qysh(), yards)
    genetic = runner.objectives(GeneticAlgorithm(), runner.yards("quay", 10))
    margins = per_cent_under([run.objective for run in runs[1, 1]], genetic)
    yield effect("7.5.3", "QYSH under GA, %", 14.9, margins)

    travels = {weights: [run.quay_travel for run in runs[weights]] for weights in runs}
    makespans = {weights: [run.makespan for run in runs[weights]] for weights in runs}
    for weights, (thesis_travel, thesis_makespan) in _TABLE_7_5.items():
        ratio = ":".join(map(str, weights))
        yield level("Table 7.5", f"Quay travel at weights {ratio}", thesis_travel, travels[weights])
        yield level("Table 7.5", f"Makespan at weights {ratio}", thesis_makespan, makespans[weights])
    added = [more - less for less, more in zip(travels[10, 1], travels[1, 10], strict=True)]
    yield effect("Table 7.5", "Travel added from 10:1 to 1:10", 42.0, added)
    saved = per_cent_under(makespans[1, 10], makespans[10, 1])
    yield effect("Table 7.5", "Makespan saved from 10:1 to 1:10, %", 3.7, saved)


CLAIMS: dict[int, Callable[[ExperimentRunner], Iterator[Finding]]] = {
    3: two_block,
    4: rail,
    5: buffer,
    6: drmg,
    7: quay,
}
