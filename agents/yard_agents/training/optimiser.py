"""Muon for the hidden layers and Adam for the rest, as the one optimiser that stable-baselines3 expects."""

from typing import Any

import torch
from torch import nn

from yard_agents.features.layout import VERBS


class Optimiser(torch.optim.Optimizer):
    """Both parts take the same rate and keep their moments in one `state`."""

    def __init__(self, network: nn.Module, rate: float) -> None:
        hidden = [weights for weights in network.parameters() if _is_hidden(weights)]
        others = [weights for weights in network.parameters() if not _is_hidden(weights)]
        self._parts = (
            torch.optim.Muon(hidden, rate, weight_decay=0.03, momentum=0.9, adjust_lr_fn="match_rms_adamw"),
            torch.optim.Adam(others, rate, betas=(0.9, 0.99), eps=1e-6, fused=True),
        )
        super().__init__([part.param_groups[0] for part in self._parts], {})
        for part in self._parts:
            part.state = self.state

    def step(self, closure: Any = None) -> Any:
        for part in self._parts:
            part.step()


def _is_hidden(weights: torch.Tensor) -> bool:
    return weights.ndim == 2 and len(weights) > VERBS
