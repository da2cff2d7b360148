"""The batched environment as a stable-baselines3 `VecEnv`."""

from collections.abc import Sequence
from typing import Any

import gymnasium as gym
import numpy as np
from numpy.typing import NDArray

from yard_env.base.arguments import checked_seed
from yard_env.base.errors import InputError, require_extra
from yard_env.base.limits import MAX_SEED
from yard_env.engine.measures import STEP_MEASURES
from yard_env.envs.batched import BatchedYardEnv
from yard_env.envs.infos import Info, row_of
from yard_env.envs.registry import find_id
from yard_env.envs.setup import FIXED_ARGUMENTS
from yard_env.interfaces.kernels import STEP_KEYS
from yard_env.model.recipes import Recipe
from yard_env.rewards.changes import Changes

require_extra("agents", "YardVecEnv", "stable_baselines3")

from stable_baselines3.common.vec_env.base_vec_env import VecEnv, VecEnvIndices, VecEnvStepReturn  # noqa: E402

_TRUNCATED = "TimeLimit.truncated"
_OF_THE_YARDS = ("recipe", "instance", *Recipe.model_fields)
_FIXED = (*FIXED_ARGUMENTS, "autoreset_mode", "max_episode_steps", "num_envs")


class YardVecEnv(VecEnv):
    """The batched environment as a stable-baselines3 `VecEnv`. It needs the `agents` extra.

    It steps all its copies in one compiled call, and MaskablePPO finds the action masks by itself. Wrap it in
    `VecMonitor` for episode statistics. The `BatchedYardEnv` inside is its attribute `batch`.

    Args:
        env_id: An id in `ENV_IDS`.
        num_envs: How many copies there are.
        **arguments: Any arguments of `YardEnv`, and `max_episode_steps`.

    Raises:
        InputError: If the id or an argument is unknown or invalid.

    Example:
        >>> from stable_baselines3 import PPO
        >>> from yard_env import YardVecEnv
        >>> envs = YardVecEnv("YardCrane/RailShortlist-v0", 16)
        >>> model = PPO("MlpPolicy", envs, n_steps=64)
        >>> model.n_envs
        16
    """

    def __init__(self, env_id: str, num_envs: int = 1, **arguments: Any) -> None:
        registered = gym.spec(find_id(env_id)).kwargs
        self.batch = batch = BatchedYardEnv(num_envs, autoreset_mode="SameStep", **registered | arguments)
        self._copies = [_OneCopy(batch, n) for n in range(batch.num_envs)]
        super().__init__(batch.num_envs, batch.single_observation_space, batch.single_action_space)
        self.metadata["render_fps"] = batch.metadata["render_fps"]

    def seed(self, seed: int | None = None) -> Sequence[int | None]:
        seeds = super().seed(None if seed is None else checked_seed(seed))
        self._seeds = [each and each & MAX_SEED for each in seeds]
        return self._seeds

    def reset(self) -> Any:
        instances = [(options or {}).get("instance") for options in self._options]
        observations, info = self.batch.reset(seed=self._seeds, options={"instance": instances})
        self._reset_seeds()
        self._reset_options()
        self.reset_infos = _rows(info)
        return observations

    def step_async(self, actions: NDArray) -> None:
        self._actions = actions

    def step_wait(self) -> VecEnvStepReturn:
        observations, rewards, ended, truncated, info = self.batch.step(self._actions)
        infos, over = _rows(info), ended | truncated
        for n in np.flatnonzero(over).tolist():
            last = {"terminal_observation": info["final_obs"][n], _TRUNCATED: not ended[n]}
            self.reset_infos[n], infos[n] = infos[n], row_of(info["final_info"], n) | last
        return observations, rewards.astype(np.float32), over, infos

    def action_masks(self) -> NDArray[np.int8]:
        """Return a row for each copy, with 1 for each legal action and 0 for the others."""
        return self.batch.action_masks()

    def get_images(self) -> Sequence[NDArray | None]:
        return self.env_method("render")

    def env_method(self, method_name: str, *args: Any, indices: VecEnvIndices = None, **kwargs: Any) -> list:
        return [method(*args, **kwargs) for method in self.get_attr(method_name, indices)]

    def get_attr(self, attr_name: str, indices: VecEnvIndices = None) -> list[Any]:
        return [getattr(copy, attr_name) for copy in self._chosen(indices)]

    def set_attr(self, attr_name: str, value: Any, indices: VecEnvIndices = None) -> None:
        """Set an attribute. For a curriculum, this changes the yards of later episodes.

        Args:
            attr_name: "recipe", "instance" or a field of `Recipe` changes the yards, as `set_recipe` does.
            value: The new value.
            indices: The copies to change. Leave it out for anything that all copies share, such as the yards.

        Raises:
            InputError: If the attribute cannot change, as `reward` cannot, or the new yards do not fit.
        """
        copies = self._chosen(indices)
        if attr_name in _FIXED:
            raise InputError(f"{attr_name}: cannot change while the environment runs; make a new one with it")
        is_shared = attr_name in _OF_THE_YARDS or hasattr(self.batch, attr_name)
        if is_shared and len(set(copies)) < self.num_envs:
            raise InputError(f"{attr_name}: all copies share it; set it without indices")
        if attr_name in _OF_THE_YARDS:
            self.batch.set_recipe(**{attr_name: value})
            return
        for owner in [self.batch] if is_shared else copies:
            setattr(owner, attr_name, value)

    def _chosen(self, indices: Any) -> list["_OneCopy"]:
        return self._copies if indices is None else [self._copies[n] for n in np.atleast_1d(indices)]

    def env_is_wrapped(self, wrapper_class: type[gym.Wrapper], indices: VecEnvIndices = None) -> list[bool]:
        return [False] * len(self._chosen(indices))

    def close(self) -> None:
        self.batch.close()


