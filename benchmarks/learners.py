"""Stock learners on the Shortlist ids: the tables and picture of docs/results/learners.md.

A run takes a minute or two, and there are 48. Name learners or problems, such as `PPO Rail`, to make only
their runs, or `none` for no more. Finished runs are kept in runs/learners, and all of those are reported.
Delete that folder after changing the environments.
"""

import json
import sys
from collections.abc import Callable, Iterable, Iterator
from functools import cache
from pathlib import Path
from statistics import fmean
from typing import Any

import gymnasium as gym
import numpy as np
import torch
from matplotlib.figure import Figure
from sb3_contrib import MaskablePPO
from stable_baselines3 import A2C, DQN, PPO

from yard_bench import load_set, solve
from yard_bench.comparison.statistics import mean_interval
from yard_env import Instance, YardEnv, measure
from yard_env.base.files import atomic_path, write_text
from yard_env.drawing.palette import COLOURS, GRID, INK, MUTED

ROOT = Path(__file__).resolve().parent.parent
RUNS, PICTURE = ROOT / "runs" / "learners", ROOT / "runs" / "learners.png"
SETS = {
    "Rail": "rail",
    "Port": "port",
    "DRMG": "drmg",
    "TwoBlock": "two-block",
    "Buffer": "buffer",
    "Quay": "quay",
    "Stacks": "stacks",
    "Ship": "ship",
}
TABLES = (("Rail", "DRMG", "TwoBlock", "Buffer", "Quay"), ("Stacks", "Ship", "Port"))
SEEDS = {PPO: (0, 1, 2), MaskablePPO: (0,), A2C: (0,), DQN: (0,)}
STEPS, EVERY = 100_000, 10_000

Curve = dict[int, list[float]]
"""The objective on each yard of the set, by the steps of training so far."""


@cache
def yards_of(problem: str) -> list[Instance]:
    return [case.instance for case in load_set(SETS[problem])]


def play(problem: str, choose: Callable[[np.ndarray, np.ndarray], Iterable[int]]) -> list[float]:
    """The objectives of checked schedules. `choose` is given the observations and masks of many yards."""
    envs = [YardEnv(instance=yard, shortlist=True) for yard in yards_of(problem)]
    seen = {env: env.reset(seed=0)[0] for env in envs}
    while seen:
        actions = choose(np.array(list(seen.values())), np.array([env.action_masks() for env in seen]))
        seen = {env: env.step(action)[0] for env, action in zip(seen, actions, strict=True)}
        seen = {env: observation for env, observation in seen.items() if not env.done}
    return [measure(env.instance, env.schedule()).objective for env in envs]


def train(learner: Any, problem: str, seed: int) -> Curve:
    """The scores on the way change nothing in the training, and the last model is the result."""
    model, curve = learner("MlpPolicy", gym.make(f"YardCrane/{problem}Shortlist-v0"), seed=seed), {}

    def choose(seen: np.ndarray, masks: np.ndarray) -> Iterable[int]:
        masking = {"action_masks": masks} if learner is MaskablePPO else {}
        return model.predict(seen, deterministic=True, **masking)[0]

    def look_in(*_: Any) -> bool:
        if model.num_timesteps % EVERY == 0 and model.num_timesteps < STEPS:
            curve[model.num_timesteps] = play(problem, choose)
        return True

    model.learn(STEPS, callback=look_in)
    return curve | {STEPS: play(problem, choose)}


def path_of(learner: Any, problem: str, seed: int) -> Path:
    return RUNS / f"{learner.__name__}-{problem}-{seed}.json"


def curve_of(learner: Any, problem: str, seed: int) -> Curve:
    """Empty if the run has not been made."""
    path = path_of(learner, problem, seed)
    return {int(steps): row for steps, row in json.loads(path.read_text()).items()} if path.exists() else {}


@cache
def rule(problem: str, name: str) -> list[float]:
    return [measure(yard, solve(yard, name)).objective for yard in yards_of(problem)]


def best_rule(problem: str) -> list[float]:
    yard = yards_of(problem)[0]
    return rule(problem, "priority" if yard.stacking or yard.quay_cranes else "sweep")


