"""A beam search that a trained network leads. Each family has its own, in its `search.py`."""

from yard_agents.dispatcher import Dispatcher
from yard_baselines.budget import deadline_for
from yard_baselines.coverage import require_known
from yard_baselines.planner import Planner
from yard_baselines.rules.greedy import Greedy, greedy_trajectory
from yard_env import Instance, Schedule
from yard_env.base.arguments import whole
from yard_env.base.files import StrPath
from yard_env.sim import Simulation

_SMALL_YARD = 2_000
"""Up to this many containers, the first pass may outlast the time limit."""


class DispatcherSearch(Planner):
    """Plays many episodes side by side, and goes on with those that promise most. Never worse than one pass.

    `folder` is as for `Dispatcher`. Without a time limit it evaluates about `states` states.
    If a time limit is too short for one pass of a very large yard, `Greedy` finishes it; `status` says so.
    """

    def __init__(self, folder: StrPath | None = None, *, states: int = 20_000) -> None:
        self._dispatcher, self._states = Dispatcher(folder), whole("states", states, 1)

    def digest_for(self, instance: Instance) -> str:
        """The SHA-256 of the weights file that plays this yard."""
        return self._dispatcher.digest_for(instance)

    def plan(self, instance: Instance, *, seed: int = 0, time_limit: float | None = None) -> Schedule:
        require_known("ppo-search", instance)
        deadline, root = deadline_for(instance, time_limit), Simulation(instance)
        player = self._dispatcher.player_for(instance)
        states = self._states if time_limit is None else None
        root.run(player.search(root, seed, states, deadline, instance.containers <= _SMALL_YARD))
        if root.done:
            return root.schedule()
        schedule = root.run(greedy_trajectory(root)[1]).schedule()
        return schedule.replace(status="the time limit ended the first pass, and greedy finished it")

    def warm_up(self) -> None:
        super().warm_up()
        Greedy().warm_up()
