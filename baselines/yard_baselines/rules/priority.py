"""The `priority` and `fcfs` policies, which are two sets of weights on the same options."""

from abc import abstractmethod
from typing import ClassVar

from yard_baselines.coverage import require_known
from yard_baselines.general.rule import Rule, finish, next_action
from yard_baselines.general.weights import fcfs_rule, tuned_rule
from yard_baselines.policy import Policy
from yard_env import Instance, Schedule, YardEnv, generate
from yard_env.sim import Simulation, simulation_of


class _WeightedSum(Policy):
    _name: ClassVar[str]

    @abstractmethod
    def _rule_for(self, instance: Instance) -> Rule: ...

    def act(self, env: YardEnv) -> int:
        simulation = simulation_of(env)
        require_known(self._name, simulation.instance)
        return next_action(simulation, self._rule_for(simulation.instance))

    def solve(self, instance: Instance, *, seed: int = 0, time_limit: float | None = None) -> Schedule:
        if type(self).act is not _WeightedSum.act:  # A subclass has a rule of its own.
            return super().solve(instance, seed=seed, time_limit=time_limit)
        require_known(self._name, instance)
        simulation = Simulation(instance, seed)
        return simulation.run(finish(simulation, self._rule_for(instance))[1]).schedule()


class Priority(_WeightedSum):
    """The policy `priority`, our best rule for the port and for road trucks. It runs on every yard.

    Its options are the nearby lifts, rehandles ahead of need and places to wait. It gives each a cost, and
    takes the cheapest. The cost is a tuned sum of features such as the drive, the wait for a neighbour or a
    truck, and the work that the quay crane has in hand. It does not simulate ahead.
    """

    _name = "priority"

    def _rule_for(self, instance: Instance) -> Rule:
        return tuned_rule(instance)


class Fcfs(_WeightedSum):
    """The policy `fcfs`, which serves road trucks first come, first served. It needs a yard with a gate.

    A crane leaves a truck to a nearer crane rather than push that one aside, and it never digs ahead. It
    decides where to store a container, and when to serve the ship, as `Greedy` does.
    """

    _name = "fcfs"

    def _rule_for(self, instance: Instance) -> Rule:
        return fcfs_rule(instance)

    def warm_up(self) -> None:
        self.solve(generate("gate", calls=4))
