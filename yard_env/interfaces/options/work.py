"""Where along the row the work of the next while lies, and the cranes."""

import math

from numpy.typing import NDArray

from yard_env.compiled import NONE, inlined, inner
from yard_env.engine.port.calls import collections
from yard_env.engine.port.stacks import due_for
from yard_env.engine.port.state import PortState
from yard_env.interfaces.options.orders import nearby, work_in
from yard_env.interfaces.options.workspace import Workspace

REACH = 8
"""How many piles of a type count on either side of the acting crane."""
_TOURS = 5
_FADE = 6
"""Work counts 1 / e when each yard crane has so many containers to lift before it."""
FAR = 64
"""In bays: where a neighbour is taken to be if there is none."""


@inner
def spread_work(yard: PortState, workspace: Workspace) -> None:
    """Fill in the workspace's `current` and `coming`."""
    head = yard.head
    workspace.current[:], workspace.coming[:] = 0, 0
    for quay in yard.quays:
        for place in range(quay.front, min(quay.front + _TOURS, quay.stop, head.placed)):
            tour = yard.tours[place]
            due = max(tour.before - quay.claimed, 0) * len(yard.quays) / (head.cranes * _FADE)
            if due > 3 or tour.unclaimed == 0:
                continue
            share = tour.unclaimed / yard.kinds[tour.kind].stock * math.exp(-due) / head.handling
            work = workspace.current if place == quay.front else workspace.coming
            first, stop = nearby(yard, place, REACH)
            for p in yard.holders[first:stop]:
                work[yard.piles[p].bay] += share * work_in(head, yard.piles[p])
    if head.calls:
        _spread_collections(yard, workspace)
    current, coming, current_sum, coming_sum = workspace.current, workspace.coming, 0.0, 0.0
    for bay in range(len(current)):
        current_sum, coming_sum = current_sum + current[bay], coming_sum + coming[bay]
        current[bay], coming[bay] = current_sum, coming_sum


@inner
def _spread_collections(yard: PortState, workspace: Workspace) -> None:
    """Trucks in the queue are current work, and each bay's next booking is coming work."""
    head = yard.head
    for c in collections(yard):
        workspace.current[yard.calls[c].bay] += 1 + yard.calls[c].depth * head.rehandle_time / head.handling
    for bay in range(1, head.bays + 1):
        c = yard.bays[bay].next_call
        if c != NONE:
            work = 1 + yard.calls[c].depth * head.rehandle_time / head.handling
            workspace.coming[bay] += work / (1 + due_for(yard, c) / (_FADE * head.handling))


@inner
def work_between(work: NDArray, one: int, other: int) -> float:
    """The work from one bay to another, both included, on a scale that flattens out."""
    last = len(work) - 1
    low, high = min(max(min(one, other) - 1, 0), last), min(max(one, other, 0), last)
    return flattened(work[high] - work[low], 6)


@inlined
def share_left(work: NDArray, bay: int) -> float:
    return (work[bay] + work[bay - 1] + 0.1) / (2 * work[len(work) - 1] + 0.2)


@inlined
def flattened(value: float, half: float) -> float:
    """From -2 to 2, and 1 at `half`."""
    return 2 * value / (abs(value) + half)


@inlined
def neighbour(yard: PortState, workspace: Workspace, k: int, bay: int, side: int) -> tuple[int, int]:
    """Where crane `k`'s neighbour on that side of a bay will be, and in how many ticks."""
    j = k + side
    if yard.head.drmg:
        j = 1 - k if (workspace.cranes[1 - k].spot - bay) * side >= 0 else NONE
    return (
        (workspace.cranes[j].spot, workspace.cranes[j].busy)
        if 0 <= j < yard.head.cranes
        else (bay + side * FAR, 0)
    )


@inlined
def rank_at(yard: PortState, workspace: Workspace, k: int, bay: int) -> float:
    """The share of the cranes that would be left of crane `k` at a bay."""
    lane = int(bay > workspace.cranes[1 - k].spot) if yard.head.drmg else k
    return (lane + 0.5) / yard.head.cranes
