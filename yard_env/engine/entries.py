"""The compiled entries: all that Python calls to play a block, or a batch of them."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from yard_env.compiled import NONE, Record, Records, inner, kernel, rng
from yard_env.compiled.rng import Stream
from yard_env.engine.block import AnyYard, Memory, stored_seed
from yard_env.engine.delays import redraw

Figures = tuple[float, bool, int, int, int]
"""A step's reward, whether the episode has ended, and `STEP_KEYS`."""


class Batch(NamedTuple):
    """What a batch of blocks shows after a step, a row each."""

    observations: NDArray[np.float32]
    masks: NDArray[np.int8]
    rewards: NDArray[np.float64]
    ended: NDArray[np.bool_]
    figures: NDArray[np.int64]
    """A row for each of `STEP_KEYS`, a column for each block."""


class Kernels(NamedTuple):
    """The entries for one kind of block. Each is compiled when first called, so a reset waits for few."""

    unpack: Callable[[Memory], AnyYard]
    draw: Callable[[Memory, Records, Stream], None]
    start: Callable[[Memory, np.int64], None]
    restart_rows: Callable[..., None]
    look: Callable[..., Figures]
    step: Callable[..., Figures]
    step_rows: Callable[..., None]
    run: Callable[[Memory, NDArray[np.int64]], int]
    write_finals: Callable[..., None]


def kernels_of(
    name: str,
    unpack: Callable[[Memory], AnyYard],
    draw: Callable[[Memory, Records, Stream], None],
    begin: Callable[[AnyYard, np.int64], None],
    is_over: Callable[[Record], bool],
    take_action: Callable[[AnyYard, int], None],
    observe: Callable[[AnyYard, NDArray[np.float32]], None],
    write_mask: Callable[[AnyYard, NDArray[np.int8]], None],
    cost: Callable[[AnyYard, bool], float],
    write_final: Callable[[AnyYard, Record], None],
) -> Kernels:
    """The entries that play by these compiled functions."""

    def entry(function: Any, decorator: Any = kernel) -> Any:
        function.__qualname__ = f"{name}.{function.__name__}"  # The linker tells functions apart by name.
        return decorator(function)

    @partial(entry, decorator=inner)
    def show(yard: AnyYard, reward: float, seen: NDArray[np.float32], mask: NDArray[np.int8]) -> Figures:
        seen[:], mask[:] = 0, 0
        observe(yard, seen)
        write_mask(yard, mask)
        return reward, is_over(yard.head), yard.head.acting + 1, yard.head.tick, yard.head.illegal

    @entry
    def start(memory: Memory, seed: np.int64) -> None:
        """Begin the episode of `seed` in a block that holds a whole yard."""
        begin(unpack(memory), seed)

    @entry
    def restart_rows(
        memories: Memory, which: NDArray[np.int64], template: Memory, sizes: Records, stream: Stream
    ) -> None:
        """Begin the next episode in some rows. `stream` is scratch space."""
        for n in which:
            memory = memories[n]
            seed = _following(unpack(memory).head.seed)
            for index in range(len(memory)):
                memory[index] = template[index]
            if len(sizes):
                stream[0] = seed
                draw(memory, sizes, stream)
            start(memory, seed)

    @entry
    def look(memory: Memory, observation: NDArray[np.float32], mask: NDArray[np.int8]) -> Figures:
        return show(unpack(memory), 0.0, observation, mask)

    @entry
    def step(
        memory: Memory, action: int, wasted: bool, observation: NDArray[np.float32], mask: NDArray[np.int8]
    ) -> Figures:
        """Take the action, unless it is NONE, and look."""
        yard = unpack(memory)
        before = cost(yard, wasted)
        if action != NONE and not is_over(yard.head):
            take_action(yard, action)
        return show(yard, before - cost(yard, wasted), observation, mask)

    @entry
    def step_rows(memories: Memory, actions: NDArray[np.int64], wasted: bool, out: Batch) -> None:
        for n in range(len(memories)):
            out.rewards[n], out.ended[n], out.figures[0, n], out.figures[1, n], out.figures[2, n] = step(
                memories[n], actions[n], wasted, out.observations[n], out.masks[n]
            )

    @entry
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

    @entry
    def write_finals(memories: Memory, which: NDArray[np.int64], finals: Records) -> None:
        for n in which:
            write_final(unpack(memories[n]), finals[n])

    return Kernels(unpack, draw, start, restart_rows, look, step, step_rows, run, write_finals)


def next_seed(seed: int) -> int:
    """The seed of the episode after that of `seed`."""
    return int(_following(stored_seed(seed)))


@kernel
def _following(seed: np.int64) -> np.int64:
    return np.int64(rng.mix(~np.uint64(seed)) >> np.uint64(1))
