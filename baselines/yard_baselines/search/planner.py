"""The `search` policy."""

from yard_baselines.budget import checked_warm_start, deadline_for
from yard_baselines.coverage import require_known
from yard_baselines.families import family_of
from yard_baselines.planner import Planner
from yard_baselines.settings import SearchSettings
from yard_env import Delay, InputError, Instance, Schedule, YardEnv, generate
from yard_env.base.arguments import whole
from yard_env.sim import simulation_of

_SECONDS_PER_STEP = 200e-6
"""About what it takes to follow a plan through an environment, for each lift."""


class Search(Planner):
    """The policy `search`, our best planner. Its plan is never worse than that of `Greedy`.

    On the thesis's problems it is simulated annealing over which crane takes which containers, and in what
    order. In a port it is a beam search, guided by short roll-outs of `Priority`. It can plan for road trucks
    only if their arrivals are known in advance. Without a time limit, the same seed gives the same schedule.

    Args:
        iterations: How many moves to try, or in a port about how many states to expand. A time limit may stop
            it sooner. With neither, it makes a fixed effort of about a second.
        warm_start: A valid schedule of the yard without delays. The plan is never worse than this.

    Raises:
        InputError: If `iterations` is negative, or `warm_start` is not a `Schedule`.

    Example:
        >>> from yard_baselines.rules import Greedy
        >>> from yard_baselines.search import Search
        >>> from yard_env import generate
        >>> yard = generate("rail", seed=1)
        >>> Search(iterations=10_000).solve(yard).makespan < Greedy().solve(yard).makespan
        True
    """

    _name = "search"

    def __init__(self, *, iterations: int | None = None, warm_start: Schedule | None = None) -> None:
        if not isinstance(warm_start, Schedule | None):
            raise InputError(f"warm_start: found a {type(warm_start).__name__}; give a Schedule")
        self.iterations = None if iterations is None else whole("iterations", iterations, 0)
        self.warm_start = warm_start

    def plan(self, instance: Instance, *, seed: int = 0, time_limit: float | None = None) -> Schedule:
        require_known(self._name, instance)
        deadline = deadline_for(instance, time_limit)
        instance = instance.replace(delay=None) if instance.delay else instance
        return family_of(instance).search(instance, self._settings_for(instance), seed, deadline)

    def reset(self, env: YardEnv, *, seed: int = 0, time_limit: float | None = None) -> None:
        if time_limit is not None:
            time_limit -= min(_SECONDS_PER_STEP * simulation_of(env).instance.lifts, 0.7 * time_limit)
        super().reset(env, seed=seed, time_limit=time_limit)

    def warm_up(self) -> None:
        type(self)(iterations=10).solve(generate("small", delay=Delay(probability=0.5, ticks=1)))

    def _settings_for(self, instance: Instance) -> SearchSettings:
        warm_start = self.warm_start and checked_warm_start(instance.replace(delay=None), self.warm_start)
        return SearchSettings(self.iterations, warm_start)
