"""Playing batched Options environments with the network's own probabilities, for PPO to learn from."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from yard_agents.options.columns import rearranged
from yard_agents.options.inference import Layers, evaluate_batch
from yard_agents.options.network import OptionsNetwork, Rows, Sets, joined, packed
from yard_env import BatchedYardEnv
from yard_env.base.limits import DRAWN_SEEDS
from yard_env.sim.options import DISCOUNT

_MOST_HEAD_START = 500
"""In decisions: how far an episode is played before the first rollout."""


class Rollout(NamedTuple):
    """Each array has a row for each step and a column for each copy. `observations` is in that order."""

    observations: Sets
    actions: NDArray[np.int64]
    log_probs: NDArray[np.float32]
    values: NDArray[np.float32]
    """With one more row, for the states that the last step led to."""
    rewards: NDArray[np.float64]
    claimed: NDArray[np.float64]
    """The containers that cranes were sent for in the step."""
    ended: NDArray[np.bool_]


def advantages_of(
    rollout: Rollout, usual: NDArray[np.float64], gae_lambda: float, discount: float = DISCOUNT
) -> NDArray[np.float64]:
    """Generalised advantage estimation, with a discount for each container that is claimed.

    `usual` is each copy's mean reward for a container. Without it the critic learns only what differs.
    """
    discounts = discount**rollout.claimed * ~rollout.ended
    rewards = rollout.rewards - usual * rollout.claimed
    td_errors = rewards + discounts * rollout.values[1:] - rollout.values[:-1]
    advantages = td_errors.copy()
    for step in reversed(range(len(advantages) - 1)):
        advantages[step] += discounts[step] * gae_lambda * advantages[step + 1]
    return advantages


class Actor:
    """Plays some batches side by side. It shares only the network with others, so each can have a thread."""

    def __init__(self, batches: Sequence[BatchedYardEnv], network: OptionsNetwork) -> None:
        self._batches, self._network = batches, network
        self._cuts = np.cumsum([batch.num_envs for batch in batches])[:-1]

    def begin(self, rng: np.random.Generator, steps: int) -> None:
        """Start episodes at different times, so that each rollout of `steps` shows all their stages."""
        self._rng, batches = rng, self._batches
        # Seeds come from all 2**63, so a run meets no validation or benchmark yard.
        self._seen = [each.reset(seed=rng.integers(DRAWN_SEEDS, size=each.num_envs))[0] for each in batches]
        containers = max(batch.simulation(0).instance.lifts for batch in batches)
        rollouts = min(containers, _MOST_HEAD_START) // steps
        restarts = [rng.integers(rollouts + 1, size=batch.num_envs) for batch in batches]
        for number in range(rollouts):
            self.collect(steps)
            for n, batch in enumerate(batches):
                if (is_due := restarts[n] == number).any():
                    self._seen[n], _ = batch.reset(options={"reset_mask": is_due})

    def collect(self, steps: int) -> Rollout:
        """Play so many steps of every copy."""
        evaluate = partial(evaluate_batch, Layers.of(self._network), self._network.embedders)
        observations, results = [], []
        for _ in range(steps):
            observations.append(self._observe())
            log_probs, values = evaluate(observations[-1])
            actions, log_probs = self._sample(log_probs, observations[-1]["options"].counts.numpy())
            results.append((actions, log_probs, values, *self._step(actions)))
        actions, log_probs, values, *outcomes = map(np.array, zip(*results, strict=True))
        _, last_values = evaluate(self._observe())
        return Rollout(joined(observations), actions, log_probs, np.vstack([values, last_values]), *outcomes)

    def _observe(self) -> Sets:
        parts = [
            packed(seen, batch.action_masks()) for seen, batch in zip(self._seen, self._batches, strict=True)
        ]
        for part in parts:
            for key, (values, counts) in part.items():
                part[key] = Rows(rearranged(values, self._network.columns[key]), counts)
        return joined(parts)

    def _sample(self, log_probs: NDArray, counts: NDArray) -> tuple[NDArray, NDArray]:
        """For each copy, one of its `counts` options and that one's log-probability."""
        in_use = np.arange(counts.max()) < counts[:, None]
        noisy = np.full(in_use.shape, -np.inf)
        noisy[in_use] = log_probs + self._rng.gumbel(size=len(log_probs))  # The Gumbel-max trick.
        actions = noisy.argmax(axis=1)
        return actions, log_probs[counts.cumsum() - counts + actions]

    def _step(self, actions: NDArray[np.int64]) -> list[NDArray]:
        """For each copy the reward, the containers claimed, and whether the episode has ended."""
        outcomes = []
        for n, own in enumerate(np.split(actions, self._cuts)):
            self._seen[n], rewards, ended, _, info = self._batches[n].step(own)
            claimed = info["measures"]["claimed"]
            if ended.any():  # Those copies already show their next episodes.
                claimed = np.where(ended, info["final_info"]["measures"]["claimed"], claimed)
            outcomes.append((rewards, claimed, ended))
        return [np.concatenate(each) for each in zip(*outcomes, strict=True)]
