"""Muon for the hidden layers and Adam for the rest, as the one optimiser that stable-baselines3 expects."""

from typing import Any

import torch
from torch import Tensor, nn

_MOMENTUM, _WEIGHT_DECAY = 0.9, 0.03
_MOST_OUTPUTS = 3
"""A layer with more outputs than this is a hidden one."""


class Optimiser(torch.optim.Optimizer):
    """Both parts take the same rate and keep their moments in one `state`.

    This is torch's Muon with `match_rms_adamw`, but for `bfloat16`: that one uses it on every processor.
    """

    def __init__(self, network: nn.Module, rate: float, *, bfloat16: bool) -> None:
        hidden = [weights for weights in network.parameters() if _is_hidden(weights)]
        others = [weights for weights in network.parameters() if not _is_hidden(weights)]
        self._adam = torch.optim.Adam(others, rate, betas=(0.9, 0.99), eps=1e-6, fused=True)
        self._dtype = torch.bfloat16 if bfloat16 else torch.float32
        super().__init__([{"params": hidden}, *self._adam.param_groups], {"lr": rate})
        self._adam.state = self.state

    @torch.no_grad()
    def step(self, closure: Any = None) -> Any:
        self._adam.step()
        rate = self.param_groups[0]["lr"]
        for weights in self.param_groups[0]["params"]:
            momentum = self.state[weights].setdefault("momentum_buffer", torch.zeros_like(weights))
            momentum.lerp_(weights.grad, 1 - _MOMENTUM)
            update = _orthogonalised(weights.grad.lerp(momentum, _MOMENTUM).to(self._dtype))
            weights.mul_(1 - rate * _WEIGHT_DECAY).add_(update, alpha=-rate * 0.2 * max(weights.shape) ** 0.5)


def _is_hidden(weights: Tensor) -> bool:
    return weights.ndim == 2 and len(weights) > _MOST_OUTPUTS


def _orthogonalised(matrix: Tensor) -> Tensor:
    """Five Newton–Schulz steps, with Keller Jordan's coefficients, bring the singular values near 1."""
    if len(matrix) > len(matrix.T):
        return _orthogonalised(matrix.T).T
    matrix = matrix / matrix.norm().clamp(min=1e-7)
    for _ in range(5):
        gram = matrix @ matrix.T
        matrix = matrix.addmm(gram.addmm(gram, gram, beta=-4.775, alpha=2.0315), matrix, beta=3.4445)
    return matrix
