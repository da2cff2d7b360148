"""Where an episode's yard comes from: an instance or a recipe, laid out as a block ready to begin."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import cached_property
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from yard_env.compiled import UNLIMITED, Records, rng
from yard_env.engine.block import Memory, stored_seed
from yard_env.engine.entries import Batch, Kernels
from yard_env.engine.figures import STEP_KEYS
from yard_env.engine.shape import Shape
from yard_env.engine.views import Parts, size_of, split
from yard_env.model.instance import Instance
from yard_env.model.recipes import Recipe


class Source(ABC):
    """Gives a yard for each seed, and plays it. There is a subclass for each set of rules."""

    kernels: ClassVar[Kernels]
    template: Memory
    sizes: Records
    """One record to draw by, or none if the template is a whole yard."""
    named: ClassVar[Callable[..., Any]]
    parts: Parts
    """The observation's layout, and above it the tuple that names the parts."""
    final: np.dtype
    """What the last step adds to its info."""

    def __init__(self, yards: Instance | Recipe, shape: Shape, name: str = "") -> None:
        self.yards, self.shape, self.name, self.actions = yards, shape, name, shape.actions

    @abstractmethod
    def drawn(self, seed: int) -> dict[str, Any]:
        """The fields of `Instance` that the recipe draws."""

    @cached_property
    def observation_size(self) -> int:
        return size_of(self.parts)

    def view(self, observation: NDArray[np.float32]) -> Any:
        """Named views that share the memory of an observation, or of a batch of them."""
        return self.named(*split(observation, self.parts))

    @cached_property
    def types(self) -> tuple[str, ...]:
        """The name of each kind."""
        yards = self.yards
        return yards.types if isinstance(yards, Instance) else tuple(map(_letters, range(yards.types)))

    def instance(self, seed: int) -> Instance:
        """The instance that `start(seed)` plays."""
        if isinstance(self.yards, Instance):
            return self.yards
        return Instance.from_dict(self.yards.settings() | {"name": f"{self.name}-{seed}"} | self.drawn(seed))

    def filled(self, seed: int) -> Memory:
        """A new block that holds the yard of `seed`, before its books are opened."""
        memory = self.template.copy()
        if len(self.sizes):
            self.kernels.draw(memory, self.sizes, rng.new_stream(seed))
        return memory

    def start(self, seed: int) -> Memory:
        """A new block at its first decision."""
        memory = self.filled(seed)
        self.kernels.start(memory, stored_seed(seed))
        return memory

    def look_all(self, memories: Memory) -> Batch:
        """What each row of a batch shows, in new arrays."""
        out = self._new_batch(len(memories))
        figures = map(self.kernels.look, memories, out.observations, out.masks)
        out.rewards[:], out.ended[:], *out.figures[:] = zip(*figures, strict=True)
        return out

    def step_all(self, memories: Memory, actions: NDArray[np.int64], wasted: bool) -> Batch:
        """Step each row of a batch, into new arrays."""
        out = self._new_batch(len(memories))
        self.kernels.step_rows(memories, actions, wasted, out)
        return out

    def _new_batch(self, rows: int) -> Batch:
        return Batch(
            np.empty((rows, self.observation_size), np.float32),
            np.empty((rows, self.actions), np.int8),
            np.empty(rows),
            np.empty(rows, bool),
            np.empty((len(STEP_KEYS), rows), np.int64),
        )

    def finals(self, memories: Memory, which: NDArray[np.int64]) -> dict[str, NDArray]:
        """The `final` figures of the rows `which`, whose episodes have ended, and 0 for the others."""
        finals = np.zeros(len(memories), self.final)
        self.kernels.write_finals(memories, which, finals)
        return {key: finals[key] for key in self.final.names or ()}

    def _write_rules(self, rules: Instance) -> None:
        """Fill in the template's head and cranes."""
        head = self.kernels.unpack(self.template).head
        head.bays, head.cranes, head.handling = rules.bays, len(rules.cranes), rules.handling_time
        head.drmg, head.gap, head.lookahead = rules.system == "drmg", 1 + rules.clearance, rules.lookahead
        head.capacity = UNLIMITED if rules.buffer_capacity is None else rules.buffer_capacity
        head.travel_weight, head.makespan_weight = rules.objective(0, 1), rules.objective(1, 0)
        if quay := rules.quay:
            head.quay, head.quay_start, head.quay_returns = True, quay.start, quay.returns
        if rules.delay:
            head.delay_chance, head.delay_ticks = rules.delay.probability, rules.delay.ticks
        self.kernels.unpack(self.template).cranes[["bay", "first", "last"]] = [
            (crane.start, *reach) for crane, reach in zip(rules.cranes, rules.reach, strict=True)
        ]


def _letters(kind: int) -> str:
    """A, B, ... Z, AA, AB, ..."""
    return (_letters(kind // 26 - 1) if kind >= 26 else "") + chr(ord("A") + kind % 26)
