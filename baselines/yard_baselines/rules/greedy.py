"""The `greedy` policy: the thesis's heuristic for each of its problems."""

from yard_baselines.coverage import require_known
from yard_baselines.families import family_of
from yard_baselines.playing import Actions
from yard_baselines.policy import Policy
from yard_env import Instance, Schedule, YardEnv
from yard_env.sim import Simulation, simulation_of


class Greedy(Policy):
    """The policy `greedy`, the thesis's rule: each crane takes the nearest bay that the load plan allows.

    A crane stays still if there is no such bay. Rail cranes follow section 4.4.1 of the thesis, and DRMG
    gantries section 6.4.1. With look-ahead, a crane chooses again after every container, and works ahead only
    when it has nothing current in its working range (section 5.4). With a quay, the load plan keeps its
    order.

    In a port, a bay counts as further away if a neighbour is in the way, or if its quay crane is busy or has
    no truck. Of the road trucks, the rule serves the one whose lift could begin soonest. It never digs ahead.

    Example:
        >>> from yard_baselines.rules import Greedy
        >>> from yard_env import generate
        >>> Greedy().solve(generate("rail", seed=1)).makespan
        2533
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
