"""The thesis's nearest-bay rules: which idle crane gets which bay (sections 4.4.1 and 6.4.1).

Cranes are indices from 0. `bays` hold what is wanted, and `taken` is the bay of each crane that has work.
"""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from yard_baselines.lanes import LARGE, SMALL, conflicts, kept_clear

Assignment = dict[int, int]
"""A bay for each crane that has one."""


class Standing(NamedTuple):
    """Where a crane is, and the first and last bay that it can reach."""

    bay: int
    first: int
    last: int


def nearest(cranes: Sequence[Standing], k: int, bays: Iterable[int]) -> int | None:
    """Rules 1 and 4: the bay nearest to crane `k`; of two as near, the one further from the other cranes."""
    here, first, last = cranes[k]
    distances = {bay: abs(bay - here) for bay in bays if first <= bay <= last}
    if not distances:
        return None
    least = min(distances.values())
    left, right = here - least, here + least
    if left not in distances or right not in distances:
        return left if left in distances else right
    others = [crane.bay for j, crane in enumerate(cranes) if j != k]
    return max(left, right, key=lambda bay: min((abs(bay - other) for other in others), default=0))


def assign_drmg(cranes: Sequence[Standing], bays: Sequence[int], taken: Assignment) -> Assignment:
    """Section 6.4.1. The gantries never share a bay (rule 1), and the small one chooses first (rule 2).

    The small one may choose a bay beyond the large one: it passes between two lifts.
    """
    free = set(bays) - set(taken.values())
    chosen = {}
    for k in (SMALL, LARGE):
        if k not in taken and (bay := nearest(cranes, k, free)) is not None:
            chosen[k] = bay
            free.remove(bay)
        if cranes[SMALL].first == cranes[SMALL].last:  # It can never make way for the large one.
            free.discard(cranes[SMALL].bay)
    return chosen


def assign_rail(cranes: Sequence[Standing], bays: Sequence[int], taken: Assignment, gap: int) -> Assignment:
    """Section 4.4.1, applied to each pair of neighbours from left to right. Cranes keep `gap` bays apart."""

    def choose(k: int, others: Assignment) -> int | None:
        first, last = cranes[k].first, cranes[k].last
        for j, other in (taken | others).items():
            if j < k:
                first = kept_clear(first, other, k - j, gap)
            else:
                last = kept_clear(last, other, k - j, gap)
        return nearest(cranes, k, [bay for bay in bays if first <= bay <= last])

    chosen: Assignment = {}
    for k in range(len(cranes)):
        if k not in taken and (bay := choose(k, {})) is not None:
            chosen = _Contest(cranes, gap, choose).settle(chosen, k, bay)
    return chosen


class _Contest(NamedTuple):
    """Rules 2 and 3: two rail cranes want the same bay, or bays too close together."""

    cranes: Sequence[Standing]
    gap: int
    choose: Callable[[int, Assignment], int | None]
    """The nearest bay that a crane can have if some others get theirs."""

    def settle(self, chosen: Assignment, right: int, bay: int) -> Assignment:
        """Add a crane that wants `bay` to those on its left, which have chosen."""
        left = max(chosen, default=None)
        if left is None or not self._clash(left, chosen[left], right, bay):
            return chosen | {right: bay}
        left_moves = self._moved_left(chosen, right, bay)
        other = self.choose(right, chosen)
        right_moves = None if other is None else chosen | {right: other}
        lead = abs(bay - self.cranes[right].bay) - abs(chosen[left] - self.cranes[left].bay)
        if bay >= self.cranes[right].bay:  # Beyond the right crane: case b, or else a.
            outcome = left_moves or right_moves
        elif bay <= self.cranes[left].bay:  # Their mirror images.
            outcome = right_moves or left_moves
        elif lead > 0:  # Between them and closer to the left crane: case d, or else c.
            outcome = left_moves or right_moves
        else:  # Their mirror images; at equal distance, case e or else its mirror image.
            outcome = right_moves or left_moves
        if outcome:
            return outcome
        if lead >= 0:  # Rule 2: there is no second bay, so the closer crane has this one.
            return chosen
        return self.settle({k: chosen[k] for k in chosen if k != left}, right, bay)

    def _moved_left(self, chosen: Assignment, right: int, bay: int) -> Assignment | None:
        """The choices if `right` gets `bay` and those in its way take their next bay, if all have one."""
        moved = chosen | {right: bay}
        for left in sorted(chosen, reverse=True):
            if not self._clash(left, moved[left], right, moved[right]):
                break
            if (other := self.choose(left, {right: moved[right]})) is None:
                return None
            moved[left], right = other, left
        return moved

    def _clash(self, left: int, left_bay: int, right: int, right_bay: int) -> bool:
        return conflicts(right_bay, left_bay, right - left, self.gap)
