"""The best bound that the installed solvers can prove."""

import math
import time
from dataclasses import dataclass

from yard_baselines.bounds.best_case import BestCase
from yard_baselines.bounds.retrieval import retrieval_bound
from yard_baselines.bounds.simple import least_quay_travel, simple_bound
from yard_baselines.bounds.sweeps import TypePace
from yard_baselines.bounds.windows import lift_windows, quay_crane_bound
from yard_baselines.coverage import is_retrieval, require_known
from yard_env import Instance, MissingExtraError
from yard_env.base.arguments import checked_seconds
from yard_env.base.display import html_table
from yard_env.base.errors import require_extra
from yard_env.base.progress import showing

_WORK = 1.0
_MOST_SUB_TOURS = 300
"""For the relaxations with `motion` or without digging ahead, where each container is often a sub-tour."""


@dataclass(frozen=True)
class Bound:
    """A lower bound on a yard's objective, as `lower_bound` gives it.

    Attributes:
        value: No schedule has an objective under this.
        method: How that was proved, such as "simple" or "relaxation".
    """

    value: float
    method: str

    def _repr_html_(self) -> str:
        return html_table("Lower bound", [("value", f"{self.value:,.10g}"), ("method", self.method)])


def lower_bound(instance: Instance, *, time_limit: float | None = None) -> Bound:
    """Prove a value that no schedule of a yard can beat, whatever delays occur.

    It tells how much a policy could still gain. With the `exact` extra the bound is often higher.

    Args:
        instance: The yard.
        time_limit: The seconds to spend. Without a limit it does a fixed amount of work, and always gives
            the same value.

    Returns:
        The bound on the objective, and the method that proved it.

    Raises:
        InputError: If the yard has road trucks, or the time limit is not a positive number.

    Example:
        >>> from yard_baselines.bounds import lower_bound
        >>> from yard_bench import solve
        >>> from yard_env import generate
        >>> yard = generate("small")
        >>> lower_bound(yard).value <= solve(yard, "greedy").makespan
        True
    """
    require_known("lower_bound", instance)
    time_limit = checked_seconds("time limit", time_limit)
    with showing("Bounding", seconds=time_limit):
        makespan, method = makespan_bound(instance, time_limit)
    return Bound(instance.objective(makespan, least_quay_travel(instance)), method)


def makespan_bound(instance: Instance, time_limit: float | None) -> tuple[int, str]:
    """A bound on the makespan in any order that is allowed, and its method."""
    began, yard = time.monotonic(), BestCase(instance)
    if is_retrieval(instance):
        return retrieval_bound(yard, began + (time_limit or math.inf)), "retrieval"
    paces = {kind: TypePace(yard, kind) for kind in yard.piles}
    windows = lift_windows(yard)
    simple = max(simple_bound(yard, paces), quay_crane_bound(windows))
    is_too_long = (yard.has_motion or not instance.digs_ahead) and len(yard.tours) > _MOST_SUB_TOURS
    if is_too_long or not (yard.takes_turns or yard.stacks or windows):
        return simple, "simple"
    try:
        require_extra("exact", "the relaxation", "ortools")
    except MissingExtraError:
        return simple, "simple, as OR-Tools is not installed"
    from yard_baselines.bounds.cpsat import Budget
    from yard_baselines.bounds.periods import clock_bound, sub_tour_bound
    from yard_baselines.bounds.relaxation import relaxed_bound

    budget = Budget(time_limit and time_limit - (time.monotonic() - began), _WORK)
    relaxed = sub_tour_bound(yard, budget) if yard.stacks and yard.has_one_sequence else 0
    if yard.takes_turns:
        relaxed = max(relaxed, relaxed_bound(yard, paces, budget))
    if windows:
        relaxed = clock_bound(yard, windows, max(simple, relaxed), budget)
    return (relaxed, "relaxation") if relaxed > simple else (simple, "simple")
