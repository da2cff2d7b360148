"""The policies for road trucks beside the reference figures, and `ppo` on other kinds of yard.

    python benchmarks/gate.py [rules] [replan] [transfer]

The six yards are those of tests/cases/gate. Times are processor time, and include checking the schedule.
"""

import csv
import sys
import time
from pathlib import Path
from statistics import fmean

from results import FIRST_SEED

from yard_bench import compare, load_policy
from yard_env import Instance, generate, measure

CASES = Path(__file__).resolve().parent.parent / "tests" / "cases" / "gate"
COLUMNS = {"fcfs": "fcfs", "greedy": "greedy", "priority": "rule", "ppo": "rule", "replan": "rule"}
"""The reference figure that each policy is held to."""
TRANSFER_YARDS = 60
RANDOM_LIFTS, STOPS = {"probability": 1, "ticks": (0, 12)}, {"stop_time": 11}
CHANGES = {
    "gate": {
        "The usual yard": {},
        "400 calls": {"calls": 400},
        "720 calls": {"calls": 720},
        "Windows of 50 ticks": {"window": 50},
        "Windows of 2,000 ticks": {"window": 2000},
        "No notice": {"notice": 0},
        "A notice of 240 ticks": {"notice": 240},
        "200 containers stored": {"stored": 200},
        "500 containers stored": {"stored": 500},
        "1 crane, half the yard": {"cranes": 1, "calls": 300, "bays": 12, "stored": 188},
        "3 cranes": {"cranes": 3},
        "4 cranes, twice the yard": {"cranes": 4, "calls": 1200, "bays": 48, "stored": 750},
        "Stops of 11 ticks, 480 calls": {"motion": STOPS, "calls": 480},
        "Random lift times, 520 calls": {"delay": RANDOM_LIFTS, "calls": 520},
    },
    "port-gate": {
        "The usual yard": {},
        "50 calls": {"calls": 50},
        "150 calls": {"calls": 150},
        "Windows of 50 ticks": {"window": 50},
        "No notice": {"notice": 0},
        "450 containers stored": {"stored": 450},
        "3 cranes": {"cranes": 3},
        "6 cranes": {"cranes": 6},
        "Look-ahead of 1": {"lookahead": 1},
        "Stops of 11 ticks": {"motion": STOPS},
        "Random lift times": {"delay": RANDOM_LIFTS},
    },
}
"""For each recipe, the other kinds of yard. Stops and delays come with fewer calls, or the gate would jam."""


def print_policies(names: tuple[str, ...], draws: int) -> None:
    reference = list(csv.DictReader((CASES / "reference.csv").read_text().splitlines()))
    yards = [Instance.load(CASES / f"{row['name']}.json") for row in reference]
    print(f"| {draws} draws a yard | Mean turn time | Reference | Difference | Seconds a yard |")
    print("|---|--:|--:|--:|--:|")
    for name in names:
        policy = load_policy(name)
        policy.solve(yards[0])
        began = time.process_time()
        schedules = [(yard, policy.solve(yard, seed=seed)) for yard in yards for seed in range(draws)]
        seconds = (time.process_time() - began) / len(schedules)
        own = fmean(measure(*pair).mean_turn_time for pair in schedules)
        held_to = fmean(float(row[COLUMNS[name]]) for row in reference)
        print(
            f"| `{name}` | {own:.1f} | {held_to:.1f} | {100 * (own / held_to - 1):+.1f} % | {seconds:.3f} |"
        )


def print_transfer(recipe: str) -> None:
    print(f"| `{recipe}` | Objective, % | Mean turn time | 95th percentile |\n|---|--:|--:|--:|")
    for name, sizes in CHANGES[recipe].items():
        yards = [generate(recipe, FIRST_SEED + n, **sizes) for n in range(TRANSFER_YARDS)]
        results = compare(yards, ["priority", "ppo"], seeds=1)
        rule, ppo = results.row("priority"), results.row("ppo")
        cells = (
            f"{ppo.difference_percent:+.1f} ± {100 * ppo.interval / rule.objective:.1f}",
            f"{rule.mean_turn_time:.1f} → {ppo.mean_turn_time:.1f}",
            f"{rule.p95_turn_time:.0f} → {ppo.p95_turn_time:.0f}",
        )
        print(f"| {name} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    sections = {
        "rules": lambda: print_policies(("fcfs", "greedy", "priority", "ppo"), 20),
        "replan": lambda: print_policies(("replan",), 10),
        "transfer": lambda: [print_transfer(recipe) for recipe in CHANGES],
    }
    for section in sys.argv[1:] or sections:
        sections[section]()
