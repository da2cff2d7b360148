"""A folder of students' policies, scored on the same yards."""

from collections.abc import Iterable, Sequence
from contextlib import closing
from itertools import product
from typing import NamedTuple

from yard_bench.classroom.submissions import Submissions
from yard_bench.comparison.layout import printable
from yard_bench.comparison.policy_specs import spec_of
from yard_bench.comparison.records import Outcome, Run, Summary
from yard_bench.comparison.selection import SelectedYard, YardSource, select
from yard_bench.comparison.statistics import summarise
from yard_bench.comparison.trials import Trial, TrialRunner, TrialSettings
from yard_bench.workers.jobs import run_jobs
from yard_env import InputError, YardError
from yard_env.base.progress import tracked

_OVERRUNS = 2
"""After this many a student's other yards are not tried, so that a loop does not hold up the class."""
_BASELINE = "/greedy"  # No student's file can have this name.


class Grade(NamedTuple):
    """A student's row. It has scores only if every yard was solved."""

    student: str
    status: str
    solved: int
    yards: int
    objective: float | None = None
    difference: float | None = None
    interval: float | None = None
    difference_percent: float | None = None
    wins: int | None = None
    over_best_percent: float | None = None
    over_bound_percent: float | None = None
    seconds: float | None = None
    problem: str | None = None
    illegal_actions: int | None = None
    """In all the episodes that ended."""


class _GradingTask(NamedTuple):
    student: str
    source: str
    selection: Sequence[SelectedYard]
    settings: TrialSettings
    trust: bool


def grade(
    handed_in: Submissions,
    yards: Iterable[YardSource],
    settings: TrialSettings,
    *,
    jobs: int = 1,
    scheduler: str | None = None,
    trust: bool = False,
) -> list[Grade]:
    """Each student's grade, against greedy."""
    sources = {_BASELINE: "greedy", **handed_in.policies}
    selection = select(yards)
    if len({yard.set for yard, _ in selection}) > 1:
        raise InputError("yards: these are several sets; grade on one shipped set, or on your own files")
    tasks = [_GradingTask(student, source, selection, settings, trust) for student, source in sources.items()]
    finished = run_jobs(_run_submission, tasks, jobs=jobs, scheduler=scheduler)
    runs = {own[0].policy: own for own in tracked(finished, "Grading", len(tasks))}
    in_order = [run for student in sources for run in runs[student]]
    rows = summarise([yard for yard, _ in selection], in_order, _BASELINE)
    grades = [_grade(row, runs[row.policy]) for row in rows if row.policy != _BASELINE]
    grades += [
        Grade(name, "not graded", 0, len(selection), problem=why) for name, why in handed_in.unusable.items()
    ]
    return sorted(grades, key=lambda row: row.student)


def _run_submission(task: _GradingTask) -> list[Run]:
    places = list(product(task.selection, task.settings.seeds))
    outcomes: list[Outcome] = []
    untried = Outcome(status="overran", problem="not tried")
    with closing(TrialRunner()) as runner:
        try:
            student = spec_of(task.source, task.student, trust=task.trust)
            for (_, instance), seed in places:
                outcomes.append(runner.run(Trial(student, instance, seed, task.settings)))
                if sum(outcome.status == "overran" for outcome in outcomes) == _OVERRUNS:
                    break
        except (OSError, YardError) as error:
            untried = Outcome(status="failed", problem=printable(str(error)))
    outcomes += [untried] * (len(places) - len(outcomes))
    return [
        done.as_run(yard, task.student, seed)
        for ((yard, _), seed), done in zip(places, outcomes, strict=True)
    ]


def _grade(row: Summary, runs: Sequence[Run]) -> Grade:
    illegal = sum(run.illegal_actions or 0 for run in runs)
    if failure := next((run for run in runs if run.status != "solved"), None):
        problem = f"{failure.yard}: {failure.problem}"
        return Grade(
            row.policy, failure.status, row.solved, row.yards, problem=problem, illegal_actions=illegal
        )
    scores = {key: value for key, value in row if key in Grade._fields}
    return Grade(student=row.policy, status="solved", illegal_actions=illegal, **scores)
