"""The `greedy` policy: the thesis's heuristic for each of its problems."""

from yard_baselines.coverage import require_known
from yard_baselines.families import family_of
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
    in the way. Of the road trucks it takes the one whose lift could begin soonest, and never digs ahead.
    """

    def act(self, env: YardEnv) -> int:
        simulation = simulation_of(env)
        require_known("greedy", simulation.instance)
        return self._action(simulation)

    def solve(self, instance: Instance, *, seed: int = 0, time_limit: float | None = None) -> Schedule:
        if type(self).act is not Greedy.act:  # A subclass has a rule of its own.
            return super().solve(instance, seed=seed, time_limit=time_limit)
        require_known("greedy", instance)
        env = YardEnv(instance=instance)
        env.reset(seed=seed)
        self.reset(env, seed=seed, time_limit=time_limit)
        simulation = simulation_of(env)
        return simulation.run(self._actions(simulation)).schedule()

    def _action(self, simulation: Simulation) -> int:
        return family_of(simulation.instance).greedy_action(simulation)

    def _actions(self, start: Simulation) -> Actions:
        return greedy_trajectory(start)[1]


def greedy_trajectory(start: Simulation) -> tuple[float, Actions]:
    """The objective and the actions of the rule's episode from `start`, which is left as it is."""
    return family_of(start.instance).greedy_trajectory(start)
