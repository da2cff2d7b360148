"""Many environments stepped in one compiled call."""

from collections.abc import Sequence
from typing import Any

import gymnasium as gym
import numpy as np
from gymnasium.vector import AutoresetMode, VectorEnv
from gymnasium.vector.utils import batch_space
from numpy.typing import ArrayLike, NDArray

from yard_env.base.arguments import checked_seed, one_of
from yard_env.base.errors import InputError
from yard_env.base.files import StrPath
from yard_env.base.limits import MAX_ENVS, MAX_SEED
from yard_env.compiled import NONE
from yard_env.compiled.rng import new_stream
from yard_env.engine.block import seeds_of
from yard_env.engine.entries import Batch, next_seed
from yard_env.engine.figures import STEP_KEYS
from yard_env.envs.options import make_source, spaces_of
from yard_env.model.instance import Instance
from yard_env.sim import Simulation

Info = dict[str, Any]


class BatchedYardEnv(VectorEnv):
    """`num_envs` copies of `YardEnv`, with its arguments, that agree with it step for step.

    `reset(seed=s)` seeds copy n with s + n. `autoreset_mode` is Gymnasium's "NextStep" or "SameStep".
    A batch keeps no schedules and draws no pictures. `yards` is its recipe or its one instance, and
    `shape.action` and `shape.describe` convert actions.
    """

    def __init__(
        self,
        num_envs: int = 1,
        recipe: str | None = None,
        *,
        instance: Instance | StrPath | None = None,
        reward: str = "objective",
        illegal: str = "nearest",
        autoreset_mode: AutoresetMode | str = AutoresetMode.NEXT_STEP,
        render_mode: None = None,
        **sizes: Any,
    ) -> None:
        if not isinstance(num_envs, int | np.integer) or not 1 <= num_envs <= MAX_ENVS:
            raise InputError(f"num_envs: found {num_envs!r}; use 1 to {MAX_ENVS:,}")
        if render_mode is not None:
            raise InputError('render_mode: a batch draws no pictures; use vectorization_mode="sync"')
        mode = one_of(
            "autoreset_mode", getattr(autoreset_mode, "value", autoreset_mode), "NextStep", "SameStep"
        )
        self.metadata = {"autoreset_mode": AutoresetMode(mode), "render_modes": []}
        self._same_step = mode == "SameStep"
        self._wasted = one_of("reward", reward, "objective", "wasted") == "wasted"
        self._strict = one_of("illegal", illegal, "nearest", "raise") == "raise"
        self._source = make_source(recipe, instance, sizes)
        self.num_envs, self.shape, self.yards = int(num_envs), self._source.shape, self._source.yards
        self.single_observation_space, self.single_action_space = spaces_of(self._source)
        self.observation_space = batch_space(self.single_observation_space, num_envs)
        self.action_space = batch_space(self.single_action_space, num_envs)
        self._memories, self._scratch = np.zeros((0, 0), np.uint8), new_stream(0)

    def reset(
        self, *, seed: int | Sequence[int | None] | None = None, options: dict[str, Any] | None = None
    ) -> tuple[NDArray[np.float32], Info]:
        for option in {"instance", "reset_mask"} & set(options or ()):
            raise InputError(
                f'{option}: a batch resets whole, to its own yards; use vectorization_mode="sync"'
            )
        seeds = self._seeds(seed)
        super().reset(seed=None if seed is None else seeds[0])
        self._memories = np.stack([self._source.start(each) for each in seeds])
        batch = self._source.look_all(self._memories)
        self._masks, self._to_restart = batch.masks.copy(), np.zeros(0, np.int64)
        return batch.observations, _info(batch)

    def _seeds(self, seed: int | Sequence[int | None] | None) -> list[int]:
        if not isinstance(seed, Sequence):
            seed = [None if seed is None else checked_seed(seed) + n for n in range(self.num_envs)]
        if len(seed) != self.num_envs:
            raise InputError(f"seed: found {len(seed)} seeds; give one, or one for each of {self.num_envs}")
        if self._memories.size:
            following = list(map(next_seed, seeds_of(self._memories)))
        else:
            following = self.np_random.integers(MAX_SEED, size=self.num_envs).tolist()
        return [
            usual if own is None else checked_seed(own) for own, usual in zip(seed, following, strict=True)
        ]

    def step(self, actions: ArrayLike) -> tuple[NDArray, NDArray, NDArray, NDArray, Info]:
        taken = self._checked(actions)
        if len(self._to_restart):
            taken[self._to_restart] = NONE
            self._restart(self._to_restart)
        batch = self._step(self._memories, taken)
        info = _info(batch)
        (which,) = batch.ended.nonzero()
        if len(which):
            info |= _marked(self._source.finals(self._memories, which), batch.ended)
            if self._same_step:
                info = self._restart_at_once(batch, info, which)
        self._masks, self._to_restart = batch.masks.copy(), which[:0] if self._same_step else which
        return batch.observations, batch.rewards, batch.ended, np.zeros(self.num_envs, bool), info

    def _checked(self, actions: ArrayLike) -> NDArray[np.int64]:
        self._require_reset()
        taken, count = np.asarray(actions), self._masks.shape[1]
        if taken.shape != (self.num_envs,) or taken.dtype.kind not in "iu":
            raise InputError(
                f"actions: found {taken.dtype} of shape {taken.shape}; give {self.num_envs} integers"
            )
        if taken.astype(np.uint64).max() >= count:  # Negative numbers wrap round to huge ones.
            raise InputError(f"actions: found {taken.min()} to {taken.max()}; use 0 to {count - 1}")
        if self._strict:
            legal = self._masks[np.arange(self.num_envs), taken]
            legal[self._to_restart] = True
            for n in np.flatnonzero(legal == 0):
                raise InputError(f"actions: {taken[n]} is not legal now in copy {n}; see action_masks()")
        return taken.astype(np.int64)

    def _step(self, memories: NDArray[np.uint8], actions: NDArray[np.int64]) -> Batch:
        return self._source.step_all(memories, actions, self._wasted)

    def _restart(self, which: NDArray[np.int64]) -> None:
        source = self._source
        source.kernels.restart_rows(self._memories, which, source.template, source.sizes, self._scratch)

    def _restart_at_once(self, batch: Batch, info: Info, which: NDArray[np.int64]) -> Info:
        """Put new episodes in the ended rows of `batch`. Returns its info, with what they showed last."""
        last = _marked({key: (info[key].T * batch.ended).T for key in info if key[0] != "_"}, batch.ended)
        observations = np.full(self.num_envs, None, object)
        for n in which:
            observations[n] = batch.observations[n].copy()
        self._restart(which)
        first = self._step(self._memories[which], np.full(len(which), NONE))
        batch.observations[which], batch.masks[which] = first.observations, first.masks
        batch.figures[:, which] = first.figures
        marks = {"_final_obs": batch.ended.copy(), "_final_info": batch.ended.copy()}
        return _info(batch) | {"final_obs": observations, "final_info": last} | marks

    def action_masks(self) -> NDArray[np.int8]:
        """A row for each copy: 1 for each legal action, 0 for the others."""
        self._require_reset()
        return self._masks.copy()

    def _require_reset(self) -> None:
        if not self._memories.size:
            raise gym.error.ResetNeeded("no episode has begun; call reset() first")

    def simulation(self, seed: int) -> Simulation:
        """The episode that a copy plays when it is reset with `seed`, from its start."""
        return Simulation._from(self._source, checked_seed(seed))

    def view(self, observations: NDArray[np.float32]) -> Any:
        """Named views of an observation or a batch of them."""
        return self._source.view(observations)


def _info(batch: Batch) -> Info:
    values = {"action_mask": batch.masks, **dict(zip(STEP_KEYS, batch.figures, strict=True))}
    return _marked(values, np.ones(len(batch.masks), bool))


def _marked(values: dict[str, NDArray], rows: NDArray[np.bool_]) -> Info:
    """Values in Gymnasium's form, where `_key` marks the rows that have one."""
    return values | {f"_{key}": rows.copy() for key in values}
