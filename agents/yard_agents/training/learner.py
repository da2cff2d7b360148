"""What a run asks of the algorithm that trains its network."""

from typing import Protocol

import numpy as np
import torch

from yard_agents.storage import AnyNetwork, Manifest
from yard_agents.training.algorithm import SweepsLearner
from yard_agents.training.mix import batches_of
from yard_agents.training.port import PortLearner


class Learner(Protocol):
    @property
    def network(self) -> AnyNetwork: ...

    @property
    def optimizer(self) -> torch.optim.Optimizer: ...

    def begin(self, rng: np.random.Generator) -> None:
        """Get ready to play, with yards and chances from `rng`."""

    def update(self, remaining: float) -> dict[str, float]:
        """Collect one roll-out and learn from it, with that share of the run to go. Returns statistics."""


def new_learner(manifest: Manifest, device: str) -> Learner:
    """An untrained one."""
    kind = PortLearner if manifest.settings.network == "options" else SweepsLearner
    return kind(batches_of(manifest, manifest.settings.envs), manifest.settings, device)
