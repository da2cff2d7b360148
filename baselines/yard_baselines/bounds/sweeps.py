"""What one sub-tour costs by itself, in a yard that is still full."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from yard_baselines.bounds.best_case import BestCase

Ticks = NDArray[np.int64]


class Stretch(NamedTuple):
    """The piles of a sub-tour's type that a crane passes while that sub-tour is worked on."""

    bays: tuple[int, ...]
    """From left to right; none if the crane is idle."""
    capacity: int
    least_time: int
    """The sub-tour takes at least this long if the crane makes this sweep."""
    span: int = 0
    """The ticks of the drive from one end to the other."""


class TypePace:
    """How soon the cranes can have lifted so many containers of one type."""

    def __init__(self, yard: BestCase, kind: str) -> None:
        self._yard, self._kind, self._piles = yard, kind, yard.piles[kind]
        counts = np.arange(1 + max(yard.counts[kind]))
        stops = np.cumsum(sorted(self._piles.values(), reverse=True)).searchsorted(counts)
        spans = _least_spans(self._piles)[counts]
        alone = yard.handling * counts + yard.bay_time * spans + yard.stop_time * stops
        self._cranes = [
            alone[1 : 1 + sum(self._piles[bay] for bay in yard.bays_of(kind, crane))]
            for crane in range(len(yard.starts))
        ]
        self.together = _merged(self._cranes)
        """Item n is the least time for n containers, up to the count of the type's largest sub-tour."""

    def sweeps(self, crane: int, count: int) -> list[Stretch]:
        """Every sweep that `crane` can make in a sub-tour of `count` containers."""
        others = _merged(self._cranes[:crane] + self._cranes[crane + 1 :])
        fewest = max(count - len(others) + 1, 0)
        shares = np.arange(fewest, count + 1)
        own, rest = self._yard.handling * shares, others[count - shares]
        lead = own - rest
        bays = self._yard.bays_of(self._kind, crane)
        sweeps = [] if fewest else [Stretch((), 0, int(rest[0]))]
        for first in range(len(bays)):
            capacity = 0
            for last in range(first, len(bays)):
                capacity = min(capacity + self._piles[bays[last]], count)
                if capacity >= fewest:
                    # The best share is next to the first with which this crane is the last to finish.
                    span = self._yard.bay_time * (bays[last] - bays[first])
                    even = min(int(lead.searchsorted(-span)), capacity - fewest)
                    least = min(int(max(own[n] + span, rest[n])) for n in (max(even - 1, 0), even))
                    sweeps.append(Stretch(tuple(bays[first : last + 1]), capacity, least, span))
        return sweeps


def _least_spans(piles: dict[int, int]) -> Ticks:
    """Item n is the shortest stretch of the yard that holds n containers."""
    bays, before = np.array(list(piles)), np.cumsum([0, *piles.values()])
    spans = np.full(before[-1] + 1, bays[-1] - bays[0])
    for first, bay in enumerate(bays):
        held = before[first + 1 :] - before[first]
        spans[held] = np.minimum(spans[held], bays[first:] - bay)
    return np.minimum.accumulate(spans[::-1])[::-1]


def _merged(cranes: list[Ticks]) -> Ticks:
    return np.sort(np.concatenate([[0], *cranes]))
