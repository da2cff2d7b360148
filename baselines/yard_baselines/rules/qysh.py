"""The `qysh` policy: section 7.4.2's heuristic for the quay crane and the yard cranes together."""

import numpy as np

from yard_baselines.budget import deadline_for
from yard_baselines.coverage import require_known
from yard_baselines.plain.greedy import GIVEN_ORDER, greedy_action, greedy_trajectory
from yard_baselines.plain.qysh import OrderSearch
from yard_baselines.playing import Actions
from yard_baselines.rules.greedy import Greedy
from yard_env import InputError, Instance, Quay, Schedule, YardEnv, generate
from yard_env.base.arguments import whole
from yard_env.sim import Simulation, simulation_of

_USUAL_DECISIONS = 70_000


class Qysh(Greedy):
    """The policy `qysh`, which looks for the loading order with which `Greedy` does best. It needs a quay.

    It builds orders one sub-tour at a time, and drops those that cannot win. If too many remain, only the
    most promising go on. The schedule's `status` says which happened: "all orders enumerated", or "beam
    search over orders". The order is chosen as if there were no delays, and is then never worse than the
    given one.

    Args:
        decisions: About how many of greedy's decisions to simulate. A time limit may stop the search sooner.
            With neither, it is 70,000.

    Raises:
        InputError: If a setting is out of range.
    """

    def __init__(self, *, decisions: int | None = None) -> None:
        self.decisions = None if decisions is None else whole("decisions", decisions, 1)
        self.status: str | None = None
        """How the latest episode's order was found."""
        self._loading_order = GIVEN_ORDER

    def reset(self, env: YardEnv, *, seed: int = 0, time_limit: float | None = None) -> None:
        instance = simulation_of(env).instance
        decisions = self.decisions or (_USUAL_DECISIONS if time_limit is None else None)
        search = OrderSearch(instance, _quay_of(instance), decisions, deadline_for(instance, time_limit))
        self._loading_order = np.array(search.run(), np.int64)
        self.status = "all orders enumerated" if search.is_complete else "beam search over orders"

    def solve(self, instance: Instance, *, seed: int = 0, time_limit: float | None = None) -> Schedule:
        _quay_of(instance)
        return super().solve(instance, seed=seed, time_limit=time_limit).replace(status=self.status)

    def warm_up(self) -> None:
        self.solve(generate("small", quay=Quay()))

    def _action(self, simulation: Simulation) -> int:
        return greedy_action(simulation, self._loading_order)

    def _actions(self, start: Simulation) -> Actions:
        return greedy_trajectory(start, self._loading_order)[1]


def _quay_of(instance: Instance) -> Quay:
    require_known("qysh", instance)
    if instance.quay is None:
        raise InputError(
            f"{instance.name}: qysh chooses the quay crane's order, and this yard has no quay; use greedy"
        )
    return instance.quay
