"""Tunes the weights of `priority` by the cross-entropy method, and rewrites them in the clone. One core.

    python benchmarks/tune_priority.py [--rounds N] [--yards N] [PROBLEM...]

Each round draws new yards, with seeds under a million. The search begins at the weights that are stored.
"""

import argparse
import json

import numpy as np

from yard_baselines.general.rule import Rule, finish
from yard_baselines.general.weights import TUNED
from yard_env import BatchedYardEnv

DELAY = {"probability": 0.1, "ticks": 30}
WITH_QUAY_CRANES = [{}] * 9 + [{"cranes": 6}, {"delay": DELAY}, {"lookahead": 1}]
WITH_A_GATE = [{}] * 8 + [{"notice": 10}, {"window": 200}, {"delay": DELAY}]
FAMILIES = {
    "plain": [(name, {}) for name in ("rail", "drmg", "buffer", "quay", "two-block", "terminal")],
    "stacks": [("stacks", {})] * 9
    + [("stacks", {"cranes": 3}), ("stacks", {"delay": DELAY}), ("stacks", {"quay": {}})],
    "ship": [("ship", sizes) for sizes in WITH_QUAY_CRANES],
    "port": [("port", sizes) for sizes in WITH_QUAY_CRANES],
    "gate": [
        ("gate", sizes) for sizes in (*WITH_A_GATE, {"cranes": 4, "bays": 40, "calls": 1100, "stored": 625})
    ],
    "port-gate": [("port-gate", sizes) for sizes in (*WITH_A_GATE, {"lookahead": 1})],
}
STOPS = [{"stop_time": 11}] * 5 + [{"stop_time": 4}, {"stop_time": 11, "bay_time": 2, "row_time": 1}]
FAMILIES |= {
    f"{problem} with stops": [
        (recipe, sizes | {"motion": STOPS[n % len(STOPS)]}) for n, (recipe, sizes) in enumerate(families)
    ]
    for problem, families in FAMILIES.items()
}
FAMILIES["rows"] = [("retrieval", {"bays": 1, "upside_down": 0.5})]
TRIES, ELITE = 64, 16
FIXED = ("drive", "carry", "weight", "neglects")
"""The first two set the scale of the others. The last two matter only on odd yards."""


def tune(problem: str, weights: dict[str, float], rounds: int, yards: int) -> dict[str, float]:
    rng = np.random.default_rng(0)
    families = [BatchedYardEnv(1, recipe, **sizes) for recipe, sizes in FAMILIES[problem]]
    mean, is_tuned = np.array(list(weights.values()), float), ~np.isin(list(weights), FIXED)
    stored = json.loads(TUNED.read_text())
    others = stored[
        "stacks" if problem == "rows" else "rows"
    ]  # A rule needs weights for orders and for rows.
    ranks = np.log(ELITE + 0.5) - np.log(np.arange(1, ELITE + 1))
    for done in range(rounds):
        starts = [families[n % len(families)].simulation(rng.integers(10**6)) for n in range(yards)]
        spread = (0.02 + 0.1 * abs(mean)) * (1.25 - done / rounds)
        steps = rng.normal(size=(TRIES // 2, len(mean))) * spread * is_tuned
        tries = mean + np.concatenate([steps, -steps])
        rules = [Rule.of(others | dict(zip(weights, each, strict=True))) for each in tries]
        costs = np.array([[finish(start, rule)[0] for start in starts] for rule in rules])
        best = np.argsort((costs / costs.mean(axis=0)).mean(axis=1))[:ELITE]
        mean = np.average(tries[best], axis=0, weights=ranks)
        if done % 10 == 0:
            print(f"{problem}, round {done}: {costs.mean():.0f}", flush=True)
    return dict(zip(weights, mean.round(3).tolist(), strict=True))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("problems", nargs="*", default=list(FAMILIES))
    parser.add_argument("--rounds", type=int, default=100)
    parser.add_argument("--yards", type=int, default=48, help="in each round")
    arguments = parser.parse_args()
    for name in arguments.problems:
        tuned = tune(name, json.loads(TUNED.read_text())[name], arguments.rounds, arguments.yards)
        TUNED.write_text(json.dumps(json.loads(TUNED.read_text()) | {name: tuned}, indent=2) + "\n")
