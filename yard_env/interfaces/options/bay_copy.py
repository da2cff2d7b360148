"""A copy of one bay that holds only when each container is due. Emptying it tells the digging left."""

import numpy as np
from numpy.typing import NDArray

from yard_env.compiled import NONE, UNLIMITED, inlined, inner
from yard_env.engine.port.stacks import NEVER, due_in, height_of
from yard_env.engine.port.state import PortState

BayCopy = NDArray[np.int32]
"""By row and tier: when the container is due, and when the stack up to it is. Tier 0 holds the height."""
_OWN, _STACK = 0, 1


@inner
def copy_bay(yard: PortState, bay: int, copy: BayCopy) -> None:
    """`weigh` must have been called for the bay."""
    for row in range(yard.head.rows):
        copy[row, 0, _OWN], copy[row, 0, _STACK] = 0, UNLIMITED
        for tier in range(1, height_of(yard, bay, row) + 1):
            put(copy, row, due_in(yard, bay, row, tier))


@inlined
def put(copy: BayCopy, row: int, due: int) -> None:
    tier = copy[row, 0, _OWN] + 1
    copy[row, 0, _OWN] = tier
    copy[row, tier, _OWN], copy[row, tier, _STACK] = due, min(due, copy[row, tier - 1, _STACK])


@inlined
def take(copy: BayCopy, row: int) -> int:
    """Remove a row's top container. Returns when it is due."""
    copy[row, 0, _OWN] -= 1
    return copy[row, copy[row, 0, _OWN] + 1, _OWN]


@inlined
def stack_due(copy: BayCopy, row: int) -> int:
    return copy[row, copy[row, 0, _OWN], _STACK]


@inlined
def regret_of(stack: int, container: int) -> int:
    """The min-max rule puts a container on the stack for which this is least, given when both are due."""
    return stack if stack >= container else 2**32 - int(stack)


@inlined
def top_due(copy: BayCopy, row: int) -> int:
    return copy[row, copy[row, 0, _OWN], _OWN]


@inner
def blockers(copy: BayCopy) -> int:
    """How many containers lie above one that is due sooner."""
    count = 0
    for row in range(len(copy)):
        for tier in range(2, copy[row, 0, _OWN] + 1):
            count += copy[row, tier, _OWN] > copy[row, tier - 1, _STACK]
    return count


@inner
def rehandles_to_empty(copy: BayCopy) -> int:
    """Take the wanted containers in turn, least buried first, by min-max. Returns the rehandles."""
    rehandles, tiers = 0, copy.shape[1] - 1
    while True:
        source, due, least = NONE, NEVER, 0
        for row in range(len(copy)):
            soonest = stack_due(copy, row)
            if soonest <= due and soonest < NEVER:
                depth = 0
                while copy[row, copy[row, 0, _OWN] - depth, _OWN] != soonest:
                    depth += 1
                if soonest < due or depth < least:
                    source, due, least = row, soonest, depth
        if source == NONE:
            return rehandles
        rehandles += least
        for _ in range(least):
            moved, target, regret = take(copy, source), source, 2**62
            for row in range(len(copy)):
                own = regret_of(stack_due(copy, row), moved)
                if row != source and copy[row, 0, _OWN] < tiers and own < regret:
                    target, regret = row, own
            if regret < UNLIMITED:
                rehandles += _fill_gap(copy, source, target, moved)
            put(copy, target, moved)
        take(copy, source)


@inlined
def _fill_gap(copy: BayCopy, source: int, target: int, due: int) -> int:
    """Before a container goes to `target`, bring other blockers that fit under it. Returns how many.

    They have to move once anyway, and this spends none of the stack's leeway.
    """
    count = 0
    while copy[target, 0, _OWN] + 2 < copy.shape[1]:
        best, latest = NONE, due
        for row in range(len(copy)):
            own = top_due(copy, row)
            if latest < own <= stack_due(copy, target) and own > stack_due(copy, row) and row != source:
                best, latest = row, own
        if best == NONE:
            break
        put(copy, target, take(copy, best))
        count += 1
    return count
