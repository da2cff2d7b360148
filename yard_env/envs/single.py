"""The Gymnasium environment behind every id."""

import copy
from collections.abc import Sequence
from typing import Any, Self

import gymnasium as gym
import numpy as np
from numpy.typing import NDArray

from yard_env.base.arguments import checked_seed
from yard_env.base.errors import InputError
from yard_env.compiled import NONE
from yard_env.engine.shape import checked_action
from yard_env.envs.conventions import Conventions
from yard_env.envs.options import RENDER_MODES, InstanceSource, Setup
from yard_env.envs.screens import Screen, checked_render_mode, warn_of_no_mode
from yard_env.model.instance import Instance
from yard_env.model.schedule import Schedule
from yard_env.sim import Simulation
from yard_env.sim.snapshot import State

_ONLY_ROW = np.zeros(1, np.int64)


class YardEnv(Conventions, gym.Env[Any, Any]):
    """Dispatch yard cranes until the ship is loaded. Each step gives one free crane its order.

    An action is a verb and a bay; `action` and `describe` convert.

    - `work`: drive there and lift until the bay or the sub-tour runs out.
    - `lift`: drive there and lift one container.
    - `park`: drive there and wait until another crane's order begins or ends. Its own bay means stay.
    - `choose`, only with a quay: make that sub-tour the next of the loading order.

    In a port, `work` and `lift` also name a quay crane, and dig by the min-max rule. Stacks add:

    - `pick`: as `lift`, but the crane asks at the bay how to dig, until it has a container to take.
    - `dig`: drive there and ask for one rehandle, ahead of need.
    - At the bay: `move` a row's top container to another row, `take` it, or leave the rest to `auto`.

    `action_masks()` and `info["action_mask"]` mark the legal actions. The observation is a flat vector that
    `view` names. The rewards of an episode sum to minus the objective, which without a quay is the makespan.
    Every episode terminates, whatever the actions, and its last info has "makespan".

    Args:
        recipe: The family of yards that `reset` draws from: a key of `RECIPES`. By default "large".
        instance: One yard, or its file, to play in every episode instead.
        shortlist: Whether to offer only five actions, with a small observation: `visit` one of the four
            bays where it could begin soonest, or `wait`. Its "wasted" reward is in lifts, and looks ahead.
        reward: "objective", or "wasted" to pay only for crane time not spent handling. That adds a constant
            to the return, and is easier to learn from.
        illegal: "nearest" takes the nearest legal action and counts it in the info; "raise" refuses.
        same_info: Whether every step's info has the last step's keys, with 0 until then.
        dict_observation: True for `{"observation": vector, "action_mask": mask}`, or two other keys.
        render_mode: "ansi", "rgb_array" or "human".
        sizes: Fields of `Recipe`, such as `bays=90`. With `instance`, only its rules, such as `lookahead=1`.
    """

    metadata = {"render_modes": RENDER_MODES, "render_fps": 8}  # noqa: RUF012

    def __init__(
        self,
        recipe: str | None = None,
        *,
        instance: InstanceSource | None = None,
        shortlist: bool = False,
        reward: str = "objective",
        illegal: str = "nearest",
        same_info: bool = False,
        dict_observation: bool | Sequence[str] = False,
        render_mode: str | None = None,
        **sizes: Any,
    ) -> None:
        setup = Setup(recipe, instance, sizes, reward, illegal, same_info, dict_observation, shortlist)
        self.render_mode, self._screen = checked_render_mode(render_mode), Screen()
        self._setup, self._source = setup, setup.source
        self.observation_space, self.action_space = setup.spaces()
        self._simulation: Simulation | None = None

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Any, dict[str, Any]]:
        """Begin the episode of `seed`. `options={"instance": ...}` plays that yard once, if it fits."""
        seed = None if seed is None else checked_seed(seed)
        source = self._setup.source_for((options or {}).get("instance"))  # Other options are for wrappers.
        super().reset(seed=seed)
        if seed is None:
            (seed,) = self._seeds_after([self._simulation._seed] if self._simulation else [], 1)
        self._simulation = simulation = Simulation._from(source, seed, look=False)
        observation, _, _, _, info = self._report(simulation, NONE)
        return observation, info

    def step(self, action: int) -> tuple[Any, float, bool, bool, dict[str, Any]]:
        simulation = self._simulation
        if simulation is None or simulation.done:
            raise gym.error.ResetNeeded("no episode is running; call reset() before step()")
        if type(action) is not int or not 0 <= action < self._source.actions:
            action = checked_action(action, self._source.actions)
        if self._setup.strict and not simulation._mask[action]:
            words = " ".join(map(str, self.describe(action)))
            raise InputError(f"action: {action} ({words}) is not legal now; see action_masks()")
        return self._report(simulation, action)

    def _report(self, simulation: Simulation, action: int) -> tuple[Any, float, bool, bool, dict[str, Any]]:
        setup = self._setup
        observation, (reward, ended, crane, tick, illegal) = simulation._advance(action, setup.wasted)
        mask = simulation._mask.copy()
        info = {"action_mask": mask, "crane": crane, "tick": tick, "illegal_actions": illegal}
        if ended or setup.same_info:
            finals = self._source.finals(simulation.memory[None], _ONLY_ROW[: int(ended)])
            info |= {key: value[0] if value.ndim > 1 else value.item() for key, value in finals.items()}
        if self.render_mode == "human":
            self.render()
        if setup.keys:
            observation = setup.shown(observation, mask)
        return observation, reward, ended, False, info

    @property
    def simulation(self) -> Simulation:
        """The episode that is being played. To look ahead, step its `fork()`."""
        if self._simulation is None:
            raise gym.error.ResetNeeded("no episode has begun; call reset() first")
        return self._simulation

    def fork(self, seed: int | None = None) -> Self:
        """A copy to look ahead in. It draws anew every delay not yet seen, which a `deepcopy` does not."""
        twin = copy.copy(self)
        twin._simulation, twin._screen, twin.render_mode = self.simulation.fork(seed), Screen(), None
        return twin

    def action_masks(self) -> NDArray[np.int8]:
        """1 for each legal action, 0 for the others. Never all 0."""
        return self.simulation.action_masks()

    def action(self, verb: str, argument: int = 1, second: int = 1) -> int:
        """The action for a verb and its arguments, such as `("park", 4)` or `("lift", 12, 3)`."""
        return self._source.shape.action(verb, argument, second)

    def describe(self, action: int) -> tuple[Any, ...]:
        """The verb of an action, and its arguments."""
        return self._source.shape.describe(action)

    def view(self, observation: Any = None) -> Any:
        """Named views of an observation or a batch of them; by default, of the latest."""
        if observation is None:
            blank = np.zeros(self._source.observation_size, np.float32)
            observation = self._simulation.observation() if self._simulation else blank
        return self._setup.view(observation)

    @property
    def done(self) -> bool:
        """Whether the episode has ended."""
        return self._simulation is not None and self._simulation.done

    @property
    def instance(self) -> Instance:
        """This episode's yard."""
        if self._simulation is None and isinstance(self._source.yards, Instance):
            return self._source.yards
        return self.simulation.instance

    @property
    def state(self) -> State:
        """A hashable snapshot of the cranes, the stock and the load plan."""
        return self.simulation.state

    def schedule(self) -> Schedule:
        """The finished episode's schedule, passed by the checker."""
        if self._simulation is None:
            raise InputError("no episode has begun, so there is no schedule; reset, and step to the end")
        return self._simulation.schedule()

    def render(self) -> Any:
        return self._screen.show(self.simulation, self.render_mode) if self.render_mode else warn_of_no_mode()

    def close(self) -> None:
        self._screen.close()
