"""The `exact` policy: a good schedule, a bound, and CP-SAT to close the gap between them."""

from fractions import Fraction

from yard_baselines.bounds.bound import lower_bound, makespan_bound
from yard_baselines.bounds.simple import least_quay_travel
from yard_baselines.budget import checked_warm_start
from yard_baselines.coverage import require_known
from yard_baselines.exact.objective import better_of, exactly, objective_of
from yard_baselines.exact.spots import boxes_of, spots_by_type
from yard_baselines.planner import Planner, Policy
from yard_env import InputError, Instance, Schedule, generate, measure
from yard_env.base.arguments import checked_seconds
from yard_env.base.errors import require_extra
from yard_env.base.rounding import in_full

MOST_CONTAINERS = 150
MOST_SUB_TOURS = 50
MOST_STACKED = 60
MOST_CHOICES = 10_000
"""Beyond these, the model would take long to build and prove nothing. A choice is a lift and a spot."""
_FEW_CONTAINERS = 12
"""Up to this many, CP-SAT alone is quicker than a warm start."""
_WORK = 5.0


class Exact(Planner):
    """The policy `exact`, which proves optima on small yards with OR-Tools' CP-SAT.

    On a larger yard it gives the best schedule that it found. The schedule's `status` is "optimal" only if
    that is proved, and its `lower_bound` is a value that no schedule can beat. Under delays it follows the
    plan for the yard without them, and claims neither.

    Args:
        warm_start: A schedule to improve on, or a policy that makes one. The default is `Search`.

    Raises:
        MissingExtraError: If the `exact` extra is not installed.
        InputError: If `warm_start` is neither a `Schedule` nor a `Policy`.

    Example:
        >>> from yard_baselines.exact import Exact
        >>> from yard_env import generate
        >>> Exact().solve(generate("small", seed=1)).status
        'optimal'
    """

    def __init__(self, *, warm_start: Schedule | Policy | None = None) -> None:
        require_extra("exact", "the exact solver", "ortools")
        if not isinstance(warm_start, Schedule | Policy | None):
            raise InputError(f"warm_start: found a {type(warm_start).__name__}; give a Schedule or a Policy")
        self._warm_start = warm_start

    def plan(self, instance: Instance, *, seed: int = 0, time_limit: float | None = None) -> Schedule:
        from yard_baselines.bounds.cpsat import Budget
        from yard_baselines.exact.proof import improve

        require_known("exact", instance)
        checked_seconds("time limit", time_limit)
        instance, budget = instance.replace(delay=None), Budget(time_limit, _WORK)
        fits, best, bound = _fits(instance), None, Fraction(0)
        if fits and self._warm_start is None and instance.containers <= _FEW_CONTAINERS:
            best, bound = improve(instance, None, bound, budget, 0.5, seed)
        if not _proves(instance, best, bound):
            first = self._first_schedule(instance, seed, budget.seconds(0.3 if fits else 0.6))
            best = better_of(instance, best, first)
            makespan, _ = makespan_bound(instance, budget.seconds(0.3 if fits else 1))
            bound = max(bound, exactly(instance, makespan, least_quay_travel(instance)))
        if fits and budget.left and not _proves(instance, best, bound):
            best, bound = improve(instance, best, bound, budget, 1, seed)
        assert best is not None
        if _proves(instance, best, bound):
            return best.replace(status="optimal", lower_bound=measure(instance, best).objective)
        why = "stopped at its limit" if fits else "too large to search exactly"
        value = float(bound)
        return best.replace(status=f"best found, bound {in_full(value)}: {why}", lower_bound=value)

    def solve(self, instance: Instance, *, seed: int = 0, time_limit: float | None = None) -> Schedule:
        schedule = super().solve(instance, seed=seed, time_limit=time_limit)
        return schedule.replace(status="planned without the delays") if instance.delay else schedule

    def warm_up(self) -> None:
        if not isinstance(self._warm_start, Schedule):
            (self._warm_start or _search()).warm_up()
        small = generate("small")
        lower_bound(small)
        Exact().plan(small)

    def _first_schedule(self, instance: Instance, seed: int, time_limit: float | None) -> Schedule:
        if isinstance(self._warm_start, Schedule):
            return checked_warm_start(instance, self._warm_start)
        if self._warm_start is None:  # Its schedule is checked in the end, if it is still the best.
            return _search().plan(instance, seed=seed, time_limit=time_limit)
        return self._warm_start.solve(instance, seed=seed, time_limit=time_limit)


def _search() -> Planner:
    from yard_baselines.search import Search  # Not loaded for a yard that CP-SAT settles at once.

    return Search()


def _fits(instance: Instance) -> bool:
    if instance.containers > MOST_CONTAINERS or len(instance.load_plan) > MOST_SUB_TOURS:
        return False
    if len(boxes_of(instance)) > MOST_STACKED:
        return False
    spots = spots_by_type(instance)
    return sum(tour.count * len(spots[tour.type]) for tour in instance.load_plan) <= MOST_CHOICES


def _proves(instance: Instance, schedule: Schedule | None, bound: Fraction) -> bool:
    return schedule is not None and bound >= objective_of(instance, schedule)
