"""Tunes the weights of `priority` by the cross-entropy method, and rewrites them in the clone. One core.

    python benchmarks/tune_priority.py [--rounds N] [PROBLEM...]

Each round draws new yards, with seeds under a million. The search begins at the weights that are stored.
"""

import argparse
import json

import numpy as np

from yard_baselines.general.rule import Rule, finish
from yard_baselines.general.weights import TUNED
from yard_env import BatchedYardEnv
from yard_env.sim.options import ORDER_FEATURES

DELAY = {"probability": 0.1, "ticks": 30}
WITH_QUAY_CRANES = [{}] * 9 + [{"cranes": 6}, {"delay": DELAY}, {"lookahead": 1}]
FAMILIES = {
    "plain": [(name, {}) for name in ("rail", "drmg", "buffer", "quay", "two-block", "terminal")],
    "stacks": [("stacks", {})] * 9
    + [("stacks", {"cranes": 3}), ("stacks", {"delay": DELAY}), ("stacks", {"quay": {}})],
    "ship": [("ship", sizes) for sizes in WITH_QUAY_CRANES],
    "port": [("port", sizes) for sizes in WITH_QUAY_CRANES],
}
TRIES, ELITE, YARDS = 64, 16, 48
DRIVE = ORDER_FEATURES.names.index("drive")
"""Its weight stays 1, which sets the scale of the others."""


def tune(problem: str, weights: dict[str, float], rounds: int) -> dict[str, float]:
    rng = np.random.default_rng(0)
    families = [BatchedYardEnv(1, recipe, **sizes) for recipe, sizes in FAMILIES[problem]]
    mean = Rule.of(weights).weights.astype(float)
    ranks = np.log(ELITE + 0.5) - np.log(np.arange(1, ELITE + 1))
    for done in range(rounds):
        starts = [families[n % len(families)].simulation(rng.integers(10**6)) for n in range(YARDS)]
        spread = (0.02 + 0.1 * abs(mean)) * (1.25 - done / rounds)
        steps = rng.normal(size=(TRIES // 2, len(mean))) * spread * (np.arange(len(mean)) != DRIVE)
        tries = mean + np.concatenate([steps, -steps])
        costs = np.array(
            [[finish(start, Rule(each.astype(np.float32)))[0] for start in starts] for each in tries]
        )
        best = np.argsort((costs / costs.mean(axis=0)).mean(axis=1))[:ELITE]
        mean = np.average(tries[best], axis=0, weights=ranks)
        if done % 10 == 0:
            print(f"{problem}, round {done}: {costs.mean():.0f}", flush=True)
    return dict(zip(ORDER_FEATURES.names, mean.round(3).tolist(), strict=True))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("problems", nargs="*", default=list(FAMILIES))
    parser.add_argument("--rounds", type=int, default=100)
    arguments = parser.parse_args()
    for name in arguments.problems:
        tuned = tune(name, json.loads(TUNED.read_text())[name], arguments.rounds)
        TUNED.write_text(json.dumps(json.loads(TUNED.read_text()) | {name: tuned}, indent=2) + "\n")
