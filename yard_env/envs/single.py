"""The Gymnasium environment behind every id."""

import copy
from collections.abc import Sequence
from typing import Any, Self

import gymnasium as gym
import numpy as np
from numpy.typing import NDArray

from yard_env.base.arguments import checked_seed
from yard_env.base.errors import InputError
from yard_env.engine.shape import checked_action
from yard_env.envs.common import CommonEnv
from yard_env.envs.screens import Screen, checked_render_mode, warn_of_no_mode
from yard_env.envs.setup import RENDER_MODES, Setup
from yard_env.generators.families import InstanceLike, RecipeLike
from yard_env.interfaces.kernels import Outcome
from yard_env.model.instance import Instance
from yard_env.model.schedule import Schedule
from yard_env.rewards.changes import Changes
from yard_env.rewards.reward import RewardLike
from yard_env.sim import Simulation
from yard_env.sim.snapshot import State

_ONLY_ROW = np.zeros(1, np.int64)


class YardEnv(CommonEnv, gym.Env[Any, Any]):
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
        recipe: The yards that `reset` draws from: a key of `RECIPES`, a `Recipe`, a list of instances, or a
            function from a seed to an `Instance`. By default "large".
        instance: One yard, or its file, to play in every episode instead.
        shortlist: Whether to offer only five actions, with a small observation: `visit` one of the four
            bays where it could begin soonest, or `wait`. Its "wasted" reward is in lifts, and looks ahead.
        options: Whether to offer the options of the port's dispatcher, an action for each. The observation is
            then a dict of arrays: a row for each option, crane and quay crane, and the vector "overall".
        reward: "objective"; "wasted", to pay only for crane time not spent handling; or, with `options` or
            `shortlist`, "estimate", for the fall in an estimate of the objective. Those two add a constant to
            the return, and are easier to learn from. It may also be weights of the measures, such as
            `{"makespan": 1, "driving": 0.5}`, or a function of their changes in a step.
        illegal: "nearest" takes the nearest legal action and counts it in the info; "raise" refuses.
        measures: Whether `info["measures"]` holds how much each measure has grown in the step.
        same_info: Whether every step's info has the last step's keys, with 0 until then.
        dict_observation: True for `{"observation": observation, "action_mask": mask}`, or two other keys.
        threads: How many step a batch. A single environment has no use for more than one.
        render_mode: "ansi", "rgb_array" or "human".
        sizes: Fields of `Recipe`, such as `bays=90`, or `cranes=(2, 6)` to draw from a range. With yards of
            your own, only rules such as `lookahead=1`.
    """

    metadata = {"render_modes": RENDER_MODES, "render_fps": 8}  # noqa: RUF012

    def __init__(
        self,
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
        render_mode: str | None = None,
        **sizes: Any,
    ) -> None:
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
        self.render_mode, self._screen = checked_render_mode(render_mode), Screen()
        self._interface = self._setup.interface
        self.observation_space, self.action_space = self._setup.spaces()
        self._simulation: Simulation | None = None

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Any, dict[str, Any]]:
        """Begin the episode of `seed`. `options={"instance": ...}` plays that yard once, if it fits."""
        seed, supply = None if seed is None else checked_seed(seed), self._setup.supply
        instance = (options or {}).get("instance")  # Other options are for wrappers.
        given = None if instance is None else supply.source_for(instance)
        super().reset(seed=seed)
        if seed is None:
            (seed,) = self._seeds_after([self._simulation._seed] if self._simulation else [], 1)
        source = given or supply.source_of(seed)
        simulation = Simulation._from(source, source.allowed_seed(seed), look=False)
        first = simulation._look()
        self._simulation = simulation
        observation, _, _, _, info = self._report(simulation, *first)
        if self._setup.shows_measures:
            info["measures"] = simulation.measures
        return observation, info

    def step(self, action: int) -> tuple[Any, float, bool, bool, dict[str, Any]]:
        simulation, setup = self._simulation, self._setup
        if simulation is None or simulation.done:
            raise gym.error.ResetNeeded("no episode is running; call reset() before step()")
        if type(action) is not int or not 0 <= action < self._interface.actions:
            action = checked_action(action, self._interface.actions)
        if setup.strict and not simulation._mask[action]:
            words = " ".join(map(str, self.describe(action)))
            raise InputError(f"action: {action} ({words}) is not legal now; see action_masks()")
        if setup.needs_measures:
            return self._measured_step(simulation, action)
        observation, outcome = simulation._advance(action, setup.reward)
        return self._report(simulation, observation, outcome)

    def _measured_step(
        self, simulation: Simulation, action: int
    ) -> tuple[Any, float, bool, bool, dict[str, Any]]:
        setup, before = self._setup, simulation._totals()
        observation, reward, ended, _, info = self._report(
            simulation, *simulation._advance(action, setup.reward)
        )
        changes = Changes.of((simulation._totals() - before).tolist())
        if setup.shows_measures:
            info["measures"] = Changes(changes)
        if setup.reward.function:
            reward = setup.reward.of(
                changes, lambda: f"step {len(simulation._actions)} of the yard {simulation.instance.name!r}"
            )
        return observation, reward, ended, False, info

    def _report(
        self, simulation: Simulation, observation: Any, outcome: Outcome
    ) -> tuple[Any, float, bool, bool, dict[str, Any]]:
        setup, mask = self._setup, simulation._mask.copy()
        reward, ended, crane, tick, illegal = outcome
        info = {"action_mask": mask, "crane": crane, "tick": tick, "illegal_actions": illegal}
        if ended or setup.same_info:
            rows, quay_cranes = _ONLY_ROW[: int(ended)], setup.supply.quay_cranes
            finals = self._interface.engine.finals(
                simulation.memory[None], rows, quay_cranes, setup.supply.room.gate
            )
            info |= {key: value[0] if value.ndim > 1 else value.item() for key, value in finals.items()}
        if self.render_mode == "human":
            self.render()
        return observation if setup.shows_flat else setup.shown(observation, mask), reward, ended, False, info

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
        return self._interface.shape.action(verb, argument, second)

    def describe(self, action: int) -> tuple[Any, ...]:
        """The verb of an action, and its arguments."""
        return self._interface.shape.describe(action)

    def view(self, observation: Any = None) -> Any:
        """Named views of an observation or a batch, of arrays or tensors. By default, of the latest."""
        if observation is None:
            blank = self._interface.shown(np.zeros(self._interface.observation_size, np.float32))
            observation = self._simulation.observation() if self._simulation else blank
        return self._setup.view(observation)

    @property
    def done(self) -> bool:
        """Whether the episode has ended."""
        return self._simulation is not None and self._simulation.done

    @property
    def instance(self) -> Instance:
        """This episode's yard."""
        only = self._setup.supply.family.only
        if self._simulation is None and isinstance(only, Instance):
            return only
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
