"""Drawing a day's calls into a memory whose stacks are filled. Trucks collect what the ship does not want."""

import math

import numpy as np
from numpy.typing import NDArray

from yard_env.compiled import NONE, Record, inlined, inner, rng
from yard_env.compiled.rng import Stream
from yard_env.engine.port.state import PortState, slot_of

_SWELL, _PERIOD = 0.25, 7000
"""The rate of calls rises and falls by this share, once in so many ticks."""
_DWELL = 2
"""A container that is brought is collected at least so many windows later."""


@inner
def draw_calls(yard: PortState, sizes: Record, pool: NDArray[np.int32], stream: Stream) -> None:
    """Fill in the calls. `pool` is scratch space for the containers that can be collected.

    It holds a place in `stacks`, or `slot_of` the call that brings the container.
    """
    calls = yard.calls
    _draw_windows(yard, sizes, stream)
    pooled = _pool_stacks(yard, pool)
    to_bring, ripe, opens = (len(calls) + 1) // 2, 0, 0
    # A collection's place counts as free only after its window, so that no arrivals can overfill the block.
    room, freed = sizes.road_room, 0
    for c, call in enumerate(calls):
        while True:
            if call.opens > opens:
                opens, room, freed = call.opens, room + freed, 0
            while ripe < c and calls[ripe].opens + _DWELL * sizes.window <= opens:
                pool[pooled] = slot_of(ripe)
                pooled, ripe = pooled + calls[ripe].brings, ripe + 1
            if room or pooled:
                break
            call.opens = opens + sizes.window  # This window can take no more calls of either kind.
        call.number, call.weight, call.collector = c + 1, 1, NONE
        call.opens, call.latest = opens, opens + sizes.window - 1
        call.brings = room > 0 and (pooled == 0 or rng.below(stream, len(calls) - c) < to_bring)
        if call.brings:
            room, to_bring = room - 1, to_bring - 1
        else:
            index, pooled, freed = rng.below(stream, pooled), pooled - 1, freed + 1
            if pool[index] < 0:
                calls[slot_of(pool[index])].collector = c
            else:
                yard.stacks[pool[index]] = slot_of(c)
            pool[index] = pool[pooled]


@inlined
def _draw_windows(yard: PortState, sizes: Record, stream: Stream) -> None:
    """Give each call a window by chance, in rising order."""
    windows, phase, total = -(-sizes.day // sizes.window), rng.uniform(stream), 0.0
    for window in range(windows):
        total += _rate(sizes, window, phase)
    window, passed, beyond = 0, _rate(sizes, 0, phase), 1.0
    for c, call in enumerate(yard.calls):
        # This gives the least of the uniform numbers that are left to draw.
        beyond *= rng.uniform(stream) ** (1 / (len(yard.calls) - c))
        while window + 1 < windows and passed < (1 - beyond) * total:
            window += 1
            passed += _rate(sizes, window, phase)
        call.opens = window * sizes.window


@inlined
def _rate(sizes: Record, window: int, phase: float) -> float:
    return 1 + _SWELL * math.sin(2 * math.pi * (window * sizes.window / _PERIOD + phase))


@inlined
def _pool_stacks(yard: PortState, pool: NDArray[np.int32]) -> int:
    pooled = 0
    for base in range(0, len(yard.stacks), yard.head.tiers + 1):
        for place in range(base + 1, base + 1 + yard.stacks[base]):
            if yard.stacks[place] == NONE:
                pool[pooled] = place
                pooled += 1
    return pooled
