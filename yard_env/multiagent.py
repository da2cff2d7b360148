"""The yard as a PettingZoo environment, with an agent for each crane."""

import copy
from collections.abc import Mapping, Sequence
from typing import Any

import gymnasium as gym
import numpy as np
from numpy.typing import NDArray

from yard_env.base.errors import InputError, require_extra
from yard_env.envs.registry import find_id
from yard_env.envs.setup import keys_of
from yard_env.envs.single import YardEnv

require_extra("multiagent", "yard_env.multiagent", "pettingzoo")

from pettingzoo import AECEnv, ParallelEnv  # noqa: E402
from pettingzoo.utils.wrappers import OrderEnforcingWrapper  # noqa: E402

__all__ = ["env", "parallel_env", "raw_env"]


def env(env_id: str = "YardCrane/Rail-v0", **arguments: Any) -> AECEnv:
    """Make a PettingZoo environment in which each crane is an agent, and the agents take turns.

    Args:
        env_id: An id in `yard_env.ENV_IDS`.
        **arguments: Any arguments of `raw_env`, and so of `YardEnv`.

    Returns:
        A `raw_env` in PettingZoo's wrapper that checks the order of calls.

    Raises:
        InputError: If the id or an argument is unknown or invalid.

    Example:
        >>> from yard_env import multiagent
        >>> env = multiagent.env("YardCrane/Rail-v0", cranes=3)
        >>> env.reset(seed=0)
        >>> env.agents
        ['crane_1', 'crane_2', 'crane_3']
    """
    return OrderEnforcingWrapper(raw_env(env_id, **arguments))


class raw_env(AECEnv):
    """The yard as a PettingZoo AEC environment, without wrappers.

    The agents `crane_1`, `crane_2` and so on act as their cranes fall free, so one may act twice in a row.
    Their actions are those of `YardEnv`, which is the attribute `yard`. Every agent gets the whole reward,
    and all terminate together. With a quay, the crane whose turn it is also chooses the sub-tours.

    An observation is a dict. Its "observation" is that of `YardEnv` as seen from the agent's own crane, and
    its "action_mask" is all 0 when it is not the agent's turn.

    Args:
        env_id: An id in `yard_env.ENV_IDS`.
        dict_observation: With False, the observation stands alone and the mask is in the info. Two strings
            give the dict other keys.
        **arguments: Any other arguments of `YardEnv`.

    Raises:
        InputError: If the id or an argument is unknown or invalid.
    """

    metadata = {**YardEnv.metadata, "name": "yard_crane_v0", "is_parallelizable": False}  # noqa: RUF012

    def __init__(
        self,
        env_id: str = "YardCrane/Rail-v0",
        *,
        dict_observation: bool | Sequence[str] = True,
        **arguments: Any,
    ) -> None:
        super().__init__()
        self.yard = YardEnv(**gym.spec(find_id(env_id)).kwargs | arguments)
        self.render_mode = self.yard.render_mode
        self.state_space = self.yard.observation_space
        self.possible_agents = [f"crane_{n + 1}" for n in range(self.yard._interface.shape.cranes)]
        self._keys = keys_of(dict_observation)
        spaces = {agent: self.yard._setup.spaces(self._keys) for agent in self.possible_agents}
        self.observation_spaces = {agent: own[0] for agent, own in spaces.items()}
        self.action_spaces = {agent: own[1] for agent, own in spaces.items()}

    def observation_space(self, agent: str) -> gym.Space:
        return self.observation_spaces[agent]

    def action_space(self, agent: str) -> gym.Space:
        return self.action_spaces[agent]

    def reset(self, seed: int | None = None, options: dict[str, Any] | None = None) -> None:
        observation, info = self.yard.reset(seed=seed, options=options)
        self.agents = self.possible_agents[: len(self.yard.instance.cranes)]
        self._cumulative_rewards = dict.fromkeys(self.agents, 0.0)
        self.truncations = dict.fromkeys(self.agents, False)
        self._share(observation, 0.0, info)

    def step(self, action: int) -> None:
        if self.terminations[self.agent_selection]:
            self._was_dead_step(action)
            return
        observation, reward, _, _, info = self.yard.step(action)
        self._cumulative_rewards[self.agent_selection] = 0.0
        self._share(observation, reward, info)
        self._accumulate_rewards()

    def _share(self, observation: Any, reward: float, info: dict[str, Any]) -> None:
        self._observation, self._mask = observation, info.pop("action_mask")
        self.agent_selection = self.possible_agents[info["crane"] - 1]
        self.rewards = dict.fromkeys(self.agents, reward)
        self.terminations = dict.fromkeys(self.agents, self.yard.done)
        self.infos = {
            agent: info | ({} if self._keys else {"action_mask": self._mask_of(agent)})
            for agent in self.agents
        }

    def _mask_of(self, agent: str) -> NDArray[np.int8]:
        return self._mask * np.int8(agent == self.agent_selection)

    def observe(self, agent: str) -> Any:
        seen = self.yard.simulation.observation(self.possible_agents.index(agent) + 1)
        return dict(zip(self._keys, (seen, self._mask_of(agent)), strict=True)) if self._keys else seen

    def state(self) -> Any:
        """Return the observation of `YardEnv`, for a central critic."""
        return copy.deepcopy(self._observation)

    def render(self) -> Any:
        return self.yard.render()

    def close(self) -> None:
        self.yard.close()


