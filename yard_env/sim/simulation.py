"""One episode, without Gymnasium around it."""

import secrets
from collections.abc import Collection
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from yard_env.base.arguments import checked_seed, whole
from yard_env.base.collector import collector_paused
from yard_env.base.errors import InputError
from yard_env.base.files import StrPath
from yard_env.base.seeding import REHEARSAL_SEED
from yard_env.compiled import NONE
from yard_env.engine.delays import fork_action
from yard_env.engine.log import schedule_of, with_log
from yard_env.engine.measures import objective_so_far
from yard_env.engine.memory import SECRETS, AnyState, Memory
from yard_env.engine.shape import checked_action
from yard_env.interfaces.kernels import Outcome
from yard_env.model.checker import check
from yard_env.model.instance import Instance, as_instance
from yard_env.model.schedule import Schedule
from yard_env.rewards.changes import Changes
from yard_env.rewards.reward import OBJECTIVE_REWARD, Reward
from yard_env.sim.snapshot import State, snapshot
from yard_env.sim.source import Source

_empty, _FLOAT32 = np.empty, np.dtype(np.float32)  # Looking these up would be a twentieth of a step.


class Simulation:
    """One episode without Gymnasium around it, for roll-outs and tree search.

    It has the actions of `YardEnv`, which `shape.action` and `shape.describe` convert. To look ahead, step a
    `fork`. A `copy` would meet the same delays and arrivals as the original, and so foresee them.

    Args:
        instance: The yard, or its file.
        seed: The seed of the delays and arrivals. The default is far from those that the benchmarks use.

    Raises:
        InputError: If the file cannot be read, or the seed is invalid.

    Example:
        >>> from yard_env import generate
        >>> from yard_env.sim import Simulation
        >>> now = Simulation(generate("small"))
        >>> future = now.fork()
        >>> while not future.done:
        ...     reward = future.step(future.action_masks().argmax())
        >>> now.tick, future.tick == future.schedule().makespan
        (0, True)
    """

    memory: Memory
    """The whole state as bytes, for compiled code. It holds the future delays and arrivals too."""
    done: bool
    """Whether the episode has ended."""

    def __init__(self, instance: Instance | StrPath, seed: int = REHEARSAL_SEED) -> None:
        source = Source(as_instance(instance))
        self._begin(source, source.allowed_seed(checked_seed(seed)))
        self._look()

    @classmethod
    def _from(cls, source: Source, seed: int, *, look: bool = True) -> Self:
        """The episode of a source's yard. Without `look`, the caller must be the first to look."""
        simulation = cls.__new__(cls)
        simulation._begin(source, seed)
        if look:
            simulation._look()
        return simulation

    def _begin(self, source: Source, seed: int) -> None:
        self._source, self._seed, interface = source, seed, source.interface
        self.shape, self.memory, self._step = interface.shape, source.start(seed), interface.kernels.step
        self._size, self._mask = interface.observation_size, np.empty(interface.actions, np.int8)
        self._actions: list[int] = []
        self._instances: list[Instance] = []  # Filled when first asked for, and shared by all copies.
        self._records: AnyState = None
        self._twin: Simulation | None = None

    def _look(self) -> tuple[NDArray[np.float32], Outcome]:
        observation = _empty(self._size, _FLOAT32)
        outcome = self._source.interface.kernels.look(self.memory, observation, self._mask)
        self.done = outcome[1]
        return observation, outcome

    def _advance(self, action: int, reward: Reward) -> tuple[NDArray[np.float32], Outcome]:
        """Take an action that is in range."""
        observation = _empty(self._size, _FLOAT32)
        try:
            self._actions.append(action)
            outcome = self._step(self.memory, action, reward.cost, reward.weights, observation, self._mask)
            self.done = outcome[1]
        except BaseException:
            self._recover()
            raise
        return observation, outcome

    def _recover(self) -> None:
        """After Ctrl-C, keep just the actions that the memory has taken."""
        del self._actions[self.records.head.steps :]
        self._look()

    def step(self, action: int) -> float:
        """Take an action, and run the yard until the next decision.

        Args:
            action: The number of an action. An illegal one is replaced by the nearest legal one.

        Returns:
            The reward, which is minus what the step adds to the objective.

        Raises:
            InputError: If the episode has ended, or the action is out of range.
        """
        if self.done:
            raise InputError("the episode has ended; step a copy that was made before its end")
        return self._advance(checked_action(action, len(self._mask)), OBJECTIVE_REWARD)[1][0]

    def run(self, actions: ArrayLike) -> Self:
        """Take many actions in one compiled call.

        Args:
            actions: The actions, in order. Any that are left when the episode ends are dropped.

        Returns:
            This simulation, so that calls can be chained.

        Raises:
            InputError: If `actions` is not a list of whole numbers that are in range.
        """
        given = np.asarray(actions)
        if given.ndim != 1:
            raise InputError(f"actions: found shape {given.shape}; give a list of whole numbers")
        for extreme in (given.min(), given.max()) if given.dtype.kind in "iu" and given.size else given:
            checked_action(extreme, len(self._mask))
        return self._run(given.astype(np.int64))

    def _run(self, actions: NDArray[np.int64]) -> Self:
        try:
            before = len(self._actions)
            self._actions += actions.tolist()
            del self._actions[before + self._source.interface.kernels.run(self.memory, actions) :]
            self._look()
        except BaseException:
            self._recover()
            raise
        return self

    def copy(self) -> Self:
        """Return a copy that will meet the same delays and arrivals, for saving and resuming an episode."""
        twin = type(self).__new__(type(self))
        own = {name: getattr(self, name).copy() for name in ("memory", "_mask", "_actions")}
        twin.__dict__ = self.__dict__ | own | {"_records": None, "_twin": None}
        return twin

    def fork(self, seed: int | None = None) -> Self:
        """Return a copy for looking ahead. It draws again every delay and arrival that has not been seen.

        Args:
            seed: The seed of the new draws. By default it is random.
        """
        seed = secrets.randbits(63) if seed is None else checked_seed(seed)
        twin = self.copy()
        return twin._run(np.array([fork_action(seed)])) if self._source.yards.is_stochastic else twin

    __copy__ = copy

    def as_port(self) -> "Simulation":
        """Return this episode in the form that the functions of `yard_env.sim.port` take.

        The result has the same actions. Read or copy its `memory`, but do not step it.
        """
        if self.shape.quay_cranes:
            return self
        if self._twin is None:
            source = Source(self.instance, room=self.shape._replace(quay_cranes=1))
            self._twin = Simulation._from(source, self._seed)
        return self._twin._run(np.array(self._actions[len(self._twin._actions) :], np.int64))

    def __getstate__(self) -> dict[str, Any]:
        return self.__dict__ | {"_records": None, "_step": None}  # Copied views would not follow the memory.

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__ = state | {"_step": state["_source"].interface.kernels.step}

    @property
    def instance(self) -> Instance:
        """The yard that is being played."""
        if not self._instances:
            self._instances.append(self._source.template.instance(self._seed))
        return self._instances[0]

    @property
    def interface(self) -> str:
        """Which actions and observation it has: "flat", or "shortlist" or "options" for such an id."""
        return self._source.interface.name

    @property
    def is_shortlist(self) -> bool:
        """Whether it is the episode of a Shortlist id, with that id's actions and observation."""
        return self.interface == "shortlist"

    @property
    def tick(self) -> int:
        """The time now."""
        return int(self.records.head.tick)

    @property
    def objective(self) -> float:
        """The objective so far, which is minus the sum of the rewards."""
        return float(objective_so_far(self.records.head))

    @property
    def measures(self) -> Changes:
        """How much each measure has grown since the episode began, such as `measures.driving`."""
        return Changes.of(self._totals().tolist())

    def _totals(self) -> NDArray[np.float64]:
        return self._source.interface.engine.totals(self.memory[None])[:, 0]

    @property
    def state(self) -> State:
        """A hashable snapshot of the cranes, the stock and the load plan."""
        return snapshot(self.records, self._source.template, self.done)

    @property
    def records(self) -> AnyState:
        """Read-only arrays that follow the state: `unpack(memory)` without what would reveal the future."""
        if self._records is None:
            memory = self.memory.view()
            memory.flags.writeable = False
            yard = self._source.interface.engine.unpack(memory)
            head = memory[: yard.head.nbytes].view(yard.head.dtype)
            shown = {"head": _without_secrets(head)[0], "cranes": _without_secrets(yard.cranes)}
            self._records = yard._replace(**shown, **({"hidden": None} if self.shape.quay_cranes else {}))
        return self._records

    def action_masks(self) -> NDArray[np.int8]:
        """Return an array with 1 for each legal action and 0 for the others. It is never all 0."""
        return self._mask.copy()

    def observation(self, crane: int | None = None) -> Any:
        """Return the observation that `YardEnv` would give now.

        Args:
            crane: The crane from which the yard is seen, counted from 1. By default it is the one that acts.

        Raises:
            InputError: If there is no such crane.
        """
        interface = self._source.interface
        if crane is None:
            return interface.shown(self._look()[0])
        k = whole("crane", crane, 1, len(self.records.cranes)) - 1
        return interface.shown(interface.seen_by(self.memory.copy(), k))

    def schedule(self) -> Schedule:
        """Return the schedule of the finished episode, after it has passed `check`.

        Raises:
            InputError: If the episode has not ended.
        """
        if not self.done:
            raise InputError("the episode has not ended, so it has no schedule; step until it terminates")
        with collector_paused():
            schedule = self._schedule_so_far()
            check(self.instance, schedule)
        return schedule

    def _schedule_so_far(self) -> Schedule:
        interface = self._source.interface
        memory = with_log(self._source.start(self._seed), int(self.records.head.logged))
        interface.kernels.run(memory, np.array(self._actions, np.int64))
        is_fork = min(self._actions, default=NONE) < NONE  # A fork has drawn anew.
        has_seed = self.instance.is_stochastic and not is_fork
        return schedule_of(self.instance, interface.engine.unpack(memory), self._seed if has_seed else None)


def simulation_of(
    env: Any, *, shortlist: bool = False, interfaces: Collection[str] = ("flat",)
) -> Simulation:
    """Return the `Simulation` that an environment is playing, through any wrappers.

    Args:
        env: An environment. A `Simulation` is returned as it is, so that a policy can take either.
        shortlist: Whether to accept every interface. Use it if you take your actions from the mask.
        interfaces: Otherwise, the interfaces that your actions are meant for: "flat", "shortlist", "options".

    Raises:
        InputError: If the episode has another interface, which would misread your actions.
    """
    simulation = env if isinstance(env, Simulation) else env.unwrapped.simulation
    if not shortlist and simulation.interface not in interfaces:
        word = simulation.interface.title()
        raise InputError(
            f"this policy may name any bay, and {'an' if word == 'Options' else 'a'} {word} id offers only a "
            f"few; use the id without {word}, which plays the same yard for the same seed"
        )
    return simulation


def _without_secrets(records: NDArray) -> NDArray:
    shown = records[[name for name in records.dtype.names or () if name not in SECRETS]]
    return shown.view(np.dtype((np.record, shown.dtype)))
