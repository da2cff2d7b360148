"""Many environments stepped in one compiled call."""

from collections.abc import Sequence
from functools import partial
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
from yard_env.engine.measures import STEP_MEASURES
from yard_env.engine.memory import Memory, seeds_in
from yard_env.envs.common import CommonEnv
from yard_env.envs.infos import Info, Marks, marked, only
from yard_env.envs.screens import Screen, checked_render_mode, warn_of_no_mode
from yard_env.envs.setup import Setup
from yard_env.envs.single import YardEnv
from yard_env.envs.threads import share_rows
from yard_env.generators.families import InstanceLike, RecipeLike
from yard_env.generators.seeds import next_seed
from yard_env.interfaces.kernels import STEP_KEYS, Batch, Rows
from yard_env.model.instance import Instance
from yard_env.model.recipes import Recipe
from yard_env.rewards.changes import Changes
from yard_env.rewards.reward import OBJECTIVE_REWARD, RewardLike
from yard_env.sim import Simulation
from yard_env.sim.source import Source

_NO_ROWS = np.zeros(0, np.int64)
_KEYS = [mark + key for mark in ("", "_") for key in ("action_mask", *STEP_KEYS)]


class BatchedYardEnv(CommonEnv, VectorEnv):
    """Many copies of `YardEnv` that step in one compiled call, as a Gymnasium vector environment.

    `gymnasium.make_vec` makes this for every id. Each copy plays exactly as a single environment would, but a
    batch keeps no schedules. `shape.action` and `shape.describe` convert actions.

    Args:
        num_envs: How many copies there are.
        recipe: The yards to draw from, as for `YardEnv`.
        instance: One yard to play in every episode instead.
        shortlist: Whether to offer the five actions of the Shortlist ids.
        options: Whether to offer the actions of the Options ids.
        reward: What the agent is paid for, as for `YardEnv`.
        illegal: "nearest" replaces an illegal action, and "raise" refuses it.
        measures: Whether the info says how much each measure has grown in the step.
        same_info: Whether every info has the keys of an episode's last step.
        dict_observation: Whether the observation is a dict that holds the mask too.
        threads: How many threads share the copies. The results do not depend on it.
        autoreset_mode: When a finished copy is reset: Gymnasium's "NextStep", "SameStep" or "Disabled".
        max_episode_steps: The number of steps after which an episode is truncated. None means never.
        render_mode: "ansi", "rgb_array" or "human". A batch that renders is no faster than single copies.
        **sizes: Fields of `Recipe` to change, as for `YardEnv`.

    Raises:
        InputError: If an argument is unknown or invalid.

    Example:
        >>> import gymnasium as gym
        >>> envs = gym.make_vec("yard_env:YardCrane/Rail-v0", 8)
        >>> observations, infos = envs.reset(seed=0)
        >>> actions = infos["action_mask"].argmax(axis=1)
        >>> observations, rewards, terminated, truncated, infos = envs.step(actions)
        >>> rewards.shape
        (8,)
    """

    def __init__(
        self,
        num_envs: int = 1,
        recipe: RecipeLike | None = None,
        *,
        instance: InstanceLike | None = None,
        shortlist: bool = False,
        options: bool = False,
        reward: RewardLike = "objective",
        illegal: str = "nearest",
        measures: bool = False,
        same_info: bool = False,
        dict_observation: bool | Sequence[str] = False,
        threads: int = 1,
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
        self._setup = Setup(
            recipe,
            instance,
            sizes,
            shortlist=shortlist,
            options=options,
            reward=reward,
            illegal=illegal,
            measures=measures,
            same_info=same_info,
            dict_observation=dict_observation,
            threads=threads,
        )
        self._interface, self._supply = self._setup.interface, self._setup.supply
        self.shape, self._threads = self._interface.shape, min(self._setup.threads, self.num_envs)
        self.single_observation_space, self.single_action_space = self._setup.spaces()
        self.observation_space = batch_space(self.single_observation_space, self.num_envs)
        self.action_space = batch_space(self.single_action_space, self.num_envs)
        self._memories: Memory = np.zeros((self.num_envs, 0), np.uint8)
        self._ages, self._over = np.zeros(self.num_envs, np.int64), _NO_ROWS
        self._all_marked = np.ones((1 + len(STEP_KEYS), self.num_envs), bool)
        # A picture needs an episode's history, so each copy that is drawn is also played on its own.
        drawn = 0 if self.render_mode is None else 1 if self.render_mode == "human" else self.num_envs
        self._screens = [Screen() for _ in range(drawn)]
        self._drawn: dict[int, Simulation] = {}

    def reset(self, *, seed: Any = None, options: dict[str, Any] | None = None) -> tuple[Any, Info]:
        """Begin new episodes.

        Args:
            seed: One seed, which gives copy n the seed plus n, or a list with a seed for each copy.
            options: A dict with any of these keys. "reset_mask" marks the only copies to reset. "instance" is
                a yard to play once, or a list with a yard or None for each copy. "copy_of" must stand alone,
                and begins no episode: copy n goes on from where copy `copy_of[n]` is now, and will meet the
                same delays and arrivals.

        Returns:
            The observations, and the info in Gymnasium's batched form.

        Raises:
            InputError: If a seed or an option is invalid, or a yard does not fit the spaces.
        """
        if "copy_of" in (options or {}):
            return self._copy(options or {}, seed)
        marks, seeds = self._marks((options or {}).get("reset_mask")), self._seeds(seed)
        given, which = (options or {}).get("instance"), marks.nonzero()[0].tolist()
        if isinstance(given, list | tuple):
            sources = list(map(self._source_for, self._for_each("instance", given)))
        else:
            sources = [self._source_for(given)] * self.num_envs
        if seeds and seeds[which[0]] is not None:
            super().reset(seed=seeds[which[0]])
        if not seeds or None in seeds:
            usual = self._seeds_after(seeds_in(self._memories) if self._memories.size else [], self.num_envs)
            seeds = [usual[n] if own is None else own for n, own in enumerate(seeds)] if seeds else usual
        self._start({n: (sources[n] or self._supply.source_of(seeds[n]), seeds[n]) for n in which})
        self._ages[marks], self._over = 0, self._over[~marks[self._over]]
        batch = self._interface.look_all(self._memories)
        info = self._info(batch, _NO_ROWS) | self._no_measures()
        return self._show(batch), info if marks.all() else only(info, marks)

    def _copy(self, options: dict[str, Any], seed: Any) -> tuple[Any, Info]:
        self._require_reset()
        rows = np.asarray(options["copy_of"])
        if len(options) > 1 or seed is not None:
            raise InputError("copy_of: does not go with a seed or another option; reset twice")
        if (
            rows.shape != (self.num_envs,)
            or rows.dtype.kind not in "iu"
            or not np.isin(rows, range(self.num_envs)).all()
        ):
            raise InputError(f"copy_of: give {self.num_envs} whole numbers from 0 to {self.num_envs - 1}")
        if len(self._screens) == 1 and rows[0]:
            raise InputError("copy_of: the window shows copy 0, so that must stay as it is; give 0 first")
        self._memories, self._ages = self._memories[rows], self._ages[rows]
        self._over = np.isin(rows, self._over).nonzero()[0]
        self._drawn = {n: self._drawn[rows[n]].copy() for n in self._drawn}
        batch = self._interface.look_all(self._memories)
        return self._show(batch), self._info(batch, _NO_ROWS) | self._no_measures()

    def _source_for(self, instance: InstanceLike | None) -> Source | None:
        return None if instance is None else self._supply.source_for(instance)

    def _start(self, episodes: dict[int, tuple[Source, int]]) -> None:
        """In each of these rows, begin the episode of a source and a seed."""
        memories = {n: source.start(source.allowed_seed(seed)) for n, (source, seed) in episodes.items()}
        self._make_room(max(map(len, memories.values())))
        for n, memory in memories.items():
            self._memories[n, : len(memory)] = memory
            if n < len(self._screens):
                self._drawn[n] = Simulation._from(episodes[n][0], *seeds_in(memory[None]))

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
        """Widen the rows for a memory of that size. A memory knows its own end."""
        if size > self._memories.shape[1]:
            self._memories = np.pad(self._memories, ((0, 0), (0, size - self._memories.shape[1])))

    def step(self, actions: ArrayLike) -> tuple[Any, NDArray, Marks, Marks, Info]:
        """Take one action in each copy.

        Args:
            actions: A whole number for each copy.

        Returns:
            The observations, the rewards, which copies have terminated, which are truncated, and the info.

        Raises:
            InputError: If an action is out of range, or is illegal with `illegal="raise"`.
            gymnasium.error.ResetNeeded: Before the first reset, or if a copy has ended and `autoreset_mode`
                is "Disabled".
        """
        taken = self._checked(actions)
        if len(self._over):
            taken[self._over] = NONE
            self._restart(self._over)
        batch, measures = (
            self._measured_step(taken) if self._setup.needs_measures else (self._step(taken), {})
        )
        (ended,) = batch.ended.nonzero()
        info, truncated, self._over = self._info(batch, ended), np.zeros(self.num_envs, bool), ended
        info |= measures
        if self._limit:
            self._ages += taken != NONE
            truncated = self._ages >= self._limit
            (self._over,) = (batch.ended | truncated).nonzero()
        if len(self._over) and self.autoreset_mode is AutoresetMode.SAME_STEP:
            info, self._over = self._restart_at_once(batch, info, batch.ended | truncated), _NO_ROWS
        return self._show(batch), batch.rewards, batch.ended, truncated, info

    def _step(self, actions: Rows) -> Batch:
        interface, reward = self._interface, self._setup.reward
        if self._threads == 1:
            batch = interface.step_all(self._memories, actions, reward)
        else:
            batch = interface.new_batch(self.num_envs)
            arguments = (self._memories, actions, reward.cost, reward.weights, batch)
            share_rows(partial(interface.kernels.step_rows, *arguments), self.num_envs, self._threads)
        for n, simulation in self._drawn.items():
            if actions[n] != NONE:
                simulation.step(actions[n])
        return batch

    def _measured_step(self, actions: Rows) -> tuple[Batch, Info]:
        """The step, with the reward of a user's function if there is one, and its measures for the info."""
        engine, reward = self._interface.engine, self._setup.reward
        before = engine.totals(self._memories)
        batch = self._step(actions)
        changes = engine.totals(self._memories) - before
        if reward.function:
            for n in np.flatnonzero(actions != NONE).tolist():
                batch.rewards[n] = reward.of(Changes.of(changes[:, n].tolist()), partial(self._place_of, n))
        return batch, self._measures_info(changes)

    def _place_of(self, n: int) -> str:
        steps, (seed,) = (
            self._interface.engine.unpack(self._memories[n]).head.steps,
            seeds_in(self._memories[[n]]),
        )
        return f"step {steps} of copy {n}, on the yard of seed {seed}"

    def _measures_info(self, changes: NDArray[np.float64]) -> Info:
        if not self._setup.shows_measures:
            return {}
        everywhere = self._all_marked[0]
        return marked({"measures": Changes(marked(Changes.of(changes), everywhere))}, everywhere)

    def _no_measures(self) -> Info:
        return self._measures_info(np.zeros((len(STEP_MEASURES), self.num_envs)))

    def _checked(self, actions: ArrayLike) -> Rows:
        self._require_reset()
        if len(self._over) and self.autoreset_mode is AutoresetMode.DISABLED:
            raise gym.error.ResetNeeded(
                f"copy {self._over[0]} has ended; reset it with the option reset_mask"
            )
        given, count = np.asarray(actions), self._interface.actions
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
            finals = self._interface.engine.finals(
                self._memories, ended, self._supply.quay_cranes, self.shape.gate
            )
            info |= marked(finals, batch.ended | self._setup.same_info)
        return info

    def _show(self, batch: Batch) -> Any:
        self._masks = batch.masks.copy()
        if self.render_mode == "human":
            self.render()
        return self._setup.shown(batch.observations, batch.masks)

    def _restart(self, which: Rows) -> None:
        if self._limit:
            self._ages[which] = 0
        source = self._supply.only
        if source and not self._screens:
            self._make_room(len(source.template.memory))
            source.restart(self._memories, which)
        else:
            seeds = dict(
                zip(which.tolist(), map(next_seed, seeds_in(self._memories[which, :8])), strict=True)
            )
            self._start({n: (self._supply.source_of(seed), seed) for n, seed in seeds.items()})

    def _restart_at_once(self, batch: Batch, info: Info, over: Marks) -> Info:
        """Put new episodes in some rows of `batch`. Returns its info, with what they showed last."""
        (which,), last, observations = over.nonzero(), only(info, over), np.full(self.num_envs, None, object)
        for n in which:
            observations[n] = self._setup.shown(batch.observations[n].copy(), batch.masks[n])
        self._restart(which)
        first = self._interface.step_all(self._memories[which], np.full(len(which), NONE), OBJECTIVE_REWARD)
        batch.observations[which], batch.masks[which] = first.observations, first.masks
        batch.figures[:, which] = first.figures
        new = self._info(batch, _NO_ROWS) | marked({"final_obs": observations, "final_info": last}, over)
        if self._setup.shows_measures:  # As after any reset, the new episodes have none yet.
            new |= self._measures_info(np.array([info["measures"][name] for name in STEP_MEASURES]) * ~over)
        return new

    @property
    def yards(self) -> Instance | Recipe | None:
        """The one instance that it plays, or its recipe if that has fixed sizes, or else None."""
        return self._supply.family.only

    def action_masks(self) -> NDArray[np.int8]:
        """Return a row for each copy, with 1 for each legal action and 0 for the others.

        Raises:
            gymnasium.error.ResetNeeded: If no episode has begun.
        """
        self._require_reset()
        return self._masks.copy()

    def _require_reset(self) -> None:
        if not self._memories.size:
            raise gym.error.ResetNeeded("no episode has begun; call reset() first")

    def simulation(self, seed: int) -> Simulation:
        """Return a new `Simulation` of the episode that a copy would play from a seed.

        Args:
            seed: The seed that the copy would be reset with.
        """
        source = self._supply.source_of(seed := checked_seed(seed))
        return Simulation._from(source, source.allowed_seed(seed))

    def view(self, observations: Any) -> Any:
        """Return the parts of observations by name, as `YardEnv.view` does.

        Args:
            observations: One observation or a batch, as arrays or tensors.
        """
        return self._setup.view(observations)

    def render(self) -> Any:
        """Return a picture of each copy. In a window, only the first copy is shown."""
        if self.render_mode is None:
            return warn_of_no_mode()
        return tuple(map(self._picture, range(self.num_envs)))

    def _picture(self, n: int) -> Any:
        self._require_reset()
        is_drawn = self.render_mode and n in self._drawn
        return self._screens[n].show(self._drawn[n], str(self.render_mode)) if is_drawn else None

    def close_extras(self, **options: Any) -> None:
        """Close the window, if there is one. Gymnasium's `close` calls this.

        Args:
            **options: They are ignored.
        """
        for screen in self._screens:
            screen.close()
