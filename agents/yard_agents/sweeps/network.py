"""The dispatcher's network: one small MLP scores each candidate, given a summary of them all."""

import torch
from torch import Tensor, nn

from yard_agents.sweeps.features.layout import CANDIDATE, CANDIDATES, CONTEXT_END, OUTLOOK, OUTLOOK_END, VERBS
from yard_env.sim.plain import LIFT

_KINDS = [CANDIDATE.names.index(name) for name in ("is_current", "is_next", "is_tour")]
_TOURS = OUTLOOK.names.index("tours")
_ILLEGAL = -1e9


class SweepsNetwork(nn.Module):
    """Maps encoded observations to a log-probability for each slot, and a value."""

    def __init__(self, width: int | None) -> None:
        super().__init__()
        self.width = width = width or 64
        self.context = nn.Linear(CONTEXT_END, 2 * width)
        self.candidate = nn.Linear(len(CANDIDATE), width, bias=False)
        self.refine = nn.Linear(width, width)
        self.summarise = nn.Linear((len(_KINDS) + 1) * width, 2 * width)
        self.inform = nn.Linear(2 * width, width)
        self.compare = nn.Linear(width, width, bias=False)
        self.verbs = nn.Linear(width, VERBS)
        self.stay = nn.Linear(2 * width, 1)
        self.critic = nn.Linear(2 * width + len(OUTLOOK), width)
        self.value = nn.Linear(width + len(OUTLOOK), 1)
        for layer in self.modules():
            if isinstance(layer, nn.Linear):
                nn.init.orthogonal_(layer.weight, gain=0.01 if layer.out_features <= VERBS else 1.2)
        # An untrained critic that expects no waste would favour single lifts, which only put the waste off.
        with torch.no_grad():
            self.verbs.bias[LIFT] = -1.5
            self.value.weight[0, width + _TOURS] = -4.0

    def forward(self, features: Tensor, legal: Tensor) -> tuple[Tensor, Tensor]:
        context, outlook, rows = features.tensor_split((CONTEXT_END, OUTLOOK_END), dim=1)
        rows = rows.unflatten(1, (CANDIDATES, -1)).contiguous()
        shared, own = self.context(context).chunk(2, dim=1)
        hidden = self.refine((self.candidate(rows) + shared.unsqueeze(1)).relu_()).relu_()

        pooled = torch.bmm(
            rows[:, :, _KINDS].transpose(1, 2) / 4, hidden
        )  # A sum for each kind of candidate.
        summary = self.summarise(torch.cat([pooled.flatten(1), own.relu()], dim=1)).relu_()

        scores = self.verbs((self.compare(hidden) + self.inform(summary).unsqueeze(1)).relu_())
        logits = torch.cat([scores.flatten(1), self.stay(summary)], dim=1).float()
        critic = self.critic(torch.cat([summary, outlook], dim=1)).relu_()
        with torch.autocast(
            features.device.type, enabled=False
        ):  # bfloat16 would round values by whole ticks.
            value = self.value(torch.cat([critic.float(), outlook], dim=1))
        return logits.masked_fill(~legal, _ILLEGAL).log_softmax(dim=1), value
