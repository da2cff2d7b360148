"""The exact solver's speed and reach, the bound's quality, and the gaps of the shipped sets. One core.

It takes under a minute. Seconds are processor time, and every effort is a fixed one.
"""

import csv
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from statistics import mean, median
from typing import TypeVar

from yard_baselines.bounds import lower_bound
from yard_baselines.exact import Exact
from yard_bench.sets import SET_NAMES, load_set
from yard_env import Instance, generate

T = TypeVar("T")
CASES = Path(__file__).parents[1] / "tests" / "cases"
YARDS = 3


def timed(function: Callable[[Instance], T], instance: Instance) -> tuple[T, float]:
    began = time.process_time()
    return function(instance), time.process_time() - began


def cases(folder: str, column: str) -> Iterator[tuple[Instance, int]]:
    for row in csv.DictReader((CASES / folder / "reference.csv").read_text().splitlines()):
        yield Instance.load(CASES / folder / f"{row['name']}.json"), int(row[column])


def table(*heads: str) -> None:
    print(f"\n| {' | '.join(heads)} |\n|{'---|' * len(heads)}")


def row(*cells: object) -> None:
    print(f"| {' | '.join(map(str, cells))} |", flush=True)


def reference_optima() -> None:
    runs = [(*timed(Exact().solve, instance), optimum) for instance, optimum in cases("tiny", "optimum")]
    proved = sum(found.status == "optimal" and found.makespan == optimum for found, _, optimum in runs)
    table("Cases", "Reference optimum proved", "Most seconds")
    row("tiny", f"{proved} of {len(runs)}", f"{max(seconds for _, seconds, _ in runs):.2f}")


def large_bounds() -> None:
    runs = [(*timed(lower_bound, instance), best) for instance, best in cases("large", "best_known")]
    gaps, times = [1 - bound.value / best for bound, _, best in runs], [seconds for _, seconds, _ in runs]
    table("Cases", "Bound under best known, mean", "Most", "Mean seconds", "Most seconds")
    row("large", f"{mean(gaps):.2%}", f"{max(gaps):.2%}", f"{mean(times):.2f}", f"{max(times):.2f}")


def reach() -> None:
    table("Containers", "Cranes", "Proved", "Median seconds")
    for containers, cranes in ((12, 2), (12, 4), (16, 2), (16, 4), (24, 2)):
        sizes = {"containers": containers, "cranes": cranes, "bays": 15, "types": 3, "sub_tours": 4}
        runs = [timed(Exact().solve, generate("large", seed, **sizes)) for seed in range(YARDS)]
        proved = sum(found.status == "optimal" for found, _ in runs)
        row(containers, cranes, f"{proved} of {YARDS}", f"{median(seconds for _, seconds in runs):.1f}")


def shipped_sets() -> None:
    table("Set", "Mean bound", "Mean best known", "Mean gap", "Largest gap", "Proved")
    for name in SET_NAMES:
        bounds, bests = zip(*((case.lower_bound, case.best_known) for case in load_set(name)), strict=True)
        gaps = [best / bound - 1 for bound, best in zip(bounds, bests, strict=True)]
        means = f"{mean(bounds):.1f}", f"{mean(bests):.1f}", f"{mean(gaps):.2%}"
        row(f"`{name}`", *means, f"{max(gaps):.2%}", f"{gaps.count(0)} of {len(gaps)}")


if __name__ == "__main__":
    Exact().warm_up()
    reference_optima()
    large_bounds()
    reach()
    shipped_sets()
