"""Step rates beside CartPole's in the same run, and the cost of a yard ten times the size. One core.

Actions are legal and random. They are drawn in a first pass, so the timed pass holds only the environment:
its steps, observations, masks and resets to fresh yards.
"""

import statistics
import time
import tracemalloc
from collections.abc import Callable

import gymnasium as gym
import numpy as np

import yard_env

RAIL, COPIES, ROUNDS = "YardCrane/Rail-v0", 256, 7
TENFOLD = {"containers": (4500, 5500)}
LARGER = {
    "in the same 45 bays": TENFOLD,
    "in 200 bays, as the tenfold set": TENFOLD | {"bays": 200, "sub_tours": 50, "types": 10},
    "with ten times the bays, types and sub-tours": TENFOLD | {"bays": 450, "sub_tours": 100, "types": 50},
}

Run = Callable[[], int]
"""Does some work, and returns how many steps or episodes that was."""


def draw(masks: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """A legal action for each mask, all equally likely."""
    return (masks * (1 + rng.random(masks.shape))).argmax(axis=-1)


def single(env_id: str, steps: int, **sizes: object) -> Run:
    env, rng, actions = gym.make(env_id, **sizes), np.random.default_rng(0), []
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


def batched(steps: int, verbs: int = 3) -> Run:
    envs = gym.make_vec(RAIL, COPIES, vectorization_mode="vector_entry_point")
    rng, actions = np.random.default_rng(0), []
    _, info = envs.reset(seed=0)
    for _ in range(steps):
        masks = info["action_mask"]
        actions.append(draw(masks[:, : masks.shape[1] * verbs // 3], rng))
        info = envs.step(actions[-1])[4]

    def run() -> int:
        envs.reset(seed=0)
        for action in actions:
            envs.step(action)
        return steps * COPIES

    return run


def episodes(count: int, **sizes: object) -> Run:
    def run() -> int:
        env = gym.make(RAIL, **sizes)  # Made here, so that its memory counts.
        for seed in range(count):
            (_, info), ended = env.reset(seed=seed), False
            while not ended:
                _, _, ended, _, info = env.step(info["action_mask"].argmax())
        return count

    return run


def rate(run: Run) -> float:
    began = time.process_time()
    return run() / (time.process_time() - began)


def peak_bytes(run: Run) -> int:
    tracemalloc.start()
    run()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def main() -> None:
    runs = {
        "CartPole-v1 through `gym.make`": single("CartPole-v1", 20_000),
        "Rail-v0 through `gym.make`": single(RAIL, 20_000),
        f"Rail-v0, {COPIES} batched": batched(1000),
        f"Rail-v0, {COPIES} batched, `work` orders only": batched(300, verbs=1),
    }
    rates = np.array([[rate(run) for run in runs.values()] for _ in range(ROUNDS)])
    print("| Environment | Steps a second | Against CartPole |\n|---|--:|--:|")
    for name, own, ratio in zip(runs, np.median(rates, 0), np.median(rates / rates[:, :1], 0), strict=True):
        print(f"| {name} | {round(own, -3):,.0f} | {ratio:.1f} × |")

    print("\n| Ten times the containers | Time an episode | Memory |\n|---|--:|--:|")
    for name, sizes in LARGER.items():
        slower = statistics.median(rate(episodes(200)) / rate(episodes(20, **sizes)) for _ in range(ROUNDS))
        larger = peak_bytes(episodes(1, **sizes)) / peak_bytes(episodes(1))
        print(f"| {name} | {slower:.1f} × | {larger:.1f} × |")


if __name__ == "__main__":
    yard_env.generate()  # Compiles the engine.
    main()
