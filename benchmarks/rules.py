"""The speed of the dispatching rules, as Markdown: python benchmarks/rules.py

Times are CPU time after compilation. `solve` includes writing the schedule out and checking it.
"""

import time
from collections.abc import Callable, Sequence
from functools import partial

from yard_baselines.rules import Qysh, Sweep, SweepSearch
from yard_baselines.rules.sweep.policy import sweep
from yard_env import Instance, generate
from yard_env.sim import Simulation

YARDS = 30
FIRST_SEED = 10**6  # The weights were tuned on lower seeds.


def yards(recipe: str, count: int, **sizes: int) -> list[Instance]:
    return [generate(recipe, FIRST_SEED + n, **sizes) for n in range(count)]


def milliseconds(jobs: Sequence[Callable[[], object]]) -> float:
    began = time.process_time()
    for job in jobs:
        job()
    return 1000 * (time.process_time() - began) / len(jobs)


def print_speed() -> None:
    large, quay = yards("large", YARDS), yards("quay", 2, sub_tours=15)
    jobs: dict[str, Sequence[Callable[[], object]]] = {
        "`sweep`, all decisions": [partial(sweep, Simulation(y)) for y in large],
        "`sweep-search`, `solve`": [partial(SweepSearch().solve, y) for y in large[:2]],
        "`qysh` on 15 sub-tours, `solve`": [partial(Qysh().solve, y) for y in quay],
    }
    print("| | Milliseconds a yard |\n|---|--:|")
    for name, own in jobs.items():
        print(f"| {name} | {milliseconds(own):.1f} |", flush=True)


if __name__ == "__main__":
    for policy in (Sweep(), Qysh()):
        policy.warm_up()
    print_speed()
