"""One pass of a trained network."""

from functools import cache

from yard_agents.features.encoder import encode
from yard_agents.network import Network
from yard_agents.rollouts import best_actions
from yard_agents.storage import SHIPPED, load_network
from yard_baselines.coverage import require_known
from yard_baselines.lanes import never_meet
from yard_baselines.policy import Policy
from yard_env import Instance, YardEnv
from yard_env.base.files import StrPath
from yard_env.sim import simulation_of


class Dispatcher(Policy):
    """Takes the network's likeliest action at every step. It sees only the observation and the mask.

    `folder` is one that `train` has made. Without it, the shipped weights for the yard's problem are used.
    """

    def __init__(self, folder: StrPath | None = None) -> None:
        self._own = None if folder is None else load_network(folder)

    def network_for(self, instance: Instance) -> Network:
        return self._own or _shipped(problem_of(instance))

    def reset(self, env: YardEnv, *, seed: int = 0, time_limit: float | None = None) -> None:
        instance = simulation_of(env).instance
        require_known("ppo", instance)
        self._network = self.network_for(instance)

    def act(self, env: YardEnv) -> int:
        simulation = simulation_of(env)
        encoded = encode(simulation.observation()[None], simulation.action_masks()[None], simulation.shape)
        return int(best_actions(self._network, encoded)[0])


def problem_of(instance: Instance) -> str:
    """The shipped dispatcher that suits a yard."""
    if instance.quay:
        return "quay"
    if instance.lookahead and instance.buffer_capacity != 0:
        return "buffer"
    if instance.system == "drmg":
        return "drmg"
    return "two-block" if len(instance.cranes) > 1 and never_meet(instance.reach) else "rail"


@cache
def _shipped(problem: str) -> Network:
    return load_network(SHIPPED / problem)
