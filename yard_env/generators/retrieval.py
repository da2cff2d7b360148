"""Drawing a yard in which every container is retrieved, each in a turn of its own."""

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from yard_env.compiled import Records, inlined, kernel, rng
from yard_env.compiled.rng import Stream
from yard_env.engine.memory import Memory
from yard_env.engine.port.state import unpack
from yard_env.generators.port_draw import any_bay_with_room, gather_stacks, put_in_bay, sizes_of
from yard_env.generators.port_template import PortTemplate
from yard_env.generators.template import Drawing
from yard_env.model.instance import Instance
from yard_env.model.recipes import Recipe


@kernel
def _draw(memory: Memory, recipe: Records, stream: Stream) -> None:
    """Put the containers on random stacks in a random order. Kind n is the container that leaves n-th."""
    yard, sizes = unpack(memory), recipe[0]
    order = yard.holders  # The engine fills this in later.
    for place, tour in enumerate(yard.tours):
        tour.number, tour.kind, tour.count = place + 1, place, 1
        order[place] = place
    if rng.uniform(stream) >= sizes.upside_down:
        _shuffle(order, stream)
    for kind in order:
        bay = any_bay_with_room(yard, sizes, stream)
        put_in_bay(yard, bay, kind, stream)
        if kind == 0 and yard.head.cranes == 1:
            yard.cranes[0].bay = bay
    gather_stacks(yard)
    for kind in yard.kinds:
        kind.first = kind.piles = 0


@inlined
def _shuffle(items: NDArray[np.int32], stream: Stream) -> None:
    for index in range(len(items)):
        other = rng.below(stream, index + 1)
        items[index], items[other] = items[other], items[index]


class RetrievalTemplate(PortTemplate):
    """For a recipe with `retrieve`. A container's type is its place in the order."""

    drawing = Drawing("retrieval", _draw)

    @cached_property
    def types(self) -> tuple[str, ...]:
        assert isinstance(self.yards, Recipe)
        return tuple(map(str, range(1, self.yards.retrieved + 1)))

    def _lay_out_recipe(self, recipe: Recipe) -> None:
        self.sizes = sizes_of(recipe)
        self._lay_out(Instance.model_construct(**recipe.settings()), recipe.retrieved)
        unpack(self.memory).head.tours = recipe.retrieved

    def drawn(self, seed: int) -> dict[str, Any]:
        cranes = unpack(self.filled(seed)).cranes
        return super().drawn(seed) | ({"cranes": [{"start": int(cranes[0].bay)}]} if len(cranes) == 1 else {})
