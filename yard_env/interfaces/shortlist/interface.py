"""The Shortlist interface, whose spaces have the same sizes for every yard."""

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
from yard_env.interfaces.options.workspace import with_workspace
from yard_env.interfaces.parts import Parts
from yard_env.interfaces.shortlist import gate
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
        return gate.VERBS if self.gate else {"visit": (0, (VISITS,)), "wait": (WAIT, ())}


class ShortlistInterface(Interface):
    name, engine, named, space_sizes = "shortlist", PORT, ShortlistObservation, ("gate",)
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
    def with_room(cls, shape: Shape) -> "ShortlistInterface":
        kind = GateShortlistInterface if shape.gate else ShortlistInterface
        return kind(ShortlistShape(*shape._replace(quay_cranes=shape.quay_cranes or 1)))

    @staticmethod
    def parts_of(shape: Shape) -> Parts:
        return PARTS

    def prepared(self, memory: Memory) -> Memory:
        """The memory of a flat episode that is under way, as this interface would have it."""
        return memory

    def write_actions(self, memory: Memory, actions: NDArray[np.int64]) -> None:
        """Write the engine's action for each choice."""
        _write_actions(memory, actions)


class GateShortlistInterface(ShortlistInterface):
    kernels = kernels_of(
        "gate_shortlist",
        PORT,
        begin=gate.begin_episode,
        take_action=gate.take_choice,
        observe=gate.observe,
        write_mask=gate.write_mask,
        wasted_cost=gate.estimated_cost,
        estimated_cost=gate.estimated_cost,
    )

    @staticmethod
    def parts_of(shape: Shape) -> Parts:
        return gate.PARTS

    def with_workspace(self, memory: Memory) -> Memory:
        return with_workspace(memory)

    def prepared(self, memory: Memory) -> Memory:
        memory = with_workspace(memory)
        _prepare_gate(memory)
        return memory

    def write_actions(self, memory: Memory, actions: NDArray[np.int64]) -> None:
        _write_gate_actions(memory, actions)


@kernel
def _write_actions(memory: Memory, actions: NDArray[np.int64]) -> None:
    yard = unpack(memory)
    keys, waiting_bay = shortlist(yard)
    for choice in range(CHOICES):
        actions[choice] = action_for(yard, keys, waiting_bay, choice)


@kernel
def _prepare_gate(memory: Memory) -> None:
    gate.prepare(unpack(memory))


@kernel
def _write_gate_actions(memory: Memory, actions: NDArray[np.int64]) -> None:
    for choice in range(CHOICES):
        actions[choice] = gate.action_for(unpack(memory), choice)
