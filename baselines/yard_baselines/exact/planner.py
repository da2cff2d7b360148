"""The `exact` policy: a good schedule, a bound, and CP-SAT to close the gap between them."""

from yard_baselines.bounds import lower_bound
from yard_baselines.exact.spots import spots_by_type
from yard_baselines.policy import Planner, Policy
from yard_env import InputError, Instance, RuleViolationError, Schedule, check, generate, measure
from yard_env.errors import require_extra

MOST_CONTAINERS = 150
MOST_CHOICES = 10_000
"""Beyond these, the model would take long to build and prove nothing. A choice is a lift and a spot."""
_FEW_CONTAINERS = 12
_WORK = 8.0


class Exact(Planner):
    """Optimal on small yards; on others, the best schedule found and a bound.

    The schedule's `status` is "optimal" only if that is proved, and its `lower_bound` is always set.
    `warm_start` is a schedule to improve on, or a policy that makes one; the default is `Search`.
    """

    def __init__(self, *, warm_start: Schedule | Policy | None = None) -> None:
        require_extra("exact", "the exact solver", "ortools")
        if not isinstance(warm_start, Schedule | Policy | None):
            raise InputError(f"warm_start: found a {type(warm_start).__name__}; give a Schedule or a Policy")
        self._warm_start = warm_start

    def plan(self, instance: Instance, *, seed: int = 0, time_limit: float | None = None) -> Schedule:
        from yard_baselines.bounds.cpsat import Budget
        from yard_baselines.exact.proof import improve

        instance, budget = instance.replace(delay=None), Budget(time_limit, _WORK)
        fits = _fits(instance)
        found = []
        if fits and self._warm_start is None and instance.containers <= _FEW_CONTAINERS:
            schedule, bound = improve(
                instance, None, budget, share=0.5, seed=seed
            )  # Quicker than a warm start.
            if schedule and measure(instance, schedule).objective <= bound:
                return _labelled(instance, schedule, bound)
            found += [schedule] if schedule else []
        found.append(self._first_schedule(instance, seed, budget.seconds(0.2 if fits else 0.6)))
        best = min(found, key=lambda schedule: measure(instance, schedule).objective)
        bound = lower_bound(instance, time_limit=budget.seconds(0.3 if fits else 1)).value
        if not fits:
            return _labelled(instance, best, bound, "too large to search exactly")
        if bound < measure(instance, best).objective and budget.left:
            better, proved = improve(instance, best, budget, seed=seed, known=bound)
            best, bound = better or best, max(bound, proved)
        return _labelled(instance, best, bound)

    def warm_up(self) -> None:
        if not isinstance(self._warm_start, Schedule):
            self._starter().warm_up()
        small = generate("small")
        lower_bound(small)
        Exact().plan(small)

    def _starter(self) -> Policy:
        from yard_baselines.thesis import SimulatedAnnealing as Search

        return self._warm_start if isinstance(self._warm_start, Policy) else Search()

    def _first_schedule(self, instance: Instance, seed: int, time_limit: float | None) -> Schedule:
        if not isinstance(self._warm_start, Schedule):
            return self._starter().solve(instance, seed=seed, time_limit=time_limit)
        try:
            check(instance, self._warm_start)
        except RuleViolationError as error:
            raise InputError(
                f"warm_start: breaks {error}; give a valid schedule of {instance.name}"
            ) from None
        return self._warm_start


def _fits(instance: Instance) -> bool:
    if instance.containers > MOST_CONTAINERS:
        return False
    spots = spots_by_type(instance)
    return sum(tour.count * len(spots[tour.type]) for tour in instance.load_plan) <= MOST_CHOICES


def _labelled(instance: Instance, schedule: Schedule, bound: float, why: str = "out of time") -> Schedule:
    objective = measure(instance, schedule).objective
    status = "optimal" if bound >= objective else f"best found, bound {bound:.12g}: {why}"
    return schedule.replace(status=status, lower_bound=min(bound, objective))
