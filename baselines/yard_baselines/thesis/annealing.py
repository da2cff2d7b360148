"""The `sa` policy."""

from yard_baselines.budget import deadline_for
from yard_baselines.coverage import require_known
from yard_baselines.families import family_of
from yard_baselines.lanes import never_meet
from yard_baselines.planner import Planner
from yard_baselines.settings import Cooling
from yard_env import Instance, Schedule
from yard_env.base.arguments import number, whole

CHAPTER_3 = Cooling(1_000_000.0, 0.5, 50_000)
CHAPTER_4 = Cooling(10_000.0, 0.1, 1_000)


class SimulatedAnnealing(Planner):
    """The policy `sa`, the thesis's simulated annealing.

    A setting that is left out is the thesis's: that of chapter 3 if each crane has a block of its own, and
    otherwise that of chapters 4 and 6.

    Args:
        initial_temperature: The temperature at the start: 1,000,000 in chapter 3, and otherwise 10,000.
        final_temperature: The temperature at the end: 0.5 in chapter 3, and otherwise 0.1.
        iterations: How many neighbours to try: 50,000 in chapter 3, and otherwise 1,000.

    Raises:
        InputError: If a setting is out of range.
    """

    def __init__(
        self,
        *,
        initial_temperature: float | None = None,
        final_temperature: float | None = None,
        iterations: int | None = None,
    ) -> None:
        self.initial_temperature = _temperature("initial_temperature", initial_temperature)
        self.final_temperature = _temperature("final_temperature", final_temperature)
        self.iterations = None if iterations is None else whole("iterations", iterations, 1)

    def cooling(self, instance: Instance) -> Cooling:
        """Return the two temperatures and the number of iterations that it would use.

        Args:
            instance: The yard.
        """
        ranged = len(instance.cranes) > 1 and all(crane.range for crane in instance.cranes)
        default = CHAPTER_3 if ranged and never_meet(instance.reach) else CHAPTER_4
        return Cooling(
            self.initial_temperature or default.initial_temperature,
            self.final_temperature or default.final_temperature,
            self.iterations or default.iterations,
        )

    def plan(self, instance: Instance, *, seed: int = 0, time_limit: float | None = None) -> Schedule:
        require_known("sa", instance)
        return family_of(instance).anneal(
            instance, self.cooling(instance), seed, deadline_for(instance, time_limit)
        )


def _temperature(name: str, value: float | None) -> float | None:
    return None if value is None else number(name, value, 1e-9, 1e12)
