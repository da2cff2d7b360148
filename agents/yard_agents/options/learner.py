"""PPO for the network "options", on batched Options environments of any number of columns.

The copies are shared among actors. Each collects its own rollout and computes the gradient of its own part of
each minibatch, so threads can run the actors side by side. The settings alone decide how many actors there
are, and so the weights do not depend on the number of threads.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor

from yard_agents.optimiser import Optimiser
from yard_agents.options.columns import union_of
from yard_agents.options.network import OptionsNetwork, Sets, columns_of, selected, total_entropy
from yard_agents.options.rollouts import Actor, Rollout, advantages_of
from yard_agents.settings import Settings
from yard_agents.threads import map_on
from yard_env import BatchedYardEnv
from yard_env.sim.options import DISCOUNT

_OPTIONS_ENV = {"options": True, "reward": "estimate", "measures": True, "autoreset_mode": "SameStep"}
_LEAST_COPIES, _LEAST_DECISIONS = 128, 256
"""What an actor has of the copies and of each minibatch. With less, Python's own time would dominate."""
_VALUE_WEIGHT, _MOST_GRADIENT = 0.25, 1.0
_USUAL_RATE = 0.05
"""How fast each family's mean reward follows the latest rollout's."""


class _Experience(NamedTuple):
    """One actor's rollout, with a number in each tensor for each decision."""

    observations: Sets
    actions: Tensor
    log_probs: Tensor
    advantages: Tensor
    returns: Tensor


