"""The yard as a PettingZoo environment, with an agent for each crane."""

from copy import deepcopy
from typing import Any

import gymnasium as gym
import numpy as np
from numpy.typing import NDArray

from yard_env.base.errors import require_extra
from yard_env.envs.registry import find_id
from yard_env.envs.single import YardEnv

require_extra("multiagent", "yard_env.multiagent", "pettingzoo")

from pettingzoo import AECEnv  # noqa: E402
from pettingzoo.utils.wrappers import OrderEnforcingWrapper  # noqa: E402

__all__ = ["env", "raw_env"]


def env(env_id: str = "YardCrane/Rail-v0", **arguments: Any) -> AECEnv:
    """An environment id, with its arguments, as an AEC environment that checks the order of calls."""
    return OrderEnforcingWrapper(raw_env(env_id, **arguments))


class raw_env(AECEnv):
    """Agents `crane_1`, `crane_2`, ... take turns as their cranes fall free, so one may act twice in a row.

    Actions are those of `YardEnv`, which is at `yard`. An observation holds "observation", the vector of
    `YardEnv` as seen from the agent's own crane, and "action_mask", all 0 out of turn. Every agent gets the
    whole reward, and all terminate together. With a quay, the crane whose turn it is also chooses sub-tours.
    """

    metadata = {**YardEnv.metadata, "name": "yard_crane_v0", "is_parallelizable": False}  # noqa: RUF012

    def __init__(self, env_id: str = "YardCrane/Rail-v0", **arguments: Any) -> None:
        super().__init__()
        self.yard = YardEnv(**gym.spec(find_id(env_id)).kwargs | arguments)
        self.render_mode = self.yard.render_mode
        self.state_space = self.yard.observation_space
        self.possible_agents = [f"crane_{n + 1}" for n in range(len(self.yard.view().cranes))]
        actions = int(gym.spaces.flatdim(self.yard.action_space))
        self.action_spaces = {agent: gym.spaces.Discrete(actions) for agent in self.possible_agents}
        self.observation_spaces = {
            agent: gym.spaces.Dict(
                observation=deepcopy(self.state_space), action_mask=gym.spaces.Box(0, 1, (actions,), np.int8)
            )
            for agent in self.possible_agents
        }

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

    def _share(self, observation: NDArray[np.float32], reward: float, info: dict[str, Any]) -> None:
        self._observation, self._mask = observation, info.pop("action_mask")
        self.agent_selection = self.possible_agents[info["crane"] - 1]
        self.rewards = dict.fromkeys(self.agents, reward)
        self.terminations = dict.fromkeys(self.agents, self.yard.done)
        self.infos = {agent: dict(info) for agent in self.agents}

    def observe(self, agent: str) -> dict[str, NDArray]:
        return {
            "observation": self.yard.simulation.observation(self.possible_agents.index(agent) + 1),
            "action_mask": self._mask * np.int8(agent == self.agent_selection),
        }

    def state(self) -> NDArray[np.float32]:
        """The observation of `YardEnv`, for a central critic."""
        return self._observation.copy()

    def render(self) -> Any:
        return self.yard.render()

    def close(self) -> None:
        self.yard.close()
