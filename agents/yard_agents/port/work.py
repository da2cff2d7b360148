"""Where along the row the work of the next while lies."""

import math

from numpy.typing import NDArray

from yard_agents.port.layout import View
from yard_baselines.port.options import nearby, work_in
from yard_env.compiled import inlined, inner
from yard_env.sim.port import Port

REACH = 8
"""How many piles of a type count on either side of the acting crane."""
_TOURS = 5
_FADE = 6
"""Work counts 1 / e when each yard crane has so many containers to lift before it."""


@inner
def spread_work(yard: Port, view: View) -> None:
    """Fill in the view's `current` and `coming`."""
    head = yard.head
    view.current[:], view.coming[:] = 0, 0
    for quay in yard.quays:
        for place in range(quay.front, min(quay.front + _TOURS, quay.stop, head.placed)):
            tour = yard.tours[place]
            due = max(tour.before - quay.claimed, 0) * len(yard.quays) / (head.cranes * _FADE)
            if due > 3 or tour.unclaimed == 0:
                continue
            share = tour.unclaimed / yard.kinds[tour.kind].stock * math.exp(-due) / head.handling
            work = view.current if place == quay.front else view.coming
            first, stop = nearby(yard, place, REACH)
            for p in yard.holders[first:stop]:
                work[yard.piles[p].bay] += share * work_in(head, yard.piles[p])
    for bay in range(1, head.bays + 1):
        view.current[bay] += view.current[bay - 1]
        view.coming[bay] += view.coming[bay - 1]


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
