"""What every interface has: its spaces, its compiled entries, and the names of what it shows."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any, ClassVar

import numpy as np
from gymnasium import spaces

from yard_env.base.limits import MAX_CONTAINERS
from yard_env.engine.engines import Engine
from yard_env.engine.memory import Memory
from yard_env.engine.shape import Shape
from yard_env.interfaces.kernels import STEP_KEYS, Batch, Kernels, Rows
from yard_env.interfaces.parts import Parts, size_of, split
from yard_env.rewards.reward import Reward

UNIT = 16
"""The flat observations divide counts, distances and times by this, which keeps them exact."""


class Interface(ABC):
    """Shows and takes the decisions of yards that have the room of `shape`."""

    name: ClassVar[str]
    engine: ClassVar[Engine]
    kernels: ClassVar[Kernels]
    named: ClassVar[Callable[..., Any]]
    """The tuple that names the parts of an observation."""
    space_sizes: ClassVar[tuple[str, ...]]
    """The fields of `Shape` that the spaces depend on. A yard may be of any size in the others."""
    has_estimate: ClassVar[bool] = True
    """Whether it has the reward of that name."""

    def __init__(self, shape: Shape) -> None:
        self.shape, self.actions = shape, shape.actions
        self.parts = self.parts_of(shape)
        self.observation_size = size_of(self.parts)

    @classmethod
    @abstractmethod
    def with_room(cls, shape: Shape) -> "Interface":
        """The interface for yards of at most these sizes."""

    @staticmethod
    @abstractmethod
    def parts_of(shape: Shape) -> Parts:
        """The layout of its observation."""

    def with_workspace(self, memory: Memory) -> Memory:
        """A template's memory, with whatever the interface keeps beside the state."""
        return memory

    def observation_space(self) -> spaces.Space[Any]:
        return vector_space(self.observation_size)

    def shown(self, flat: Any) -> Any:
        """An observation, or a batch of them, in the form of the observation space."""
        return flat

    def view(self, shown: Any) -> Any:
        """Named views that share the memory of what `shown` gave, or of the same as torch tensors."""
        return self.named(*split(shown, self.parts))

    def seen_by(self, memory: Memory, k: int) -> Any:
        """The flat observation as crane `k` would see the yard. It may change the memory."""
        observation, mask = np.empty(self.observation_size, np.float32), np.empty(self.actions, np.int8)
        self.engine.unpack(memory).head.acting = k
        self.kernels.look(memory, observation, mask)
        return observation

    def look_all(self, memories: Memory) -> Batch:
        """What each row of a batch shows, in new arrays."""
        out = self.new_batch(len(memories))
        outcomes = map(self.kernels.look, memories, out.observations, out.masks)
        out.rewards[:], out.ended[:], *out.figures[:] = zip(*outcomes, strict=True)
        return out

    def step_all(self, memories: Memory, actions: Rows, reward: Reward) -> Batch:
        """Step each row of a batch, into new arrays."""
        out = self.new_batch(len(memories))
        self.kernels.step_rows(memories, actions, reward.cost, reward.weights, out, 0, len(memories))
        return out

    def new_batch(self, rows: int) -> Batch:
        return Batch(
            np.empty((rows, self.observation_size), np.float32),
            np.empty((rows, self.actions), np.int8),
            np.empty(rows),
            np.empty(rows, bool),
            np.empty((len(STEP_KEYS), rows), np.int64),
        )


def vector_space(size: int) -> spaces.Box:
    """The space of a flat observation of so many numbers."""
    return spaces.Box(-MAX_CONTAINERS / UNIT, MAX_CONTAINERS / UNIT, (size,), np.float32)
