"""The Gymnasium environment behind every id."""

import operator
from typing import Any

import gymnasium as gym
import numpy as np
from numpy.typing import NDArray

from yard_env.base.arguments import checked_seed, one_of
from yard_env.base.errors import InputError
from yard_env.base.files import StrPath
from yard_env.base.limits import MAX_SEED
from yard_env.compiled import NONE
from yard_env.engine.plain.observation import Observation, observation_size, observation_space, view
from yard_env.engine.plain.state import CHOOSE
from yard_env.engine.plain.stepping import final_figures, step
from yard_env.engine.record import schedule_of
from yard_env.engine.source import next_seed
from yard_env.envs.options import make_source, source_for_reset
from yard_env.envs.snapshot import VERBS, State, snapshot
from yard_env.model.checker import check
from yard_env.model.instance import Instance
from yard_env.model.schedule import Schedule

_ONLY_ROW = np.zeros(1, np.int64)


class YardEnv(gym.Env[NDArray[np.float32], Any]):
    """Dispatch yard cranes until the ship is loaded. Each step gives one free crane its order.

    An action is a verb and a bay; `action` and `describe` convert.

    - `work`: drive there and lift until the bay or the sub-tour runs out.
    - `lift`: drive there and lift one container.
    - `park`: drive there and wait until another crane's order begins or ends. Its own bay means stay.
    - `choose`, only with a quay: make that sub-tour the next of the loading order.

    `action_masks()` and `info["action_mask"]` mark the legal actions. The observation is a flat vector that
    `view` names. The rewards of an episode sum to minus the objective, which without a quay is the makespan.
    Every episode terminates, whatever the actions, and its last info has "makespan".

    Args:
        recipe: The family of yards that `reset` draws from: a key of `RECIPES`. By default "large".
        instance: One yard, or its file, to play in every episode instead.
        reward: "objective", or "wasted" to pay only for crane time not spent handling. That adds a constant
            to the return, and is easier to learn from.
        illegal: "nearest" takes the nearest legal action and counts it in the info; "raise" refuses.
        render_mode: "ansi", "rgb_array" or "human".
        sizes: Fields of `Recipe`, such as `bays=90`. With `instance`, only its rules, such as `lookahead=1`.
    """

    metadata = {"render_modes": ["ansi", "rgb_array", "human"], "render_fps": 8}  # noqa: RUF012

    def __init__(
        self,
        recipe: str | None = None,
        *,
        instance: Instance | StrPath | None = None,
        reward: str = "objective",
        illegal: str = "nearest",
        render_mode: str | None = None,
        **sizes: Any,
    ) -> None:
        self._wasted = one_of("reward", reward, "objective", "wasted") == "wasted"
        self._strict = one_of("illegal", illegal, "nearest", "raise") == "raise"
        self.render_mode = render_mode and one_of("render_mode", render_mode, *self.metadata["render_modes"])
        self._usual_source = self._source = make_source(recipe, instance, sizes)
        self._shape = self._source.shape
        self.observation_space = observation_space(self._shape)
        self.action_space = gym.spaces.Discrete(self._shape.actions)
        self._observation = np.zeros(observation_size(self._shape), np.float32)
        self._mask = np.zeros(self._shape.actions, np.int8)
        self._seed: int | None = None
        self._instance: Instance | None = None
        self._actions: list[int] = []
        self._running = False
        self._viewer: Any = None

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[NDArray[np.float32], dict[str, Any]]:
        """Begin the episode of `seed`. `options={"instance": ...}` plays that yard once, if it fits."""
        seed = None if seed is None else checked_seed(seed)
        self._source = source_for_reset(self._usual_source, options)
        super().reset(seed=seed)
        if seed is None:
            seed = int(self.np_random.integers(MAX_SEED)) if self._seed is None else next_seed(self._seed)
        self._seed, self._instance, self._actions = seed, None, []
        self._memory = self._source.start(seed)
        observation, _, _, _, info = self._advance(NONE)
        return observation, info

    def step(self, action: int) -> tuple[NDArray[np.float32], float, bool, bool, dict[str, Any]]:
        if not self._running:
            raise gym.error.ResetNeeded("no episode is running; call reset() before step()")
        action = self._checked(action)
        if self._strict and not self._mask[action]:
            verb, argument = self.describe(action)
            raise InputError(f"action: {action} ({verb} {argument}) is not legal now; see action_masks()")
        self._actions.append(action)
        return self._advance(action)

    def _advance(self, action: int) -> tuple[NDArray[np.float32], float, bool, bool, dict[str, Any]]:
        reward, ended, crane, tick, illegal = step(
            self._memory, action, self._wasted, self._observation, self._mask
        )
        info = {"action_mask": self._mask.copy(), "crane": crane, "tick": tick, "illegal_actions": illegal}
        self._running = not ended
        if ended:
            info |= {key: value.item() for key, value in final_figures(self._memory[None], _ONLY_ROW).items()}
        if self.render_mode == "human":
            self.render()
        return self._observation.copy(), reward, ended, False, info

    def _checked(self, action: Any) -> int:
        try:
            if 0 <= (number := operator.index(action)) < len(self._mask):
                return number
        except TypeError:
            pass
        raise InputError(f"action: found {action!r}; use a whole number from 0 to {len(self._mask) - 1}")

    def _episode_seed(self) -> int:
        if self._seed is None:
            raise gym.error.ResetNeeded("no episode has begun; call reset() first")
        return self._seed

    def action_masks(self) -> NDArray[np.int8]:
        """1 for each legal action, 0 for the others. Never all 0."""
        self._episode_seed()
        return self._mask.copy()

    def action(self, verb: str, argument: int) -> int:
        """The action for a verb and its bay, or for "choose" its sub-tour."""
        index = VERBS.index(one_of("verb", verb, *VERBS[: CHOOSE + self._shape.quay]))
        most = self._shape.sub_tours if index == CHOOSE else self._shape.bays
        if not 1 <= argument <= most:
            raise InputError(f"{verb}: found {argument!r}; use 1 to {most}")
        return index * self._shape.bays + int(argument) - 1

    def describe(self, action: int) -> tuple[str, int]:
        """The verb of an action, and its bay or sub-tour."""
        number = self._checked(action)
        index = min(number // self._shape.bays, CHOOSE)
        return VERBS[index], number - index * self._shape.bays + 1

    def view(self, observation: NDArray[np.float32] | None = None) -> Observation:
        """Named views of an observation or a batch of them; by default, of the latest."""
        return view(self._observation.copy() if observation is None else observation, self._shape)

    @property
    def done(self) -> bool:
        """Whether the episode has ended."""
        return self._seed is not None and not self._running

    @property
    def instance(self) -> Instance:
        """This episode's yard."""
        if isinstance(self._source.yards, Instance):
            return self._source.yards
        self._instance = self._instance or self._source.instance(self._episode_seed())
        return self._instance

    @property
    def state(self) -> State:
        """A hashable snapshot of the cranes, the stock and the load plan."""
        self._episode_seed()
        asks_crane = self._running and not self._mask[CHOOSE * self._shape.bays :].any()
        return snapshot(self._memory, self._source.types, asks_crane)

    def schedule(self) -> Schedule:
        """The finished episode's schedule, passed by the checker."""
        if not self.done:
            raise InputError("the episode has not ended, so it has no schedule; step until it terminates")
        schedule = self._schedule_so_far()
        check(self.instance, schedule)
        return schedule

    def _schedule_so_far(self) -> Schedule:
        return schedule_of(self.instance, self._source, self._episode_seed(), self._actions)

    def render(self) -> Any:
        if self.render_mode is None:
            gym.logger.warn('render() draws nothing; make the environment with a render_mode, such as "ansi"')
            return None
        from yard_env.drawing.viewer import Viewer

        self._viewer = self._viewer or Viewer(self.render_mode)
        so_far = self._schedule_so_far()
        return self._viewer.render(self.instance, so_far, so_far.makespan)

    def close(self) -> None:
        if self._viewer:
            self._viewer.close()
        self._viewer = None

    def __getstate__(self) -> dict[str, Any]:
        return self.__dict__ | {"_viewer": None}  # A window cannot be copied; the copy opens its own.
