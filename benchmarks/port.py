"""The tables of docs/results/port.md, in about ten minutes. Arguments name the sections to make.

Finished runs are kept in runs/port.partial and are not repeated. Delete it after changing a policy's code.
"""

import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from results import FIRST_SEED, tables

import yard_bench
from yard_env import Delay, generate

ROOT = Path(__file__).resolve().parent.parent
PROBLEMS = ("stacks", "ship", "port")
POLICIES = ["random", "greedy", "sa", "tabu", "ga", "priority", "search", "ppo", "ppo-search"]

compare = partial(yard_bench.compare, time_limit=1, journal=ROOT / "runs" / "port.partial", progress=True)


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
            "Stops of 11 ticks": {"motion": {"stop_time": 11}},
            "Stops, and a tick a row for the trolley": has_stacks
            and {"motion": {"stop_time": 11, "row_time": 1}},
            "Look-ahead of 1": {"lookahead": 1},
            "Random lift times": {"delay": {"probability": 1, "ticks": (0, 12)}},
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
    sections = {section.__name__: section for section in (sets, delays, transfer)}
    for section in sys.argv[1:] or sections:
        for text in sections[section]():
            print(text, end="\n\n", flush=True)
