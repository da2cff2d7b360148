"""Make one network from the six specialists, and compare the shipped one, `general`, with each of those.

    python benchmarks/one_network.py [train] [compare]

Training is policy distillation, and takes about half an hour. The student plays the Options ids on each
specialist's training mix, and learns that specialist's probabilities and value in the states that it reaches.
It is kept in runs/one-network, and fine_tune.py makes `general` from it.
"""

import sys
from pathlib import Path

import numpy as np
import torch
from torch import Tensor

from yard_agents import Settings
from yard_agents.optimiser import Optimiser
from yard_agents.options.inference import Layers, evaluate_batch
from yard_agents.options.network import OptionsNetwork, Rows, Sets, columns_of, joined, selected
from yard_agents.options.rollouts import Actor
from yard_agents.storage import MANIFEST, SHIPPED, WEIGHTS, Manifest, load_network, write_tensors
from yard_agents.training.mix import yards_of
from yard_bench import compare
from yard_env import BatchedYardEnv, generate

FOLDER = Path(__file__).resolve().parent.parent / "runs" / "one-network"
COPIES = {"stacks": 160, "ship": 160, "port": 224, "gate": 256, "port-gate": 160, "retrieval": 64}
"""How many environments play each specialist's yards."""
SETTINGS = Settings(network="options", steps=9_000_000, envs=sum(COPIES.values()), rollout=8, width=96)
VALUE_WEIGHT = 0.05
TEST_YARDS = {"stacks": 200, "ship": 200, "port": 200, "gate": 300, "port-gate": 200, "retrieval": 60}
FIRST_SEED = 2 * 10**9  # Apart from the seeds of validation and of the sets.


class Teacher:
    """A specialist, or other `weights` in its place, and the environments in which the student plays."""

    def __init__(
        self, problem: str, student: OptionsNetwork, rng: np.random.Generator, weights: Path | None = None
    ) -> None:
        manifest = Manifest.load(SHIPPED / problem / MANIFEST)
        network = load_network(weights or SHIPPED / problem)
        families = zip(yards_of(manifest), manifest.settings.copies(COPIES[problem]), strict=True)
        if problem == "retrieval":  # The student also reads columns that change with the number of bays.
            families = [({"recipe": problem, "bays": [1, 30], "upside_down": 0.4}, COPIES[problem])]
        options = {"options": True, "measures": True, "autoreset_mode": "SameStep"}
        self.actor = Actor([BatchedYardEnv(count, **yards, **options) for yards, count in families], student)
        self.actor.begin(rng, steps=50)
        self.layers, self.keys = Layers.of(network, student.columns), network.embedders

    def lesson(self, steps: int) -> Sets:
        """The states of one rollout, with the teacher's answers as two more sets."""
        seen = self.actor.collect(steps).observations
        log_probs, values = map(torch.from_numpy, evaluate_batch(self.layers, self.keys, seen))
        return seen | {
            "log_probs": Rows(log_probs, seen["options"].counts),
            "values": Rows(values, seen["overall"].counts),
        }


def loss_of(student: OptionsNetwork, lesson: Sets) -> Tensor:
    """The KL divergence from the teacher, and the error in the value, which `ppo-search` needs."""
    (log_probs, values), taught = student(lesson), lesson["log_probs"].values
    divergence = (taught.clamp(min=-30).exp() * (taught - log_probs)).sum() / len(values)
    return divergence + VALUE_WEIGHT * torch.nn.functional.huber_loss(values, lesson["values"].values)


def train() -> None:
    torch.manual_seed(0)
    every_column = BatchedYardEnv(1, "port-gate", options=True, motion={"row_time": 1})
    student = OptionsNetwork(columns_of(every_column.single_observation_space), SETTINGS.width)
    student.add_prior()
    rng, optimiser = np.random.default_rng(0), Optimiser(student, SETTINGS.learning_rate, bfloat16=False)
    teachers = [Teacher(problem, student, rng) for problem in COPIES]
    size = SETTINGS.envs * SETTINGS.rollout
    for steps in range(0, SETTINGS.steps, size):
        for group in optimiser.param_groups:
            group["lr"] = SETTINGS.learning_rate * (1 - steps / SETTINGS.steps)
        lessons = joined([teacher.lesson(SETTINGS.rollout) for teacher in teachers])
        for batch in torch.from_numpy(rng.permutation(size)).split(SETTINGS.batch):
            loss = loss_of(student, selected(lessons, batch))
            optimiser.zero_grad()
            loss.backward()
            optimiser.step()
        if steps // size % 100 == 0:
            print(f"{steps:,} steps: loss {loss.item():.4f}", flush=True)
    save(student, FOLDER)


def save(student: OptionsNetwork, folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    write_tensors(folder / WEIGHTS, student.state_dict())
    manifest = Manifest(env_id="YardCrane/PortGateOptions-v0", seed=0, settings=SETTINGS)
    manifest.save(folder / MANIFEST, overwrite=True)


def against_specialists() -> None:
    cells, student = [], SHIPPED / "general"
    for problem, count in TEST_YARDS.items():
        yards = [generate(problem, FIRST_SEED + n) for n in range(count)]
        results = compare(yards, {"teacher": SHIPPED / problem, "one": student}, seeds=1, progress=True)
        row, scale = results.row("one"), 100 / results.row("teacher").objective
        cells.append(f"{row.difference * scale:+.2f} ± {row.interval * scale:.2f}")
    print(f"| | {' | '.join(TEST_YARDS)} |\n|---|{'--:|' * len(cells)}")
    print(f"| One network, % against the specialist | {' | '.join(cells)} |")


if __name__ == "__main__":
    torch.set_num_threads(1)
    sections = {"train": train, "compare": against_specialists}
    for section in sys.argv[1:] or sections:
        sections[section]()
