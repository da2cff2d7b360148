"""`yard train` at its defaults on three seeds, and its speed with one thread and two. About 25 minutes.

    python benchmarks/training.py [seeds | cores] [PROBLEM...]

The runs are kept in runs/default, and replaced. Times are processor time, without imports and compilation.
"""

import csv
import sys
import time
from pathlib import Path
from statistics import fmean
from tempfile import TemporaryDirectory

from yard_agents import Dispatcher, Settings, train
from yard_bench import compare, solve
from yard_env import Instance

ROOT = Path(__file__).resolve().parent.parent
CASES = ROOT / "tests" / "cases" / "large-port"
RULES, SEEDS = {"Port": "priority", "Rail": "sweep"}, range(3)
TIMED_STEPS = 400_000


def compile_for(problem: str) -> None:
    with TemporaryDirectory() as folder:
        train(f"YardCrane/{problem}-v0", folder, Settings(steps=1, validation_yards=1))


def passes_rule_column(folder: Path) -> bool:
    """Whether a run's weights so far are under that column of the `port` cases. The run is not told."""
    with (CASES / "reference.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["name"].startswith("port")]
    own = (solve(Instance.load(CASES / f"{row['name']}.json"), Dispatcher(folder)).makespan for row in rows)
    return fmean(own) < fmean(int(row["rule"]) for row in rows)


def timed_run(problem: str, seed: int) -> Path:
    folder, began, passed = ROOT / "runs" / "default" / f"{problem}-{seed}", time.process_time(), {}

    def note(progress) -> None:
        if progress.curve[-1].steps == progress.steps:
            seconds = f"{time.process_time() - began:.0f} s"
            if progress.best.against_greedy < 0:
                passed.setdefault("greedy", seconds)
            if problem == "Port" and "rule" not in passed and passes_rule_column(folder):
                passed["rule"] = seconds

    end = train(f"YardCrane/{problem}-v0", folder, seed=seed, overwrite=True, report=note)
    seconds = time.process_time() - began
    cells = (passed.get("greedy", "never"), passed.get("rule", "never" * (problem == "Port")))
    print(f"| {problem} | {seed} | {' | '.join(cells)} | {seconds:.0f} s | {end.steps / seconds:,.0f} |")
    return folder


def seeds(*problems: str) -> None:
    for problem in problems or RULES:
        compile_for(problem)
        print("| Problem | Seed | Under `greedy` | Under column `rule` | Whole run | Steps a second |")
        runs = [str(timed_run(problem, seed)) for seed in SEEDS]
        policies = {RULES[problem]: RULES[problem], "ppo": "ppo", "three seeds": runs}
        results = compare(problem.lower(), policies | {f"seed {n}": runs[n] for n in SEEDS})
        print(results.to_markdown(), end="\n\n", flush=True)


def steps_a_second(problem: str, threads: int) -> float:
    """By the clock on the wall, with validations as frequent as in a whole run on a port."""
    with TemporaryDirectory() as folder:
        settings = Settings(steps=TIMED_STEPS, validations=2)
        end = train(f"YardCrane/{problem}-v0", folder, settings, threads=threads)
    return (end.steps - end.curve[0].steps) / (end.seconds - end.curve[0].seconds)


def cores(*problems: str) -> None:
    """This needs two idle cores. One thread and two take turns, and the best of three runs counts."""
    print("| Steps a second | One thread | Two | Ratio |\n|---|--:|--:|--:|")
    for problem in problems or RULES:
        compile_for(problem)
        rates = [[steps_a_second(problem, threads) for threads in (1, 2)] for _ in range(3)]
        one, two = map(max, zip(*rates, strict=True))
        print(f"| `{problem}-v0` | {one:,.0f} | {two:,.0f} | {two / one:.2f} |", flush=True)


if __name__ == "__main__":
    section, *arguments = sys.argv[1:] or [""]
    for each in (seeds, cores):
        if section in ("", each.__name__):
            each(*arguments)
