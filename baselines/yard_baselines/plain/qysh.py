"""The search of `qysh` for the loading order with which greedy does best."""

import time
from collections.abc import Hashable
from operator import attrgetter

from yard_baselines.plain.loadings import Loader, Loading
from yard_env import Instance, Quay

_MOST_BYTES = 2**28
"""The loadings of one length are kept to this size."""


class OrderSearch:
    """Breadth first, so that loadings which lead to the same situation meet and only the best goes on."""

    def __init__(self, instance: Instance, quay: Quay, decisions: int | None, deadline: float) -> None:
        self._loader, self._tours = Loader(instance, quay), len(instance.load_plan)
        self._decisions, self._deadline, self._began = decisions, deadline, time.perf_counter()
        self._lookahead = instance.lookahead
        self._extensions = self._tours
        """How many have been played. The effort that they took tells what further ones will take."""
        self.is_complete = True

    def run(self) -> tuple[int, ...]:
        given = self._loader.empty
        for number in range(1, self._tours + 1):
            if time.perf_counter() > self._deadline:
                self.is_complete = False
                return tuple(range(1, self._tours + 1))
            given = self._loader.extend(given, number)
        self._deadline -= 2 * (time.perf_counter() - self._began)  # The order has yet to be played.
        if time.perf_counter() > self._deadline:
            self.is_complete = False
            return given.order
        loadings = [self._loader.empty]
        for waiting in range(self._tours, 0, -1):
            width, branches = self._affordable(waiting)
            self.is_complete &= len(loadings) <= width and branches == waiting
            loadings = self._extended(loadings[:width], branches, given.bound)
            if not loadings:
                return given.order
        return loadings[0].order

    def _affordable(self, waiting: int) -> tuple[int, int]:
        """How many loadings may go on, and by how many sub-tours each, if later lengths get the like."""
        now = time.perf_counter()
        left = (self._deadline - now) / max(now - self._began, 1e-9)  # As a multiple of the effort so far.
        if self._decisions:
            left = min(left, self._decisions / max(self._loader.decisions, self._extensions) - 1)
        extensions = max(
            min(left * self._extensions, waiting * _MOST_BYTES / len(self._loader.empty.memory)), 0
        )
        width = int(extensions / (waiting * (waiting + 1) / 2))
        if width:
            return width, waiting
        # Even when the effort is spent, the best loading is completed. Else all the search would be lost.
        return 1, min(max(int(extensions / waiting), 1), waiting)

    def _extended(self, loadings: list[Loading], branches: int, to_beat: float) -> list[Loading]:
        """The loadings that are one longer and may still win, the most promising first."""
        best: dict[Hashable, Loading] = {}
        for loading in loadings:
            for number in self._loader.nearest_waiting(loading, branches):
                longer = self._loader.extend(loading, number)
                # Greedy makes no move until it has all the sub-tours that it may look at.
                self._extensions += len(longer.order) > self._lookahead
                if longer.bound < to_beat and longer.cost < best.setdefault(longer.situation, longer).cost:
                    best[longer.situation] = longer
        return sorted(best.values(), key=attrgetter("bound"))
