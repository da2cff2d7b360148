"""Two million random steps on random yards of every kind, with every schedule passed through the checker."""

import math
import sys
import time
from pathlib import Path

import numpy as np

from yard_env import RECIPES, Instance, YardEnv, generate, measure

sys.path.append(str(Path(__file__).parent.parent / "tests"))
from yards import random_gate, random_motion, random_port, random_yard

STEPS = 2_000_000


def yard_for(seed: int) -> Instance:
    """Small yards with odd rules of every kind, and every tenth a recipe's. A third have delays."""
    delay = {"probability": 0.2, "ticks": 1 + seed % 20} if seed % 3 == 0 else None
    if seed % 10 == 0:
        return generate(list(RECIPES)[seed // 10 % len(RECIPES)], seed, delay=delay)
    if seed % 7 == 1:
        return random_motion(seed)
    if seed % 4 == 2:
        return random_gate(seed, delay=delay, calls=1 + seed % 30)
    return (random_port if seed % 2 else random_yard)(seed, delay=delay, containers=1 + seed % 60)


def play(seed: int) -> int:
    """Play one episode, with a tenth of the actions drawn without the mask. Returns its steps."""
    env, rng, total, steps = YardEnv(instance=yard_for(seed)), np.random.default_rng(seed), 0.0, 0
    _, info = env.reset(seed=seed)
    while not env.done:
        mask = info["action_mask"]
        actions = np.flatnonzero(mask) if rng.random() < 0.9 else np.arange(len(mask))
        _, reward, _, _, info = env.step(actions[rng.integers(len(actions))])
        total, steps = total + reward, steps + 1
    if not math.isclose(-total, measure(env.instance, env.schedule()).objective):
        raise SystemExit(f"seed {seed}: the rewards do not sum to minus the objective")
    return steps


if __name__ == "__main__":
    began, steps, episodes = time.process_time(), 0, 0
    while steps < STEPS:
        steps, episodes = steps + play(episodes), episodes + 1
    print(f"{steps:,} steps in {episodes:,} episodes, all valid, in {time.process_time() - began:.0f} s")
