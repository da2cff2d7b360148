"""A schedule as a crane driver reads it: a row for each run of lifts at one bay."""

from dataclasses import dataclass

from yard_env.base.files import StrPath, csv_text, write_text
from yard_env.model.checker import check
from yard_env.model.instance import Instance
from yard_env.model.schedule import CraneSchedule, Schedule

__all__ = ["save_work_list"]

_COLUMNS = ("crane", "start", "bay", "type", "count", "sub_tour")


@dataclass
class Stint:
    """Lifts that follow each other without a pause, at one bay and for one sub-tour."""

    start: int
    end: int
    bay: int
    sub_tour: int
    count: int = 1


def runs_of(crane: CraneSchedule) -> list[Stint]:
    """A crane's lifts gathered into runs, earliest first."""
    runs: list[Stint] = []
    for lift in sorted(crane.lifts, key=lambda lift: lift.start):
        if runs and (runs[-1].end, runs[-1].bay, runs[-1].sub_tour) == (lift.start, lift.bay, lift.sub_tour):
            runs[-1].end = lift.end
            runs[-1].count += 1
        else:
            runs.append(Stint(lift.start, lift.end, lift.bay, lift.sub_tour))
    return runs


def save_work_list(instance: Instance, schedule: Schedule, path: StrPath, *, overwrite: bool = False) -> None:
    """Check the schedule and write it as CSV, crane by crane: crane, start, bay, type, count, sub_tour."""
    check(instance, schedule)
    rows = (
        (number, run.start, run.bay, instance.load_plan[run.sub_tour - 1].type, run.count, run.sub_tour)
        for number, crane in enumerate(schedule.cranes, 1)
        for run in runs_of(crane)
    )
    write_text(path, csv_text(_COLUMNS, rows), overwrite=overwrite)
