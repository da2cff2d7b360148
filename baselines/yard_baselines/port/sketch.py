"""A *sketch* of one bay: only when each container is due. Emptying it tells how much digging is left."""

import numpy as np
from numpy.typing import NDArray

from yard_env.compiled import NONE, UNLIMITED, inlined, inner
from yard_env.sim.port import NEVER, Port, due_in, height_of

Sketch = NDArray[np.int32]
"""By row and tier: when the container is due, and when the stack up to it is. Tier 0 holds the height."""
_OWN, _STACK = 0, 1


@inner
def draw_sketch(yard: Port, bay: int, sketch: Sketch) -> None:
    """The bay must have been weighed."""
    for row in range(yard.head.rows):
        sketch[row, 0, _OWN], sketch[row, 0, _STACK] = 0, UNLIMITED
        for tier in range(1, height_of(yard, bay, row) + 1):
            put(sketch, row, due_in(yard, bay, row, tier))


@inlined
def put(sketch: Sketch, row: int, due: int) -> None:
    tier = sketch[row, 0, _OWN] + 1
    sketch[row, 0, _OWN] = tier
    sketch[row, tier, _OWN], sketch[row, tier, _STACK] = due, min(due, sketch[row, tier - 1, _STACK])


@inlined
def take(sketch: Sketch, row: int) -> int:
    """Remove a row's top container. Returns when it is due."""
    sketch[row, 0, _OWN] -= 1
    return sketch[row, sketch[row, 0, _OWN] + 1, _OWN]


@inlined
def stack_due(sketch: Sketch, row: int) -> int:
    return sketch[row, sketch[row, 0, _OWN], _STACK]


@inlined
def regret_of(stack: int, container: int) -> int:
    """The min-max rule puts a container on the stack for which this is least, given when both are due."""
    return stack if stack >= container else 2**32 - int(stack)


@inlined
def top_due(sketch: Sketch, row: int) -> int:
    return sketch[row, sketch[row, 0, _OWN], _OWN]


@inner
def blockers(sketch: Sketch) -> int:
    """How many containers lie above one that is due sooner."""
    count = 0
    for row in range(len(sketch)):
        for tier in range(2, sketch[row, 0, _OWN] + 1):
            count += sketch[row, tier, _OWN] > sketch[row, tier - 1, _STACK]
    return count


@inner
def empty_sketch(sketch: Sketch) -> int:
    """Take the wanted containers in turn, least buried first, by min-max. Returns the rehandles."""
    rehandles, tiers = 0, sketch.shape[1] - 1
    while True:
        source, due, least = NONE, NEVER, 0
        for row in range(len(sketch)):
            soonest = stack_due(sketch, row)
            if soonest <= due and soonest < NEVER:
                depth = 0
                while sketch[row, sketch[row, 0, _OWN] - depth, _OWN] != soonest:
                    depth += 1
                if soonest < due or depth < least:
                    source, due, least = row, soonest, depth
        if source == NONE:
            return rehandles
        rehandles += least
        for _ in range(least):
            moved, target, regret = take(sketch, source), source, 2**62
            for row in range(len(sketch)):
                own = regret_of(stack_due(sketch, row), moved)
                if row != source and sketch[row, 0, _OWN] < tiers and own < regret:
                    target, regret = row, own
            if regret < UNLIMITED:
                rehandles += _fill_gap(sketch, source, target, moved)
            put(sketch, target, moved)
        take(sketch, source)


@inlined
def _fill_gap(sketch: Sketch, source: int, target: int, due: int) -> int:
    """Before a container goes to `target`, bring other blockers that fit under it. Returns how many.

    They have to move once anyway, and this spends none of the stack's leeway.
    """
    count = 0
    while sketch[target, 0, _OWN] + 2 < sketch.shape[1]:
        best, latest = NONE, due
        for row in range(len(sketch)):
            own = top_due(sketch, row)
            if latest < own <= stack_due(sketch, target) and own > stack_due(sketch, row) and row != source:
                best, latest = row, own
        if best == NONE:
            break
        put(sketch, target, take(sketch, best))
        count += 1
    return count
