"""Lesson 7 on three seeds: is it under `priority` on the `port` set after five minutes of one core?

    python benchmarks/lesson.py

It takes about a quarter of an hour, and exits with 1 if a seed misses. Times are processor time, without
imports and compilation.
"""

import contextlib
import io
import runpy
import sys
import time
from pathlib import Path

from yard_bench import OptionsPolicy, compare

LESSON = Path(__file__).resolve().parent.parent / "examples" / "07_port_dispatcher.py"
SEEDS, MOST_SECONDS = range(3), 300


def main() -> bool:
    """Whether every seed meets the target."""
    train, policies, seconds = runpy.run_path(str(LESSON))["train"], {}, {}
    train(updates=1)
    for seed in SEEDS:
        name, began = f"seed {seed}", time.process_time()
        with contextlib.redirect_stdout(io.StringIO()):
            policies[name] = OptionsPolicy(train(seed=seed))
        seconds[name] = time.process_time() - began
        print(f"{name}: trained for {seconds[name]:.0f} s", flush=True)
    results = compare("port", {"priority": "priority"} | policies)
    print(results.to_markdown())
    rule = results.row("priority").makespan
    return all(results.row(name).makespan < rule and seconds[name] <= MOST_SECONDS for name in policies)


if __name__ == "__main__":
    sys.exit(0 if main() else "A seed has missed the target.")
