"""A copy of one bay that holds only when each container is due. Emptying it tells the digging left."""

import numpy as np
from numpy.typing import NDArray

from yard_env.compiled import NONE, UNLIMITED, inlined, inner
from yard_env.engine.port.stacks import due_in, height_of
from yard_env.engine.port.state import PortState

BayCopy = NDArray[np.int32]
"""By row and tier, when three things are due. Tier 0 holds the height in place of the first."""
_OWN, _STACK, _BLOCKED = 0, 1, 2
"""The container; the stack up to it; and the soonest container in that which lies under a later one."""


@inner
def copy_bay(yard: PortState, bay: int, copy: BayCopy) -> None:
    """`weigh` must have been called for the bay."""
    for row in range(yard.head.rows):
        copy[row, 0, _OWN], copy[row, 0, _STACK], copy[row, 0, _BLOCKED] = 0, UNLIMITED, UNLIMITED
        for tier in range(1, height_of(yard, bay, row) + 1):
            put(copy, row, due_in(yard, bay, row, tier))


@inlined
def put(copy: BayCopy, row: int, due: int) -> None:
    tier = copy[row, 0, _OWN] + 1
    below, blocked = copy[row, tier - 1, _STACK], copy[row, tier - 1, _BLOCKED]
    copy[row, 0, _OWN] = tier
    copy[row, tier, _OWN], copy[row, tier, _STACK] = due, min(due, below)
    copy[row, tier, _BLOCKED] = below if due > below else blocked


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


@inlined
def due_at(copy: BayCopy, row: int, tier: int) -> tuple[int, int]:
    """When a container is due, and when the stack under it is. It is a blocker if that is sooner."""
    return copy[row, tier, _OWN], copy[row, tier - 1, _STACK]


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
        due = UNLIMITED
        for row in range(len(copy)):
            due = min(due, copy[row, copy[row, 0, _OWN], _BLOCKED])
        if due == UNLIMITED:
            return rehandles
        source, least = NONE, UNLIMITED
        for row in range(len(copy)):
            while copy[row, 0, _OWN] and top_due(copy, row) <= due:  # These go without any digging.
                take(copy, row)
            if stack_due(copy, row) == due:
                depth = 1
                while copy[row, copy[row, 0, _OWN] - depth, _OWN] != due:
                    depth += 1
                if depth < least:
                    source, least = row, depth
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
