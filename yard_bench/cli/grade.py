"""`yard grade`: a folder of students' policies scored into one CSV file."""

from pathlib import Path
from typing import Annotated

import typer

from yard_bench.cli.flags import with_flags
from yard_bench.cli.options import (
    Force,
    Jobs,
    Scheduler,
    Seed,
    Seeds,
    TimeLimit,
    Timeout,
    Trust,
    check_outputs,
)
from yard_env.base.files import csv_text, write_text


def command(
    students: Annotated[
        Path,
        typer.Argument(
            metavar="STUDENTS", help="A folder of NAME.py files, NAME.zip models or NAME folders."
        ),
    ],
    yards: Annotated[
        list[str], typer.Argument(metavar="YARDS", help="A shipped set, or instance files and folders.")
    ],
    out: Annotated[Path, typer.Option(metavar="FILE", help="The CSV file to write.")],
    seed: Seed = 0,
    seeds: Seeds = 1,
    time_limit: TimeLimit = None,
    timeout: Timeout = None,
    jobs: Jobs = 1,
    scheduler: Scheduler = None,
    trust: Trust = False,
    force: Force = False,
) -> None:
    """Score students' policies into one CSV file.

    This runs the students' code with all your rights. Use a container or a spare account.
    """
    from yard_bench.classroom.grading import Grade, grade
    from yard_bench.classroom.submissions import submissions
    from yard_bench.comparison.trials import TrialSettings

    settings = TrialSettings.checked(seed, seeds, time_limit, timeout)
    check_outputs(out, overwrite=force)
    handed_in = submissions(students)
    grades = grade(handed_in, yards, settings, jobs=jobs, scheduler=scheduler, trust=trust)
    grades = [row._replace(problem=row.problem and with_flags(row.problem, command)) for row in grades]
    write_text(out, csv_text(Grade._fields, grades), overwrite=force)
    for row in grades:
        if row.objective is None:
            print(f"{row.student}: {row.status}, solved {row.solved} of {row.yards}; {row.problem}")
        else:
            against = (
                "" if row.difference_percent is None else f", {row.difference_percent:+z.1f} % on greedy"
            )
            illegal = f", {row.illegal_actions} illegal actions" * bool(row.illegal_actions)
            print(f"{row.student}: mean {row.objective:.1f}{against}{illegal}")
    if handed_in.passed_over:
        print(f"Passed over: {', '.join(handed_in.passed_over)}")
    print(f"Wrote {out}")
