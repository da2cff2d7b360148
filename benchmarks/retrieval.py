"""The tables of docs/results/retrieval.md. Arguments name the sections to make.

    python benchmarks/retrieval.py [port] [published FOLDER]

FOLDER holds the published yards in lee/ and shin/, and a reference.csv with their lower bounds in seconds.
"""

import csv
import sys
import time
from contextlib import suppress
from pathlib import Path
from statistics import fmean

from yard_bench import compare, load_policy, load_set
from yard_env import InputError, Instance, generate
from yard_env.spreadsheets import import_retrieval

GROUPS = {"Lee R": "lee/R*", "Lee U": "lee/U*", "Shin R": "shin/R*", "Shin U": "shin/U*"}
SEARCH_SECONDS = {"Lee": 1, "Shin": 2}
POLICIES = ("greedy", "priority", "ppo", "search")


def yards_in(folder: Path, pattern: str, bounds: dict[str, float]) -> list[Instance]:
    yards = []
    for path in sorted(folder.glob(pattern)):
        with suppress(InputError):  # One of Shin's has a bay that is too full.
            yards += [import_retrieval(path)] if path.stem in bounds else []
    return yards


def print_published(folder: Path, policies: tuple[str, ...] = POLICIES) -> None:
    with (folder / "reference.csv").open() as file:
        bounds = {row["name"]: float(row["lower_bound"]) for row in csv.DictReader(file)}
    groups = {name: yards_in(folder, pattern, bounds) for name, pattern in GROUPS.items()}
    print(f"| | {' | '.join(groups)} | Most seconds a yard |\n|---|--:|--:|--:|--:|--:|")
    for name in policies:
        policy, cells, slowest = load_policy(name), [], 0.0
        policy.solve(generate("retrieval", bays=1))
        for group, yards in groups.items():
            gaps = []
            for yard in yards:
                began = time.process_time()
                makespan = policy.solve(yard, time_limit=SEARCH_SECONDS[group.split()[0]]).makespan
                slowest = max(slowest, time.process_time() - began)
                gaps.append(100 * (makespan * yard.tick_seconds / bounds[yard.name] - 1))
            cells.append(f"{fmean(gaps):.2f}")
        print(f"| `{name}` | {' | '.join(cells)} | {slowest:.2f} |", flush=True)


def print_port() -> None:
    yards = [case.instance.replace(motion={"stop_time": 11}) for case in load_set("port")]
    policies = ["greedy", "sa", "tabu", "ga", "priority", "search", "ppo", "ppo-search"]
    print(compare(yards, policies, time_limit=1).to_markdown())


if __name__ == "__main__":
    if "port" in sys.argv[1:] or len(sys.argv) == 1:
        print_port()
    if "published" in sys.argv[1:]:
        print_published(Path(sys.argv[sys.argv.index("published") + 1]))
