"""Episodes that a network plays side by side, that can be copied midway and that remember their actions."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import numpy as np
import torch
from numpy.typing import NDArray

from yard_agents.features.encoder import Encoded, encode
from yard_agents.network import Network
from yard_env import InputError, Instance
from yard_env.compiled import NONE
from yard_env.engine.plain.stepping import step_all
from yard_env.engine.source import Source
from yard_env.model.recipes import Recipe


def reward_unit(yards: Instance | Recipe) -> float:
    """The wasted time that the network counts as 1, so that yards of all kinds weigh about the same."""
    weight = max(yards.quay.travel_weight, yards.quay.makespan_weight) if yards.quay else 1
    return 32 * (yards.handling_time / 8) ** 0.5 * (weight or 1)


@contextmanager
def one_thread() -> Iterator[None]:
    """Run torch on one thread: the network is too small to gain from more, and results stay the same."""
    threads = torch.get_num_threads()
    torch.set_num_threads(1)
    try:
        yield
    finally:
        torch.set_num_threads(threads)


def judge(network: Network, encoded: Encoded) -> tuple[NDArray[np.float32], NDArray[np.float32]]:
    """The log-probability of each slot, and the value, for each row."""
    device = network.stay.weight.device
    with torch.inference_mode(), one_thread():
        inputs = (torch.from_numpy(array).to(device) for array in (encoded.features, encoded.legal))
        log_chances, values = network(*inputs)
    if not log_chances.isfinite().all():
        raise InputError("the dispatcher's output is not finite; restore its weights, or train it again")
    return log_chances.cpu().numpy(), values[:, 0].cpu().numpy()


def best_actions(network: Network, encoded: Encoded) -> NDArray[np.int64]:
    """The likeliest action for each row."""
    return encoded.actions_at(judge(network, encoded)[0].argmax(axis=1))


class Rollouts:
    """A row for each episode. `branch` replaces the rows with their children."""

    def __init__(self, source: Source, seeds: Sequence[int], prefix: Sequence[int] = ()) -> None:
        """Begin the episode of each seed, and take the actions of `prefix` in all."""
        self._shape = source.shape
        self._history: list[tuple[NDArray[np.int64], NDArray[np.int64]]] = []
        self.memories = np.stack([source.start(seed) for seed in seeds])
        self.wasted = np.zeros(len(seeds))
        for action in (NONE, *prefix):
            self.branch(np.arange(len(seeds)), np.full(len(seeds), action))

    def branch(self, parents: NDArray[np.int64], actions: NDArray[np.int64]) -> None:
        """Row n becomes row `parents[n]` after `actions[n]`, which may be NONE."""
        self.memories = self.memories[parents]
        self._history.append((parents, actions))
        self.batch = step_all(self.memories, actions, True, self._shape)
        self.wasted = self.wasted[parents] - self.batch.rewards

    def encoded(self, rows: NDArray[np.int64]) -> Encoded:
        return encode(self.batch.observations[rows], self.batch.masks[rows], self._shape)

    def actions(self, row: int) -> list[int]:
        """The actions that led to a row."""
        taken = []
        for parents, actions in reversed(self._history):
            row, action = parents[row], int(actions[row])
            if action != NONE:
                taken.append(action)
        return taken[::-1]
