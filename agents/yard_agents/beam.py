"""A beam search that a trained network leads. Each family has its own, in its `search.py`."""

from yard_agents.dispatcher import Dispatcher
from yard_agents.options.player import OptionsPlayer
from yard_baselines.budget import deadline_for
from yard_baselines.coverage import hides_arrivals, require_known
from yard_baselines.families import Replanning
from yard_baselines.planner import Planner
from yard_baselines.policy import Policy
from yard_baselines.rules.greedy import Greedy, greedy_trajectory
from yard_env import InputError, Instance, Schedule, YardEnv
from yard_env.base.arguments import whole
from yard_env.base.files import StrPath
from yard_env.sim import Simulation, simulation_of

_SMALL_YARD = 2_000
"""Up to this many containers, the first pass may outlast the time limit."""


class DispatcherSearch(Planner):
    """The policy `ppo-search`, a beam search that a trained network guides.

    It plays many episodes side by side and goes on with the most promising, so its plan is never worse than
    one pass of `Dispatcher`. If a time limit is too short for one pass of a very large yard, `Greedy`
    finishes the schedule, and its `status` says so.

    With road trucks it keeps no plan. At each decision it tries the network's likeliest orders in simulated
    futures, as `Replanner` does.

    Args:
        folder: A folder that `train` has made. Without it, the shipped weights are used.
        states: About how many states to evaluate if there is no time limit. With road trucks, it simulates
            about one future for each 200.

    Raises:
        InputError: If the folder holds no trained dispatcher, or `states` is less than 1.
    """

    def __init__(self, folder: StrPath | None = None, *, states: int = 20_000) -> None:
        self._dispatcher, self._states = Dispatcher(folder), whole("states", states, 1)

    def digest_for(self, instance: Instance) -> str:
        """Return the SHA-256 digest of the weights file that plays a yard.

        Args:
            instance: The yard.
        """
        return self._dispatcher.digest_for(instance)

    def plan(self, instance: Instance, *, seed: int = 0, time_limit: float | None = None) -> Schedule:
        require_known("ppo-search", instance)
        if hides_arrivals(instance):
            raise InputError(
                f"ppo-search has no plan for {instance.name!r} before its trucks come; call solve()"
            )
        if instance.gate:
            return Policy.solve(self, instance.replace(delay=None), seed=seed, time_limit=time_limit)
        deadline, root = deadline_for(instance, time_limit), Simulation(instance)
        player = self._dispatcher.player_for(instance)
        states = self._states if time_limit is None else None
        root.run(player.search(root, seed, states, deadline, instance.containers <= _SMALL_YARD))
        if root.done:
            return root.schedule()
        schedule = root.run(greedy_trajectory(root)[1]).schedule()
        return schedule.replace(status="the time limit ended the first pass, and greedy finished it")

    def reset(self, env: YardEnv, *, seed: int = 0, time_limit: float | None = None) -> None:
        simulation = simulation_of(env)
        self._run: Replanning | None = None
        if not simulation.instance.gate:
            super().reset(env, seed=seed, time_limit=time_limit)
            return
        require_known("ppo-search", simulation.instance)
        player = self._dispatcher.player_for(simulation.instance)
        assert isinstance(player, OptionsPlayer)
        states = self._states if time_limit is None else None
        self._run = player.replanning(simulation, seed, states, deadline_for(simulation.instance, time_limit))

    def act(self, env: YardEnv) -> int:
        return super().act(env) if self._run is None else self._run.act(simulation_of(env))

    def solve(self, instance: Instance, *, seed: int = 0, time_limit: float | None = None) -> Schedule:
        solve = Policy.solve if instance.gate else Planner.solve
        return solve(self, instance, seed=seed, time_limit=time_limit)

    def warm_up(self) -> None:
        super().warm_up()
        Greedy().warm_up()
