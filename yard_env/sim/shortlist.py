"""Any episode's decision as the Shortlist ids offer it, so that a model trained on them can play it."""

from typing import Any, NamedTuple

import numpy as np
from gymnasium import spaces
from numpy.typing import NDArray

from yard_env.engine.shape import checked_action
from yard_env.interfaces.parts import size_of
from yard_env.interfaces.shortlist.choices import CHOICES
from yard_env.interfaces.shortlist.interface import ShortlistInterface
from yard_env.interfaces.shortlist.observation import CHOICE_ROW, OVERALL, PARTS
from yard_env.sim.simulation import simulation_of


class ShortlistLayout(NamedTuple):
    """An observation is `rows` × `columns` numbers, a row for each action, and then `overall` more."""

    rows: int
    columns: int
    overall: int


class Shortlist:
    """The current decision of an episode, as a Shortlist id would show it.

    Use it to let a model that was trained on a Shortlist id play any other episode. A Shortlist id skips
    decisions that have only one distinct choice. Here they are shown, and all their choices agree.

    Args:
        env: A `Simulation`, or an environment of any id but the Options ones, however it is wrapped.

    Raises:
        InputError: If the environment is of an Options id.
    """

    observation: NDArray[np.float32]
    """The observation that a Shortlist id would give."""
    mask: NDArray[np.int8]
    """An array with 1 for each distinct choice, and 0 for the others."""

    def __init__(self, env: Any) -> None:
        simulation = simulation_of(env, interfaces=("flat", "shortlist"))
        memory, self._actions = simulation.as_port().memory, np.arange(CHOICES, dtype=np.int64)
        self.observation, self.mask = np.empty(size_of(PARTS), np.float32), np.empty(CHOICES, np.int8)
        interface = ShortlistInterface.with_room(simulation.shape)
        if not simulation.is_shortlist:
            memory = interface.prepared(memory)
            interface.write_actions(memory, self._actions)
        interface.kernels.look(memory, self.observation, self.mask)

    def action(self, choice: int) -> int:
        """Return the action that makes a choice in the environment or simulation that was given.

        Args:
            choice: An action of the Shortlist ids, from 0 to 4.

        Raises:
            InputError: If the choice is out of range.
        """
        return int(self._actions[checked_action(choice, CHOICES)])

    @staticmethod
    def layout(observation_space: spaces.Space, action_space: spaces.Space) -> ShortlistLayout | None:
        """Tell how a Shortlist id's observation is laid out, as a network needs to know.

        Args:
            observation_space: The environment's observation space.
            action_space: Its action space.

        Returns:
            A named tuple `(rows, columns, overall)`, or None if these are not the spaces of a Shortlist id.
            The observation has a row of `columns` numbers for each action, and then `overall` more.
        """
        parts = (
            observation_space.values() if isinstance(observation_space, spaces.Dict) else [observation_space]
        )
        if action_space == spaces.Discrete(CHOICES) and any(
            part.shape == (size_of(PARTS),) for part in parts
        ):
            return ShortlistLayout(CHOICES, len(CHOICE_ROW), len(OVERALL))
        return None
