"""Playing batched Options environments with the network's own probabilities, for PPO to learn from."""

from collections.abc import Sequence
from functools import partial
from typing import Any, NamedTuple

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
    progress: NDArray[np.float64] | None = None
    """How far the step took its episode: in crane time with road trucks, and else in containers."""


def advantages_of(
    rollout: Rollout,
    usual: NDArray[np.float64],
    gae_lambda: float,
    discount: float = DISCOUNT,
    siblings: int = 1,
) -> NDArray[np.float64]:
    """Generalised advantage estimation, with a discount for each container that is claimed.

    `usual` is each copy's mean reward for a container. Without it the critic learns only what differs.
    """
    discounts = discount**rollout.claimed * ~rollout.ended
    rewards = rollout.rewards - usual * rollout.claimed
    td_errors = rewards + discounts * rollout.values[1:] - rollout.values[:-1]
    advantages = (
        td_errors - _shared_errors(td_errors, rollout.progress, siblings) if siblings > 1 else td_errors
    )
    for step in reversed(range(len(advantages) - 1)):
        advantages[step] += discounts[step] * gae_lambda * advantages[step + 1]
    return advantages


def _shared_errors(td_errors: NDArray[np.float64], progress: Any, siblings: int) -> NDArray[np.float64]:
    """For each step, the mean TD error that the copy's siblings had over the same stretch of their episodes.

    Siblings begin a rollout alike and meet the same arrivals, so this is the part that no action caused.
    """
    # A step that takes no time is given a little, so that the clocks rise.
    clocks, totals = (np.pad(each.cumsum(axis=0), ((1, 0), (0, 0))) for each in (progress + 1e-9, td_errors))
    shared = np.zeros_like(totals)
    for copy in range(totals.shape[1]):
        first = copy - copy % siblings
        for other in set(range(first, first + siblings)) - {copy}:
            shared[:, copy] += np.interp(clocks[:, copy], clocks[:, other], totals[:, other])
    return np.diff(shared, axis=0) / (siblings - 1)


class Actor:
    """Plays some batches side by side. It shares only the network with others, so each can have a thread."""

    def __init__(self, batches: Sequence[BatchedYardEnv], network: OptionsNetwork, siblings: int = 1) -> None:
        self._batches, self._network, self._siblings = batches, network, siblings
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
        for n, batch in enumerate(self._batches if self._siblings > 1 else ()):
            eldest = np.arange(batch.num_envs) // self._siblings * self._siblings
            self._seen[n], _ = batch.reset(options={"copy_of": eldest})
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
        """For each copy, what a `Rollout` has from `rewards` on."""
        outcomes = []
        for n, own in enumerate(np.split(actions, self._cuts)):
            self._seen[n], rewards, ended, _, info = self._batches[n].step(own)
            counts = _counts(info["measures"])
            if ended.any():  # Those copies already show their next episodes.
                counts = np.where(ended, _counts(info["final_info"]["measures"]), counts)
            claimed, crane_time = counts
            outcomes.append((rewards, claimed, ended, crane_time if self._batches[n].shape.gate else claimed))
        return [np.concatenate(each) for each in zip(*outcomes, strict=True)]


def _counts(measures: Any) -> NDArray[np.float64]:
    crane_time = sum(measures[name] for name in ("lifting", "rehandling", "driving", "blocked", "idle"))
    return np.array([measures["claimed"], crane_time])
