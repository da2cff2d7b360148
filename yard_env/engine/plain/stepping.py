"""The compiled entries: all that Python calls to play a block, or a batch of them."""

import numpy as np
from numpy.typing import NDArray

from yard_env.compiled import NONE, Records, kernel, record
from yard_env.compiled.rng import Stream
from yard_env.engine.block import Memory
from yard_env.engine.delays import redraw
from yard_env.engine.figures import FINAL_FIELDS, FINAL_SHARES, cost, write_final
from yard_env.engine.plain.actions import take_action, write_mask
from yard_env.engine.plain.clock import begin, is_over
from yard_env.engine.plain.draw import draw
from yard_env.engine.plain.observation import observe
from yard_env.engine.plain.state import unpack
from yard_env.engine.source import Batch, Kernels, next_seed

FINAL = record(np.int64, *FINAL_FIELDS, **FINAL_SHARES)


@kernel
def restart(memory: Memory, template: Memory, sizes: Records, seed: int, stream: Stream) -> None:
    """Begin the episode of `seed` in a block. `stream` is scratch space."""
    for index in range(len(memory)):
        memory[index] = template[index]
    if len(sizes):
        stream[0] = seed
        draw(memory, sizes, stream)
    begin(unpack(memory), seed)


@kernel
def restart_rows(
    memories: Memory, which: NDArray[np.int64], template: Memory, sizes: Records, stream: Stream
) -> None:
    """Begin the next episode in some rows."""
    for n in which:
        restart(memories[n], template, sizes, next_seed(unpack(memories[n]).head.seed), stream)


@kernel
def step(
    memory: Memory, action: int, wasted: bool, observation: NDArray[np.float32], mask: NDArray[np.int8]
) -> tuple[float, bool, int, int, int]:
    """Take the action, unless it is NONE, and look. Returns the reward, whether it ended, and `STEP_KEYS`."""
    yard = unpack(memory)
    head, before = yard.head, cost(yard, wasted)
    if action != NONE and not is_over(head):
        take_action(yard, action)
    observation[:], mask[:] = 0, 0
    observe(yard, observation)
    write_mask(yard, mask)
    return before - cost(yard, wasted), is_over(head), head.acting + 1, head.tick, head.illegal


@kernel
def step_rows(memories: Memory, actions: NDArray[np.int64], wasted: bool, out: Batch) -> None:
    for n in range(len(memories)):
        out.rewards[n], out.ended[n], out.figures[0, n], out.figures[1, n], out.figures[2, n] = step(
            memories[n], actions[n], wasted, out.observations[n], out.masks[n]
        )


@kernel
def run(memory: Memory, actions: NDArray[np.int64]) -> int:
    """Take actions and forks, without looking, until the episode ends. Returns how many were taken."""
    yard = unpack(memory)
    for taken, action in enumerate(actions):
        if is_over(yard.head):
            return taken
        if action < NONE:
            redraw(yard, -action)
        else:
            take_action(yard, action)
    return len(actions)


@kernel
def write_finals(memories: Memory, which: NDArray[np.int64], finals: Records) -> None:
    for n in which:
        write_final(unpack(memories[n]).head, finals[n])


KERNELS = Kernels(unpack, restart, restart_rows, step, step_rows, run, write_finals)
