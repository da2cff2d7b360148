"""The policies for road trucks beside the reference figures, and a stock learner on the Shortlist id.

    python benchmarks/gate.py [rules] [replan] [learner]

The six yards are those of tests/cases/gate. Times are processor time, and include checking the schedule.
"""

import csv
import sys
import time
from pathlib import Path
from statistics import fmean

import gymnasium as gym

from yard_bench import load_policy, load_set
from yard_env import Instance, YardEnv, measure

CASES = Path(__file__).resolve().parent.parent / "tests" / "cases" / "gate"
COLUMNS = {"fcfs": "fcfs", "greedy": "greedy", "priority": "rule", "ppo": "rule", "replan": "rule"}
"""The reference figure that each policy is held to."""
STEPS, SEEDS = 100_000, (0, 1, 2)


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


def print_learner() -> None:
    import torch
    from stable_baselines3 import PPO

    torch.set_num_threads(1)
    yards, greedy = [case.instance for case in load_set("gate")], load_policy("greedy")
    base = fmean(measure(yard, greedy.solve(yard)).mean_turn_time for yard in yards)
    print("| PPO on the `gate` set | Mean turn time | Against `greedy` |\n|---|--:|--:|")
    for seed in SEEDS:
        model = PPO("MlpPolicy", gym.make("YardCrane/GateShortlist-v0"), seed=seed).learn(STEPS)
        turns = []
        for yard in yards:
            env = YardEnv(instance=yard, shortlist=True)
            observation, _ = env.reset(seed=0)
            while not env.done:
                observation = env.step(model.predict(observation, deterministic=True)[0])[0]
            turns.append(measure(yard, env.schedule()).mean_turn_time)
        print(f"| Seed {seed} | {fmean(turns):.1f} | {100 * (fmean(turns) / base - 1):+.1f} % |", flush=True)


if __name__ == "__main__":
    sections = {
        "rules": lambda: print_policies(("fcfs", "greedy", "priority", "ppo"), 20),
        "replan": lambda: print_policies(("replan",), 10),
        "learner": print_learner,
    }
    for section in sys.argv[1:] or sections:
        sections[section]()
