"""What each part of the port's dispatcher adds, for the manual. About a quarter of an hour.

Each row is a run from nothing with seed 0, on the recipe's yards alone. A part is taken away by holding some
weights of the network fixed. Runs are kept in runs/ablations, and are not repeated.
"""

from collections.abc import Callable
from pathlib import Path
from shutil import copytree
from statistics import fmean
from tempfile import TemporaryDirectory

import numpy as np
import torch
from imitation import TEST_SEEDS, imitate, mean_makespan

from yard_agents import Settings
from yard_agents.families import new_learner
from yard_agents.precision import plain_torch
from yard_agents.storage import MANIFEST, SHIPPED, WEIGHTS, Manifest, write_tensors
from yard_agents.training.mix import yards_of
from yard_bench import solve
from yard_env import generate
from yard_env.interfaces.options.columns import BAYS_AND_PLAN, OPTION_ROW

RUNS = Path(__file__).resolve().parent.parent / "runs" / "ablations"
PROBLEMS = ("stacks", "port")
STEPS, TAUGHT_YARDS = 2_000_000, 400
BARRED = -1000.0
HELD = {
    "Chooses lifts and parking": {"digs": BARRED, "by_rule": -BARRED, **dict.fromkeys(BAYS_AND_PLAN, 0.0)},
    "And digs ahead": {"by_rule": -BARRED, **dict.fromkeys(BAYS_AND_PLAN, 0.0)},
    "And chooses where containers go": dict.fromkeys(BAYS_AND_PLAN, 0.0),
    "And sees the bays around and the plan": {},
}
"""For some columns of an option, what they add to its score. The rest of the network does not see them."""


def trained(problem: str, number: int, held: dict[str, float]) -> Path:
    folder, settings = RUNS / f"{problem}-{number}", Settings(steps=STEPS).for_options()
    if (folder / MANIFEST).exists():
        return folder
    manifest = Manifest(env_id=f"YardCrane/{problem.title()}-v0", seed=0, settings=settings)
    torch.manual_seed(0)
    learner = new_learner(yards_of(manifest), settings, "cpu", 1)
    columns = [OPTION_ROW.names.index(name) for name in held]

    def hold(*_: object) -> None:
        learner.network.option.weight.data[:, columns] = 0
        learner.network.skip.weight.data[0, columns] = torch.tensor(list(held.values()))

    hold()
    learner.optimizer.register_step_post_hook(hold)
    learner.begin(np.random.default_rng(0))
    for steps in range(0, STEPS, settings.envs * settings.rollout):
        learner.update(1 - steps / STEPS)
    folder.mkdir(parents=True, exist_ok=True)
    write_tensors(folder / WEIGHTS, learner.network.state_dict())
    manifest.save(folder / MANIFEST)
    return folder


def taught(problem: str) -> float:
    with TemporaryDirectory() as scratch:
        pupil = copytree(RUNS / f"{problem}-{len(HELD) - 1}", Path(scratch) / "pupil")
        return list(imitate(problem, "ppo-search", TAUGHT_YARDS, pupil))[-1]


def main() -> None:
    rule = {p: fmean(solve(generate(p, seed), "priority").makespan for seed in TEST_SEEDS) for p in PROBLEMS}

    def row(name: str, makespan: Callable[[str], float]) -> None:
        cells = (f"{100 * (makespan(problem) / rule[problem] - 1):+.1f}" for problem in PROBLEMS)
        print(f"| {name} | {' | '.join(cells)} |", flush=True)

    print(f"| % against `priority` | {' | '.join(PROBLEMS)} |\n|---|--:|--:|")
    for number, (name, held) in enumerate(HELD.items()):
        row(name, lambda problem, n=number, held=held: mean_makespan(problem, trained(problem, n, held)))
    row("The fourth, then taught by its own search", taught)
    row("The fourth, trained for longer and on the mix: shipped", lambda p: mean_makespan(p, SHIPPED / p))


if __name__ == "__main__":
    torch.set_num_threads(1)
    with plain_torch():
        main()
