"""A schedule against the terminal's current plan, in a sentence and as a report."""

from collections.abc import Sequence
from typing import NamedTuple

from yard_bench.comparison.layout import printable
from yard_bench.comparison.records import Figures, Outcome, RunSchedule
from yard_bench.comparison.report.page import write_report
from yard_bench.comparison.results import Results
from yard_bench.comparison.selection import select
from yard_bench.comparison.statistics import summarise
from yard_env import InputError, Instance, Schedule, __version__, measure
from yard_env.base.files import StrPath
from yard_env.terminal import Terminal

CURRENT = "current plan"


class SolvedYard(NamedTuple):
    """A yard with its checked schedule, and the terminal's own if that could be played."""

    name: str
    instance: Instance
    schedule: Schedule
    current: Schedule | None = None
    verdict: str | None = None


def against_current(solved: SolvedYard, terminal: Terminal, seed: int) -> SolvedYard:
    """Score the current plan under the same rules and delays, or say why that cannot be done."""
    if obstacle := terminal.obstacle(solved.instance):
        return solved._replace(verdict=f"The current plan cannot be scored, as {obstacle}.")
    from yard_env.terminal.current import current_plan

    try:
        current, assumed = current_plan(solved.instance, terminal, seed)
    except InputError as error:
        return solved._replace(verdict=f"{str(error).capitalize()}.")
    before, after = (measure(solved.instance, schedule) for schedule in (current, solved.schedule))
    minutes = [round(terminal.seconds(solved.instance, each.makespan) / 60, 1) for each in (before, after)]
    verdict = (
        f"The current plan takes {minutes[0]:,.1f} min, and this one {minutes[1]:,.1f}: "
        f"{_change(minutes[0] - minutes[1], ',.1f', 'min')} ({after.makespan / before.makespan - 1:+z.1%})."
    )
    if solved.instance.stacking:
        saved = _change(before.rehandles - after.rehandles, ",", "")
        verdict += f" Rehandles go from {before.rehandles:,} to {after.rehandles:,}: {saved}."
    else:
        verdict += " Rehandles are counted only in a yard made by `yard import --stacks`."
    return solved._replace(
        current=current, verdict=verdict + f" In the current plan, {assumed}." * bool(assumed)
    )


def _change(saved: float, form: str, unit: str) -> str:
    return " ".join(filter(None, (format(abs(saved), form), unit, "saved" if saved >= 0 else "more")))


def write_savings(
    path: StrPath, policy: str, yards: Sequence[SolvedYard], seed: int, time_limit: float | None
) -> None:
    """The page of `yard compare`, for schedules that have been made already."""
    policy = printable(policy)
    selection = select(each.instance.replace(name=each.name) for each in yards)
    labels = [CURRENT] * any(each.current for each in yards) + [policy]
    outcomes = {
        (yard, label): _outcome(each.instance, each.current if label == CURRENT else each.schedule)
        for label in labels
        for (yard, _), each in zip(selection, yards, strict=True)
    }
    listed = tuple(yard for yard, _ in selection)
    runs = tuple(outcome.as_run(yard, label, seed) for (yard, label), outcome in outcomes.items())
    results = Results(
        version=__version__,
        baseline=labels[0],
        seeds=(seed,),
        time_limit=time_limit,
        summary=tuple(row.replace(seconds=None) for row in summarise(listed, runs, labels[0])),
        yards=listed,
        runs=runs,
    )
    verdicts = [f"{each.name}: {each.verdict}" for each in yards if each.verdict]
    write_report(path, results, selection, verdicts, overwrite=True)


def _outcome(instance: Instance, schedule: Schedule | None) -> Outcome:
    if schedule is None:
        return Outcome(status="not applicable", problem="the export does not say enough")
    figures, packed = Figures.of(instance, schedule), RunSchedule.of(instance, schedule)
    return Outcome(status="solved", figures=figures, schedule=packed, note=schedule.status)
