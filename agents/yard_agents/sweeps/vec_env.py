"""The yards that a run trains on, as one stable-baselines3 `VecEnv` that shows the network's own input."""

from typing import Any

import gymnasium as gym
import numpy as np
from numpy.typing import NDArray
from stable_baselines3.common.vec_env.base_vec_env import VecEnv, VecEnvIndices, VecEnvStepReturn

from yard_agents.sweeps.features.encoder import Encoded, encode
from yard_agents.sweeps.features.layout import SIZE, SLOTS, VERBS
from yard_agents.sweeps.inference import reward_unit
from yard_env import BatchedYardEnv
from yard_env.base.limits import DRAWN_SEEDS
from yard_env.sim.plain import LIFT


class SweepsVecEnv(VecEnv):
    """Batches side by side. Observations are encoded, and an action is one of the network's slots."""

    render_mode = None

    def __init__(self, batches: list[BatchedYardEnv], lift_cost: float) -> None:
        self._lift_cost = lift_cost
        self._batches, self.rng = batches, np.random.default_rng(0)
        sizes = [batch.num_envs for batch in batches]
        self._cuts = np.cumsum(sizes)[:-1]
        self._units = np.repeat(
            [reward_unit(batch.yards or batch.simulation(0).instance) for batch in batches], sizes
        )
        self._no_infos: list[dict[str, Any]] = [{} for _ in range(sum(sizes))]
        space = gym.spaces.Box(-np.inf, np.inf, (SIZE,), np.float32)
        super().__init__(sum(sizes), space, gym.spaces.Discrete(SLOTS))

    def reset(self) -> NDArray[np.float32]:
        # Seeds come from all 2**63, so a run meets no validation or benchmark yard.
        seeds = (self.rng.integers(DRAWN_SEEDS, size=batch.num_envs).tolist() for batch in self._batches)
        return self._show(
            [batch.reset(seed=each)[0] for batch, each in zip(self._batches, seeds, strict=True)]
        )

    def step_async(self, actions: NDArray) -> None:
        self._lifts = (actions % VERBS == LIFT) * self._lift_cost
        self._actions = np.split(self._encoded.actions_at(actions), self._cuts)

    def step_wait(self) -> VecEnvStepReturn:
        steps = [batch.step(actions) for batch, actions in zip(self._batches, self._actions, strict=True)]
        observations, rewards, ended, _, _ = zip(*steps, strict=True)
        return (
            self._show(observations),
            (np.concatenate(rewards) - self._lifts) / self._units,
            np.concatenate(ended),
            self._no_infos,
        )

    def _show(self, observations: Any) -> NDArray[np.float32]:
        parts = [
            encode(seen, batch.action_masks(), batch.shape)
            for batch, seen in zip(self._batches, observations, strict=True)
        ]
        self._encoded = Encoded(*map(np.concatenate, zip(*parts, strict=True)))
        return self._encoded.features

    def action_masks(self) -> NDArray[np.bool_]:
        return self._encoded.legal

    def env_method(self, method_name: str, *args: Any, indices: VecEnvIndices = None, **kwargs: Any) -> Any:
        return getattr(self, method_name)(*args, **kwargs)

    def get_attr(self, attr_name: str, indices: VecEnvIndices = None) -> list[Any]:
        return [getattr(self, attr_name)] * self.num_envs

    def set_attr(self, attr_name: str, value: Any, indices: VecEnvIndices = None) -> None:
        setattr(self, attr_name, value)

    def env_is_wrapped(self, wrapper_class: type[gym.Wrapper], indices: VecEnvIndices = None) -> list[bool]:
        return [False] * self.num_envs

    def close(self) -> None:
        for batch in self._batches:
            batch.close()
