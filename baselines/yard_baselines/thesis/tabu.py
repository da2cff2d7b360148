"""The `tabu` policy."""

from yard_baselines.budget import deadline_for
from yard_baselines.coverage import require_known
from yard_baselines.families import PLAIN, family_of
from yard_baselines.planner import Planner
from yard_baselines.settings import TabuSettings
from yard_env import Instance, Schedule
from yard_env.base import limits
from yard_env.base.arguments import whole


class TabuSearch(Planner):
    """The policy `tabu`, the thesis's tabu search.

    A move keeps a plan up to a cut point and draws the rest again. Each iteration goes to the best neighbour
    that is allowed, even if that is worse. The thesis gives only `tabu_length`, so the other defaults are
    ours.

    Args:
        tabu_length: How many of the latest cut points are forbidden.
        iterations: How many moves to make: by default 1,000, and in a port 100.
        neighbours: How many neighbours each iteration draws.

    Raises:
        InputError: If a setting is out of range.
    """

    def __init__(self, *, tabu_length: int = 3, iterations: int | None = None, neighbours: int = 10) -> None:
        self.tabu_length = whole("tabu_length", tabu_length, 0, limits.MAX_SUB_TOURS)
        self.iterations = whole("iterations", PLAIN.tabu_iterations if iterations is None else iterations, 1)
        self._given_iterations = iterations is not None
        self.neighbours = whole("neighbours", neighbours, 1, 10_000)

    def plan(self, instance: Instance, *, seed: int = 0, time_limit: float | None = None) -> Schedule:
        require_known("tabu", instance)
        family = family_of(instance)
        iterations = self.iterations if self._given_iterations else family.tabu_iterations
        settings = TabuSettings(iterations, self.neighbours, self.tabu_length)
        return family.tabu_search(instance, settings, seed, deadline_for(instance, time_limit))
