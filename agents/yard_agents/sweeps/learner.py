"""sb3-contrib's MaskablePPO around our network."""

from collections.abc import Mapping, Sequence
from typing import Any, cast

import numpy as np
import torch
from sb3_contrib import MaskablePPO
from sb3_contrib.common.maskable.policies import MaskableActorCriticPolicy
from stable_baselines3.common.logger import Logger
from stable_baselines3.common.policies import BasePolicy
from torch import Tensor

from yard_agents.optimiser import Optimiser
from yard_agents.precision import plain_torch
from yard_agents.settings import Settings
from yard_agents.sweeps.network import SweepsNetwork
from yard_agents.sweeps.vec_env import SweepsVecEnv
from yard_env import BatchedYardEnv


class NetworkPolicy(MaskableActorCriticPolicy):
    """Answers MaskablePPO's three questions from one `SweepsNetwork`, in place of its usual layers."""

    def __init__(
        self, observation_space: Any, action_space: Any, lr_schedule: Any, settings: Settings
    ) -> None:
        BasePolicy.__init__(self, observation_space, action_space)
        self.network, self._bfloat16 = SweepsNetwork(settings.width), settings.bfloat16
        self.optimizer = Optimiser(self.network, lr_schedule(1), bfloat16=settings.bfloat16)

    def _run(self, obs: Any, action_masks: Any) -> tuple[Tensor, Tensor]:
        # Within another autocast block, the cache would keep the weights from before an update.
        with torch.autocast(self.device.type, torch.bfloat16, enabled=self._bfloat16, cache_enabled=False):
            return self.network(obs, torch.as_tensor(action_masks, dtype=torch.bool, device=self.device))

    def forward(
        self, obs: Any, deterministic: bool = False, action_masks: Any = None
    ) -> tuple[Tensor, Tensor, Tensor]:
        log_probs, values = self._run(obs, action_masks)
        # The Gumbel-max trick: the same as sampling from the probabilities, and quicker.
        noise = 0 if deterministic else -torch.rand_like(log_probs).clamp_(min=1e-20).log_().neg_().log_()
        actions = (log_probs + noise).argmax(dim=1)
        return actions, values, log_probs.gather(1, actions[:, None])[:, 0]

    def evaluate_actions(
        self, obs: Any, actions: Tensor, action_masks: Any = None
    ) -> tuple[Tensor, Tensor, Tensor]:
        log_probs, values = self._run(obs, action_masks)
        floored = log_probs.clamp(min=-30)  # Lower probabilities add nothing, and denormal numbers are slow.
        entropy = -(floored.exp() * floored).sum(dim=1)
        return values, log_probs.gather(1, actions[:, None])[:, 0], entropy

    def predict_values(self, obs: Any) -> Tensor:
        return self._run(obs, True)[1]


class SweepsLearner:
    """The `Learner` of the network "sweeps". Returns are undiscounted, as the makespan is."""

    def __init__(
        self, yards: Sequence[Mapping[str, Any]], settings: Settings, device: str, threads: int
    ) -> None:
        batches = [
            BatchedYardEnv(count, **arguments, reward="wasted", autoreset_mode="SameStep")
            for arguments, count in zip(yards, settings.copies(settings.envs), strict=True)
        ]
        self._envs = SweepsVecEnv(batches, settings.lift_cost)
        self._settings, self._threads = settings, threads
        self._model = MaskablePPO(
            NetworkPolicy,
            self._envs,
            n_steps=settings.rollout,
            batch_size=settings.batch,
            n_epochs=settings.epochs,
            gamma=1.0,
            gae_lambda=settings.gae_lambda,
            clip_range=settings.clip,
            policy_kwargs={"settings": settings},
            device=device,
        )
        self._model.set_logger(Logger(folder=None, output_formats=[]))
        policy = cast(NetworkPolicy, self._model.policy)
        self.network, self.optimizer = policy.network, policy.optimizer

    def begin(self, rng: np.random.Generator) -> None:
        self._envs.rng = rng

    def update(self, remaining: float) -> dict[str, float]:
        model, settings = self._model, self._settings
        model.lr_schedule = lambda _: settings.learning_rate * remaining
        model.ent_coef = settings.entropy * remaining
        with plain_torch(self._threads):
            model.learn(settings.envs * settings.rollout, reset_num_timesteps=False, log_interval=None)  # type: ignore[arg-type]
        logged = model.logger.name_to_value
        return {
            "entropy": -float(logged["train/entropy_loss"]),
            "approx_kl": float(logged["train/approx_kl"]),
            "value_loss": float(logged["train/value_loss"]),
        }
