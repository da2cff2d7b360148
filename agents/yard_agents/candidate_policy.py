"""Our networks as a stable-baselines3 policy, for users to train with settings of their own."""

import math
from typing import Any

import numpy as np
import torch
from gymnasium import spaces
from stable_baselines3.common.distributions import CategoricalDistribution
from stable_baselines3.common.policies import BasePolicy
from torch import Tensor, nn

from yard_agents.options.columns import USUAL_COLUMNS
from yard_agents.options.network import OptionsNetwork, columns_of, packed
from yard_agents.sweeps.features.encoder import encode
from yard_agents.sweeps.learner import NetworkPolicy
from yard_agents.sweeps.network import SweepsNetwork
from yard_env import InputError
from yard_env.base.arguments import whole
from yard_env.envs.fitting import shape_for
from yard_env.sim import Shape, Shortlist
from yard_env.sim.options import OPTION_ROW

_ILLEGAL = -1e9
_TICKS = 32.0
"""What a value of 1 is worth to `SweepsNetwork`, at the usual handling time."""


class CandidatePolicy(NetworkPolicy):
    """Our networks as a stable-baselines3 policy, for PPO, MaskablePPO and A2C.

    Give the class to the algorithm in place of "MlpPolicy". One small network scores every candidate action
    with the same weights, so what it learns about one holds for all. On a Shortlist id the candidates are the
    five choices. On an Options id, and on the other ids of the thesis's problems, it is the network that
    `train` uses there.

    Args:
        observation_space: The algorithm passes this.
        action_space: The algorithm passes this.
        lr_schedule: The algorithm passes this.
        width: The width of the hidden layers. Set it through `policy_kwargs`.
        use_sde: It is ignored, since the actions are discrete.
        optimizer_class: The torch optimiser.
        optimizer_kwargs: Further arguments for the optimiser.

    Raises:
        InputError: If `width` is not from 4 to 1024. At its first observation, also if the id has stacks or
            quay cranes and is neither a Shortlist nor an Options id.

    Example:
        >>> from stable_baselines3 import PPO
        >>> from yard_agents import CandidatePolicy
        >>> from yard_env import YardVecEnv
        >>> envs = YardVecEnv("YardCrane/RailShortlist-v0", 16)
        >>> model = PPO(CandidatePolicy, envs, n_steps=64, policy_kwargs={"width": 32})
        >>> actions, _ = model.predict(envs.reset())
        >>> actions.shape
        (16,)
    """

    def __init__(
        self,
        observation_space: Any,
        action_space: Any,
        lr_schedule: Any,
        width: int = 64,
        use_sde: bool = False,
        optimizer_class: Any = torch.optim.Adam,
        optimizer_kwargs: dict[str, Any] | None = None,
    ) -> None:
        BasePolicy.__init__(self, observation_space, action_space)
        self._width, self._keys = whole("width", width, 4, 1024), _keys_of(observation_space)
        self._actions = int(action_space.n)
        self.scorer = _scorer_for(observation_space, action_space, self._width)
        self.optimizer = optimizer_class(self.parameters(), lr=lr_schedule(1), **optimizer_kwargs or {})

    def _run(self, obs: Any, action_masks: Any) -> tuple[Tensor, Tensor]:
        if self._keys:
            obs, action_masks = (obs[key] for key in self._keys)
        masks = torch.as_tensor(True if action_masks is None else action_masks, device=self.device).bool()
        if isinstance(self.scorer, OptionScorer):
            return self.scorer(obs, masks)
        return self.scorer(obs.float(), masks.expand(len(obs), self._actions))

    def get_distribution(self, obs: Any, action_masks: Any = None) -> Any:
        """Return the policy's distribution over the actions.

        Args:
            obs: A batch of observations, as tensors.
            action_masks: Which actions are legal in each, or None if all are.
        """
        log_probs, _ = self._run(obs, action_masks)
        return CategoricalDistribution(log_probs.shape[1]).proba_distribution(log_probs)

    def _predict(self, observation: Any, deterministic: bool = False, action_masks: Any = None) -> Tensor:
        return self.forward(observation, deterministic, action_masks)[0]

    def _get_constructor_parameters(self) -> dict[str, Any]:
        own = {"observation_space": self.observation_space, "action_space": self.action_space}
        return own | {"lr_schedule": self._dummy_schedule, "width": self._width}


