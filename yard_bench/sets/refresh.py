"""Improving a set's records. The file of yards is only ever read."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from yard_baselines.bounds import lower_bound
from yard_bench.policies.solving import solve
from yard_bench.sets.cases import read_set
from yard_bench.sets.packing import PackedSchedule
from yard_bench.sets.storage import Record, records_file
from yard_bench.workers.jobs import run_jobs
from yard_env import InputError, Instance, RuleViolationError, Schedule, YardError, check, measure
from yard_env.base.progress import tracked
from yard_env.base.rounding import in_full, is_under


@dataclass(frozen=True)
class Attempt:
    """What to try on each yard. The time limit holds for the policy and again for the bound."""

    policy: str | None = None
    seed: int = 0
    time_limit: float | None = None
    bounds: bool = False
    schedules: Path | None = None
    """A folder that may hold `<yard>.schedule.json`, made by any program."""
    trust: bool = False


def refresh_set(
    name: str, folder: Path, effort: Attempt, *, jobs: int = 1
) -> Iterator[tuple[Record, Record]]:
    """Yield the old and new record of each yard that improves, once the new one is saved."""
    yards, stored = read_set(name, folder)
    tasks = [(*case, effort) for case in zip(yards.yards, stored.records, strict=True)]
    for found in tracked(run_jobs(_attempt, tasks, jobs=jobs), name, len(tasks)):
        stored = stored.load(records_file(name, folder))  # Another refresh may have saved meanwhile.
        old = next(record for record in stored.records if record.name == found.name)
        if (new := _better_of(old, found)) != old:
            records = [new if record is old else record for record in stored.records]
            stored.replace(records=records).save(records_file(name, folder), overwrite=True)
            yield old, new


def offered_schedule(instance: Instance, folder: Path) -> Schedule | None:
    """The checked schedule that `folder` holds for a yard, if it holds one."""
    path = folder / f"{instance.name}.schedule.json"
    if not path.exists():
        return None
    schedule = Schedule.load(path)
    try:
        check(instance, schedule)
    except RuleViolationError as error:
        raise InputError(f"{path}: breaks {error}; mend or remove the file") from None
    return schedule


def _attempt(task: tuple[Instance, Record, Attempt]) -> Record:
    instance, record, effort = task
    if effort.schedules and (offered := offered_schedule(instance, effort.schedules)):
        record = _with_schedule(instance, record, offered)
    if effort.policy and record.lower_bound < record.best_known:
        schedule = solve(
            instance, effort.policy, seed=effort.seed, time_limit=effort.time_limit, trust=effort.trust
        )
        record = _with_schedule(instance, record, schedule)
        if effort.policy == "exact":  # No other policy's word is taken for a bound.
            record = _better_of(record, record.replace(lower_bound=schedule.lower_bound))
    if effort.bounds and record.lower_bound < record.best_known:
        bound = lower_bound(instance, time_limit=effort.time_limit)
        record = _better_of(record, record.replace(lower_bound=bound.value))
    return record


def _with_schedule(instance: Instance, record: Record, schedule: Schedule) -> Record:
    packed = PackedSchedule.of(instance, schedule)
    stored = packed.unpack(instance)
    check(instance, stored)
    return _better_of(record, record.replace(best_known=measure(instance, stored).objective, schedule=packed))


def _better_of(old: Record, new: Record) -> Record:
    best = new if new.best_known < old.best_known else old
    bound = max(old.lower_bound, new.lower_bound)
    if is_under(best.best_known, bound):
        raise YardError(
            f"{old.name}: the lower bound {in_full(bound)} is over a valid schedule's "
            f"{in_full(best.best_known)}, so it is wrong; please report this"
        )
    return best.replace(lower_bound=min(bound, best.best_known))
