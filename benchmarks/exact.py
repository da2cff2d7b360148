"""How large a yard the exact solver can prove, and the gaps of the shipped sets. One core.

It takes about two minutes. Seconds are processor time, and every effort is a fixed one.
"""

import time
from statistics import mean, median

from yard_baselines.exact import Exact
from yard_bench.sets import SET_NAMES, load_set
from yard_env import Instance, Schedule, generate

YARDS = 3
PORTS = ("stacks", "ship", "port")


def timed(instance: Instance) -> tuple[Schedule, float]:
    began = time.process_time()
    return Exact().solve(instance), time.process_time() - began


def table(*heads: str) -> None:
    print(f"\n| {' | '.join(heads)} |\n|{'---|' * len(heads)}")


def row(*cells: object) -> None:
    print(f"| {' | '.join(map(str, cells))} |", flush=True)


def reach() -> None:
    table("Containers", "Cranes", "Proved", "Median seconds")
    for containers, cranes in ((12, 2), (12, 4), (16, 2), (16, 4), (24, 2)):
        sizes = {"containers": containers, "cranes": cranes, "bays": 15, "types": 3, "sub_tours": 4}
        runs = [timed(generate("large", seed, **sizes)) for seed in range(YARDS)]
        proved = sum(found.status == "optimal" for found, _ in runs)
        row(containers, cranes, f"{proved} of {YARDS}", f"{median(seconds for _, seconds in runs):.1f}")


def reach_in_ports() -> None:
    table("Containers", *PORTS)
    for containers in (16, 24):
        sizes = {"containers": containers, "cranes": 2, "bays": 6, "types": 4, "sub_tours": 4}
        cells = []
        for name in PORTS:
            own = {"rows": 3, "tiers": 3} if name != "ship" else {}
            own |= {"quay_cranes": 2} if name != "stacks" else {}
            runs = [timed(generate(name, seed, **sizes, **own)) for seed in range(YARDS)]
            proved = sum(found.status == "optimal" for found, _ in runs)
            cells.append(f"{proved} of {YARDS}, {median(seconds for _, seconds in runs):.1f} s")
        row(containers, *cells)


def shipped_sets() -> None:
    table("Set", "Mean bound", "Mean best known", "Mean gap", "Largest gap", "Proved")
    for name in SET_NAMES:
        if load_set(name)[0].best_known is None:
            continue
        bounds, bests = zip(*((case.lower_bound, case.best_known) for case in load_set(name)), strict=True)
        gaps = [best / bound - 1 for bound, best in zip(bounds, bests, strict=True)]
        means = f"{mean(bounds):.1f}", f"{mean(bests):.1f}", f"{mean(gaps):.2%}"
        row(f"`{name}`", *means, f"{max(gaps):.2%}", f"{gaps.count(0)} of {len(gaps)}")


if __name__ == "__main__":
    Exact().warm_up()
    Exact().solve(generate("port"), time_limit=0.1)
    reach()
    reach_in_ports()
    shipped_sets()