class ChoiceScorer(nn.Module):
    """The same weights read each row of a shortlist. The critic has its own, as its errors are far larger."""

    def __init__(self, width: int, rows: int, columns: int, overall: int) -> None:
        super().__init__()
        self._rows = rows, columns
        self.choice = nn.Linear(columns, 2 * width)
        self.inform, self.compare = nn.Linear(width + overall, width), nn.Linear(width, width, bias=False)
        self.score, self.skip = nn.Linear(width, 1, bias=False), nn.Linear(columns, 1, bias=False)
        self.critic, self.value = nn.Linear(width + overall, width), nn.Linear(width, 1)
        for layer in self.children():
            assert isinstance(layer, nn.Linear)
            nn.init.orthogonal_(layer.weight, gain=0.01 if layer in (self.score, self.skip) else 1.2)

    def forward(self, observations: Tensor, legal: Tensor) -> tuple[Tensor, Tensor]:
        rows, overall = observations.tensor_split([math.prod(self._rows)], dim=1)
        rows = rows.unflatten(1, self._rows)
        hidden, for_critic = self.choice(rows).relu().chunk(2, dim=2)
        context = self.inform(torch.cat([hidden.mean(dim=1), overall], dim=1))
        logits = self.score((self.compare(hidden) + context[:, None]).relu()) + self.skip(rows)
        values = self.value(self.critic(torch.cat([for_critic.mean(dim=1), overall], dim=1)).relu())
        return logits[:, :, 0].masked_fill(~legal, _ILLEGAL).log_softmax(dim=1), values


class OptionScorer(nn.Module):
    """`OptionsNetwork`, from padded observations. A row that is not in use has no chance, masked or not."""

    def __init__(self, width: int, space: spaces.Dict) -> None:
        super().__init__()
        self.network = OptionsNetwork(columns_of(space), width)
        if self.network.columns["options"] >= len(OPTION_ROW):
            self.network.add_prior()

    def forward(self, observations: dict[str, Tensor], legal: Tensor) -> tuple[Tensor, Tensor]:
        seen = {key: rows.float().cpu().numpy() for key, rows in observations.items()}
        in_use = np.asarray(seen["options"].any(axis=2))
        in_use[:, 0] = True  # As in the mask, when an episode has ended.
        sets = {key: rows.to(legal.device) for key, rows in packed(seen, in_use).items()}
        log_probs, values = self.network(sets)
        logits = log_probs.new_full(in_use.shape, _ILLEGAL)
        logits[torch.from_numpy(in_use)] = log_probs
        return logits.masked_fill(~legal, _ILLEGAL).log_softmax(dim=1), values[:, None]


class SweepScorer(nn.Module):
    """`SweepsNetwork`, from an environment's observations to its actions."""

    def __init__(self, width: int) -> None:
        super().__init__()
        self.network = SweepsNetwork(width)
        self._shape: Shape | None = None

    def forward(self, observations: Tensor, legal: Tensor) -> tuple[Tensor, Tensor]:
        seen, masks = observations.cpu().contiguous().numpy(), legal.cpu().numpy().astype(np.int8, order="C")
        self._shape = self._shape or _plain_shape(seen, masks.shape[1])
        encoded = encode(seen, masks, self._shape)
        features, actions, offered = (
            torch.as_tensor(part, device=legal.device) for part in (*encoded, encoded.legal)
        )
        log_probs, values = self.network(features, offered)
        probabilities = torch.zeros_like(legal, dtype=torch.float32)
        probabilities = probabilities.scatter_add(1, actions.clamp(min=0), log_probs.exp())
        # Values are in ticks. Their errors would drown the policy's gradient, unless scaled back down.
        in_ticks = values / _TICKS + (values * (_TICKS - 1 / _TICKS)).detach()
        return probabilities.clamp(min=1e-30).log(), in_ticks


def _scorer_for(observation_space: Any, action_space: Any, width: int) -> nn.Module:
    if _shows_options(observation_space):
        return OptionScorer(width, observation_space)
    layout = Shortlist.layout(observation_space, action_space)
    return ChoiceScorer(width, *layout) if layout else SweepScorer(width)


def _shows_options(space: Any) -> bool:
    return isinstance(space, spaces.Dict) and USUAL_COLUMNS.keys() <= space.keys()


def _plain_shape(seen: Any, actions: int) -> Shape:
    shape = shape_for(seen.shape[1], actions, seen[:1])
    if shape is None or shape.quay_cranes:
        raise InputError(
            "CandidatePolicy: takes a Shortlist or an Options id, or the unwrapped observations of an id "
            "without stacks or quay cranes; for a port use one such as YardCrane/PortShortlist-v0"
        )
    return shape


def _keys_of(space: Any) -> list[str]:
    """Of an observation that holds its mask: the vector's, and then the mask's."""
    if not isinstance(space, spaces.Dict) or _shows_options(space):
        return []
    return sorted(space, key=lambda key: space[key].dtype == np.int8)
