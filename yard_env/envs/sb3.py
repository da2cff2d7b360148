"""The batched environment as a stable-baselines3 `VecEnv`."""

from typing import Any

import gymnasium as gym
import numpy as np
from numpy.typing import NDArray

from yard_env.base.errors import require_extra
from yard_env.engine.figures import STEP_KEYS
from yard_env.envs.batched import BatchedYardEnv
from yard_env.envs.registry import find_id

require_extra("agents", "YardVecEnv", "stable_baselines3")

from stable_baselines3.common.vec_env.base_vec_env import VecEnv, VecEnvIndices, VecEnvStepReturn  # noqa: E402

_TRUNCATED = "TimeLimit.truncated"


class YardVecEnv(VecEnv):
    """`num_envs` copies of an environment id, with its arguments. MaskablePPO finds the masks by itself.

    Wrap it in `VecMonitor` for episode statistics.
    """

    def __init__(self, env_id: str, num_envs: int = 1, **arguments: Any) -> None:
        registered = gym.spec(find_id(env_id)).kwargs
        self.batch = BatchedYardEnv(num_envs, autoreset_mode="SameStep", **registered | arguments)
        super().__init__(num_envs, self.batch.single_observation_space, self.batch.single_action_space)

    def reset(self) -> NDArray[np.float32]:
        observations, info = self.batch.reset(seed=self._seeds, options=self._options[0])
        self._reset_seeds()
        self._reset_options()
        self.reset_infos = _rows(info)
        return observations

    def step_async(self, actions: NDArray) -> None:
        self._actions = actions

    def step_wait(self) -> VecEnvStepReturn:
        observations, rewards, ended, _, info = self.batch.step(self._actions)
        infos = _rows(info)
        for n in np.flatnonzero(ended):
            self.reset_infos[n] = infos[n]
            last = {key: values[n] for key, values in info["final_info"].items() if key[0] != "_"}
            infos[n] = last | {"terminal_observation": info["final_obs"][n], _TRUNCATED: False}
        return observations, rewards.astype(np.float32), ended, infos

    def action_masks(self) -> NDArray[np.int8]:
        """A row for each copy: 1 for each legal action, 0 for the others."""
        return self.batch.action_masks()

    def env_method(self, method_name: str, *args: Any, indices: VecEnvIndices = None, **kwargs: Any) -> list:
        result = getattr(self.batch, method_name)(*args, **kwargs)
        return [result[n] if method_name == "action_masks" else result for n in self._get_indices(indices)]

    def get_attr(self, attr_name: str, indices: VecEnvIndices = None) -> list[Any]:
        own = attr_name in ("observation_space", "action_space")
        return [getattr(self if own else self.batch, attr_name) for _ in self._get_indices(indices)]

    def set_attr(self, attr_name: str, value: Any, indices: VecEnvIndices = None) -> None:
        setattr(self.batch, attr_name, value)

    def env_is_wrapped(self, wrapper_class: type[gym.Wrapper], indices: VecEnvIndices = None) -> list[bool]:
        return [False for _ in self._get_indices(indices)]

    def close(self) -> None:
        self.batch.close()


def _rows(info: dict[str, NDArray]) -> list[dict[str, Any]]:
    """The batch's info as a dictionary for each copy."""
    columns = zip(info["action_mask"], *(info[key].tolist() for key in STEP_KEYS), strict=True)
    return [
        {"action_mask": mask, "crane": crane, "tick": tick, "illegal_actions": illegal, _TRUNCATED: False}
        for mask, crane, tick, illegal in columns
    ]
