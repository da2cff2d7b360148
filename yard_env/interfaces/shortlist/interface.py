"""The Shortlist interface, whose spaces are the same for every yard."""

import numpy as np
from numpy.typing import NDArray

from yard_env.compiled import kernel
from yard_env.engine.engines import PORT
from yard_env.engine.memory import Memory
from yard_env.engine.port.clock import begin
from yard_env.engine.port.state import unpack
from yard_env.engine.shape import Shape, Verbs
from yard_env.interfaces.interface import Interface
from yard_env.interfaces.kernels import kernels_of
from yard_env.interfaces.parts import Parts
from yard_env.interfaces.shortlist.choices import (
    CHOICES,
    VISITS,
    WAIT,
    action_for,
    shortlist,
    take_choice,
    write_mask,
)
from yard_env.interfaces.shortlist.estimate import estimated_cost
from yard_env.interfaces.shortlist.observation import PARTS, ShortlistObservation, observe


class ShortlistShape(Shape):
    """A yard's sizes, with a shortlist's actions."""

    __slots__ = ()

    @property
    def verbs(self) -> Verbs:
        return {"visit": (0, (VISITS,)), "wait": (WAIT, ())}


class ShortlistInterface(Interface):
    name, engine, named, space_sizes = "shortlist", PORT, ShortlistObservation, ()
    kernels = kernels_of(
        name,
        PORT,
        begin=begin,
        take_action=take_choice,
        observe=observe,
        write_mask=write_mask,
        wasted_cost=estimated_cost,
        estimated_cost=estimated_cost,
    )

    @classmethod
    def with_room(cls, shape: Shape) -> Interface:
        return cls(ShortlistShape(*shape._replace(quay_cranes=shape.quay_cranes or 1)))

    @staticmethod
    def parts_of(shape: Shape) -> Parts:
        return PARTS


@kernel
def write_actions(memory: Memory, actions: NDArray[np.int64]) -> None:
    """Write the engine's action for each choice."""
    yard = unpack(memory)
    keys, waiting_bay = shortlist(yard)
    for choice in range(CHOICES):
        actions[choice] = action_for(yard, keys, waiting_bay, choice)
