"""Episodes side by side that can branch, for beam searches and batched roll-outs."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from yard_env.base.errors import InputError
from yard_env.compiled import NONE
from yard_env.rewards.reward import WASTED_REWARD
from yard_env.sim.simulation import Simulation


class Simulations:
    """A batch of episodes that step in one compiled call and can branch, as a beam search needs.

    Each episode is a row. `len(batch)` is the number of rows, and `batch[row]` gives one as a `Simulation`.

    Args:
        simulations: The episodes to begin with, which are copied.

    Raises:
        InputError: If there are none, or they are not all of one yard or of one environment.

    Example:
        >>> from yard_env import generate
        >>> from yard_env.sim import Simulation, Simulations
        >>> root = Simulation(generate("small"))
        >>> beam = Simulations([root])
        >>> beam.branch(*beam.masks.nonzero())  # A row for each legal action.
        >>> len(beam) == int(root.action_masks().sum())
        True
    """

    observations: Any
    """The observation of each row."""
    masks: NDArray[np.int8]
    """For each row, 1 for each legal action and 0 for the others."""
    done: NDArray[np.bool_]
    """Whether each row's episode has ended."""
    wasted: NDArray[np.float64]
    """Minus the sum of each row's "wasted" rewards since the batch was made."""

    def __init__(self, simulations: Sequence[Simulation]) -> None:
        self._roots = [simulation.copy() for simulation in simulations]
        if len({(root.interface, root.shape, len(root.memory)) for root in self._roots}) != 1:
            raise InputError("simulations: give at least one, all of one yard or of one environment")
        self.shape, self._interface = self._roots[0].shape, self._roots[0]._source.interface
        self._history: list[tuple[NDArray[np.int64], NDArray[np.int64]]] = []
        self.memories = np.stack([root.memory for root in self._roots])
        self.wasted = np.zeros(len(self._roots))
        self.step(np.full(len(self._roots), NONE))

    def step(self, actions: ArrayLike) -> None:
        """Take one action in each row. A row whose episode has ended stays as it is.

        Args:
            actions: An action for each row, or -1 to leave that row as it is.

        Raises:
            InputError: If an action is out of range, or there is not one for each row.
        """
        self.branch(np.arange(len(self)), actions)

    def branch(self, parents: ArrayLike, actions: ArrayLike) -> None:
        """Replace the rows by their children. Row n becomes row `parents[n]` after `actions[n]`.

        Args:
            parents: For each new row, the present row that it comes from. Rows may be repeated or left out.
            actions: For each new row, the action to take, or -1 for none.

        Raises:
            InputError: If a number is out of range, or the two lists differ in length.
        """
        parents = _checked("parents", parents, 0, len(self))
        actions = _checked("actions", actions, NONE, self._interface.actions)
        if len(parents) != len(actions):
            raise InputError(f"actions: found {len(actions)}; give one for each of the {len(parents)} rows")
        # Nothing is changed before the step has been made, since it may be interrupted while it compiles.
        memories = self.memories[parents]
        batch = self._interface.step_all(memories, actions, WASTED_REWARD)
        observations, wasted = self._interface.shown(batch.observations), self.wasted[parents] - batch.rewards
        self.memories, self.observations, self.wasted = memories, observations, wasted
        self.masks, self.done = batch.masks, batch.ended
        self._history.append((parents, actions))

    def actions(self, row: int) -> list[int]:
        """Return the actions that have led to a row since the batch was made.

        Args:
            row: The row, counted from 0.
        """
        return self._lineage(row)[1]

    def _lineage(self, row: int) -> tuple[Simulation, list[int]]:
        taken = []
        for parents, actions in reversed(self._history):
            row, action = parents[row], int(actions[row])
            if action != NONE:
                taken.append(action)
        return self._roots[row], taken[::-1]

    def __getitem__(self, row: int) -> Simulation:
        root, actions = self._lineage(row)
        return root.copy().run(actions)

    def __len__(self) -> int:
        return len(self.memories)


def _checked(name: str, given: ArrayLike, least: int, stop: int) -> NDArray[np.int64]:
    values = np.asarray(given)
    is_list = values.ndim == 1 and values.size and values.dtype.kind in "iu"
    if not (is_list and least <= values.min() and values.max() < stop):
        raise InputError(f"{name}: give a list of whole numbers from {least} to {stop - 1}")
    return values.astype(np.int64)
