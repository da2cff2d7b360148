"""The thesis's nearest-bay rules: which idle crane gets which bay (sections 4.4.1 and 6.4.1).

Cranes are indices from 0. `bays` hold what is wanted, from left to right. An assignment has a bay for each
crane, or 0 for none.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from yard_baselines.lanes import LARGE, SMALL, conflicts, spot_of
from yard_baselines.plain.sweep.workspace import count_up_to
from yard_env.compiled import NONE, UNLIMITED, Records, expanded, inlined, inner

Bays = NDArray[np.int64]


class Assignments(NamedTuple):
    """Room for one decision."""

    taken: Bays
    """By the cranes that have work."""
    chosen: Bays
    """By the others, for one sub-tour."""
    trial: Bays
    """A choice that is being tried."""


@inner
def nearest(cranes: Records, k: int, bays: Bays, first: int, last: int) -> int:
    """Rules 1 and 4: the bay from `first` to `last` nearest to crane `k`, or 0 if there is none.

    Of two as near, it is the one further from the other cranes.
    """
    here, within = cranes[k].bay, bays[count_up_to(bays, first - 1) : count_up_to(bays, last)]
    if not len(within):
        return 0
    behind = count_up_to(within, here)
    left, right = within[max(behind - 1, 0)], within[min(behind, len(within) - 1)]
    lead = abs(left - here) - abs(right - here) or _room(cranes, k, right) - _room(cranes, k, left)
    return right if lead > 0 else left


@inlined
def _room(cranes: Records, k: int, bay: int) -> int:
    least = UNLIMITED
    for j in range(len(cranes)):
        if j != k:
            least = min(least, abs(bay - cranes[j].bay))
    return least


@inlined
def assign_drmg(cranes: Records, bays: Bays, plan: Assignments) -> None:
    """Section 6.4.1. The gantries never share a bay (rule 1), and the small one chooses first (rule 2).

    The small one may choose a bay beyond the large one: it passes between two lifts. `bays` is used up.
    """
    small, large = cranes[SMALL], cranes[LARGE]
    if not plan.taken[SMALL]:
        bays = _without(bays, plan.taken[LARGE])
        plan.chosen[SMALL] = nearest(cranes, SMALL, bays, small.first, small.last)
    if not plan.taken[LARGE]:
        bays = _without(bays, plan.taken[SMALL] or plan.chosen[SMALL])
        if small.first == small.last:  # It can never make way for the large one.
            bays = _without(bays, small.bay)
        plan.chosen[LARGE] = nearest(cranes, LARGE, bays, large.first, large.last)


@expanded
def _without(bays: Bays, bay: int) -> Bays:
    kept = 0
    for each in bays:
        bays[kept], kept = each, kept + (each != bay)
    return bays[:kept]


@inlined
def assign_rail(cranes: Records, bays: Bays, plan: Assignments, gap: int) -> None:
    """Section 4.4.1, applied to each pair of neighbours from left to right. Cranes keep `gap` bays apart."""
    for k in range(len(cranes)):
        bay = 0 if plan.taken[k] else _choose(cranes, bays, plan, gap, k, NONE, 0)
        while bay and not _settle(cranes, bays, plan, gap, k, bay):
            pass


@inner
def _choose(cranes: Records, bays: Bays, plan: Assignments, gap: int, k: int, rival: int, lost: int) -> int:
    """The nearest bay that crane `k` can have beside those at work, if a `rival` gets bay `lost`."""
    first, last = cranes[k].first, cranes[k].last
    for j in range(len(cranes)):
        if other := lost if j == rival else plan.taken[j]:
            limit = spot_of(other, j - k, gap)
            first, last = (max(first, limit), last) if j < k else (first, min(last, limit))
    return nearest(cranes, k, bays, first, last)


@inlined
def _settle(cranes: Records, bays: Bays, plan: Assignments, gap: int, right: int, bay: int) -> bool:
    """Rules 2 and 3: add a crane that wants `bay` to those on its left, which have chosen.

    False if it has only ousted the nearest of them, and has yet to face the next.
    """
    chosen, left = plan.chosen, right - 1
    while left >= 0 and not chosen[left]:
        left -= 1
    if left < 0 or not conflicts(bay, chosen[left], right - left, gap):
        chosen[right] = bay
        return True
    lead = abs(bay - cranes[right].bay) - abs(chosen[left] - cranes[left].bay)
    # The left one moves if the bay is beyond the right crane (case b), or between them and closer to the left
    # (case d). In their mirror images and case e, the right one does. If it cannot, the other does (a and c).
    left_first = bay >= cranes[right].bay or (bay > cranes[left].bay and lead > 0)
    other = _choose(cranes, bays, plan, gap, right, left, chosen[left])
    if (left_first or not other) and _move_left(cranes, bays, plan, gap, right, bay):
        return True
    if other or lead >= 0:  # Rule 2: if there is no second bay, the closer crane has this one.
        chosen[right] = other
        return True
    chosen[left] = 0
    return False


@inlined
def _move_left(cranes: Records, bays: Bays, plan: Assignments, gap: int, right: int, bay: int) -> bool:
    """Give `bay` to `right` and their next bay to those in its way, if all have one."""
    trial = plan.trial
    for k in range(len(cranes)):
        trial[k] = bay if k == right else plan.chosen[k]
    for left in range(right - 1, -1, -1):
        if trial[left]:
            if not conflicts(trial[right], trial[left], right - left, gap):
                break
            trial[left], right = _choose(cranes, bays, plan, gap, left, right, trial[right]), left
            if not trial[left]:
                return False
    for k in range(len(cranes)):
        plan.chosen[k] = trial[k]
    return True
