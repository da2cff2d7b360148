"""The objective without rounding, and in whole numbers that are small enough for CP-SAT."""

from fractions import Fraction

from yard_baselines.bounds.simple import least_quay_travel
from yard_env import Instance, Schedule
from yard_env.model.measures import quay_travel


def exactly(instance: Instance, makespan: Fraction | int, travel: Fraction | int) -> Fraction:
    """`Instance.objective`, with the weights taken as the decimals that they are written as."""
    per_ship_bay, per_tick = _weights(instance)
    return per_ship_bay * travel + per_tick * makespan


def objective_of(instance: Instance, schedule: Schedule) -> Fraction:
    return exactly(instance, schedule.makespan, quay_travel(instance, schedule.order))


def better_of(instance: Instance, *schedules: Schedule | None) -> Schedule | None:
    """The first of those with the least objective."""
    return min(filter(None, schedules), key=lambda one: objective_of(instance, one), default=None)


class Scoring:
    """Whole weights that rank the schedules which end by `horizon` just as the objective does."""

    def __init__(self, instance: Instance, horizon: int) -> None:
        self._instance, self.least_travel = instance, least_quay_travel(instance)
        most_travel = (len(instance.load_plan) + 1) * self.least_travel
        self.per_ship_bay, self.per_tick = _simplest(*_weights(instance), most_travel, horizon)

    def of(self, schedule: Schedule) -> int:
        travel = quay_travel(self._instance, schedule.order)
        return self.per_ship_bay * travel + self.per_tick * schedule.makespan

    def least_objective(self, score: int) -> Fraction:
        """A bound on the objective of every schedule that scores this or more."""
        excess, corners = max(score - self.per_ship_bay * self.least_travel, 0), []
        if self.per_tick:
            corners.append(exactly(self._instance, Fraction(excess, self.per_tick), self.least_travel))
        if self.per_ship_bay:
            corners.append(
                exactly(self._instance, 0, self.least_travel + Fraction(excess, self.per_ship_bay))
            )
        return min(corners, default=Fraction(0))


def _weights(instance: Instance) -> tuple[Fraction, Fraction]:
    return Fraction(str(instance.objective(0, 1))), Fraction(str(instance.objective(1, 0)))


def _simplest(
    per_ship_bay: Fraction, per_tick: Fraction, most_travel: int, most_ticks: int
) -> tuple[int, int]:
    """Small weights that judge each trade of up to `most_travel` for up to `most_ticks` as the given ones do.

    It walks down the Stern–Brocot tree. No ratio between `low` and `high` has smaller terms than their sum,
    so once that is beyond the limits, no trade tells it from the true ratio.
    """
    if not (per_ship_bay and per_tick):
        return int(per_ship_bay > 0), int(per_tick > 0)
    (above, below), low, high = (per_ship_bay / per_tick).as_integer_ratio(), (0, 1), (1, 0)
    while True:
        ticks, travel = middle = low[0] + high[0], low[1] + high[1]
        if middle == (above, below) or ticks > most_ticks or travel > most_travel:
            return middle
        low, high = (middle, high) if ticks * below < above * travel else (low, middle)
