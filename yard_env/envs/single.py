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
    """The Gymnasium environment behind every id. At each step, the agent gives one free crane its order.

    You usually make it with `gymnasium.make`, which passes on the arguments below. Methods that are not part
    of Gymnasium's interface are then on `env.unwrapped`.

    An action is a whole number that stands for a verb and a bay. `action` and `describe` convert between the
    two forms. The verbs are:

    - `work`: drive there and lift until the bay or the sub-tour runs out.
    - `lift`: drive there and lift one container.
    - `park`: drive there and wait until another crane's order begins or ends. Its own bay means stay.
    - `choose`, only with a quay: load that sub-tour next.

    In a port, `work` and `lift` also name a quay crane, and they dig out a buried container by the min-max
    rule. With stacks, the agent can also do the digging itself:

    - `pick`: like `lift`, but at the bay the crane asks how to dig.
    - `dig`: drive there and make one rehandle before it is needed.
    - At the bay: `move` a row's top container to another row, `take` it, or leave the rest to `auto`.

    `action_masks()` and `info["action_mask"]` mark the legal actions. The observation is a flat vector, whose
    parts `view` names. The rewards of an episode add up to minus the objective, which is the makespan unless
    the yard has a quay or road trucks. Every episode terminates, whatever the actions.

    Args:
        recipe: The yards that `reset` draws from: a name in `RECIPES`, a `Recipe`, a list of instances, or a
            function from a seed to an `Instance`. The default is "large".
        instance: One yard, or its file, to play in every episode instead.
        shortlist: Whether to offer only five actions and a small observation, as the Shortlist ids do. The
            crane can `visit` one of the four bays where it could begin soonest, or `wait`. The "wasted"
            reward is then counted in lifts, and looks ahead.
        options: Whether each action is one of the options that our own dispatcher chooses from, as in the
            Options ids. The observation is then a dict of arrays, with a row for each option, crane and quay
            crane, and the vector "overall".
        reward: What the agent is paid for. "objective" charges for the objective itself, and "wasted" only
            for crane time that is not spent handling containers. With `options` or `shortlist`, "estimate"
            pays for the fall in an estimate of the objective. The last two add a constant to the return, and
            are easier to learn from. You may also give weights, such as `{"makespan": 1, "driving": 0.5}`, or
            a function that receives the step's measures.
        illegal: What happens to an illegal action. "nearest" takes the nearest legal one and counts that in
            the info, and "raise" raises an error.
        measures: Whether `info["measures"]` says how much each measure has grown in the step.
        same_info: Whether every info has the keys of the last step, such as "makespan", with 0 until then.
        dict_observation: Whether the observation is `{"observation": ..., "action_mask": ...}`. Give two
            strings to use other keys.
        threads: How many threads step a batch. It has no effect on a single environment.
        render_mode: "ansi" for text, "rgb_array" for an image, or "human" for a window.
        **sizes: Fields of `Recipe` to change, such as `bays=90`. A pair, as in `cranes=(2, 6)`, is a range
            from which each yard draws the size. With yards of your own, give only rules such as
            `lookahead=1`.

    Raises:
        InputError: If an argument is unknown or invalid.

    Example:
        >>> import gymnasium as gym
        >>> env = gym.make("yard_env:YardCrane/Tiny-v0")
        >>> observation, info = env.reset(seed=0)
        >>> total, terminated = 0, False
        >>> while not terminated:
        ...     action = env.action_space.sample(info["action_mask"])
        ...     observation, reward, terminated, truncated, info = env.step(action)
        ...     total += reward
        >>> total == -info["makespan"]
        True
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
        """Begin a new episode.

        Args:
            seed: Chooses the yard, and its delays and arrivals. Without it, the seed follows from the last.
            options: With `{"instance": yard}`, this one episode plays that yard.

        Returns:
            The first observation, and the info.

        Raises:
            InputError: If the seed is invalid, or the yard does not fit the spaces.
        """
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
        """Give the waiting crane its order, and run the yard until the next decision.

        Args:
            action: The number of an action.

        Returns:
            The observation, the reward, whether the episode has terminated, False for truncation, and the
            info. The info always has "action_mask", "crane", "tick" and "illegal_actions". The last one also
            has the results, such as "makespan" and "objective".

        Raises:
            InputError: If the action is out of range, or is illegal with `illegal="raise"`.
            gymnasium.error.ResetNeeded: If no episode is running.
        """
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
        """The `Simulation` of the running episode. To look ahead, step its `fork()`, never itself."""
        if self._simulation is None:
            raise gym.error.ResetNeeded("no episode has begun; call reset() first")
        return self._simulation

    def fork(self, seed: int | None = None) -> Self:
        """Return a copy of the environment in which to try actions out.

        The copy draws again every delay and arrival that has not been seen. A `copy.deepcopy` does not, so a
        search in that would foresee the future.

        Args:
            seed: The seed of the new draws. By default it is random.

        Raises:
            gymnasium.error.ResetNeeded: If no episode has begun.
        """
        twin = copy.copy(self)
        twin._simulation, twin._screen, twin.render_mode = self.simulation.fork(seed), Screen(), None
        return twin

    def action_masks(self) -> NDArray[np.int8]:
        """Return an array with 1 for each legal action and 0 for the others. It is never all 0.

        Raises:
            gymnasium.error.ResetNeeded: If no episode has begun.
        """
        return self.simulation.action_masks()

    def action(self, verb: str, argument: int = 1, second: int = 1) -> int:
        """Return the number of an action, as in `env.action("park", 4)` or `env.action("lift", 12, 3)`.

        Args:
            verb: A verb such as "work", "lift" or "park".
            argument: Its first argument, such as a bay. All arguments count from 1.
            second: Its second argument, if it has one, such as the quay crane in a port.

        Raises:
            InputError: If these yards have no such verb, or an argument is out of range.
        """
        return self._interface.shape.action(verb, argument, second)

    def describe(self, action: int) -> tuple[Any, ...]:
        """Return the verb of an action and its arguments, such as `("park", 4)`.

        Args:
            action: The action's number.

        Raises:
            InputError: If there is no action of that number.
        """
        return self._interface.shape.describe(action)

    def view(self, observation: Any = None) -> Any:
        """Give names to the parts of an observation, as in `env.view().bays.current`.

        Args:
            observation: One observation or a batch, as arrays or tensors. By default it is the latest.

        Returns:
            A named tuple of the observation's parts, each of which has its columns as attributes.
        """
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
        """The yard of this episode."""
        only = self._setup.supply.family.only
        if self._simulation is None and isinstance(only, Instance):
            return only
        return self.simulation.instance

    @property
    def state(self) -> State:
        """A hashable snapshot of the cranes, the stock and the load plan."""
        return self.simulation.state

    def schedule(self) -> Schedule:
        """Return the schedule of the finished episode, after it has passed `check`.

        Raises:
            InputError: If the episode has not ended.
        """
        if self._simulation is None:
            raise InputError("no episode has begun, so there is no schedule; reset, and step to the end")
        return self._simulation.schedule()

    def render(self) -> Any:
        """Return the yard as text ("ansi") or an image ("rgb_array"), or show it in a window ("human")."""
        return self._screen.show(self.simulation, self.render_mode) if self.render_mode else warn_of_no_mode()

    def close(self) -> None:
        """Close the window, if there is one."""
        self._screen.close()
