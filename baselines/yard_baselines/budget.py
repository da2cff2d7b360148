"""How long a planner may go on, and what it does with a schedule that it is to beat."""

import math
import time
from collections.abc import Iterator

from yard_env import InputError, Instance, RuleViolationError, Schedule, check, measure
from yard_env.model.measures import quay_travel

_BATCH_SECONDS = 0.002
_SECONDS_PER_LIFT, _SECONDS_PER_CRANE = 31e-6, 2e-6


def writing_time(instance: Instance) -> float:
    """About what it takes to write a schedule out and check it. More cranes make for longer paths."""
    work = instance.lifts * (1 if instance.digs_ahead else 2)  # Such yards need about a rehandle a lift.
    return (_SECONDS_PER_LIFT + _SECONDS_PER_CRANE * len(instance.cranes)) * work


def deadline_for(instance: Instance, time_limit: float | None) -> float:
    """The reading of `time.perf_counter` at which to stop, so that the schedule is ready within the limit."""
    if time_limit is None:
        return math.inf
    seconds = float(time_limit)  # NumPy's float32 would round the clock's reading too.
    return time.perf_counter() + seconds - min(writing_time(instance), seconds)


def batches(iterations: int, deadline: float) -> Iterator[tuple[int, int]]:
    """Cut `range(iterations)` into short (first, stop) runs. Only the first may begin past the deadline."""
    first, size = 0, 1
    while first < iterations:
        began, stop = time.perf_counter(), min(first + size, iterations)
        yield first, stop
        if (ended := time.perf_counter()) >= deadline:
            return
        first, size = stop, size * 2 if ended - began < _BATCH_SECONDS else max(size // 2, 1)


def checked_warm_start(instance: Instance, schedule: Schedule) -> Schedule:
    """A valid schedule as one of this yard, without what its maker claimed of it."""
    try:
        check(instance, schedule)
    except RuleViolationError as error:
        cure = f"give a valid schedule of {instance.name}, made without delays"
        raise InputError(f"warm_start: breaks {error}; {cure}") from None
    return schedule.replace(instance=instance.name, seed=None, status=None, lower_bound=None)


def schedule_objective(instance: Instance, schedule: Schedule) -> float:
    """The objective of a valid schedule, without checking it again."""
    if instance.gate:
        return measure(instance, schedule).objective
    return instance.objective(schedule.makespan, quay_travel(instance, schedule.order))
