"""The `priority` policy."""

from yard_baselines.coverage import require_known
from yard_baselines.general.rule import finish, next_action
from yard_baselines.general.weights import tuned_rule
from yard_baselines.policy import Policy
from yard_env import Instance, Schedule, YardEnv
from yard_env.sim import Simulation, simulation_of


class Priority(Policy):
    """Our best plain rule for the port. It tries nothing out, and runs on every problem.

    It weighs each nearby lift, rehandle ahead of need and place to wait by a sum of plain features, such as
    the drive, the wait for a neighbour or a truck, and the work that the quay crane has in hand.
    """

    def act(self, env: YardEnv) -> int:
        simulation = simulation_of(env)
        require_known("priority", simulation.instance)
        return next_action(simulation, tuned_rule(simulation.instance))

    def solve(self, instance: Instance, *, seed: int = 0, time_limit: float | None = None) -> Schedule:
        if type(self).act is not Priority.act:  # A subclass has a rule of its own.
            return super().solve(instance, seed=seed, time_limit=time_limit)
        require_known("priority", instance)
        simulation = Simulation(instance, seed)
        return simulation.run(finish(simulation, tuned_rule(instance))[1]).schedule()
