"""One pass of a trained network."""

from functools import cache

from yard_agents.families import Network, Player, player_of, problem_of
from yard_agents.storage import SHIPPED, digest_of, load_network
from yard_baselines.coverage import OWN_DISPATCHER, require_known
from yard_baselines.policy import Policy
from yard_env import InputError, Instance, Schedule, YardEnv
from yard_env.base.files import StrPath
from yard_env.sim import Simulation, simulation_of


class Dispatcher(Policy):
    """Takes the network's likeliest action at every step. It sees no delay or arrival before its time.

    `folder` is one that `train` has made. Without it, the shipped weights for the yard's problem are used.
    """

    def __init__(self, folder: StrPath | None = None) -> None:
        self._folder, self._own = folder, None if folder is None else player_of(load_network(folder))
        self._digest = None if folder is None else digest_of(folder)

    def network_for(self, instance: Instance) -> Network:
        """The torch module whose weights play this yard."""
        return self.player_for(instance).network

    def digest_for(self, instance: Instance) -> str:
        """The SHA-256 of the weights file that plays this yard."""
        return self._digest or digest_of(SHIPPED / problem_of(instance))

    def player_for(self, instance: Instance) -> Player:
        """What plays this yard. Raises `InputError` if the folder's weights cannot."""
        require_known(OWN_DISPATCHER if self._own else "ppo", instance)
        player = self._own or _shipped(problem_of(instance))
        if misfit := player.misfit(instance):
            raise InputError(f"{self._folder or 'ppo'}: {misfit}")
        return player

    def reset(self, env: YardEnv, *, seed: int = 0, time_limit: float | None = None) -> None:
        self._player = self.player_for(simulation_of(env).instance)

    def act(self, env: YardEnv) -> int:
        return self._player.act(simulation_of(env))

    def solve(self, instance: Instance, *, seed: int = 0, time_limit: float | None = None) -> Schedule:
        player = self.player_for(instance)
        if player.is_compiled and type(self).act is Dispatcher.act:
            return player.play([Simulation(instance, seed)])[0].schedule()
        return super().solve(instance, seed=seed, time_limit=time_limit)


@cache
def _shipped(problem: str) -> Player:
    return player_of(load_network(SHIPPED / problem))
