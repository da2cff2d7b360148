"""The `greedy` policy: the thesis's heuristic for each of its problems."""

import numpy as np
from numpy.typing import NDArray

from yard_baselines.coverage import require_known
from yard_baselines.general.rule import finish, next_action
from yard_baselines.general.weights import greedy_rule
from yard_baselines.plain import greedy
from yard_baselines.plain.greedy import GIVEN_ORDER
from yard_baselines.playing import Actions
from yard_baselines.policy import Policy
from yard_env import Instance, Schedule, YardEnv
from yard_env.sim import Simulation, simulation_of


class Greedy(Policy):
    """Each crane takes the nearest bay that the loading sequence allows, and stays still if there is none.

    Rail cranes follow section 4.4.1 and DRMG gantries section 6.4.1. With look-ahead, cranes choose anew
    after every container, and work ahead only when nothing current is in their working range (section 5.4).
    With a quay, the load plan keeps its order.

    In a port a bay counts as further away if its quay crane has work in hand or no truck, or a neighbour is
    in the way.
    """

    _loading_order = GIVEN_ORDER

    def act(self, env: YardEnv) -> int:
        simulation = simulation_of(env)
        require_known("greedy", simulation.instance)
        if simulation.shape.quay_cranes:
            return next_action(simulation, greedy_rule(simulation.instance))
        return greedy.greedy_action(simulation, self._loading_order)

    def solve(self, instance: Instance, *, seed: int = 0, time_limit: float | None = None) -> Schedule:
        if type(self).act is not Greedy.act:  # A subclass has a rule of its own.
            return super().solve(instance, seed=seed, time_limit=time_limit)
        require_known("greedy", instance)
        env = YardEnv(instance=instance)
        env.reset(seed=seed)
        self.reset(env, seed=seed, time_limit=time_limit)
        simulation = simulation_of(env)
        return simulation.run(greedy_trajectory(simulation, self._loading_order)[1]).schedule()


def greedy_trajectory(start: Simulation, order: NDArray[np.int64] = GIVEN_ORDER) -> tuple[float, Actions]:
    """The objective and the actions of the rule's episode from `start`, which is left as it is."""
    if start.shape.quay_cranes:
        return finish(start, greedy_rule(start.instance))
    return greedy.greedy_trajectory(start, order)
