"""The `qysh` policy: section 7.4.2's heuristic for the quay crane and the yard cranes together."""

import time
from collections.abc import Hashable
from operator import attrgetter

import numpy as np

from yard_baselines.coverage import require_known
from yard_baselines.decoder.budget import deadline_for
from yard_baselines.rules.greedy import Greedy
from yard_baselines.rules.loadings import Loader, Loading
from yard_env import InputError, Instance, Quay, Schedule, YardEnv, generate
from yard_env.base.arguments import whole
from yard_env.sim import simulation_of

_USUAL_DECISIONS = 70_000
_MOST_BYTES = 2**28
"""The loadings of one length are kept to this size."""


class Qysh(Greedy):
    """The loading order with which `Greedy` does best. It is never worse than the given order.

    Orders grow by a sub-tour at a time, and those that cannot win are dropped. If the rest are too many for
    the effort allowed, only the most promising go on. The schedule's `status` says which happened:
    "all orders enumerated", or "beam search over orders". The order takes no account of delays.

    The effort is about `decisions` of greedy's decisions or the time limit, whichever ends first; with
    neither, 70,000 decisions.
    """

    def __init__(self, *, decisions: int | None = None) -> None:
        self.decisions = None if decisions is None else whole("decisions", decisions, 1)
        self.status: str | None = None
        """How the latest episode's order was found."""

    def reset(self, env: YardEnv, *, seed: int = 0, time_limit: float | None = None) -> None:
        instance = simulation_of(env).instance
        decisions = self.decisions or (_USUAL_DECISIONS if time_limit is None else None)
        search = _OrderSearch(instance, _quay_of(instance), decisions, deadline_for(instance, time_limit))
        self._loading_order = np.array(search.run(), np.int64)
        self.status = "all orders enumerated" if search.is_complete else "beam search over orders"

    def solve(self, instance: Instance, *, seed: int = 0, time_limit: float | None = None) -> Schedule:
        _quay_of(instance)
        return super().solve(instance, seed=seed, time_limit=time_limit).replace(status=self.status)

    def warm_up(self) -> None:
        self.solve(generate("small", quay=Quay()))


def _quay_of(instance: Instance) -> Quay:
    require_known("qysh", instance)
    if instance.quay is None:
        raise InputError(
            f"{instance.name}: qysh chooses the quay crane's order, and this yard has no quay; use greedy"
        )
    return instance.quay


class _OrderSearch:
    """Breadth first, so that loadings which lead to the same situation meet and only the best goes on."""

    def __init__(self, instance: Instance, quay: Quay, decisions: int | None, deadline: float) -> None:
        self._loader, self._tours = Loader(instance, quay), len(instance.load_plan)
        self._decisions, self._deadline, self._began = decisions, deadline, time.perf_counter()
        self._extensions = self._tours
        self.is_complete = True

    def run(self) -> tuple[int, ...]:
        given = self._loader.empty
        for number in range(1, self._tours + 1):
            if time.perf_counter() > self._deadline:
                self.is_complete = False
                return tuple(range(1, self._tours + 1))
            given = self._loader.extend(given, number)
        self._deadline -= 2 * (time.perf_counter() - self._began)  # The order has yet to be played.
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
        return max(width, 1), min(int(extensions / waiting), waiting) if width == 0 else waiting

    def _extended(self, loadings: list[Loading], branches: int, to_beat: float) -> list[Loading]:
        """The loadings that are one longer and may still win, the most promising first."""
        best: dict[Hashable, Loading] = {}
        for loading in loadings:
            for number in self._loader.nearest_waiting(loading, branches):
                longer = self._loader.extend(loading, number)
                self._extensions += 1
                if longer.bound < to_beat and longer.cost < best.setdefault(longer.situation, longer).cost:
                    best[longer.situation] = longer
        return sorted(best.values(), key=attrgetter("bound"))
