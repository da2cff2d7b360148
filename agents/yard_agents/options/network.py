"""The network as torch trains it. `inference.py` is the same in compiled code, for playing."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any, NamedTuple, Self

import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor, nn

from yard_agents.options.columns import USUAL_COLUMNS, names_of

_LAYERS = {"options": "option", "cranes": "crane", "quay_cranes": "quay"}
"""Stored weights have these names for the layers that embed the first three sets."""
_PRIOR = {"left": -4.0, "needless": -2.0, "by_rule": 1.0}
"""A poor place for a container shows only much later."""
_GATE_PRIOR = {"collects": 2.0, "stores": 2.0, "drive": -3.0, "blocked": -3.0, "early": -3.0, "buries": -2.0}
"""Under random orders the queue of road trucks grows without end, and then no order shows its worth."""
_EMBED = "embed_"
"""The layer of any further set is named by this and its key."""


class Rows(NamedTuple):
    """One set's rows for many decisions, one after another without padding, and how many each has."""

    values: Tensor
    counts: Tensor

    @property
    def starts(self) -> Tensor:
        """The first row of each decision."""
        return self.counts.cumsum(0) - self.counts

    def to(self, device: str | torch.device) -> Self:
        return type(self)(self.values.to(device), self.counts.to(device))

    def of(self, decisions: Tensor) -> Self:
        """The rows of some of the decisions."""
        counts = self.counts[decisions]
        shifts = self.starts[decisions] - (counts.cumsum(0) - counts)
        rows = shifts.repeat_interleave(counts)
        rows += torch.arange(len(rows), device=rows.device)
        return type(self)(self.values.index_select(0, rows), counts)


Sets = dict[str, Rows]
"""Many observations of an Options id, by key. "overall" has one row for each."""


def packed(observations: Mapping[str, NDArray], masks: NDArray) -> Sets:
    """A batch of an Options id's observations and action masks, less the rows that are not in use."""
    sets = {}
    for key, rows in observations.items():
        if key == "overall":
            values, counts = np.ascontiguousarray(rows), np.ones(len(rows), np.int64)
        else:
            in_use = masks > 0 if key == "options" else rows.any(axis=2)
            values, counts = rows[in_use], in_use.sum(axis=1)
        sets[key] = Rows(torch.from_numpy(values), torch.from_numpy(counts))
    return sets


def joined(parts: Sequence[Sets]) -> Sets:
    """The decisions of all the parts, in order."""
    if len(parts) == 1:
        return parts[0]
    return {key: Rows(*map(torch.cat, zip(*(part[key] for part in parts), strict=True))) for key in parts[0]}


def selected(sets: Sets, decisions: Tensor) -> Sets:
    """Some of the decisions, such as those of a minibatch."""
    return {key: rows.of(decisions) for key, rows in sets.items()}


def total_entropy(log_probs: Tensor) -> Tensor:
    """The sum over the decisions that these rows of options belong to."""
    floored = log_probs.clamp(min=-30)  # Lower probabilities add nothing, and denormal numbers are slow.
    return -(floored.exp() * floored).sum()


class OptionsNetwork(nn.Module):
    """Embeds each row, pools each set into a summary, and scores each option given that summary.

    Args:
        columns: For each key of the observation, its number of columns.
        width: Of the hidden layers; 64 by default.
    """

    def __init__(self, columns: Mapping[str, int], width: int | None) -> None:
        super().__init__()
        self.columns, self.width = dict(columns), width or 64
        width, half = self.width, self.width // 2
        further = sorted(columns.keys() - {*_LAYERS, "overall"})
        self.embedders = _LAYERS | {key: _EMBED + key for key in further}
        """For each set, the name of the layer that embeds its rows. The options come first."""
        for key, name in self.embedders.items():
            self.add_module(name, nn.Linear(columns[key], width if key == "options" else half, bias=False))
        self.summarise = nn.Linear(width + (len(self.embedders) - 1) * half + columns["overall"], 2 * width)
        self.inform = nn.Linear(2 * width, half)
        self.compare = nn.Linear(width, half, bias=False)
        self.score = nn.Linear(half, 1, bias=False)
        self.skip = nn.Linear(columns["options"], 1, bias=False)
        self.critic = nn.Linear(2 * width, half)
        self.value = nn.Linear(half, 1)
        for layer in self.modules():
            if isinstance(layer, nn.Linear):
                nn.init.orthogonal_(layer.weight, gain=0.01 if layer.out_features == 1 else 1.2)

    @torch.no_grad()
    def add_prior(self) -> None:
        """Start with a few preferences that are slow to learn from nothing."""
        names = names_of(self.columns["options"])
        for name, weight in (_PRIOR | (_GATE_PRIOR if "collects" in names else {})).items():
            self.skip.weight[0, names.index(name)] = weight

    @torch.no_grad()
    def read_only(self, columns: Collection[str]) -> None:
        """Let it see nothing but these columns of the options: all other inputs keep a weight of 0."""
        names, inputs = names_of(self.columns["options"]), self.summarise.in_features
        of_options = torch.tensor([name in columns for name in names])
        masks = {"option": of_options, "skip": of_options, "summarise": torch.arange(inputs) < self.width}
        for layer, mask in masks.items():
            weights = self.get_parameter(f"{layer}.weight")
            weights.mul_(mask := mask.to(weights)).register_hook(mask.mul)

    def forward(self, sets: Sets) -> tuple[Tensor, Tensor]:
        """The log-probability of each row of the options, and the value of each decision."""
        options, overall = sets["options"], sets["overall"].values
        hidden = {key: getattr(self, name)(sets[key].values).relu_() for key, name in self.embedders.items()}
        means = [_mean(rows, sets[key].counts) for key, rows in hidden.items()]
        summary = self.summarise(torch.cat([*means, overall], dim=1)).relu_()

        owners = torch.repeat_interleave(options.counts)
        informed = (self.compare(hidden["options"]) + self.inform(summary).index_select(0, owners)).relu_()
        logits = (self.score(informed) + self.skip(options.values))[:, 0]
        logits = logits - torch.segment_reduce(logits.detach(), "max", lengths=options.counts)[owners]
        totals = logits.new_zeros(len(overall)).index_add_(0, owners, logits.clamp(min=-30).exp())
        return logits - totals.log()[owners], self.value(self.critic(summary).relu_())[:, 0]


def _mean(rows: Tensor, counts: Tensor) -> Tensor:
    """For each decision. That of an empty set is 0."""
    totals = rows.new_zeros(len(counts), rows.shape[1]).index_add_(0, torch.repeat_interleave(counts), rows)
    return totals / counts.clamp(min=1)[:, None]


def columns_of(space: Any) -> dict[str, int]:
    """The columns that an Options id's observation space has."""
    return {key: box.shape[-1] for key, box in space.items()}


def columns_in(tensors: Mapping[str, Tensor]) -> dict[str, int]:
    """The columns that stored weights read. Where those do not tell, the usual ones."""
    matrices = {name.removesuffix(".weight"): each for name, each in tensors.items() if each.ndim == 2}
    shapes = {name: each.shape for name, each in matrices.items() if name.isidentifier() and each.numel()}
    layers = _LAYERS | {name.removeprefix(_EMBED): name for name in shapes if name.startswith(_EMBED)}
    if not shapes.keys() >= {*layers.values(), "summarise"}:
        return dict(USUAL_COLUMNS)
    overall = shapes["summarise"][1] - sum(shapes[name][0] for name in layers.values())
    return {key: shapes[name][1] for key, name in layers.items()} | {"overall": max(overall, 1)}
