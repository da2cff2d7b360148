"""What shorter booking windows and a longer notice are worth: the tables and the figure of the manual.

Every figure is a mean over checked schedules of the same yards, which have the same calls and stacks.
"""

import argparse
import random
from itertools import product
from pathlib import Path
from statistics import fmean

from matplotlib.figure import Figure

from yard_bench import solve
from yard_bench.comparison.statistics import mean_interval
from yard_env import RECIPES, Instance, generate, measure

POLICIES = ("fcfs", "priority")
WINDOWS = (500, 100, 25, 1)
"""Each divides the recipe's window."""
NOTICES = (0, 10, 30, 60, 120)
USUAL = RECIPES["gate"].window, RECIPES["gate"].notice
FIRST_SEED = 2 * 10**9  # Apart from the seeds of tuning and of the sets.

TurnTimes = dict[tuple[int, int], list[float]]
"""For each window and notice, each yard's mean turn time."""


def rebooked(yard: Instance, window: int, notice: int, seed: int) -> Instance:
    """The yard with another notice, and each call's window cut to one of its equal parts.

    `seed` draws the parts, so a truck is as likely to come at any tick as it was. Only more is known.
    """
    rng, calls = random.Random(seed), []
    for call in yard.calls:
        first, last = call.window
        opens = first + rng.randint(0, last - first) // window * window
        calls.append(call.replace(window=(opens, opens + window - 1)))
    return yard.replace(gate=yard.gate.replace(calls=calls, notice=notice))


def turn_times(policy: str, yards: list[Instance], seeds: int) -> TurnTimes:
    def mean_over_arrivals(number: int, window: int, notice: int) -> float:
        means = []
        for seed in range(number * seeds, (number + 1) * seeds):
            yard = rebooked(yards[number], window, notice, seed)
            means.append(measure(yard, solve(yard, policy, seed=seed)).mean_turn_time)
        return fmean(means)

    return {
        terms: [mean_over_arrivals(number, *terms) for number in range(len(yards))]
        for terms in product(WINDOWS, NOTICES)
    }


def print_table(policy: str, found: TurnTimes) -> None:
    """Each mean, and its difference from the recipe's own terms, paired by yard, with a 95 % interval."""

    def cell(terms: tuple[int, int]) -> str:
        change, interval = mean_interval([a - b for a, b in zip(found[terms], found[USUAL], strict=True)])
        return f"{fmean(found[terms]):.1f}" + f" ({change:+.1f} ± {interval:.1f})" * (terms != USUAL)

    print(f"\n| `{policy}` | " + " | ".join(f"Notice {notice}" for notice in NOTICES) + " |")
    print("|---|" + "--:|" * len(NOTICES))
    for window in WINDOWS:
        print(f"| Window {window} | " + " | ".join(cell((window, notice)) for notice in NOTICES) + " |")


def save_figure(results: dict[str, TurnTimes], path: Path) -> None:
    figure = Figure(figsize=(10, 3.8), layout="constrained")
    for axes, (policy, found) in zip(figure.subplots(1, len(results)), results.items(), strict=True):
        for window in WINDOWS:
            axes.plot(NOTICES, [fmean(found[window, each]) for each in NOTICES], marker="o", label=window)
        axes.set(title=policy, xlabel="notice (ticks)", ylabel="mean turn time (ticks)", xticks=NOTICES)
        axes.set_ylim(0, 1.1 * max(map(fmean, found.values())))
        axes.spines[["top", "right"]].set_visible(False)
    axes.legend(title="window (ticks)", frameon=False, ncols=4, loc="lower right")
    figure.savefig(path, dpi=110)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--yards", type=int, default=20, help="at least 2")
    parser.add_argument("--seeds", type=int, default=5, help="patterns of arrivals for each yard")
    parser.add_argument("--out", type=Path, help="draw the figure into this file, replacing it")
    arguments = parser.parse_args()
    if arguments.yards < 2 or arguments.seeds < 1:
        parser.error("an interval needs at least 2 yards and 1 seed")
    drawn = [generate("gate", FIRST_SEED + number) for number in range(arguments.yards)]
    results = {policy: turn_times(policy, drawn, arguments.seeds) for policy in POLICIES}
    for name, table in results.items():
        print_table(name, table)
    if arguments.out:
        save_figure(results, arguments.out)
