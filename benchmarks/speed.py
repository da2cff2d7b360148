"""Step rates beside CartPole's, what threads and rewards change, and the cost of a yard ten times the size.

    python benchmarks/speed.py [rates] [arguments] [growth]

Actions are legal and random. They are drawn in a first pass, so the timed pass holds only the environment:
its steps, observations, masks and resets to fresh yards.
"""

import statistics
import sys
import time
import tracemalloc
from collections.abc import Callable

import gymnasium as gym
import numpy as np

import yard_env  # noqa: F401 - registers the ids

COPIES, ROUNDS = 256, 7
TENFOLD = {"containers": (4500, 5500)}
LARGER = {
    "Rail-v0": {
        "in the same 45 bays": TENFOLD,
        "in 200 bays, as the tenfold set": TENFOLD | {"bays": 200, "sub_tours": 50, "types": 10},
        "with ten times the bays, types and sub-tours": TENFOLD
        | {"bays": 450, "sub_tours": 100, "types": 50},
    },
    "Port-v0": {
        "in ten times the bays": {"containers": 3600, "bays": 360},
        "with ten times the bays, types and sub-tours": {
            "containers": 3600,
            "bays": 360,
            "sub_tours": 320,
            "types": 240,
        },
    },
    "Gate-v0": {
        "in a day ten times as long": {"calls": 6000, "day": 140_000},
        "in the same day": {"calls": 6000},
    },
}
ARGUMENTS = {
    "Two threads": {"threads": 2},
    "Weights as the reward": {"reward": {"makespan": 1, "driving": 0.5}},
    "A function as the reward": {"reward": lambda changes: -changes["makespan"] - 0.5 * changes["driving"]},
}

Run = Callable[[], int]
"""Does some work, and returns how many steps or episodes that was."""


def draw(masks: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """A legal action for each mask, all equally likely."""
    return (masks * (1 + rng.random(masks.shape))).argmax(axis=-1)


def single(env_id: str, steps: int = 10_000) -> Run:
    env, rng, actions = gym.make(env_id), np.random.default_rng(0), []
    _, info = env.reset(seed=0)
    for _ in range(steps):
        actions.append(int(draw(info["action_mask"], rng) if info else rng.integers(2)))
        _, _, ended, truncated, info = env.step(actions[-1])
        if ended or truncated:
            _, info = env.reset()

    def run() -> int:
        env.reset(seed=0)
        for action in actions:
            _, _, ended, truncated, _ = env.step(action)
            if ended or truncated:
                env.reset()
        return steps

    return run


def batched(env_id: str, steps: int, verb: str | None = None, **arguments: object) -> Run:
    envs = gym.make_vec(env_id, COPIES, vectorization_mode="vector_entry_point", **arguments)
    rng, actions = np.random.default_rng(0), []
    _, info = envs.reset(seed=0)
    verbs = np.array([envs.shape.describe(action)[0] for action in range(envs.single_action_space.n)])
    for _ in range(steps):
        actions.append(draw(info["action_mask"] * (1 + 2 * (verbs == verb)), rng))
        info = envs.step(actions[-1])[4]

    def run() -> int:
        envs.reset(seed=0)
        for action in actions:
            envs.step(action)
        return steps * COPIES

    return run


def episodes(name: str, count: int, **sizes: object) -> Run:
    """Whole episodes, in which each order is the first that is legal: `work`, whenever that is."""

    def run() -> int:
        env = gym.make(f"YardCrane/{name}", **sizes)  # Made here, so that its memory counts.
        for seed in range(count):
            (_, info), ended = env.reset(seed=seed), False
            while not ended:
                _, _, ended, _, info = env.step(info["action_mask"].argmax())
        return count

    return run


def rate(run: Run, clock: Callable[[], float] = time.process_time) -> float:
    began = clock()
    return run() / (clock() - began)


def peak_bytes(run: Run) -> int:
    tracemalloc.start()
    run()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def print_rates() -> None:
    runs = {"CartPole-v1 through `gym.make`": single("CartPole-v1")}
    for name, steps, verb in (("Rail-v0", 300, "work"), ("Port-v0", 400, "lift")):
        env_id = f"YardCrane/{name}"
        runs[f"{name} through `gym.make`"] = single(env_id)
        runs[f"{name}, {COPIES} batched"] = batched(env_id, 1000)
        runs[f"{name}, {COPIES} batched, `{verb}` orders only"] = batched(env_id, steps, verb)
    for name, steps in (("Gate-v0", 2500), ("PortOptions-v0", 200), ("GateOptions-v0", 200)):
        runs[f"{name} through `gym.make`"] = single(f"YardCrane/{name}")
        runs[f"{name}, {COPIES} batched"] = batched(f"YardCrane/{name}", steps)
    rates = np.array([[rate(run) for run in runs.values()] for _ in range(ROUNDS)])
    print("| Environment | Steps a second | Against CartPole |\n|---|--:|--:|")
    for name, own, ratio in zip(runs, np.median(rates, 0), np.median(rates / rates[:, :1], 0), strict=True):
        print(f"| {name} | {round(own, -3):,.0f} | {ratio:.1f} × |")


def print_arguments() -> None:
    """The time is that of the wall clock, so the machine must be quiet."""
    print(f"\n| Rate of {COPIES} batched, against the defaults | {' | '.join(ARGUMENTS)} |")
    print("|---|" + "--:|" * len(ARGUMENTS))
    for name, steps in (("Rail-v0", 1000), ("Port-v0", 400), ("PortOptions-v0", 100)):
        runs = [batched(f"YardCrane/{name}", steps, **each) for each in ({}, *ARGUMENTS.values())]
        rates = np.array([[rate(run, time.perf_counter) for run in runs] for _ in range(ROUNDS)])
        print(
            f"| {name} | {' | '.join(f'{ratio:.2f} ×' for ratio in np.median(rates / rates[:, :1], 0)[1:])} |"
        )


def print_growth() -> None:
    print("\n| Ten times the containers or calls | Time an episode | Memory |\n|---|--:|--:|")
    for name, ways in LARGER.items():
        for way, sizes in ways.items():
            usual, larger = episodes(name, 100), episodes(name, 10, **sizes)
            slower = statistics.median(rate(usual) / rate(larger) for _ in range(ROUNDS))
            heavier = peak_bytes(episodes(name, 1, **sizes)) / peak_bytes(episodes(name, 1))
            print(f"| {name}, {way} | {slower:.1f} × | {heavier:.1f} × |")


if __name__ == "__main__":
    sections = {"rates": print_rates, "arguments": print_arguments, "growth": print_growth}
    for section in sys.argv[1:] or sections:
        sections[section]()
