"""The rehandles that no schedule avoids.

A container must be moved if one beneath it is lifted sooner. Only its first move is counted: after that it is
taken to be in nobody's way.
"""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence

from yard_baselines.bounds.best_case import BestCase
from yard_baselines.bounds.linear import Entries, LinearProgramme


class Precedence:
    """Which types the load plan itself puts in order."""

    def __init__(self, yard: BestCase) -> None:
        self._lookahead = len(yard.tours) if yard.any_order else yard.lookahead
        self.owner: dict[str, int | None] = {}
        """For each wanted type, its quay crane, or None if it has several."""
        self.first: dict[str, int] = {}
        self.last: dict[str, int] = {}
        """The places of its first and last sub-tours in that quay crane's sequence."""
        for owner, tours in enumerate(yard.sequences):
            for place, kind in enumerate(yard.tours[tour].type for tour in tours):
                self.owner[kind] = owner if self.owner.get(kind, owner) == owner else None
                self.first[kind], self.last[kind] = self.first.get(kind, place), place

    def blocks(self, upper: str, lower: str) -> bool:
        """Whether no container of type `upper` can be lifted before the last of the wanted type `lower`."""
        if upper not in self.owner:
            return True
        same_owner = self.owner[upper] is not None and self.owner[upper] == self.owner[lower]
        return same_owner and self.first[upper] - self.last[lower] > self._lookahead


def forced_rehandles(yard: BestCase) -> Counter[int]:
    """For each bay, how many of its containers block one of a type that has none to spare."""
    order, found = Precedence(yard), Counter[int]()
    for stack in yard.stacks:
        soonest: dict[int | None, str] = {}  # Of such types beneath, for each quay crane.
        for kind in stack.containers:
            if any(order.blocks(kind, lower) for lower in soonest.values()):
                found[stack.bay] += 1
            if stack.bay in yard.piles.get(kind, ()) and not yard.surplus[kind]:
                owner = order.owner[kind]
                soonest[owner] = min(kind, soonest.get(owner, kind), key=order.last.__getitem__)
    return found


def blocking_pairs(yard: BestCase, periods: Mapping[str, Sequence[int]]) -> int:
    """About how many rows a `Digging` of these periods has."""
    return sum(
        len(periods.get(kind, ())) * above
        for stack in yard.stacks
        for above, kind in enumerate(reversed(stack.containers))
    )


class Digging:
    """The stacks' part of a linear programme in which time is cut into periods.

    `periods` lists those in which each type may be lifted. Shares of each container are lifted in them. What
    is not lifted of it by the end of one, as far as a container beneath is, must be rehandled by then.
    """

    def __init__(self, yard: BestCase, lp: LinearProgramme, periods: Mapping[str, Sequence[int]]) -> None:
        self._lp, self._periods, self._order = lp, periods, Precedence(yard)
        self.taken = {
            (period, kind): {bay: lp.exactly(0) for bay in yard.piles[kind]}
            for kind, own in periods.items()
            for period in own
        }
        """For each (period, type) and bay, a row in which the caller enters its lifts with factor 1."""
        self.owed: dict[int, dict[int, int]] = defaultdict(dict)
        """For each period and bay, a row in which the caller enters its rehandles with factor -1."""
        self.most = sum(len(stack.containers) for stack in yard.stacks)
        """No more rehandles than these are owed."""
        for stack in yard.stacks:
            if any(stack.bay in yard.piles.get(kind, ()) for kind in stack.containers):
                self._add_stack(stack.bay, stack.containers)

    def _add_stack(self, bay: int, kinds: Sequence[str]) -> None:
        lp = self._lp
        lifts = [{period: Entries() for period in self._periods.get(kind, ())} for kind in kinds]
        for tier, kind in enumerate(kinds):
            moves: dict[int, Entries] = {period: [] for lower in lifts[:tier] for period in lower}
            for lower, below in zip(lifts[:tier], kinds, strict=False):
                for period in lower:
                    cleared = lp.at_most(0)
                    _enter_until(period, lower, (cleared, 1))
                    _enter_until(period, moves, (cleared, -1))
                    if not self._order.blocks(kind, below):
                        _enter_until(period, lifts[tier], (cleared, -1))
            for period, entries in moves.items():
                lp.column([*entries, (self._owed_in(period, bay), 1)])
        for kind, shares in zip(kinds, lifts, strict=True):
            once = [(lp.at_most(1), 1)] if len(shares) > 1 else []
            for period, entries in shares.items():
                lp.column([*entries, *once, (self.taken[period, kind][bay], -1)])

    def _owed_in(self, period: int, bay: int) -> int:
        """A rehandle that is made ahead of need is carried from each period to the next."""
        first = next((earlier + 1 for earlier in range(period, -1, -1) if bay in self.owed[earlier]), 0)
        for new in range(first, period + 1):
            self.owed[new][bay] = self._lp.at_most(0)
            if new:
                self._lp.column([(self.owed[new - 1][bay], 1), (self.owed[new][bay], -1)], limit=self.most)
        return self.owed[period][bay]


def _enter_until(last: int, columns: dict[int, Entries], entry: tuple[int, int]) -> None:
    for period, entries in columns.items():
        if period <= last:
            entries.append(entry)
