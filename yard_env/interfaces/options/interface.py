"""The Options interface. An episode's memory holds a workspace, with the options of its next decision."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from gymnasium import spaces
from numpy.typing import NDArray

from yard_env.base.errors import InputError
from yard_env.compiled import inlined, inner, kernel
from yard_env.engine.engines import PORT
from yard_env.engine.memory import Memory
from yard_env.engine.port import clock
from yard_env.engine.port.actions import take_action
from yard_env.engine.port.state import PortState, unpack
from yard_env.engine.shape import Shape, Verbs
from yard_env.interfaces.interface import Interface
from yard_env.interfaces.kernels import Mask, Observation, kernels_of
from yard_env.interfaces.options.blockers import track_blockers
from yard_env.interfaces.options.columns import (
    CRANE_ROW,
    GATE_OVERALL_ROW,
    LIMIT,
    OPTION_ROWS,
    OVERALL,
    QUAY_CRANE_ROW,
    OptionsObservation,
    compiled_view,
)
from yard_env.interfaces.options.estimate import estimate, unit_of
from yard_env.interfaces.options.listing import action_for, list_options
from yard_env.interfaces.options.observation import describe
from yard_env.interfaces.options.workspace import most_options, unpack_workspace, with_workspace
from yard_env.interfaces.parts import Parts, by_name, cut
from yard_env.rewards.costs import wasted_cost

KEYS = OptionsObservation._fields


class OptionsShape(Shape):
    """A yard's sizes, with an action for each row of options."""

    __slots__ = ()

    @property
    def verbs(self) -> Verbs:
        return {"option": (0, (most_options(self.quay_cranes, self.gate),))}


@inner
def _prepare(yard: PortState, skips: bool) -> None:
    """List the options of the next decision, if `skips` of the next that has several, and rate the state."""
    workspace = unpack_workspace(yard.workspace)
    while list_options(yard, workspace) == 1 and skips:
        take_action(yard, action_for(yard, workspace.options[0]))
    estimate(yard, workspace, track_blockers(yard, workspace))


@inlined
def _begin(yard: PortState, seed: np.int64) -> None:
    clock.begin(yard, seed)
    _prepare(yard, False)  # An episode has a first step even if it offers no choice at all.


@inlined
def _take_option(yard: PortState, row: int) -> None:
    """Obey an option, or in place of a row that is not in use the first."""
    workspace = unpack_workspace(yard.workspace)
    is_legal = row < workspace.head.count
    yard.head.illegal += not is_legal
    take_action(yard, action_for(yard, workspace.options[row if is_legal else 0]))
    _prepare(yard, True)


@inlined
def _observe(yard: PortState, observation: Observation) -> None:
    if not clock.is_over(yard.head):
        describe(yard, unpack_workspace(yard.workspace), compiled_view(observation, yard.head))


@inlined
def _write_mask(yard: PortState, mask: Mask) -> None:
    """After the end the first row stays legal, so that it can be sampled."""
    mask[: max(unpack_workspace(yard.workspace).head.count, 1)] = 1


@inlined
def _estimated_cost(yard: PortState) -> float:
    return unpack_workspace(yard.workspace).head.estimate / unit_of(yard.head)


class OptionsInterface(Interface):
    name, engine, named = "options", PORT, OptionsObservation
    space_sizes = ("cranes", "quay_cranes", "gate", "trolley")
    kernels = kernels_of(
        name,
        PORT,
        begin=_begin,
        take_action=_take_option,
        observe=_observe,
        write_mask=_write_mask,
        wasted_cost=wasted_cost,
        estimated_cost=_estimated_cost,
    )

    @classmethod
    def with_room(cls, shape: Shape) -> Interface:
        return cls(OptionsShape(*shape._replace(quay_cranes=shape.quay_cranes or 1)))

    @staticmethod
    def parts_of(shape: Shape) -> Parts:
        return (
            (OPTION_ROWS[shape.gate, shape.trolley], (most_options(shape.quay_cranes, shape.gate),)),
            (CRANE_ROW, (shape.cranes,)),
            (QUAY_CRANE_ROW, (shape.quay_cranes,)),
            (GATE_OVERALL_ROW if shape.gate else OVERALL, ()),
        )

    def with_workspace(self, memory: Memory) -> Memory:
        return with_workspace(memory)

    def observation_space(self) -> spaces.Space[Any]:
        boxes = (spaces.Box(-LIMIT, LIMIT, (*axes, len(row)), np.float32) for row, axes in self.parts)
        return spaces.Dict(dict(zip(KEYS, boxes, strict=True)))

    def shown(self, flat: Any) -> dict[str, Any]:
        return dict(zip(KEYS, cut(flat, self.parts), strict=True))

    def view(self, shown: Any) -> OptionsObservation:
        """Any number of rows will do, so that those which are not in use can be cut off first."""
        rows = {key: row for key, (row, _) in zip(KEYS, self.parts, strict=True)}
        for key, row in rows.items():
            if not (isinstance(shown, Mapping) and key in shown and np.shape(shown[key])[-1:] == (len(row),)):
                raise InputError(
                    f"observation: give this environment's, a dict whose {key!r} has {len(row)} columns"
                )
        return OptionsObservation._make(by_name(shown[key], row) for key, row in rows.items())

    def seen_by(self, memory: Memory, k: int) -> Observation:
        """A crane that is not asked has no options. The column `acting` marks its own row."""
        acting = unpack(memory).head.acting
        observation = super().seen_by(memory, acting)
        if k != acting:
            view = self.view(self.shown(observation))
            view.options.fill(0)
            view.cranes.acting = np.arange(len(view.cranes)) == k
        return observation


@kernel
def write_actions(memory: Memory, actions: NDArray[np.int64]) -> None:
    """Write the engine's action for each option of a memory that holds a workspace."""
    yard = unpack(memory)
    workspace = unpack_workspace(yard.workspace)
    for row in range(workspace.head.count):
        actions[row] = action_for(yard, workspace.options[row])


@kernel
def prepare(memory: Memory) -> None:
    """Fill in the new workspace of a memory whose episode is under way."""
    _prepare(unpack(memory), False)
