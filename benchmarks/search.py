"""The planners against their targets, at one second a yard on one core. It takes about three minutes.

Time limits are counted in processor time here, so that other jobs on the machine do not change the figures.
"""

import csv
import random
import time
from collections.abc import Iterable, Sequence
from pathlib import Path
from statistics import mean

from yard_baselines import Policy
from yard_baselines.bounds import lower_bound
from yard_baselines.exact import Exact
from yard_baselines.rules import Greedy, Sweep
from yard_baselines.search import Replanner, Search
from yard_baselines.thesis import GeneticAlgorithm, SimulatedAnnealing, TabuSearch
from yard_bench.sets import load_set
from yard_env import Crane, Delay, Instance, Stock, SubTour, generate

CASES = Path(__file__).parents[1] / "tests" / "cases"
SECONDS = 1.0
FIRST_SEED = 10**6
"""The planner was tuned on yards with lower seeds."""

durations: list[float] = []


def makespans(policy: Policy, yards: Iterable[Instance], seconds: float | None = SECONDS) -> list[int]:
    """The makespans of checked schedules. Each yard has its own seed, and so its own delays."""
    policy.warm_up()
    found = []
    for seed, instance in enumerate(yards):
        began = time.process_time()
        found.append(policy.solve(instance, seed=seed, time_limit=seconds).makespan)
        durations.append(time.process_time() - began)
    return found


def cases(folder: str, column: str) -> tuple[list[Instance], list[int]]:
    rows = list(csv.DictReader((CASES / folder / "reference.csv").read_text().splitlines()))
    yards = [Instance.load(CASES / folder / f"{row['name']}.json") for row in rows]
    return yards, [int(row[column]) for row in rows]


def over(found: Sequence[float], reference: Sequence[float]) -> str:
    return f"{100 * mean(a / b - 1 for a, b in zip(found, reference, strict=True)):+.2f} %"


def tally(found: Sequence[float], reference: Sequence[float]) -> str:
    changes = [a - b for a, b in zip(found, reference, strict=True)]
    better, worse = sum(change < 0 for change in changes), sum(change > 0 for change in changes)
    return f"{over(found, reference)}; {better} better, {len(changes) - better - worse} equal, {worse} worse"


def row(*cells: object) -> None:
    print(f"| {' | '.join(map(str, cells))} |", flush=True)


def one_sub_tour(number: int) -> Instance:
    """The shape of the quay-crane literature: quick lifts, a safety bay, and cranes close together."""
    rng, cranes = random.Random(FIRST_SEED + number), 2 + number % 5
    bays, containers = rng.randint(3 * cranes + 2, 4 * cranes + 2), rng.randint(400, 1_500)
    weights = [rng.uniform(0.2, 1) for _ in range(bays)]
    counts = [round(containers * weight / sum(weights)) for weight in weights]
    return Instance(
        bays=bays,
        handling_time=1,
        clearance=1,
        cranes=tuple(Crane(start=1 + k * (bays // cranes)) for k in range(cranes)),
        stock=tuple(Stock(bay=bay, type="A", count=count) for bay, count in enumerate(counts, 1)),
        load_plan=(SubTour(type="A", count=sum(counts)),),
    )


def large_cases() -> None:
    yards, best_known = cases("large", "best_known")
    rail = makespans(Search(), yards)
    row("Large cases, against best known", "within 0.2 %", tally(rail, best_known))
    drmg = makespans(Search(), (instance.replace(system="drmg") for instance in yards))
    row("The same as DRMG, against rail", "no worse", tally(drmg, rail))
    ahead = makespans(Search(), (instance.replace(lookahead=1) for instance in yards))
    row("The same with look-ahead 1, against rail", "no worse", tally(ahead, rail))


def small_yards() -> None:
    yards, optima = cases("tiny", "optimum")
    met = sum(a == b for a, b in zip(makespans(Search(), yards), optima, strict=True))
    row("Tiny cases solved to the optimum", "11 of 12", f"{met} of {len(yards)}")
    yards = [
        generate("small", FIRST_SEED + n, bays=12, containers=(9, 12), cranes=3 + n % 2, clearance=n // 2 % 2)
        for n in range(12)
    ]
    exact = [Exact(warm_start=Greedy()).solve(instance) for instance in yards]
    proved = [(i, s.makespan) for i, s in zip(yards, exact, strict=True) if s.status == "optimal"]
    found = makespans(Search(), (instance for instance, _ in proved))
    row("Three or four cranes, against `exact`", "within 1 %", tally(found, [best for _, best in proved]))


def other_shapes() -> None:
    yards = [one_sub_tour(number) for number in range(10)]
    bounds = [lower_bound(instance).value for instance in yards]
    row("One sub-tour, 2 to 6 cranes, over the lower bound", "", over(makespans(Search(), yards), bounds))
    for name in ("terminal", "tenfold"):
        chosen = load_set(name)[:10]
        found = makespans(Search(), (case.instance for case in chosen))
        row(f"Ten `{name}` yards, over the lower bound", "", over(found, [c.lower_bound for c in chosen]))


def delays() -> None:
    delay = Delay(probability=0.1, ticks=16)
    yards = [instance.replace(delay=delay) for instance in cases("large", "best_known")[0]]
    replanned = makespans(Replanner(), yards)
    row("`replan` under delays, against `search`", "", tally(replanned, makespans(Search(), yards)))
    row("`replan` under delays, against `sweep`", "", tally(replanned, makespans(Sweep(), yards)))


def thesis_methods() -> None:
    yards, best_known = cases("large", "best_known")
    for name, planner in (("sa", SimulatedAnnealing()), ("tabu", TabuSearch()), ("ga", GeneticAlgorithm())):
        found = makespans(planner, yards, None)
        seconds = mean(durations[-len(yards) :])
        row(
            f"`{name}` on the large cases, over best known",
            "",
            f"{over(found, best_known)} in {seconds:.2f} s",
        )


if __name__ == "__main__":
    time.perf_counter = time.process_time
    print("| Measure | Target | Figure |\n|---|---|---|")
    large_cases()
    small_yards()
    other_shapes()
    delays()
    row("Longest of these runs, check included", f"{SECONDS:g} s", f"{max(durations):.2f} s")
    thesis_methods()
