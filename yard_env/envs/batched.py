"""Many environments stepped in one compiled call."""

from collections.abc import Sequence
from typing import Any

import gymnasium as gym
import numpy as np
from gymnasium.vector import AutoresetMode, VectorEnv
from gymnasium.vector.utils import batch_space
from numpy.typing import ArrayLike, NDArray

from yard_env.base.arguments import checked_seed, one_of, plain, whole
from yard_env.base.errors import InputError
from yard_env.base.limits import MAX_ENVS, MAX_SEED
from yard_env.compiled import NONE
from yard_env.compiled.rng import new_stream
from yard_env.engine.block import Memory, seeds_of
from yard_env.engine.entries import Batch
from yard_env.engine.figures import STEP_KEYS
from yard_env.envs.conventions import Conventions
from yard_env.envs.options import InstanceSource, Setup
from yard_env.envs.screens import Screen, checked_render_mode, warn_of_no_mode
from yard_env.envs.single import YardEnv
from yard_env.sim import Simulation

Info = dict[str, Any]
Rows = NDArray[np.int64]
Marks = NDArray[np.bool_]

_NO_ROWS = np.zeros(0, np.int64)
_KEYS = [mark + key for mark in ("", "_") for key in ("action_mask", *STEP_KEYS)]


class BatchedYardEnv(Conventions, VectorEnv):
    """`num_envs` copies of `YardEnv`, with its arguments, that agree with it step for step.

    `reset(seed=s)` seeds copy n with s + n. `autoreset_mode` is Gymnasium's "NextStep", "SameStep" or
    "Disabled", and `max_episode_steps` truncates. A batch keeps no schedules. `yards` is its recipe or its
    one instance, and `shape.action` and `shape.describe` convert actions.
    """

    def __init__(
        self,
        num_envs: int = 1,
        recipe: str | None = None,
        *,
        instance: InstanceSource | None = None,
        shortlist: bool = False,
        reward: str = "objective",
        illegal: str = "nearest",
        same_info: bool = False,
        dict_observation: bool | Sequence[str] = False,
        autoreset_mode: AutoresetMode | str = AutoresetMode.NEXT_STEP,
        max_episode_steps: int | None = None,
        render_mode: str | None = None,
        **sizes: Any,
    ) -> None:
        self.num_envs = whole("num_envs", num_envs, 1, MAX_ENVS)
        modes = (each.value for each in AutoresetMode)
        mode = one_of("autoreset_mode", getattr(autoreset_mode, "value", autoreset_mode), *modes)
        self.autoreset_mode, self.render_mode = AutoresetMode(mode), checked_render_mode(render_mode)
        self.metadata = {**YardEnv.metadata, "autoreset_mode": self.autoreset_mode}
        is_endless = plain(max_episode_steps) in (None, -1)  # To Gymnasium, -1 is no limit.
        self._limit = None if is_endless else whole("max_episode_steps", max_episode_steps, 1)
        self._setup = Setup(recipe, instance, sizes, reward, illegal, same_info, dict_observation, shortlist)
        self._source = self._setup.source
        self.shape, self.yards = self._source.shape, self._source.yards
        self.single_observation_space, self.single_action_space = self._setup.spaces()
        self.observation_space = batch_space(self.single_observation_space, self.num_envs)
        self.action_space = batch_space(self.single_action_space, self.num_envs)
        self._memories, self._template = np.zeros((self.num_envs, 0), np.uint8), self._source.template
        self._scratch, self._ages, self._over = new_stream(0), np.zeros(self.num_envs, np.int64), _NO_ROWS
        self._all_marked = np.ones((1 + len(STEP_KEYS), self.num_envs), bool)
        # A picture needs an episode's history, so each copy that is drawn is also played on its own.
        drawn = 0 if self.render_mode is None else 1 if self.render_mode == "human" else self.num_envs
        self._screens = [Screen() for _ in range(drawn)]
        self._drawn: dict[int, Simulation] = {}

    def reset(self, *, seed: Any = None, options: dict[str, Any] | None = None) -> tuple[Any, Info]:
        """Begin new episodes, from one seed or one for each copy.

        The option "reset_mask" marks the only copies to reset, and "instance" is a yard to play once, or a
        list with a yard or None for each copy.
        """
        marks, seeds = self._marks((options or {}).get("reset_mask")), self._seeds(seed)
        given, which = (options or {}).get("instance"), marks.nonzero()[0].tolist()
        if isinstance(given, list | tuple):
            sources = list(map(self._setup.source_for, self._for_each("instance", given)))
        else:
            sources = [self._setup.source_for(given)] * self.num_envs
        if seeds and seeds[which[0]] is not None:
            super().reset(seed=seeds[which[0]])
        if not seeds or None in seeds:
            usual = self._seeds_after(seeds_of(self._memories) if self._memories.size else [], self.num_envs)
            seeds = [usual[n] if own is None else own for n, own in enumerate(seeds)] if seeds else usual
        self._make_room(max(len(source.template) for source in sources))
        for n in which:
            memory = sources[n].start(seeds[n])
            self._memories[n, : len(memory)] = memory
            if n < len(self._screens):
                self._drawn[n] = Simulation._from(sources[n], seeds[n])
        self._ages[marks], self._over = 0, self._over[~marks[self._over]]
        batch = self._source.look_all(self._memories)
        info = self._info(batch, _NO_ROWS)
        return self._show(batch), info if marks.all() else _only(info, marks)

    def _marks(self, reset_mask: ArrayLike | None) -> Marks:
        marks = np.ones(self.num_envs, bool) if reset_mask is None else np.asarray(reset_mask)
        if marks.shape != (self.num_envs,) or marks.dtype != bool or not marks.any():
            raise InputError(f"reset_mask: give {self.num_envs} booleans, of which at least one is True")
        if not marks.all():
            self._require_reset()
        return marks

    def _seeds(self, seed: Any) -> list[Any]:
        """A seed or None for each copy; or an empty list if none is given."""
        if isinstance(seed := plain(seed), Sequence):
            return [None if own is None else checked_seed(own) for own in self._for_each("seed", seed)]
        return [] if seed is None else [(checked_seed(seed) + n) & MAX_SEED for n in range(self.num_envs)]

    def _for_each(self, name: str, values: Sequence[Any]) -> Sequence[Any]:
        if len(values) != self.num_envs:
            raise InputError(f"{name}: found {len(values)}; give one, or one for each of {self.num_envs}")
        return values

    def _make_room(self, size: int) -> None:
        """Widen the rows for a block of that size. A block knows its own end."""
        size = max(size, len(self._template))
        if size > self._memories.shape[1]:
            self._memories, self._template = _padded(self._memories, size), _padded(self._template, size)

    def step(self, actions: ArrayLike) -> tuple[Any, NDArray, Marks, Marks, Info]:
        taken = self._checked(actions)
        if len(self._over):
            taken[self._over] = NONE
            self._restart(self._over)
        batch = self._source.step_all(self._memories, taken, self._setup.wasted)
        for n, simulation in self._drawn.items():
            if taken[n] != NONE:
                simulation.step(taken[n])
        (ended,) = batch.ended.nonzero()
        info, truncated, self._over = self._info(batch, ended), np.zeros(self.num_envs, bool), ended
        if self._limit:
            self._ages += taken != NONE
            truncated = self._ages >= self._limit
            (self._over,) = (batch.ended | truncated).nonzero()
        if len(self._over) and self.autoreset_mode is AutoresetMode.SAME_STEP:
            info, self._over = self._restart_at_once(batch, info, batch.ended | truncated), _NO_ROWS
        return self._show(batch), batch.rewards, batch.ended, truncated, info

    def _checked(self, actions: ArrayLike) -> Rows:
        self._require_reset()
        if len(self._over) and self.autoreset_mode is AutoresetMode.DISABLED:
            raise gym.error.ResetNeeded(
                f"copy {self._over[0]} has ended; reset it with the option reset_mask"
            )
        given, count = np.asarray(actions), self._source.actions
        if given.shape != (self.num_envs,) or given.dtype.kind not in "iu":
            raise InputError(
                f"actions: found {given.dtype} of shape {given.shape}; give {self.num_envs} integers"
            )
        taken = given.astype(np.int64)
        unsigned = taken.view(np.uint64)  # Negative numbers wrap round to huge ones.
        if unsigned[unsigned.argmax()] >= count:
            raise InputError(f"actions: found {given.min()} to {given.max()}; use 0 to {count - 1}")
        if self._setup.strict:
            legal = self._masks[np.arange(self.num_envs), taken]
            legal[self._over] = True
            for n in np.flatnonzero(legal == 0):
                raise InputError(f"actions: {taken[n]} is not legal now in copy {n}; see action_masks()")
        return taken

    def _info(self, batch: Batch, ended: Rows) -> Info:
        """The info in Gymnasium's form, where `_key` marks the rows that have one."""
        info = dict(zip(_KEYS, (batch.masks, *batch.figures, *self._all_marked.copy()), strict=True))
        if self._setup.same_info or len(ended):
            info |= _marked(self._source.finals(self._memories, ended), batch.ended | self._setup.same_info)
        return info

    def _show(self, batch: Batch) -> Any:
        self._masks = batch.masks.copy()
        if self.render_mode == "human":
            self.render()
        return self._setup.shown(batch.observations, batch.masks)

    def _restart(self, which: Rows) -> None:
        source = self._source
        if self._limit:
            self._ages[which] = 0
        source.kernels.restart_rows(self._memories, which, self._template, source.sizes, self._scratch)
        for n in self._drawn and self._drawn.keys() & set(which.tolist()):
            self._drawn[n] = Simulation._from(source, *seeds_of(self._memories[n : n + 1]))

    def _restart_at_once(self, batch: Batch, info: Info, over: Marks) -> Info:
        """Put new episodes in some rows of `batch`. Returns its info, with what they showed last."""
        (which,), last, observations = over.nonzero(), _only(info, over), np.full(self.num_envs, None, object)
        for n in which:
            observations[n] = self._setup.shown(batch.observations[n].copy(), batch.masks[n])
        self._restart(which)
        first = self._source.step_all(self._memories[which], np.full(len(which), NONE), False)
        batch.observations[which], batch.masks[which] = first.observations, first.masks
        batch.figures[:, which] = first.figures
        return self._info(batch, _NO_ROWS) | _marked({"final_obs": observations, "final_info": last}, over)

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

    def view(self, observations: Any) -> Any:
        """Named views of an observation or a batch of them."""
        return self._setup.view(observations)

    def render(self) -> Any:
        """A picture of each copy. In a window, the first copy alone is shown."""
        if self.render_mode is None:
            return warn_of_no_mode()
        return tuple(map(self._picture, range(self.num_envs)))

    def _picture(self, n: int) -> Any:
        self._require_reset()
        is_drawn = self.render_mode and n in self._drawn
        return self._screens[n].show(self._drawn[n], str(self.render_mode)) if is_drawn else None

    def close_extras(self, **options: Any) -> None:
        for screen in self._screens:
            screen.close()


def _marked(values: Info, rows: Marks) -> Info:
    return values | {f"_{key}": rows.copy() for key in values}


def _only(info: Info, rows: Marks) -> Info:
    """A copy of an info, with the values and the marks of all other rows cleared."""
    return {key: (values.T * rows).T for key, values in info.items()}


def _padded(blocks: Memory, size: int) -> Memory:
    wider = np.zeros((*blocks.shape[:-1], size), np.uint8)
    wider[..., : blocks.shape[-1]] = blocks
    return wider
