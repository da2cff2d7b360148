"""`yard train` at its defaults on three seeds, and its speed with one thread and two. About 45 minutes.

    python benchmarks/training.py [seeds | cores] [PROBLEM...]

The runs are kept in runs/default, and replaced. Times are processor time, without imports and compilation.
"""

import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from results import FIRST_SEED

from yard_agents import Settings, train
from yard_bench import compare
from yard_env import generate

ROOT = Path(__file__).resolve().parent.parent
RULES, SEEDS = {"Rail": "sweep", "Port": "priority", "Gate": "priority"}, range(3)
TIMED_STEPS = 400_000


def compile_for(problem: str) -> None:
    with TemporaryDirectory() as folder:
        train(f"YardCrane/{problem}-v0", folder, Settings(steps=1, validation_yards=1))


def timed_run(problem: str, seed: int) -> Path:
    folder, began = ROOT / "runs" / "default" / f"{problem}-{seed}", time.process_time()
    train(f"YardCrane/{problem}-v0", folder, seed=seed, overwrite=True)
    print(f"{problem}, seed {seed}: {time.process_time() - began:.0f} s", flush=True)
    return folder


def seeds(*problems: str) -> None:
    for problem in problems or RULES:
        compile_for(problem)
        runs = [str(timed_run(problem, seed)) for seed in SEEDS]
        policies = {RULES[problem]: RULES[problem], "ppo": "ppo", "three seeds": runs}
        results = compare(problem.lower(), policies | {f"seed {n}": runs[n] for n in SEEDS})
        print(results.to_markdown(), end="\n\n", flush=True)
        if problem == "Gate":  # Its set is too small to tell policies apart that differ by one per cent.
            yards = [generate("gate", FIRST_SEED + n) for n in range(100)]
            print(compare(yards, policies, seeds=1).to_markdown(), end="\n\n", flush=True)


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