def over_greedy(problem: str, objectives: list[float]) -> list[float]:
    """Each yard's difference, in per cent of greedy's mean."""
    greedy = rule(problem, "greedy")
    return list(100 * np.subtract(objectives, greedy) / fmean(greedy))


def cell(problem: str, objectives: list[float] | None) -> str:
    if not objectives:
        return ""
    mean, interval = mean_interval(over_greedy(problem, objectives))
    return f"{mean:+.1f} ± {interval:.1f}".replace("-", "−")


def tables() -> Iterator[str]:
    rng = np.random.default_rng(0)
    rows = {
        f"{learner.__name__}, seed {seed}": [curve_of(learner, problem, seed).get(STEPS) for problem in SETS]
        for learner, seeds in SEEDS.items()
        for seed in seeds
    }
    rows["Random"] = [play(problem, lambda seen, _: rng.integers(5, size=len(seen))) for problem in SETS]
    rows["Always action 0"] = [play(problem, lambda seen, _: [0] * len(seen)) for problem in SETS]
    rows["`sweep` or `priority`"] = list(map(best_rule, SETS))
    cells = {name: dict(zip(SETS, map(cell, SETS, row), strict=True)) for name, row in rows.items()}
    for problems in TABLES:
        lines = [["% over `greedy`", *problems], ["---", *["--:"] * len(problems)]]
        lines += [[name, *(row[problem] for problem in problems)] for name, row in cells.items()]
        yield "\n".join(f"| {' | '.join(line)} |" for line in lines)


def draw() -> Figure:
    figure = Figure(figsize=(11, 5.6), layout="constrained")
    for problem, axes in zip(SETS, figure.subplots(2, 4, sharex=True).flat, strict=True):
        best = fmean(over_greedy(problem, best_rule(problem)))
        for (learner, seeds), colour in zip(SEEDS.items(), COLOURS, strict=False):
            for curve in filter(None, (curve_of(learner, problem, seed) for seed in seeds)):
                means = [fmean(over_greedy(problem, row)) for row in curve.values()]
                axes.plot(np.divide(list(curve), 1000), means, color=colour, label=learner.__name__)
        axes.axhline(0, color=INK, linewidth=1, label="greedy")
        axes.axhline(best, color=MUTED, linewidth=1, linestyle="--", label="sweep or priority")
        axes.set(title=problem, xlim=(0, STEPS / 1000), ylim=(1.15 * best, max(-best, 4)))
        axes.grid(color=GRID, linewidth=0.5)
    lines = {line.get_label(): line for axes in figure.axes for line in axes.lines}
    figure.legend(lines.values(), lines, loc="outside upper center", ncols=len(lines), frameon=False)
    figure.supxlabel("Thousands of steps")
    figure.supylabel("% over greedy")
    return figure


def main(names: set[str]) -> None:
    known = [*(learner.__name__ for learner in SEEDS), *SETS, "none"]
    if unknown := names.difference(known):
        sys.exit(f"{min(unknown)}: is no learner or problem; use {', '.join(known)}")
    torch.set_num_threads(1)
    torch.distributions.Distribution.set_default_validate_args(False)  # Quicker, with the same numbers.
    RUNS.mkdir(parents=True, exist_ok=True)
    learners = [learner for learner in SEEDS if learner.__name__ in names] or list(SEEDS)
    problems = [problem for problem in SETS if problem in names] or list(SETS)
    for run in ((each, problem, seed) for each in learners for seed in SEEDS[each] for problem in problems):
        if "none" not in names and not (path := path_of(*run)).exists():
            curve = train(*run)
            write_text(path, json.dumps(curve))
            print(path.stem, cell(run[1], curve[STEPS]), file=sys.stderr)
    print(*tables(), sep="\n\n")
    with atomic_path(PICTURE, overwrite=True) as path:
        draw().savefig(path, format="png", dpi=100)
    print(f"The curves are in {PICTURE}", file=sys.stderr)


if __name__ == "__main__":
    main(set(sys.argv[1:]))
