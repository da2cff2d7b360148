"""How often a policy is far worse than `greedy` on ports that are nothing like the usual ones.

    python benchmarks/odd_ports.py [--yards N] [POLICY...]

The ports are small, and their times, stacks, ranges and look-ahead take extreme values. fine_tune.py
trains on others of the kind, from other seeds than the survey's.
"""

import argparse
import random
from collections import defaultdict
from contextlib import suppress

import numpy as np

from yard_bench import load_policy
from yard_env import InputError, Instance, measure

FIRST_SEED, MUCH_WORSE = 10**9, 1.15


def odd_port(seed: int) -> Instance:
    rng = random.Random(seed)
    while True:
        with suppress(InputError):  # Some container is out of reach, or the cranes start too close.
            return Instance.from_dict({"name": f"odd-{seed}"} | _fields(rng))


def _between(rng: random.Random, least: int, most: int) -> int:
    """Each doubling is as likely as any other."""
    return round(least * (most / least) ** rng.random())


def _fields(rng: random.Random) -> dict:
    bays, is_drmg = _between(rng, 1, 80), rng.random() < 0.25
    starts = sorted(rng.choices(range(1, bays + 1), k=2 if is_drmg else rng.choice([1, 2, 2, 3, 5])))
    ranges = [rng.choice([None, None, (rng.randint(1, start), rng.randint(start, bays))]) for start in starts]
    is_stacked, quay_cranes = rng.choice([(True, 0), (True, 1), (True, 2), (True, 3), (False, 1), (False, 3)])
    types = [f"T{n}" for n in range(_between(rng, 1, 14))]
    plan = [
        {
            "type": rng.choice(types),
            "count": rng.choice([1, 1, 2, 3, 6]),
            "quay_crane": rng.randint(1, quay_cranes or 1),
        }
        for _ in range(_between(rng, 2, 24))
    ]
    containers = [tour["type"] for tour in plan for _ in range(tour["count"])]
    containers += rng.choices([*types, "other", "other"], k=rng.choice([0, 4, 16]))
    filled = rng.sample(range(1, bays + 1), rng.randint(1, min(bays, 8)))
    placed = [(rng.choice(filled), name) for name in rng.sample(containers, len(containers))]
    fields = {
        "bays": bays,
        "handling_time": _between(rng, 1, 100),
        "system": "drmg" if is_drmg else "rail",
        "clearance": rng.choice([0, 0, 1, 3]),
        "lookahead": rng.choice([0, 0, 0, 1, 5000]),
        "buffer_capacity": rng.choice([None, None, 0, 2]),
        "delay": rng.choice([None, None, None, {"probability": 0.2, "ticks": rng.choice([1, 30])}]),
        "cranes": [{"start": start, "range": span} for start, span in zip(starts, ranges, strict=True)],
        "load_plan": plan,
    }
    if quay_cranes:
        times = {"cycle_time": rng.choice([0, 1, 10, 31]), "trip_time": rng.choice([0, 3, 30])}
        fields["quay_cranes"] = [times | {"trucks": rng.choice([None, 1, 2, 5])} for _ in range(quay_cranes)]
    if is_stacked:
        return fields | _stacks(rng, placed)
    return fields | {"stock": [{"bay": bay, "type": name, "count": 1} for bay, name in placed]}


def _stacks(rng: random.Random, placed: list[tuple[int, str]]) -> dict:
    """As few rows as the fullest bay needs, or a few more."""
    tiers, fullest = rng.randint(2, 9), np.bincount([bay for bay, _ in placed]).max()
    rows = max(1 - (1 - int(fullest)) // tiers, 2) + rng.choice([0, 0, 1, 3])
    stacks = defaultdict(list)
    for bay, name in placed:
        row = rng.choice([row for row in range(1, rows + 1) if len(stacks[bay, row]) < tiers])
        stacks[bay, row].append(name)
    return {
        "stacking": {
            "rows": rows,
            "tiers": tiers,
            "rehandle_time": rng.choice([1, 100, _between(rng, 1, 100), _between(rng, 1, 100)]),
        },
        "stacks": [{"bay": bay, "row": row, "containers": names} for (bay, row), names in stacks.items()],
    }


def objectives(name: str, yards: list[Instance]) -> np.ndarray:
    policy = load_policy(name)
    return np.array([measure(yard, policy.solve(yard)).objective for yard in yards])


def survey(policies: list[str], yards: int) -> None:
    ports = [odd_port(FIRST_SEED + n) for n in range(yards)]
    greedy = objectives("greedy", ports)
    print("| Against `greedy` | Mean | Over 15 % worse | Over 15 % better | Worst |\n|---|--:|--:|--:|--:|")
    for name in policies:
        ratios = objectives(name, ports) / greedy
        shares = f"{np.mean(ratios > MUCH_WORSE):.1%} | {np.mean(ratios < 1 / MUCH_WORSE):.1%}"
        print(
            f"| `{name}` | {ratios.mean() - 1:+.1%} | {shares} | {ratios.max() - 1:+.0%} |".replace("%", " %")
        )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("policies", nargs="*", default=["priority", "ppo"])
    parser.add_argument("--yards", type=int, default=4000)
    arguments = parser.parse_args()
    survey(arguments.policies, arguments.yards)
