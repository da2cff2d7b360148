"""Tune the sweep rule's weights on generated yards: python benchmarks/tune_sweep.py [STEPS]

Each step draws a new yard, plays it with every weight nudged up or down and then the other way, and moves
towards the better (simultaneous perturbation). The result is the mean of the second half of the steps.
"""

import sys

import numpy as np

from yard_baselines.plain.sweep.workspace import Weights
from yard_baselines.rules.sweep.policy import sweep
from yard_env import BatchedYardEnv

FAMILIES = [  # How often, the recipe, and its sizes.
    (8, "large", {}),
    (2, "drmg", {}),
    (2, "two-block", {}),
    (5, "buffer", {}),
    (4, "quay", {}),
    (2, "terminal", {}),
    (1, "small", {}),
    (1, "large", {"cranes": 4}),
    (0.5, "large", {"cranes": 6, "bays": 90, "clearance": 1}),
    (1, "large", {"sub_tours": 40}),
    (1, "large", {"surplus": 0.6, "mixed": 0.3}),
    (1, "large", {"cranes": 3, "lookahead": 2, "buffer_capacity": 5}),
    (0.5, "large", {"bays": 200, "containers": 2500, "types": 10, "sub_tours": 25}),
]
NUDGE, RATE = 0.5, 0.02  # Both in the logarithm of a weight.


def tune(steps: int) -> Weights:
    rng = np.random.default_rng(0)
    families = [BatchedYardEnv(1, name, **sizes) for _, name, sizes in FAMILIES]
    shares = np.array([share for share, _, _ in FAMILIES])
    logs, visited = np.log(Weights()), []
    for _ in range(steps):
        family = families[rng.choice(len(families), p=shares / shares.sum())]
        start = family.simulation(rng.integers(1_000, 10**6))
        nudge = rng.choice([-NUDGE, NUDGE], len(logs))
        up, down = (sweep(start, Weights(*np.exp(logs + sign * nudge)))[0] for sign in (1, -1))
        logs = logs - RATE * nudge * np.clip(100 * np.log(up / down), -2, 2)
        visited.append(logs)
    return Weights(*np.exp(np.mean(visited[steps // 2 :], axis=0)).round(2).tolist())


if __name__ == "__main__":
    print(tune(int(sys.argv[1]) if len(sys.argv) > 1 else 40_000))
