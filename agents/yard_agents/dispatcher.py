"""One pass of a trained network."""

from functools import cache

from yard_agents.features.encoder import encode
from yard_agents.network import Network
from yard_agents.port.judge import Layers
from yard_agents.port.playing import finish, next_action
from yard_agents.rollouts import best_actions
from yard_agents.storage import SHIPPED, digest_of, load_network
from yard_baselines.coverage import is_port, require_known
from yard_baselines.general.weights import problem_of as port_problem_of
from yard_baselines.lanes import never_meet
from yard_baselines.policy import Policy
from yard_env import InputError, Instance, Schedule, YardEnv
from yard_env.base.files import StrPath
from yard_env.sim import Simulation, simulation_of


class Dispatcher(Policy):
    """Takes the network's likeliest action at every step. It never sees a delay before it strikes.

    `folder` is one that `train` has made. Without it, the shipped weights for the yard's problem are used.
    """

    def __init__(self, folder: StrPath | None = None) -> None:
        self._folder, self._own = folder, None if folder is None else _playable(folder)
        self._digest = None if folder is None else digest_of(folder)

    def network_for(self, instance: Instance) -> Network | Layers:
        if isinstance(self._own, Network) and is_port(instance):
            raise InputError(
                f"{self._folder}: was trained without stacks or quay cranes, which {instance.name!r} has; "
                "use ppo, or train on a port such as YardCrane/Port-v0"
            )
        return self._own or _shipped(problem_of(instance))

    def digest_for(self, instance: Instance) -> str:
        """The SHA-256 of the weights file that plays this yard."""
        return self._digest or digest_of(SHIPPED / problem_of(instance))

    def reset(self, env: YardEnv, *, seed: int = 0, time_limit: float | None = None) -> None:
        instance = simulation_of(env).instance
        require_known("ppo", instance)
        self._network = self.network_for(instance)

    def act(self, env: YardEnv) -> int:
        simulation = simulation_of(env)
        if isinstance(self._network, Layers):
            return next_action(simulation, self._network)
        encoded = encode(simulation.observation()[None], simulation.action_masks()[None], simulation.shape)
        return int(best_actions(self._network, encoded)[0])

    def solve(self, instance: Instance, *, seed: int = 0, time_limit: float | None = None) -> Schedule:
        require_known("ppo", instance)
        network = self.network_for(instance)
        if not isinstance(network, Layers) or type(self).act is not Dispatcher.act:
            return super().solve(instance, seed=seed, time_limit=time_limit)
        simulation = Simulation(instance, seed)
        return simulation.run(finish(simulation, network)[1]).schedule()


def problem_of(instance: Instance) -> str:
    """The shipped dispatcher that suits a yard."""
    if is_port(instance):
        return port_problem_of(instance)
    if instance.quay:
        return "quay"
    if instance.lookahead and instance.buffer_capacity != 0:
        return "buffer"
    if instance.system == "drmg":
        return "drmg"
    return "two-block" if len(instance.cranes) > 1 and never_meet(instance.reach) else "rail"


@cache
def _shipped(problem: str) -> Network | Layers:
    return _playable(SHIPPED / problem)


def _playable(folder: StrPath) -> Network | Layers:
    network = load_network(folder)
    return network if isinstance(network, Network) else Layers.of(network)