class _OneCopy:
    """A row of a batch, as far as it can stand for a single environment. All else is the batch's."""

    def __init__(self, batch: BatchedYardEnv, n: int) -> None:
        self._batch, self._n = batch, n
        self.observation_space, self.action_space = batch.single_observation_space, batch.single_action_space
        self.action, self.describe = batch.shape.action, batch.shape.describe

    def __getattr__(self, name: str) -> Any:
        batch = vars(self).get("_batch")
        given = batch._supply.arguments if batch else {}
        return given[name] if name in given else getattr(batch, name)

    def action_masks(self) -> NDArray[np.int8]:
        self._batch._require_reset()
        return self._batch._masks[self._n].copy()

    def render(self) -> Any:
        return self._batch._picture(self._n)

    def reset(self, *, seed: int | None = None, options: dict[str, Any] | None = None) -> tuple[Any, Info]:
        batch, n = self._batch, self._n
        if not batch._memories.size:
            batch.reset()
        only = np.arange(batch.num_envs) == n
        shown, info = batch.reset(
            seed=[seed] * batch.num_envs, options={**(options or {}), "reset_mask": only}
        )
        return _one_of(shown, n), row_of(info, n)


def _one_of(shown: Any, n: int) -> Any:
    return {key: _one_of(part, n) for key, part in shown.items()} if isinstance(shown, dict) else shown[n]


def _rows(info: Info) -> list[Info]:
    """Every copy's share, without what is said of episodes that have just ended."""
    columns = zip(info["action_mask"], *(info[key].tolist() for key in STEP_KEYS), strict=True)
    rows = [
        {"action_mask": mask, "crane": crane, "tick": tick, "illegal_actions": illegal, _TRUNCATED: False}
        for mask, crane, tick, illegal in columns
    ]
    for key in info.keys() - rows[0].keys():
        if not key.startswith(("_", "final_")):
            values = _measures(info[key]) if key == "measures" else info[key]
            for row, value in zip(rows, values, strict=True):
                row[key] = value
    return rows


def _measures(batched: Changes) -> list[Changes]:
    return list(map(Changes.of, zip(*(batched[name].tolist() for name in STEP_MEASURES), strict=True)))
