"""The compiled step that the single and the batched environments share."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from yard_env.compiled import NONE, Records, inlined, kernel, record
from yard_env.compiled.rng import Stream
from yard_env.engine.plain.actions import take_action, write_mask
from yard_env.engine.plain.clock import is_over
from yard_env.engine.plain.observation import observation_size, observe
from yard_env.engine.plain.state import Memory, Yard, unpack
from yard_env.engine.source import Shape, next_seed, restart

STEP_KEYS = ("crane", "tick", "illegal_actions")
"""The whole numbers in every step's info."""
FINAL = record(
    np.int64,
    "makespan",
    "quay_travel",
    "idle_time",
    "peak_buffer",
    objective=np.float64,
    utilisation=np.float64,
)


class Batch(NamedTuple):
    """What a batch of environments shows after a step, a row each."""

    observations: NDArray[np.float32]
    masks: NDArray[np.int8]
    rewards: NDArray[np.float64]
    ended: NDArray[np.bool_]
    figures: NDArray[np.int64]
    """A row for each of `STEP_KEYS`, a column for each environment."""


@kernel
def step(
    memory: Memory, action: int, wasted: bool, observation: NDArray[np.float32], mask: NDArray[np.int8]
) -> tuple[float, bool, int, int, int]:
    """Take the action, unless it is NONE, and look. Returns the reward, whether it ended, and `STEP_KEYS`."""
    yard = unpack(memory)
    head, before = yard.head, cost(yard, wasted)
    if action != NONE:
        take_action(yard, action)
    observation[:], mask[:] = 0, 0
    observe(yard, observation)
    write_mask(yard, mask)
    return before - cost(yard, wasted), is_over(head), head.acting + 1, head.tick, head.illegal


@inlined
def cost(yard: Yard, wasted: bool) -> float:
    """The objective so far. If `wasted`, less the handling time that each crane has had on average."""
    head, handled = yard.head, 0
    if wasted:
        handled = head.lifts * head.handling
        for crane in yard.cranes:
            handled -= crane.lifting * max(crane.lift_start + head.handling - head.tick, 0)
    return head.travel_weight * head.quay_travel + head.makespan_weight * (head.tick - handled / head.cranes)


def step_all(memories: Memory, actions: NDArray[np.int64], wasted: bool, shape: Shape) -> Batch:
    """`step` for each row, into new arrays."""
    rows = len(memories)
    batch = Batch(
        np.empty((rows, observation_size(shape)), np.float32),
        np.empty((rows, shape.actions), np.int8),
        np.empty(rows),
        np.empty(rows, bool),
        np.empty((len(STEP_KEYS), rows), np.int64),
    )
    _step_rows(memories, actions, wasted, batch)
    return batch


@kernel
def _step_rows(memories: Memory, actions: NDArray[np.int64], wasted: bool, out: Batch) -> None:
    for n in range(len(memories)):
        out.rewards[n], out.ended[n], out.figures[0, n], out.figures[1, n], out.figures[2, n] = step(
            memories[n], actions[n], wasted, out.observations[n], out.masks[n]
        )


@kernel
def restart_batch(
    memories: Memory, which: NDArray[np.int64], template: Memory, sizes: Records, stream: Stream
) -> None:
    """Begin the next episode in some rows."""
    for n in which:
        restart(memories[n], template, sizes, next_seed(unpack(memories[n]).head.seed), stream)


@kernel
def _write_finals(memories: Memory, which: NDArray[np.int64], finals: Records) -> None:
    """Fill in the `FINAL` record of some rows, whose episodes have ended."""
    for n in which:
        head, out = unpack(memories[n]).head, finals[n]
        crane_ticks, busy = head.cranes * head.tick, head.lifting_ticks + head.driving_ticks
        out.makespan, out.quay_travel, out.peak_buffer = head.tick, head.quay_travel, head.peak_buffer
        out.objective = head.travel_weight * head.quay_travel + head.makespan_weight * head.tick
        out.utilisation, out.idle_time = busy / crane_ticks, crane_ticks - busy


def final_figures(memories: Memory, which: NDArray[np.int64]) -> dict[str, NDArray]:
    """What the last step adds to its info: a figure for each of the rows `which`, and 0 for the others."""
    finals = np.zeros(len(memories), FINAL)
    _write_finals(memories, which, finals)
    return {key: finals[key] for key in FINAL.names or ()}
