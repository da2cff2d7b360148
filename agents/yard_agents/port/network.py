"""The network as torch trains it. `judge.py` is the same in compiled code, for playing."""

from typing import NamedTuple

import torch
from torch import Tensor, nn

from yard_env.sim.options import CRANE_ROW, OPTION_ROW, OVERALL, QUAY_CRANE_ROW


class Rows(NamedTuple):
    """The rows of one kind for many decisions, one after another, and how many each has."""

    values: Tensor
    counts: Tensor


class PortNetwork(nn.Module):
    """Each row is embedded, their means make a summary, and each option is scored in the light of that."""

    def __init__(self, width: int | None) -> None:
        super().__init__()
        self.width = width = width or 64
        half = width // 2
        self.option = nn.Linear(len(OPTION_ROW), width, bias=False)
        self.crane = nn.Linear(len(CRANE_ROW), half, bias=False)
        self.quay = nn.Linear(len(QUAY_CRANE_ROW), half, bias=False)
        self.summarise = nn.Linear(width + 2 * half + len(OVERALL), 2 * width)
        self.inform = nn.Linear(2 * width, half)
        self.compare = nn.Linear(width, half, bias=False)
        self.score = nn.Linear(half, 1, bias=False)
        self.skip = nn.Linear(len(OPTION_ROW), 1, bias=False)
        self.critic = nn.Linear(2 * width, half)
        self.value = nn.Linear(half, 1)
        for layer in self.modules():
            if isinstance(layer, nn.Linear):
                nn.init.orthogonal_(layer.weight, gain=0.01 if layer.out_features == 1 else 1.2)
        with torch.no_grad():  # A poor place for a container shows too late to be learned from scratch.
            for name, weight in (("left", -4.0), ("needless", -2.0), ("by_rule", 1.0)):
                self.skip.weight[0, OPTION_ROW.names.index(name)] = weight

    def forward(self, options: Rows, cranes: Rows, quays: Rows, whole: Tensor) -> tuple[Tensor, Tensor]:
        """The log-probability of each option, and the value of each decision."""
        owners = torch.repeat_interleave(options.counts)
        hidden = self.option(options.values).relu_()
        means = (
            _mean(hidden, options.counts),
            _mean(self.crane(cranes.values).relu_(), cranes.counts),
            _mean(self.quay(quays.values).relu_(), quays.counts),
        )
        summary = self.summarise(torch.cat([*means, whole], dim=1)).relu_()
        informed = (self.compare(hidden) + self.inform(summary).index_select(0, owners)).relu_()
        logits = (self.score(informed) + self.skip(options.values))[:, 0]
        logits = logits - torch.segment_reduce(logits.detach(), "max", lengths=options.counts)[owners]
        totals = logits.new_zeros(len(whole)).index_add_(0, owners, logits.clamp(min=-30).exp())
        return logits - totals.log()[owners], self.value(self.critic(summary).relu_())[:, 0]


def _mean(rows: Tensor, counts: Tensor) -> Tensor:
    totals = rows.new_zeros(len(counts), rows.shape[1]).index_add_(0, torch.repeat_interleave(counts), rows)
    return totals / counts[:, None]
