"""An instance or a recipe with fixed sizes, ready to be played through an interface."""

from functools import partial
from typing import Any

import numba

from yard_env.base.compiling import compiling_ahead
from yard_env.base.seeding import unless_hidden
from yard_env.engine.memory import Memory, stored_seed
from yard_env.engine.shape import Shape
from yard_env.generators.templates import template_of
from yard_env.interfaces.flat.interface import FlatInterface
from yard_env.interfaces.interface import Interface
from yard_env.interfaces.kernels import Rows
from yard_env.model.instance import Instance
from yard_env.model.recipes import Recipe


class Source:
    """Begins the episode of a seed. Its spaces are those of `room`, or else as small as they can be."""

    _has_started = False

    def __init__(
        self,
        yards: Instance | Recipe,
        interface: type[Interface] = FlatInterface,
        room: Shape | None = None,
        name: str = "",
    ) -> None:
        needed = Shape.of(yards)
        shape = needed._replace(**{size: getattr(room or needed, size) for size in interface.space_sizes})
        self.yards, self.interface = yards, interface.with_room(shape)
        self.template = template_of(yards, self.interface.shape, name)
        self.template.memory = self.interface.with_workspace(self.template.memory)

    def allowed_seed(self, seed: int) -> int:
        """The seed that a user asked for, or another if a policy would learn the hidden draws from it."""
        return unless_hidden(seed) if self.yards.is_stochastic else seed

    def start(self, seed: int) -> Memory:
        """A new memory at its first decision."""
        if not self._has_started:
            self._has_started = True
            with compiling_ahead([partial(_compile_actions, type(self.interface))]):
                return self.start(seed)
        memory = self.template.filled(seed)
        self.interface.kernels.start(memory, stored_seed(seed))
        return memory

    def restart(self, memories: Memory, which: Rows) -> None:
        """In some rows of a batch, begin the episode that follows from the row's seed."""
        self.template.refill(memories, which)
        self.interface.kernels.start_rows(memories, which)


def _compile_actions(interface: type[Interface]) -> None:
    """What takes an action is half of all that a first step needs, and a reset needs none of it."""
    run: Any = interface.kernels.run
    run.compile((numba.uint8[::1], numba.int64[::1]))
