"""A policy that plans a whole schedule first."""

from abc import abstractmethod

from yard_baselines.coverage import hides_arrivals, refusal
from yard_baselines.families import family_of
from yard_baselines.policy import Policy, is_built_in
from yard_env import Instance, Schedule, YardEnv, check
from yard_env.base.arguments import checked_seed
from yard_env.base.progress import showing
from yard_env.sim import simulation_of


class Planner(Policy):
    """A policy that plans a whole schedule before the first lift. To write your own, write `plan`.

    In an environment, or under delays, it plans at `reset` and then follows its plan in order.
    """

    @abstractmethod
    def plan(self, instance: Instance, *, seed: int = 0, time_limit: float | None = None) -> Schedule:
        """Work out a schedule, as if no lift were ever delayed.

        Args:
            instance: The yard. If it has road trucks, they come at known ticks.
            seed: A seed for the planner's own random choices.
            time_limit: The seconds that it may use, or None.

        Returns:
            The schedule. Call `solve` instead to have it checked.
        """

    def reset(self, env: YardEnv, *, seed: int = 0, time_limit: float | None = None) -> None:
        instance = simulation_of(env).instance.replace(delay=None)
        self._replay = family_of(instance).replay(instance, self._checked_plan(instance, seed, time_limit))

    def act(self, env: YardEnv) -> int:
        return self._replay.act(env)

    def solve(self, instance: Instance, *, seed: int = 0, time_limit: float | None = None) -> Schedule:
        if instance.delay:
            return super().solve(instance, seed=seed, time_limit=time_limit)
        return self._checked_plan(instance, seed, time_limit)

    def _checked_plan(self, instance: Instance, seed: int, time_limit: float | None) -> Schedule:
        if hides_arrivals(instance) and not is_built_in(self):  # Those refuse by their own names.
            problem = (
                f"{type(self).__name__} plans ahead, and in {instance.name!r} trucks come at unknown times"
            )
            raise refusal(f"{problem}; subclass Policy in place of Planner", instance)
        with showing("Solving", seconds=time_limit):
            schedule = self.plan(instance, seed=checked_seed(seed), time_limit=time_limit)
            check(instance, schedule)
        return schedule
