"""The compiled entries of an interface: all that Python calls to play a memory, or a batch of them."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from yard_env.compiled import NONE, inlined, kernel
from yard_env.compiled.jit import separate
from yard_env.engine.engines import Engine, named
from yard_env.engine.measures import objective_so_far
from yard_env.engine.memory import AnyState, Memory
from yard_env.rewards.costs import OBJECTIVE, WASTED, WEIGHTED, Weights, weighted_cost

STEP_KEYS = ("crane", "tick", "illegal_actions")
"""The whole numbers in every step's info."""
Outcome = tuple[float, bool, int, int, int]
"""A step's reward, whether the episode has ended, and `STEP_KEYS`."""
Observation = NDArray[np.float32]
Mask = NDArray[np.int8]
Rows = NDArray[np.int64]


class Batch(NamedTuple):
    """What a batch of memories shows after a step, a row each."""

    observations: NDArray[np.float32]
    masks: NDArray[np.int8]
    rewards: NDArray[np.float64]
    ended: NDArray[np.bool_]
    figures: NDArray[np.int64]
    """A row for each of `STEP_KEYS`, a column for each memory."""


class Kernels(NamedTuple):
    """Each is compiled when it is first called, so a reset waits for few."""

    start: Callable[[Memory, np.int64], None]
    start_rows: Callable[[Memory, Rows], None]
    look: Callable[..., Outcome]
    step: Callable[..., Outcome]
    step_rows: Callable[..., None]
    run: Callable[[Memory, Rows], int]


def kernels_of(
    name: str,
    engine: Engine,
    *,
    begin: Callable[[AnyState, np.int64], None],
    take_action: Callable[[AnyState, int], None],
    observe: Callable[[AnyState, Observation], None],
    write_mask: Callable[[AnyState, Mask], None],
    wasted_cost: Callable[[AnyState], float],
    estimated_cost: Callable[[AnyState], float],
) -> Kernels:
    """The entries that play by these compiled functions. The two costs are of the rewards of those names."""
    unpack, is_over, redraw, totals_of = engine.unpack, engine.is_over, engine.redraw, engine.totals_of

    def compiled(decorator: Callable) -> Callable:
        return lambda function: decorator(named(name, function))

    @compiled(inlined)
    def cost_of(yard: AnyState, cost: int, weights: Weights) -> float:
        if cost == OBJECTIVE:
            return objective_so_far(yard.head)
        if cost == WEIGHTED:
            return weighted_cost(totals_of(yard), weights)
        return wasted_cost(yard) if cost == WASTED else estimated_cost(yard)

    @compiled(separate)
    def show(yard: AnyState, reward: float, observation: Observation, mask: Mask) -> Outcome:
        observation[:], mask[:] = 0, 0
        observe(yard, observation)
        write_mask(yard, mask)
        return reward, is_over(yard.head), yard.head.acting + 1, yard.head.tick, yard.head.illegal

    @compiled(kernel)
    def start(memory: Memory, seed: np.int64) -> None:
        """Begin the episode of `seed` in a memory that holds a whole yard."""
        begin(unpack(memory), seed)

    @compiled(kernel)
    def start_rows(memories: Memory, which: Rows) -> None:
        """The same for some rows, which already hold their seeds."""
        for n in which:
            start(memories[n], unpack(memories[n]).head.seed)

    @compiled(kernel)
    def look(memory: Memory, observation: Observation, mask: Mask) -> Outcome:
        return show(unpack(memory), 0.0, observation, mask)

    @compiled(kernel)
    def step(
        memory: Memory, action: int, cost: int, weights: Weights, observation: Observation, mask: Mask
    ) -> Outcome:
        """Take the action, unless it is NONE, and look."""
        yard = unpack(memory)
        before = cost_of(yard, cost, weights)
        if action != NONE and not is_over(yard.head):
            yard.head.steps += 1
            take_action(yard, action)
        return show(yard, before - cost_of(yard, cost, weights), observation, mask)

    @compiled(kernel)
    def step_rows(
        memories: Memory, actions: Rows, cost: int, weights: Weights, out: Batch, first: int, stop: int
    ) -> None:
        for n in range(first, stop):
            out.rewards[n], out.ended[n], out.figures[0, n], out.figures[1, n], out.figures[2, n] = step(
                memories[n], actions[n], cost, weights, out.observations[n], out.masks[n]
            )

    @compiled(kernel)
    def run(memory: Memory, actions: Rows) -> int:
        """Take actions and forks, without looking, until the episode ends. Returns how many were taken."""
        yard = unpack(memory)
        for taken, action in enumerate(actions):
            if is_over(yard.head):
                return taken
            yard.head.steps += 1
            if action < NONE:
                redraw(yard, -action)
            else:
                take_action(yard, action)
        return len(actions)

    return Kernels(start, start_rows, look, step, step_rows, run)
