"""Make the shipped weights `general` from the distilled network, by fine-tuning it on odd ports.

    python benchmarks/fine_tune.py

It starts from runs/one-network, which one_network.py makes, and writes runs/fine-tuned in about an hour.
The algorithm is PPO without a critic: each port is played several times, and an episode's advantage is how
much cheaper it was than the others. On the usual yards the network is held to what it did at the start.
"""

from pathlib import Path
from typing import NamedTuple

import numpy as np
import torch
from numpy.typing import NDArray
from odd_ports import odd_port
from one_network import COPIES, FOLDER, Teacher, loss_of, save
from torch import Tensor
from tqdm import trange
from whole_episodes import Episode, sample

from yard_agents.optimiser import Optimiser
from yard_agents.options.columns import USUAL_COLUMNS, rearranged
from yard_agents.options.inference import Layers
from yard_agents.options.network import OptionsNetwork, Rows, Sets, joined, selected, total_entropy
from yard_agents.options.scale import usual_lift
from yard_agents.storage import load_network
from yard_bench import load_policy
from yard_env import measure
from yard_env.sim import Simulation

PORTS, UPDATES, PORTS_AN_UPDATE, EPISODES_A_PORT, MINIBATCHES = 120_000, 3000, 192, 6, 4
LEARNING_RATE, CLIP, ENTROPY_WEIGHT, DISTILLATION_WEIGHT = 5e-3, 0.2, 0.03, 2.0
PENALTY, TOO_SLOW = 1.5, 1.12
"""An episode costs about so much more if its makespan is over this multiple of `greedy`'s."""


class Port(NamedTuple):
    start: Simulation
    least_lift: int
    greedy: float

    @classmethod
    def of(cls, seed: int) -> "Port":
        yard = odd_port(seed)
        greedy = measure(yard, load_policy("greedy").solve(yard)).objective
        return cls(Simulation(yard, 0).as_port(), usual_lift(yard), greedy)


class Experience(NamedTuple):
    observations: Sets
    actions: Tensor
    advantages: Tensor


def costs_of(ratios: NDArray) -> NDArray:
    """The logarithm of the makespan relative to `greedy`'s, plus a smooth step at `TOO_SLOW`."""
    ratios = ratios.clip(0.1, 10)
    return np.log(ratios) + PENALTY / (1 + np.exp((TOO_SLOW - ratios) / 0.03))


def play(port: Port, layers: Layers, rng: np.random.Generator) -> tuple[NDArray, tuple[Episode, ...]]:
    """Some episodes, with their makespans relative to `greedy`'s. Most easy ports get only two."""
    layers = layers._replace(least_lift=port.least_lift)
    played = [sample(port.start, layers, rng) for _ in range(2)]
    first, second = (objective / port.greedy for objective, _ in played)
    # Play on where the network lags behind `greedy`, and on a quarter of the other ports where orders matter.
    if max(first, second) > 1.05 or (first != second and rng.random() < 0.25):
        played += [sample(port.start, layers, rng) for _ in range(EPISODES_A_PORT - 2)]
    objectives, episodes = zip(*played, strict=True)
    return np.array(objectives) / port.greedy, episodes


def collect(
    network: OptionsNetwork, ports: list[Port], priorities: NDArray, rng: np.random.Generator
) -> Experience:
    """Plays ports in proportion to their priorities, which it raises where the network does badly."""
    layers, episodes, advantages = Layers.of(network, USUAL_COLUMNS), [], []
    for n in rng.choice(len(ports), PORTS_AN_UPDATE, p=priorities / priorities.sum()):
        ratios, own = play(ports[n], layers, rng)
        costs = costs_of(ratios)
        priorities[n] = 0.02 + costs.std() + 0.5 * np.mean(ratios > TOO_SLOW)
        if len(own) == EPISODES_A_PORT and costs.std() > 1e-4:
            episodes += own
            # The constant keeps trifling differences from counting as much as a failure.
            advantages += list((costs.mean() - costs) / (costs.std() + 0.15))

    def flat(parts: list[NDArray]) -> Tensor:
        return torch.from_numpy(np.concatenate(parts))

    counts, observations = flat([each.counts for each in episodes]).T.contiguous(), {}
    for n, key in enumerate(USUAL_COLUMNS):
        rows = flat([each.rows[n] for each in episodes])
        observations[key] = Rows(rearranged(rows, network.columns[key]), counts[n])
    advantages = np.repeat(advantages, [len(each.actions) for each in episodes]).astype(np.float32)
    return Experience(observations, flat([each.actions for each in episodes]), torch.from_numpy(advantages))


def evaluated(network: OptionsNetwork, observations: Sets, actions: Tensor) -> tuple[Tensor, Tensor]:
    """The log-probability of each action, and the mean entropy."""
    log_probs, _ = network(observations)
    return log_probs[observations["options"].starts + actions], total_entropy(log_probs) / len(actions)


def update(
    network: OptionsNetwork, optimiser: Optimiser, experience: Experience, lessons: Sets, remaining: float
) -> None:
    observations, actions, advantages = experience
    with torch.no_grad():
        old_log_probs, _ = evaluated(network, observations, actions)
    sizes = len(actions), len(lessons["overall"].counts)
    for own, taught in zip(*(torch.randperm(size).tensor_split(MINIBATCHES) for size in sizes), strict=True):
        log_probs, entropy = evaluated(network, selected(observations, own), actions[own])
        ratio = (log_probs - old_log_probs[own]).exp()
        objective = torch.minimum(ratio * advantages[own], ratio.clamp(1 - CLIP, 1 + CLIP) * advantages[own])
        distillation = DISTILLATION_WEIGHT * loss_of(network, selected(lessons, taught))
        optimiser.zero_grad()
        (distillation - objective.mean() - ENTROPY_WEIGHT * remaining * entropy).backward()
        torch.nn.utils.clip_grad_norm_(network.parameters(), 1.0)
        optimiser.step()


def fine_tune(start: Path, ports: list[Port]) -> OptionsNetwork:
    torch.manual_seed(0)
    network, rng = load_network(start).requires_grad_(), np.random.default_rng(0)
    teachers = [Teacher(problem, network, rng, weights=start) for problem in COPIES]
    optimiser, priorities = Optimiser(network, LEARNING_RATE, bfloat16=False), np.full(len(ports), 0.15)
    for number in trange(UPDATES, desc="Updates"):
        remaining = 1 - number / UPDATES
        for group in optimiser.param_groups:
            group["lr"] = LEARNING_RATE * min((number + 1) / 20, remaining)
        lessons = joined([teacher.lesson(steps=2) for teacher in teachers])
        update(network, optimiser, collect(network, ports, priorities, rng), lessons, remaining)
    return network


if __name__ == "__main__":
    torch.set_num_threads(1)
    load_network(FOLDER)  # So that a missing run is reported before the ports are made.
    ports = [Port.of(seed) for seed in trange(PORTS, desc="Ports")]
    save(fine_tune(FOLDER, ports), FOLDER.with_name("fine-tuned"))
