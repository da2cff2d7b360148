"""An instance, or a recipe with fixed sizes, laid out in an engine's memory."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import cached_property
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from yard_env.compiled import UNLIMITED, Records, kernel, part_of, rng
from yard_env.compiled.rng import Stream
from yard_env.engine.engines import Engine, named
from yard_env.engine.memory import Memory
from yard_env.engine.shape import Shape
from yard_env.generators.seeds import following
from yard_env.model.instance import Instance
from yard_env.model.recipes import Recipe

Draw = Callable[[Memory, Records, Stream], None]


class Drawing:
    """A compiled function that draws a yard into a memory, and the same for the rows of a batch."""

    def __init__(self, name: str, draw: Draw) -> None:
        def refill(
            memories: Memory, which: NDArray[np.int64], template: Memory, sizes: Records, stream: Stream
        ) -> None:
            for n in which:
                memory = memories[n]
                seed = part_of(memory, 0, 1, np.int64)
                next_seed = following(seed[0])
                for index in range(len(template)):
                    memory[index] = template[index]
                seed[0] = next_seed
                if len(sizes):
                    stream[0] = next_seed
                    draw(memory, sizes, stream)

        self.draw, self.refill = draw, kernel(named(name, refill))


class Template(ABC):
    """Gives the memory that holds the yard of a seed, ready for an episode to begin in."""

    engine: ClassVar[Engine]
    drawing: ClassVar[Drawing]
    memory: Memory
    """The whole yard of an instance. Of a recipe it holds the rules and the cranes."""
    sizes: Records
    """One record to draw by, or none for an instance."""

    def __init__(self, yards: Instance | Recipe, shape: Shape, name: str = "") -> None:
        self.yards, self.shape, self.name = yards, shape, name
        self._stream = rng.new_stream(0)  # Scratch space for `refill`.

    @abstractmethod
    def drawn(self, seed: int) -> dict[str, Any]:
        """The fields of `Instance` that the recipe draws."""

    @cached_property
    def types(self) -> tuple[str, ...]:
        """The name of each kind."""
        yards = self.yards
        if isinstance(yards, Instance):
            return yards.types
        return tuple(map(_letters, range(yards.types if yards.has_ship else 0)))

    @cached_property
    def containers(self) -> tuple[str, ...]:
        """For each call in the memory's order, the name of the container if it collects one."""
        if isinstance(self.yards, Instance):
            return tuple(call.container for call in sorted(self.yards.calls, key=lambda call: call.window[0]))
        return tuple(f"c{number}" for number in range(1, self.yards.calls + 1))

    def instance(self, seed: int) -> Instance:
        """The instance that `filled(seed)` holds."""
        if isinstance(self.yards, Instance):
            return self.yards
        return Instance.from_dict(self.yards.settings() | {"name": f"{self.name}-{seed}"} | self.drawn(seed))

    def filled(self, seed: int) -> Memory:
        """A new memory that holds the yard of `seed`."""
        memory = self.memory.copy()
        if len(self.sizes):
            self.drawing.draw(memory, self.sizes, rng.new_stream(seed))
        return memory

    def refill(self, memories: Memory, which: NDArray[np.int64]) -> None:
        """Give some rows of a batch the seed that follows their own, and its yard."""
        self.drawing.refill(memories, which, self.memory, self.sizes, self._stream)

    def _write_rules(self, rules: Instance) -> None:
        """Fill in the head and the cranes."""
        head = self.engine.unpack(self.memory).head
        head.bays, head.cranes, head.handling = rules.bays, len(rules.cranes), rules.handling_time
        head.drmg, head.gap, head.lookahead = rules.system == "drmg", 1 + rules.clearance, rules.lookahead
        head.capacity = UNLIMITED if rules.buffer_capacity is None else rules.buffer_capacity
        head.travel_weight, head.makespan_weight = rules.objective(0, 1), rules.objective(1, 0)
        if quay := rules.quay:
            head.chooses_order, head.quay_start, head.quay_returns = True, quay.start, quay.returns
        if delay := rules.delay:
            head.delay_chance, head.least_delay, head.most_delay = delay.probability, delay.least, delay.most
            head.delay_ticks = (delay.least + delay.most) // 2
        self.engine.unpack(self.memory).cranes[["bay", "first", "last"]] = [
            (crane.start, *reach) for crane, reach in zip(rules.cranes, rules.reach, strict=True)
        ]


def _letters(kind: int) -> str:
    """A, B, ... Z, AA, AB, ..."""
    return (_letters(kind // 26 - 1) if kind >= 26 else "") + chr(ord("A") + kind % 26)
