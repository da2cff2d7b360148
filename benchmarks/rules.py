"""The speed of the dispatching rules, as Markdown: python benchmarks/rules.py

Times are CPU time after compilation. `solve` includes writing the schedule out and checking it.
"""

import time
from collections.abc import Callable, Sequence
from functools import partial

from yard_baselines.rules import Greedy, Qysh, Sweep, SweepSearch
from yard_baselines.rules.sweep.policy import sweep
from yard_env import Instance, generate
from yard_env.sim import Simulation

YARDS = 30
FIRST_SEED = 10**6  # The weights were tuned on lower seeds.
TENFOLD = {"bays": 450, "containers": 5_000, "sub_tours": 100}


def yards(recipe: str, count: int, **sizes: int) -> list[Instance]:
    return [generate(recipe, FIRST_SEED + n, **sizes) for n in range(count)]


def milliseconds(jobs: Sequence[Callable[[], object]]) -> float:
    began = time.process_time()
    for job in jobs:
        job()
    return 1000 * (time.process_time() - began) / len(jobs)


def print_speed() -> None:
    print("| Milliseconds a yard | Large | Ten times that |\n|---|--:|--:|")
    sizes = yards("large", YARDS), yards("large", 3, **TENFOLD)
    jobs: dict[str, Callable[[Instance], Callable[[], object]]] = {
        "`greedy` with look-ahead, `solve`": lambda y: partial(Greedy().solve, y.replace(lookahead=1)),
        "`sweep`, all decisions": lambda y: partial(sweep, Simulation(y)),
    }
    for name, job in jobs.items():
        large, tenfold = (milliseconds([*map(job, instances)]) for instances in sizes)
        print(f"| {name} | {large:.1f} | {tenfold:.0f} |", flush=True)
    searched = milliseconds([partial(SweepSearch().solve, y) for y in sizes[0][:2]])
    ordered = milliseconds([partial(Qysh().solve, y) for y in yards("quay", 2, sub_tours=15)])
    print(f"| `sweep-search`, `solve` | {searched:.0f} | |")
    print(f"| `qysh` on 15 sub-tours, `solve` | {ordered:.0f} | |")


if __name__ == "__main__":
    for policy in (Greedy(), Sweep(), Qysh()):
        policy.warm_up()
    print_speed()
