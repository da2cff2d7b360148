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
    """The policy `ppo`: a trained network, whose likeliest action is taken at every step.

    It does not search, and it sees no delay or arrival before its time.

    Args:
        folder: A folder that `train` has made. Without it, the shipped weights for each yard's problem play.

    Raises:
        InputError: If the folder holds no trained dispatcher, or a damaged one.

    Example:
        >>> from yard_agents import Dispatcher
        >>> from yard_baselines.rules import Greedy
        >>> from yard_env import generate
        >>> yard = generate("rail", seed=1)
        >>> Dispatcher().solve(yard).makespan < Greedy().solve(yard).makespan
        True
    """

    def __init__(self, folder: StrPath | None = None) -> None:
        self._folder, self._own = folder, None if folder is None else player_of(load_network(folder))
        self._digest = None if folder is None else digest_of(folder)

    def network_for(self, instance: Instance) -> Network:
        """Return the torch module whose weights play a yard.

        Args:
            instance: The yard.

        Raises:
            InputError: If the folder's network cannot play it.
        """
        return self.player_for(instance).network

    def digest_for(self, instance: Instance) -> str:
        """Return the SHA-256 digest of the weights file that plays a yard.

        Args:
            instance: The yard.
        """
        return self._digest or digest_of(SHIPPED / problem_of(instance))

    def player_for(self, instance: Instance) -> Player:
        """Return the object that runs the network on a yard.

        Args:
            instance: The yard.

        Raises:
            InputError: If the folder's network cannot play it.
        """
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
    return player_of(load_network(SHIPPED / problem), is_shipped=True)
