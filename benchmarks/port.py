"""The tables of docs/results/port.md, in about twenty minutes. Arguments name the sections to make.

Finished runs are kept in runs/port.partial and are not repeated. Delete it after changing a policy's code.
"""

import csv
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from statistics import fmean

import yard_bench
from yard_bench import Results
from yard_env import Delay, Instance, generate

ROOT = Path(__file__).resolve().parent.parent
CASES = ROOT / "tests" / "cases" / "large-port"
PROBLEMS = ("stacks", "ship", "port")
POLICIES = ["random", "greedy", "sa", "tabu", "ga", "priority", "search", "ppo", "ppo-search"]
FIRST_SEED = 2 * 10**9  # Apart from the seeds of tuning, validation and the sets.

compare = partial(yard_bench.compare, time_limit=1, journal=ROOT / "runs" / "port.partial", progress=True)


def tables(results: Results) -> str:
    return results.to_markdown().rpartition("\n\n")[0]  # The page explains the columns once.


def table(corner: str, rows: dict[str, list[str]]) -> str:
    lines = [f"| {corner} | {' | '.join(PROBLEMS)} |", "|---|--:|--:|--:|"]
    return "\n".join(lines + [f"| {name} | {' | '.join(cells)} |" for name, cells in rows.items()])


def paired(yards: object, policy: str, baseline: str, **options: object) -> str:
    """A policy against a baseline, in per cent with the 95 % interval."""
    results = compare(yards, [baseline, policy], baseline=baseline, **options)
    row, scale = results.row(policy), 100 / results.row(baseline).objective
    return f"{row.difference * scale:+.1f} ± {row.interval * scale:.1f}"


def sets() -> Iterator[str]:
    for name in PROBLEMS:
        yield tables(compare(name, POLICIES))
    pairs = (("ppo", "priority"), ("ppo-search", "search"))
    yield table("%", {f"`{a}` against `{b}`": [paired(name, a, b) for name in PROBLEMS] for a, b in pairs})


def cases() -> Iterator[str]:
    with (CASES / "reference.csv").open() as file:
        known = list(csv.DictReader(file))
    rows = {
        f"Column `{column}`": [
            f"{fmean(int(row[column]) for row in known if row['name'].startswith(name)):.0f}"
            for name in PROBLEMS
        ]
        for column in ("greedy", "rule", "pilot", "best_known")
    }
    runs = [(policy, None) for policy in ("greedy", "priority", "ppo")]
    for policy, seconds in [*runs, ("search", 0.5), ("search", 2), ("ppo-search", 2)]:
        yards = ([Instance.load(path) for path in sorted(CASES.glob(f"{name}-*.json"))] for name in PROBLEMS)
        means = (compare(each, [policy], time_limit=seconds).row(policy).objective for each in yards)
        rows[f"`{policy}`" + f", {seconds} s" * bool(seconds)] = [f"{mean:.0f}" for mean in means]
    yield table("Mean makespan", rows)


def delays() -> Iterator[str]:
    delay = Delay(probability=0.1, ticks=30)
    rows = {
        f"`{policy}`": [paired(name, policy, "priority", delay=delay) for name in PROBLEMS]
        for policy in ("greedy", "search", "replan", "ppo")
    }
    yield table("% against `priority`", rows)


def transfer() -> Iterator[str]:
    def changes(recipe: str) -> dict[str, dict | None]:
        usual = generate(recipe)
        count, has_quay_cranes, has_stacks = usual.containers, usual.quay_cranes, usual.stacking
        return {
            "Twice the bays": {"bays": 2 * usual.bays},
            **{f"{cranes} yard cranes": {"cranes": cranes} for cranes in (2, 3, 6, 8)},
            **{f"{n} quay cranes": has_quay_cranes and {"quay_cranes": n} for n in (2, 6)},
            "8 rows of 4 tiers": has_stacks and {"rows": 8, "tiers": 4},
            "5 rows of 7 tiers": has_stacks and {"rows": 5, "tiers": 7},
            "DRMG": {"system": "drmg", "cranes": 2},
            "Named containers": {"types": count, "sub_tours": count},
            "Ten times the containers and bays": {"containers": 10 * count, "bays": 10 * usual.bays},
        }

    rows: dict[str, list[str]] = {}
    for recipe in PROBLEMS:
        for name, sizes in changes(recipe).items():
            yards = sizes and [generate(recipe, FIRST_SEED + n, **sizes) for n in range(20)]
            rows.setdefault(name, []).append(paired(yards, "ppo", "priority") if yards else "")
    yield table("`ppo` against `priority`, %", rows)


if __name__ == "__main__":
    sections = {section.__name__: section for section in (sets, cases, delays, transfer)}
    for section in sys.argv[1:] or sections:
        for text in sections[section]():
            print(text, end="\n\n", flush=True)
