"""The `replan` policy."""

from yard_baselines.budget import deadline_for
from yard_baselines.coverage import hides_arrivals, require_known
from yard_baselines.families import Replanning, family_of
from yard_baselines.policy import Policy
from yard_baselines.search.planner import Search
from yard_env import InputError, Instance, Schedule, YardEnv
from yard_env.sim import simulation_of


class Replanner(Search):
    """The policy `replan`, which is `Search` revising its plan as delays occur and road trucks arrive.

    On a yard without either, the two are the same. It knows the odds of a delay, but sees one only when the
    lift overruns. It plans for lifts of their mean length, and revises the plan every few lifts and whenever
    a crane runs out of work in a sub-tour.

    In a port it keeps no plan. At each decision it tries the best few orders in many simulated futures, each
    with delays and arrivals of its own.

    Args:
        iterations: The effort, as for `Search`. Both this and a time limit are for the whole episode.
        warm_start: A schedule to start from, as for `Search`.
    """

    _name = "replan"

    def reset(self, env: YardEnv, *, seed: int = 0, time_limit: float | None = None) -> None:
        instance = simulation_of(env).instance
        require_known(self._name, instance)
        self._run: Replanning | None = None
        if hides_arrivals(instance) or ((delay := instance.delay) and delay.probability and delay.most):
            deadline, settings = deadline_for(instance, time_limit), self._settings_for(instance)
            self._run = family_of(instance).replanning(simulation_of(env), settings, seed, deadline)
        else:
            super().reset(env, seed=seed, time_limit=time_limit)

    def plan(self, instance: Instance, *, seed: int = 0, time_limit: float | None = None) -> Schedule:
        if hides_arrivals(instance):
            raise InputError(f"replan has no plan for {instance.name!r} before its trucks come; call solve()")
        return super().plan(instance, seed=seed, time_limit=time_limit)

    def solve(self, instance: Instance, *, seed: int = 0, time_limit: float | None = None) -> Schedule:
        solve = Policy.solve if hides_arrivals(instance) else Search.solve
        return solve(self, instance, seed=seed, time_limit=time_limit)

    def act(self, env: YardEnv) -> int:
        return super().act(env) if self._run is None else self._run.act(simulation_of(env))
