"""Any instance or recipe as a port's block that is played by shortlists."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from yard_env.compiled import Records, kernel
from yard_env.compiled.rng import Stream
from yard_env.engine.block import Memory
from yard_env.engine.entries import Kernels, kernels_of
from yard_env.engine.plain.draw import draw as draw_plain
from yard_env.engine.plain.source import PlainSource
from yard_env.engine.plain.state import unpack as unpack_plain
from yard_env.engine.port.clock import begin, is_over
from yard_env.engine.port.draw import draw
from yard_env.engine.port.source import PortSource, write_port_final
from yard_env.engine.port.state import unpack
from yard_env.engine.shape import Shape, Verbs
from yard_env.engine.shortlist.choices import (
    CHOICES,
    VISITS,
    WAIT,
    action_for,
    shortlist,
    take_choice,
    write_mask,
)
from yard_env.engine.shortlist.observation import PARTS, ShortlistObservation, observe
from yard_env.engine.shortlist.reward import cost
from yard_env.model.instance import Instance
from yard_env.model.recipes import Recipe


class ShortlistShape(Shape):
    """A yard's sizes, with a shortlist's actions."""

    __slots__ = ()

    @property
    def verbs(self) -> Verbs:
        return {"visit": (0, (VISITS,)), "wait": (WAIT, ())}


def _kernels(name: str, draw: Any) -> Kernels:
    return kernels_of(
        name, unpack, draw, begin, is_over, take_choice, observe, write_mask, cost, write_port_final
    )


class ShortlistSource(PortSource):
    """Its spaces and its info are the same for every yard."""

    named, kernels = ShortlistObservation, _kernels("shortlist", draw)

    def __init__(self, yards: Instance | Recipe, shape: Shape, name: str = "") -> None:
        super().__init__(yards, ShortlistShape(*shape._replace(quay_cranes=shape.quay_cranes or 1)), name)
        self.parts = PARTS

    def finals(self, memories: Memory, which: NDArray[np.int64]) -> dict[str, NDArray]:
        return {key: values for key, values in super().finals(memories, which).items() if values.ndim == 1}


@kernel
def _draw_as_plain(memory: Memory, recipe: Records, stream: Stream) -> None:
    """Draw into the plain block that stands in place of the stacks, and copy the yard from there."""
    head = unpack(memory).head
    block = memory[head.stacks_at : head.log_at]
    draw_plain(block, recipe, stream)
    plain = unpack_plain(block)
    head.piles, head.tours = plain.head.piles, plain.head.tours
    yard = unpack(memory)
    for p, pile in enumerate(plain.piles):
        yard.piles[p].bay, yard.piles[p].kind, yard.piles[p].count = pile.bay, pile.kind, pile.count
    for place, tour in enumerate(plain.tours):
        own = yard.tours[place]
        own.number, own.kind, own.count, own.ship_bay = tour.number, tour.kind, tour.count, tour.ship_bay


class PlainShortlistSource(ShortlistSource):
    """For a recipe under rules 1 to 10. A seed gives the yard that it gives in the plain books."""

    _own = _kernels("plain_shortlist", _draw_as_plain)
    kernels = ShortlistSource.kernels._replace(draw=_own.draw, restart_rows=_own.restart_rows)

    def __init__(self, yards: Recipe, shape: Shape, name: str = "") -> None:
        self._plain = PlainSource(yards, shape, name)
        super().__init__(yards, shape, name)

    def _lay_out_recipe(self, recipe: Recipe) -> None:
        self.sizes, block = self._plain.sizes, self._plain.template
        self._lay_out(Instance.model_construct(**recipe.settings()), int(unpack_plain(block).head.piles))
        unpack(self.template).head.log_at += len(block)
        self.template = np.concatenate([self.template, block])

    def drawn(self, seed: int) -> dict[str, Any]:
        return self._plain.drawn(seed)


@kernel
def write_actions(memory: Memory, actions: NDArray[np.int64]) -> None:
    """Write the port's action for each choice."""
    yard = unpack(memory)
    keys, waiting_bay = shortlist(yard)
    for choice in range(CHOICES):
        actions[choice] = action_for(yard, keys, waiting_bay, choice)
