"""Train a dispatcher further on the choices of a search, and see whether its one pass gains.

    python benchmarks/imitation.py RECIPE TEACHER YARDS [FOLDER]

The teacher is `ppo-search`, which then searches with the pupil's own weights, or `search`. In each of four
rounds it solves a quarter of the yards, and the pupil learns its choices by cross-entropy. Without a folder,
the pupil is the shipped dispatcher that was trained on that problem alone.
"""

import math
import sys
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from functools import partial
from itertools import groupby
from pathlib import Path
from shutil import copytree
from statistics import fmean
from typing import Any, NamedTuple

import numpy as np
import torch

from yard_agents import Dispatcher, DispatcherSearch
from yard_agents.families import Network, problem_of
from yard_agents.optimiser import Optimiser
from yard_agents.options.inference import Layers
from yard_agents.options.network import OptionsNetwork, joined, packed
from yard_agents.options.search import network_passes
from yard_agents.storage import SHIPPED, WEIGHTS, load_network, write_tensors
from yard_agents.sweeps.features import encoder as sweeps
from yard_agents.sweeps.network import SweepsNetwork
from yard_baselines import Planner
from yard_baselines.general.planning import improve
from yard_baselines.search import Search
from yard_bench import solve
from yard_env import Instance, YardEnv, generate
from yard_env.sim import Options, Simulation

ROUNDS, BATCH, RATE = 4, 1024, 0.001
STATES, ITERATIONS = 4000, 100_000
TEST_SEEDS = range(600_000_000, 600_000_200)

Lesson = tuple[Any, int]
"""The network's input, and the teacher's choice."""


def port_lessons(network: OptionsNetwork, yard: Instance) -> Iterator[Lesson]:
    port, weights = Simulation(yard).as_port(), Layers.of(network)
    for action in improve(port, partial(network_passes, weights=weights), STATES, math.inf).actions:
        options = Options(port)
        actions, seen = [options.action(row) for row in range(len(options))], options.observation
        if len(actions) > 1 and action in actions:
            batch = {key: rows[None] for key, rows in seen.items()}
            yield packed(batch, options.mask[None]), actions.index(action)
        port.step(action)


class Step(NamedTuple):
    observation: np.ndarray
    mask: np.ndarray
    action: int
    sub_tour: int


def with_work(env: YardEnv, steps: list[Step]) -> Iterator[Step]:
    """One crane follows its plan lift by lift. A run that ends with its pile or sub-tour is one `work`."""
    runs = [list(run) for _, run in groupby(steps, lambda step: (step.action, step.sub_tour))]
    for run, after in zip(runs, [*runs[1:], None], strict=True):
        first = run[0]
        verb, bay = env.describe(first.action)
        could_go_on = after and after[0].sub_tour == first.sub_tour and after[0].mask[first.action]
        yield from run if verb != "lift" or could_go_on else [first._replace(action=env.action("work", bay))]


def sweeps_lessons(teacher: Planner, yard: Instance) -> Iterator[Lesson]:
    env, by_crane = YardEnv(instance=yard), defaultdict(list)
    observation, info = env.reset(seed=0)
    teacher.reset(env)
    while not env.done:
        sub_tour = int(env.simulation.records.head.front)
        step = Step(observation.copy(), info["action_mask"].copy(), teacher.act(env), sub_tour)
        by_crane[info["crane"]].append(step)
        observation, _, _, _, info = env.step(step.action)
    seen = [step for steps in by_crane.values() for step in with_work(env, steps)]
    observations, masks, actions, _ = map(np.array, zip(*seen, strict=True))
    encoded = sweeps.encode(observations, masks, env.simulation.shape)
    for row, slot in zip(*np.nonzero(encoded.actions == actions[:, None]), strict=True):
        yield (encoded.features[row][None], encoded.legal[row][None]), slot


def evaluate(network: Network, lessons: list[Lesson]) -> tuple[torch.Tensor, torch.Tensor]:
    """The log-probability of each lesson's choice, and its value."""
    inputs, choices = [each for each, _ in lessons], torch.tensor([choice for _, choice in lessons])
    if isinstance(network, SweepsNetwork):
        log_probs, values = network(
            *(torch.from_numpy(np.concatenate(part)) for part in zip(*inputs, strict=True))
        )
        return log_probs[range(len(choices)), choices], values
    log_probs, values = network(sets := joined(inputs))
    return log_probs[sets["options"].starts + choices], values


def loss_of(network: Network, original: Network, lessons: list[Lesson]) -> torch.Tensor:
    """The value is held where it was, as the search relies on it."""
    log_probs, values = evaluate(network, lessons)
    with torch.no_grad():
        _, before = evaluate(original, lessons)
    return (values - before).square().mean() - log_probs.mean()


def mean_makespan(recipe: str, folder: Path) -> float:
    dispatcher = Dispatcher(folder)
    return fmean(solve(generate(recipe, seed), dispatcher).makespan for seed in TEST_SEEDS)


def imitate(recipe: str, teacher: str, yards: int, folder: Path) -> Iterator[float]:
    """The mean makespan after each round. The folder's weights are replaced."""
    network, original, rng = load_network(folder), load_network(folder), np.random.default_rng(0)
    optimiser = Optimiser(network, RATE, bfloat16=False)
    for number, seeds in enumerate(np.array_split(range(yards), ROUNDS)):
        if isinstance(network, OptionsNetwork):
            lessons_of = partial(port_lessons, network)
        elif teacher == "search":
            lessons_of = partial(sweeps_lessons, Search(iterations=ITERATIONS))
        else:
            lessons_of = partial(sweeps_lessons, DispatcherSearch(folder, states=STATES))
        lessons = [lesson for seed in seeds for lesson in lessons_of(generate(recipe, seed))]
        batches = np.array_split(rng.permutation(len(lessons)), max(len(lessons) // BATCH, 1))
        for step, batch in enumerate(batches):
            for group in optimiser.param_groups:
                group["lr"] = RATE * (1 - (number + step / len(batches)) / ROUNDS)
            optimiser.zero_grad()
            loss_of(network, original, [lessons[n] for n in batch]).backward()
            optimiser.step()
        write_tensors(folder / WEIGHTS, network.state_dict())
        yield mean_makespan(recipe, folder)


def main(recipe: str, teacher: str, yards: str, start: str = "") -> None:
    torch.set_num_threads(1)
    with tempfile.TemporaryDirectory() as scratch:
        problem = recipe if (SHIPPED / recipe).is_dir() else problem_of(generate(recipe))
        folder = copytree(start or SHIPPED / problem, Path(scratch) / "pupil")
        print(f"before: {mean_makespan(recipe, folder):.1f}", flush=True)
        for number, makespan in enumerate(imitate(recipe, teacher, int(yards), folder), 1):
            print(f"round {number}: {makespan:.1f}", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:]) if len(sys.argv) > 3 else sys.exit(__doc__)
