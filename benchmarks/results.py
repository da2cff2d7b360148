"""The tables of docs/results/thesis.md, in about half an hour. Name sections as arguments to make only those.

Finished runs are kept in runs/results.partial and are not repeated. Delete it after changing a policy's code.
"""

import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import yard_bench
from yard_bench import Results
from yard_env import Delay, generate

ROOT = Path(__file__).resolve().parent.parent
SETS = list(yard_bench.SET_NAMES[: yard_bench.SET_NAMES.index("stacks")])  # The later ones are ports.
POLICIES = ["random", "greedy", "sa", "tabu", "ga", "sweep", "sweep-search", "search", "ppo", "ppo-search"]
UNDER_DELAYS = ["greedy", "sweep", "search", "replan", "ppo"]
LEFT_OUT = ("wins", "util.", "idle", "blocked", "truck wait", "QC")
"""How the headings begin of the columns that would make the manual's tables too wide."""

FIRST_SEED = 2 * 10**9  # Apart from the seeds of tuning, validation and the sets.
TRAINED_ON = {
    "90 bays": {"bays": 90},
    "3 cranes": {"cranes": 3},
    "4 cranes": {"cranes": 4},
    "Handling time 30, clearance 1": {"handling_time": 30, "clearance": 1},
    "Mixed bays": {"mixed": 0.5},
}
NEVER_SEEN = {
    "8 cranes, 150 bays, 2,000 containers": {"cranes": 8, "bays": 150, "containers": 2000},
    "15 types, 30 sub-tours": {"types": 15, "sub_tours": 30},
    "Handling time 2": {"handling_time": 2},
    "Twice the stock that is needed": {"surplus": 1},
}

compare = partial(yard_bench.compare, time_limit=1, journal=ROOT / "runs" / "results.partial", progress=True)


def tables(results: Results) -> str:
    """The table of one set, with its title and notes. The manual explains the columns once."""
    title, table, *notes, _ = results.to_markdown().split("\n\n")
    rows = [line[2:-2].split(" | ") for line in table.splitlines()]
    kept = [n for n, heading in enumerate(rows[0]) if not heading.startswith(LEFT_OUT)]
    table = "\n".join(f"| {' | '.join(row[n] for n in kept)} |" for row in rows)
    return "\n\n".join([title, table, *notes])


def sets() -> Iterator[str]:
    for name in SETS:
        yield tables(compare(name, [*POLICIES[:5], *["qysh"] * (name == "quay"), *POLICIES[5:]]))


def transfer() -> Iterator[str]:
    rows = [
        "| Yards | In training | greedy | sweep, % | ppo, % | ppo − sweep, % |",
        "|---|---|--:|--:|--:|--:|",
    ]
    for name, sizes in (TRAINED_ON | NEVER_SEEN).items():
        yards = [generate("large", FIRST_SEED + n, **sizes) for n in range(30)]
        results = compare(yards, ["greedy", "sweep", "ppo"])
        greedy = results.row("greedy").objective
        paired = [results.row("sweep"), results.row("ppo"), compare(yards, ["sweep", "ppo"]).row("ppo")]
        cells = (
            f"{100 * row.difference / greedy:+.1f} ± {100 * row.interval / greedy:.1f}" for row in paired
        )
        rows.append(
            f"| {name} | {'yes' if name in TRAINED_ON else 'no'} | {greedy:.0f} | {' | '.join(cells)} |"
        )
    yield "\n".join(rows)


def against_sweep() -> Iterator[str]:
    rows = ["| Set | ppo − sweep | ppo-search − sweep-search |", "|---|--:|--:|"]
    for name in SETS:
        paired = (compare(name, [f"sweep{way}", f"ppo{way}"]).row(f"ppo{way}") for way in ("", "-search"))
        rows.append(
            f"| {name} | {' | '.join(f'{row.difference:+.1f} ± {row.interval:.1f}' for row in paired)} |"
        )
    yield "\n".join(rows)


def delays() -> Iterator[str]:
    yield tables(compare("rail", UNDER_DELAYS, delay=Delay(probability=0.1, ticks=16), seeds=2))


if __name__ == "__main__":
    sections = {section.__name__: section for section in (sets, against_sweep, transfer, delays)}
    for name in sys.argv[1:] or sections:
        for table in sections[name]():
            print(table, end="\n\n", flush=True)
