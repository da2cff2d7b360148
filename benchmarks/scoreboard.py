"""Makes our own entries in scoreboard/, and then the tables of docs/results/scoreboard.md.

Name sets or methods, such as `gate priority replan`, to make only theirs. An entry that exists is kept
unless --force is given. Stopped work resumes from runs/scoreboard, which also keeps the trained models;
delete those to train anew.
"""

import argparse
import os
import platform
import subprocess
import sys
from pathlib import Path

from yard_baselines.coverage import policies_for
from yard_bench import Entry, compare, load_set
from yard_bench.comparison.entry import TRAINING_RUNS
from yard_env import YardError
from yard_env.base.files import atomic_path

ROOT = Path(__file__).resolve().parent.parent
ENTRIES, RUNS = Path("scoreboard"), Path("runs", "scoreboard")
PROBLEMS = {"rail": "Rail", "drmg": "DRMG", "port": "Port", "gate": "Gate", "retrieval": "Retrieval"}
STEPS = {"shortlist": 100_000, "options": 5_000_000}

RULE, TUNED = "A rule, not trained.", "A rule, tuned on generated yards."
PLANNER = "A planner at its default effort."
BUILT_IN = {
    "fcfs": RULE,
    "greedy": RULE,
    "sweep": TUNED,
    "priority": TUNED,
    "sa": PLANNER,
    "ga": PLANNER,
    "search": PLANNER,
    "replan": PLANNER,
    "ppo": "One pass of the one shipped set of weights, made as docs/reference/dispatchers.md says.",
    "ppo-search": "A search at its default effort, led by the weights of ppo.",
}
LEARNERS = {
    "sb3-ppo": ("shortlist", "stable-baselines3's PPO at its defaults"),
    "yard-train": ("options", "yard train at its defaults"),
}


def methods_for(name: str) -> list[str]:
    """Those that apply to a set. Of our two best rules, and of our two best planners, one is enough."""
    known = set(policies_for(load_set(name)[0].instance))
    if "sweep" in known:
        known.remove("priority")
    if "search" in known:
        known.remove("replan")
    learners = [method for method in LEARNERS if (name, method) != ("retrieval", "sb3-ppo")]
    return [method for method in BUILT_IN if method in known] + learners


def trained(name: str, track: str, seed: int) -> Path:
    """A model's file or a dispatcher's folder, which is trained unless that has been done."""
    import gymnasium as gym
    import torch
    from stable_baselines3 import PPO

    from yard_agents import Settings, train

    env_id, path = f"YardCrane/{PROBLEMS[name]}{track.title()}-v0", RUNS / name / f"{track}-{seed}"
    print(f"{path}: {env_id}, {STEPS[track]:,} steps", file=sys.stderr)
    if track == "options":
        train(env_id, path, Settings(steps=STEPS[track]), seed=seed, resume=True)
    elif not (path := path.with_suffix(".zip")).exists():
        torch.set_num_threads(1)
        model = PPO("MlpPolicy", gym.make(env_id), seed=seed).learn(STEPS[track])
        with atomic_path(path) as scratch:
            model.save(scratch)
    return path


def make(name: str, method: str, path: Path, machine: str) -> None:
    if method in LEARNERS:
        track, learner = LEARNERS[method]
        policy = [trained(name, track, seed) for seed in range(TRAINING_RUNS)]
        budget, code = f"{learner}, {STEPS[track]:,} steps a run.", "benchmarks/scoreboard.py"
    else:
        track, policy, budget = "open", method, BUILT_IN[method]
        code = "agents/yard_agents" if method.startswith("ppo") else "baselines/yard_baselines"
    entry = Entry(track=track, budget=f"{budget} Timed on {machine}.", code=code)
    journal = RUNS / name / f"{method}.partial"
    try:
        results = compare(name, {method: policy}, entry=entry, journal=journal, progress=True)
    except YardError:
        journal.unlink(missing_ok=True)  # It would repeat a failure after its cause has been mended.
        raise
    results.save(path, overwrite=True)
    journal.unlink()
    print(f"{path}: {results.summary[0].objective:,.1f}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    known = [*PROBLEMS, *BUILT_IN, *LEARNERS]
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(known))
    parser.add_argument("--force", action="store_true", help="replace entries that exist")
    parser.add_argument("--machine", default=f"one {platform.machine()} core", help="for the budgets")
    options = parser.parse_args()
    if unknown := set(options.names).difference(known):
        parser.error(f"{min(unknown)}: is no set or method; use {', '.join(known)}")
    os.chdir(ROOT)  # An entry names its training runs, and these paths are the same on every machine.
    sets, methods = set(options.names) & set(PROBLEMS), set(options.names) - set(PROBLEMS)
    failed = False
    for name in (name for name in PROBLEMS if name in sets or not sets):
        for method in (method for method in methods_for(name) if method in methods or not methods):
            path = ENTRIES / name / f"{method}.json"
            try:
                if options.force or not path.exists():
                    make(name, method, path, options.machine)
            except YardError as error:  # Hours of other entries need not wait for this one.
                print(f"{path}: {error}", file=sys.stderr)
                failed = True
    sys.exit(subprocess.call([sys.executable, "benchmarks/scoreboard_page.py"]) or int(failed))


if __name__ == "__main__":
    main()