class OptionsLearner:
    """The `Learner` of the network "options". `families.new_learner` describes its arguments."""

    def __init__(
        self, yards: Sequence[Mapping[str, Any]], settings: Settings, device: str, threads: int
    ) -> None:
        self._settings, self._device, self._usual = settings, device, np.full(len(yards), np.nan)
        actors = max(min(settings.envs // _LEAST_COPIES, settings.batch // _LEAST_DECISIONS), 1)
        self._threads = min(threads, actors)
        self._siblings = settings.siblings or 1
        groups = np.repeat(range(len(yards)), settings.copies(settings.envs // self._siblings))
        # For each actor, the family of yards that each of its copies plays.
        self._families = [own.repeat(self._siblings) for own in np.array_split(groups, actors)]
        arguments: dict[str, Any] = _OPTIONS_ENV | {"threads": math.ceil(threads / actors)}
        batches = [
            [
                BatchedYardEnv(n, **yards[family], **arguments)
                for family, n in enumerate(np.bincount(own))
                if n
            ]
            for own in self._families
        ]
        shown = [columns_of(batch.single_observation_space) for own in batches for batch in own]
        self.network = OptionsNetwork(union_of(shown), settings.width).to(device)
        self.network.add_prior()
        self.optimizer = Optimiser(self.network, settings.learning_rate, bfloat16=False)
        self._actors = [Actor(own, self.network, self._siblings) for own in batches]

    def begin(self, rng: np.random.Generator) -> None:
        if self._settings.columns:
            self.network.read_only(self._settings.columns)
        self._rng, begin = rng, partial(Actor.begin, steps=self._settings.rollout)
        with map_on(self._threads) as each:
            list(each(begin, self._actors, rng.spawn(len(self._actors))))

    def update(self, remaining: float) -> dict[str, float]:
        settings, statistics = self._settings, []
        for group in self.optimizer.param_groups:
            group["lr"] = settings.learning_rate * remaining
        gradient_of = partial(self._gradient, entropy_weight=settings.entropy * remaining)
        with map_on(self._threads) as each:
            rollouts = list(each(partial(Actor.collect, steps=settings.rollout), self._actors))
            experience = self._experience(rollouts)
            for minibatch in self._minibatches(experience):
                gradients, figures = zip(*each(gradient_of, experience, minibatch), strict=True)
                for weights, *parts in zip(self.network.parameters(), *gradients, strict=True):
                    weights.grad = sum(parts[1:], parts[0])
                torch.nn.utils.clip_grad_norm_(self.network.parameters(), _MOST_GRADIENT)
                self.optimizer.step()
                statistics.append(np.sum(figures, axis=0))
        means = np.mean(statistics, axis=0).tolist()
        return dict(zip(("entropy", "approx_kl", "value_loss"), means, strict=True))

    def _experience(self, rollouts: list[Rollout]) -> list[_Experience]:
        """The rollouts with their returns, and with advantages that are normalised over them all."""
        self._update_usual(rollouts)
        gae = partial(
            advantages_of, gae_lambda=self._settings.gae_lambda, discount=self._settings.discount or DISCOUNT
        )
        pairs = [(rollout, self._usual[own]) for rollout, own in zip(rollouts, self._families, strict=True)]
        advantages = [gae(*pair, siblings=self._siblings) for pair in pairs]
        if self._siblings > 1:
            advantages = [_evened(own, self._siblings) for own in advantages]
        mean, spread = np.hstack(advantages).mean(), np.hstack(advantages).std() + 1e-8

        def flat(values: NDArray, dtype: torch.dtype = torch.float32) -> Tensor:
            return torch.from_numpy(values.ravel()).to(self._device, dtype)

        return [
            _Experience(
                {key: rows.to(self._device) for key, rows in rollout.observations.items()},
                flat(rollout.actions, torch.int64),
                flat(rollout.log_probs),
                flat((own - mean) / spread),
                flat(gae(rollout, usual) + rollout.values[:-1]),
            )
            for (rollout, usual), own in zip(pairs, advantages, strict=True)
        ]

    def _update_usual(self, rollouts: list[Rollout]) -> None:
        """Follow each family's mean reward for a container."""
        families = np.concatenate(self._families)
        rewards = np.bincount(families, np.hstack([each.rewards for each in rollouts]).sum(axis=0))
        claimed = np.bincount(families, np.hstack([each.claimed for each in rollouts]).sum(axis=0))
        latest, usual = rewards / np.maximum(claimed, 1), self._usual
        self._usual = np.where(np.isnan(usual), latest, usual + _USUAL_RATE * (latest - usual))

    def _minibatches(self, experience: list[_Experience]) -> Iterator[tuple[Tensor, ...]]:
        """For each gradient step, some of the decisions of each actor."""
        settings = self._settings
        count = settings.envs * settings.rollout // settings.batch
        for _ in range(settings.epochs):
            orders = (torch.from_numpy(self._rng.permutation(len(own.actions))) for own in experience)
            yield from zip(*(order.to(self._device).tensor_split(count) for order in orders), strict=True)

    def _gradient(
        self, experience: _Experience, decisions: Tensor, entropy_weight: float
    ) -> tuple[Sequence[Tensor], list[float]]:
        """What some decisions add to a minibatch's gradient, and to its statistics."""
        observations = selected(experience.observations, decisions)
        actions, old_log_probs, advantages, returns = (each[decisions] for each in experience[1:])
        log_probs, values = self.network(observations)
        log_ratio = log_probs[observations["options"].starts + actions] - old_log_probs
        ratio, clip = log_ratio.exp(), self._settings.clip
        objective = torch.minimum(ratio * advantages, ratio.clamp(1 - clip, 1 + clip) * advantages).sum()
        # A rare long queue would otherwise outweigh all else that the shared layers learn.
        value_loss = 2 * torch.nn.functional.huber_loss(values, returns, reduction="sum")
        entropy = total_entropy(log_probs)
        loss = (_VALUE_WEIGHT * value_loss - objective - entropy_weight * entropy) / self._settings.batch
        figures = (entropy, (ratio - 1 - log_ratio).sum(), value_loss)
        gradients = torch.autograd.grad(loss, list(self.network.parameters()))
        return gradients, [each.item() / self._settings.batch for each in figures]


def _evened(advantages: NDArray[np.float64], siblings: int) -> NDArray[np.float64]:
    """Each group of siblings' advantages in units of about their own size, so that none drowns the rest."""
    sizes = np.sqrt(np.square(advantages).reshape(len(advantages), -1, siblings).mean(axis=(0, 2)))
    return advantages / (sizes + 0.5 * np.median(sizes) + 1e-8).repeat(siblings)
