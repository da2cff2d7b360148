"""How long a newcomer waits: each task runs in a new process, with an empty cache of compiled code.

    python benchmarks/first_use.py [step] [compare] [lesson] [demo] [--beside CHECKOUT] [--warm]

With `--beside`, another checkout runs each task too, and the last column compares the two. With `--warm`,
each task runs a second time, on the cache that it has filled. Use a machine that is otherwise idle.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
FIRST_STEP = """
import gymnasium as gym
env = gym.make("yard_env:YardCrane/RailShortlist-v0")
env.reset(seed=0)
env.step(0)
"""
YARD = ["-m", "yard_bench"]
TASKS = {
    "step": ["-c", FIRST_STEP],
    "compare": [*YARD, "compare", "port", "rail", "drmg", "--policies", "greedy,priority,sweep,ppo"],
    "lesson": ["{checkout}/examples/01_train_and_compare.py"],
    "demo": [*YARD, "demo"],
}


def seconds_of(task: str, checkout: Path, runs: int) -> list[float]:
    """The time of each run in a row. It has none if the task fails, as `demo` does in an old checkout."""
    command = [sys.executable, *(word.format(checkout=checkout) for word in TASKS[task])]
    sources = os.pathsep.join(str(checkout / folder) for folder in ("", "baselines", "agents"))
    seconds = []
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as cache:
        for _ in range(runs):
            with tempfile.TemporaryDirectory() as folder:
                variables = os.environ | {"PYTHONPATH": sources, "NUMBA_CACHE_DIR": cache}
                began = time.perf_counter()
                ended = subprocess.run(command, cwd=folder, env=variables, capture_output=True, text=True)
                seconds.append(time.perf_counter() - began)
            if ended.returncode:
                print(f"{task} failed in {checkout}: {ended.stderr.strip()[-200:]}", file=sys.stderr)
                return []
    return seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("tasks", nargs="*", metavar="TASK")
    parser.add_argument("--beside", type=Path, metavar="CHECKOUT")
    parser.add_argument("--warm", action="store_true")
    arguments = parser.parse_args()
    if unknown := set(arguments.tasks) - set(TASKS):
        parser.error(f"there is no task {min(unknown)}; choose from {', '.join(TASKS)}")
    if arguments.beside and not (arguments.beside / "yard_env").is_dir():
        parser.error(f"--beside: {arguments.beside} has no folder yard_env; give the top of a checkout")

    runs = 2 if arguments.warm else 1
    for task in arguments.tasks or TASKS:
        here = seconds_of(task, ROOT, runs)
        there = seconds_of(task, arguments.beside.resolve(), runs) if arguments.beside else []
        for run, seconds in enumerate(here):
            beside = f"  beside {there[run]:6.1f} s  {seconds / there[run]:4.0%}" if there else ""
            print(f"{task:8}{('empty', 'full')[run]:>6} cache {seconds:6.1f} s{beside}", flush=True)


if __name__ == "__main__":
    main()
