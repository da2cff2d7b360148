"""The options of a decision, as the Options ids show them: `Options` for Python, the rest for compiled code.

Compiled code is given the bytes of `new_workspace`, and calls `unpack_workspace` on them. `list_options`
fills the workspace, `estimate` rates the state, and `describe` then writes the observation into a `View`.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from yard_env.base.errors import InputError
from yard_env.engine.shape import Shape, checked_action
from yard_env.interfaces.options.blockers import count_blockers, track_blockers, try_digging
from yard_env.interfaces.options.columns import (
    CRANE_ROW,
    DISCOUNT,
    GATE_OPTION_ROW,
    GATE_OVERALL_ROW,
    OPTION_ROW,
    OPTION_ROWS,
    OVERALL,
    QUAY_CRANE_ROW,
    OptionsObservation,
    View,
    compiled_view,
    new_observation,
)
from yard_env.interfaces.options.estimate import estimate, unit_of
from yard_env.interfaces.options.features import MOVE_FEATURES, ORDER_FEATURES, ROW_FEATURES, TRUCK_FEATURES
from yard_env.interfaces.options.interface import OptionsInterface, prepare, write_actions
from yard_env.interfaces.options.listing import action_for, list_options
from yard_env.interfaces.options.moves import list_moves
from yard_env.interfaces.options.observation import describe
from yard_env.interfaces.options.orders import is_digging, list_orders
from yard_env.interfaces.options.rows import chooses_row, list_rows
from yard_env.interfaces.options.workspace import Workspace, new_workspace, unpack_workspace, with_workspace
from yard_env.sim.simulation import simulation_of

__all__ = [
    "CRANE_ROW",
    "DISCOUNT",
    "GATE_OPTION_ROW",
    "GATE_OVERALL_ROW",
    "MOVE_FEATURES",
    "OPTION_ROW",
    "OPTION_ROWS",
    "ORDER_FEATURES",
    "OVERALL",
    "QUAY_CRANE_ROW",
    "ROW_FEATURES",
    "TRUCK_FEATURES",
    "Options",
    "View",
    "Workspace",
    "action_for",
    "chooses_row",
    "compiled_view",
    "count_blockers",
    "describe",
    "estimate",
    "is_digging",
    "list_moves",
    "list_options",
    "list_orders",
    "list_rows",
    "new_observation",
    "new_workspace",
    "track_blockers",
    "try_digging",
    "unit_of",
    "unpack_workspace",
]


class Options:
    """The current decision of an episode, as an Options id would show it.

    `len(options)` is the number of options. An Options id skips decisions that have only one option, but here
    they are shown.

    Args:
        env: A `Simulation`, or an environment of any id but the Shortlist ones, however it is wrapped.

    Raises:
        InputError: If the environment is of a Shortlist id.
    """

    observation: dict[str, NDArray[np.float32]]
    """The observation that an Options id would give."""
    mask: NDArray[np.int8]
    """An array with 1 for each row of `observation["options"]` that is in use."""

    def __init__(self, env: Any) -> None:
        simulation = simulation_of(env, interfaces=("flat", "options"))
        self._is_own, memory = simulation.interface == "options", simulation.as_port().memory
        if not self._is_own:
            memory = with_workspace(memory)
            prepare(memory)
        self._shape, self._interface = Shape(*simulation.shape), OptionsInterface.with_room(simulation.shape)
        flat = np.empty(self._interface.observation_size, np.float32)
        self.mask = np.empty(self._interface.actions, np.int8)
        self._interface.kernels.look(memory, flat, self.mask)
        self.observation = self._interface.shown(flat)
        self._actions = np.zeros(0 if simulation.done else self.mask.sum(), np.int64)
        write_actions(memory, self._actions)

    def __len__(self) -> int:
        """How many options there are."""
        return len(self._actions)

    def action(self, row: int) -> int:
        """Return the action that takes an option in the environment or simulation that was given.

        Args:
            row: The option's row in the observation, from 0.

        Raises:
            InputError: If that row is not in use, or the episode has ended.
        """
        row = self._checked(row)
        return row if self._is_own else int(self._actions[row])

    def describe(self, row: int) -> tuple[Any, ...]:
        """Return the verb of an option and its arguments, such as `("lift", 12, 3)`.

        Args:
            row: The option's row in the observation, from 0.

        Raises:
            InputError: If that row is not in use, or the episode has ended.
        """
        return self._shape.describe(self._actions[self._checked(row)])

    def view(self) -> OptionsObservation:
        """Return the observation with its columns by name, as in `view().options.drive`."""
        return self._interface.view(self.observation)

    def _checked(self, row: int) -> int:
        if not len(self):
            raise InputError("the episode has ended, so it has no options")
        return checked_action(row, len(self))
