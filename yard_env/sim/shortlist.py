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
    """The decision that an environment of any id but the Options ones, or a `Simulation`, is waiting on.

    A Shortlist id passes over decisions with one distinct choice. Here they are shown, and all choices agree.
    """

    observation: NDArray[np.float32]
    mask: NDArray[np.int8]
    """1 for each distinct choice."""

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
        """The action that makes this choice in the environment or simulation that was given."""
        return int(self._actions[checked_action(choice, CHOICES)])

    @staticmethod
    def layout(observation_space: spaces.Space, action_space: spaces.Space) -> ShortlistLayout | None:
        """How the observation is laid out, or None if these are not the spaces of a Shortlist id."""
        parts = (
            observation_space.values() if isinstance(observation_space, spaces.Dict) else [observation_space]
        )
        if action_space == spaces.Discrete(CHOICES) and any(
            part.shape == (size_of(PARTS),) for part in parts
        ):
            return ShortlistLayout(CHOICES, len(CHOICE_ROW), len(OVERALL))
        return None