class _AlwaysMayStay(raw_env):
    """Out of turn, staying is marked as legal, so that a trainer has something to sample."""

    def _mask_of(self, agent: str) -> NDArray[np.int8]:
        mask = super()._mask_of(agent)
        if agent != self.agent_selection:
            simulation = self.yard.simulation
            bay = simulation.records.cranes["bay"][self.possible_agents.index(agent)]
            stay: dict[str, Any] = {"flat": ("park", bay), "shortlist": ("wait",), "options": ("option", 1)}
            mask[self.yard.action(*stay[simulation.interface])] = 1
        return mask


class parallel_env(ParallelEnv):
    """The yard as a PettingZoo parallel environment, for trainers that step all agents at once.

    Only the action of the crane whose turn it is counts. That crane is `info["crane"]`. Each of the others
    has just one legal action, which stands for going on as it is.

    Args:
        env_id: An id in `yard_env.ENV_IDS`.
        **arguments: Any arguments of `raw_env`. Here `same_info` is True by default.

    Raises:
        InputError: If the id or an argument is unknown or invalid.
    """

    metadata = {**raw_env.metadata, "is_parallelizable": True}  # noqa: RUF012

    def __init__(self, env_id: str = "YardCrane/Rail-v0", **arguments: Any) -> None:
        self._turns = turns = _AlwaysMayStay(env_id, **{"same_info": True} | arguments)
        self.yard, self.render_mode, self.state_space = turns.yard, turns.render_mode, turns.state_space
        self.observation_spaces, self.action_spaces = turns.observation_spaces, turns.action_spaces
        self.possible_agents = turns.possible_agents
        self.agents: list[str] = []

    def observation_space(self, agent: str) -> gym.Space:
        return self.observation_spaces[agent]

    def action_space(self, agent: str) -> gym.Space:
        return self.action_spaces[agent]

    def reset(self, seed: int | None = None, options: dict[str, Any] | None = None) -> tuple[dict, dict]:
        self._turns.reset(seed, options)
        self.agents = list(self._turns.agents)
        return self._observations(), self._turns.infos

    def step(self, actions: Mapping[str, int]) -> tuple[dict, dict, dict, dict, dict]:
        """Take the action of the crane whose turn it is, and ignore the others.

        Args:
            actions: An action for each agent, by name.

        Returns:
            The observations, rewards, terminations, truncations and infos, each as a dict by agent.

        Raises:
            InputError: If there is no action for the crane whose turn it is.
            gymnasium.error.ResetNeeded: If no episode is running.
        """
        turns = self._turns
        if not self.agents:
            raise gym.error.ResetNeeded("no episode is running; call reset() before step()")
        if turns.agent_selection not in actions:
            raise InputError(f"actions: {turns.agent_selection} is in turn; give an action for it")
        turns.step(actions[turns.agent_selection])
        self.agents = [] if self.yard.done else self.agents
        return self._observations(), turns.rewards, turns.terminations, dict(turns.truncations), turns.infos

    def _observations(self) -> dict[str, Any]:
        return {agent: self._turns.observe(agent) for agent in self._turns.agents}

    def state(self) -> Any:
        """Return the observation of `YardEnv`, for a central critic."""
        return self._turns.state()

    def render(self) -> Any:
        return self.yard.render()

    def close(self) -> None:
        self.yard.close()
