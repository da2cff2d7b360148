"""PPO for the port's network. Episodes are played in compiled code, and torch only learns from them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import torch
from numpy.typing import NDArray

from yard_agents.port.experience import DECISION, FILL, Tape, explore, find_advantages
from yard_agents.port.judge import Layers
from yard_agents.port.network import PortNetwork, Rows
from yard_agents.port.playing import Buffers
from yard_agents.settings import Settings
from yard_agents.training.optimiser import Optimiser
from yard_env import BatchedYardEnv
from yard_env.base.limits import DRAWN_SEEDS
from yard_env.compiled.rng import new_stream
from yard_env.sim import Memory
from yard_env.sim.options import CRANE_ROW, OPTION_ROW, OVERALL, QUAY_CRANE_ROW, compiled_view
from yard_env.sim.port import unpack

_VALUE_WEIGHT, _MOST_GRADIENT = 0.25, 1.0
_USUAL_RATE = 0.05
"""How fast each family's mean reward follows the latest roll-out's."""
_MOST_LEAD = 500
"""In decisions: how far an episode is played before the first roll-out."""


class _Underway(NamedTuple):
    memory: Memory
    buffers: Buffers


class PortLearner:
    """The `Learner` of the network "options". It plays an episode for each copy in the batches."""

    def __init__(self, batches: Sequence[BatchedYardEnv], settings: Settings, device: str) -> None:
        self.network = PortNetwork(settings.width).to(device)
        self.optimizer = Optimiser(self.network, settings.learning_rate, bfloat16=False)
        self._batches, self._settings, self._device = batches, settings, device
        self._usual = np.full(len(batches), np.nan)

    def begin(self, rng: np.random.Generator) -> None:
        """Seeds come from all 2**63, so a run meets no validation or benchmark yard."""
        self._rng, self._stream = rng, new_stream(int(rng.integers(DRAWN_SEEDS)))
        sizes = [batch.num_envs for batch in self._batches]
        self._families = rng.permutation(np.repeat(range(len(sizes)), sizes))
        weights = Layers.of(self.network)
        self._ports = [self._new_port(family, weights) for family in self._families]
        views = [compiled_view(port.buffers.observation, unpack(port.memory).head) for port in self._ports]
        steps = self._settings.rollout
        self._tape = Tape(
            np.zeros(steps * len(views), DECISION),
            np.zeros((steps * sum(len(view.options) for view in views), len(OPTION_ROW)), np.float32),
            np.zeros((steps * sum(len(view.cranes) for view in views), len(CRANE_ROW)), np.float32),
            np.zeros((steps * sum(len(view.quay_cranes) for view in views), len(QUAY_CRANE_ROW)), np.float32),
            np.zeros((steps * len(views), len(OVERALL)), np.float32),
            np.zeros(1, FILL),
        )
        # Out of step with each other, the episodes show every stage in every roll-out.
        for n, (memory, _) in enumerate(self._ports):
            for _ in range(rng.integers(min(unpack(memory).head.containers, _MOST_LEAD) // steps + 1)):
                self._tape.fill[0] = 0
                self._play(n, weights, steps)

    def _new_port(self, family: int, weights: Layers) -> _Underway:
        port = self._batches[family].simulation(int(self._rng.integers(DRAWN_SEEDS))).as_port()
        return _Underway(port.memory, Buffers.of(port, weights))

    def _play(self, n: int, weights: Layers, stop: int) -> None:
        for _ in range(self._settings.rollout + 1):  # A yard may have no decision at all.
            port = self._ports[n]
            if not explore(port.memory, weights, port.buffers, self._stream, self._tape, stop):
                return
            self._ports[n] = self._new_port(self._families[n], weights)

    def update(self, remaining: float) -> dict[str, float]:
        settings, tape, weights = self._settings, self._tape, Layers.of(self.network)
        tape.fill[0], ends = 0, []
        for n in range(len(self._ports)):
            self._play(n, weights, int(tape.fill[0]["decisions"]) + settings.rollout)
            ends.append(int(tape.fill[0]["decisions"]))
        decisions = tape.decisions[: ends[-1]]
        families = np.repeat(self._families, np.diff([0, *ends]))
        rewards, claimed = (
            np.bincount(families, decisions[key], len(self._usual)) for key in ("reward", "claimed")
        )
        latest = rewards / np.maximum(claimed, 1)
        self._usual = np.where(
            np.isnan(self._usual), latest, self._usual + _USUAL_RATE * (latest - self._usual)
        )
        find_advantages(decisions, self._usual[families], settings.gae_lambda)
        for group in self.optimizer.param_groups:
            group["lr"] = settings.learning_rate * remaining
        starts = {kind: np.append(0, decisions[kind].cumsum()) for kind in ("options", "cranes", "quays")}
        figures = [
            self._learn(slice(first, min(first + settings.batch, len(decisions))), starts, remaining)
            for _ in range(settings.epochs)
            for first in self._rng.permutation(range(0, len(decisions) - 1, settings.batch))
        ]
        means = np.mean(figures or [[np.nan] * 3], axis=0).tolist()
        return dict(zip(("entropy", "approx_kl", "value_loss"), means, strict=True))

    def _learn(self, part: slice, starts: dict[str, NDArray], remaining: float) -> list[float]:
        """One gradient step on some decisions in a row. Returns its statistics."""
        settings, decisions = self._settings, self._tape.decisions[part]

        def tensor(values: NDArray, dtype: torch.dtype = torch.float32) -> torch.Tensor:
            return torch.from_numpy(np.ascontiguousarray(values)).to(self._device, dtype)

        rows = (
            Rows(
                tensor(getattr(self._tape, kind)[first[part.start] : first[part.stop]]),
                tensor(decisions[kind], torch.int64),
            )
            for kind, first in starts.items()
        )
        log_chances, values = self.network(*rows, tensor(self._tape.wholes[part]))
        chosen = tensor(
            starts["options"][part] - starts["options"][part.start] + decisions["choice"], torch.int64
        )
        change = log_chances[chosen] - tensor(decisions["log_chance"])
        advantages = tensor(decisions["advantage"])
        value_loss = (values - advantages - tensor(decisions["value"])).square().mean()
        advantages = (advantages - advantages.mean()) / (advantages.std() + 1e-8)
        ratio = change.exp()
        gain = torch.minimum(
            ratio * advantages, ratio.clamp(1 - settings.clip, 1 + settings.clip) * advantages
        )
        floored = log_chances.clamp(min=-30)  # Lower chances add nothing, and denormal numbers are slow.
        entropy = -(floored.exp() * floored).sum() / len(decisions)
        self.optimizer.zero_grad()
        (_VALUE_WEIGHT * value_loss - gain.mean() - settings.entropy * remaining * entropy).backward()
        torch.nn.utils.clip_grad_norm_(self.network.parameters(), _MOST_GRADIENT)
        self.optimizer.step()
        return [each.item() for each in (entropy, (ratio - 1 - change).mean(), value_loss)]
