"""`yard solve`: a schedule file for each instance file."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from pathlib import Path
from typing import Annotated

import typer

from yard_bench.cli.options import (
    Force,
    Seed,
    TimeLimit,
    Trust,
    check_outputs,
    read_instances,
    removed_on_failure,
)
from yard_bench.comparison.selection import instance_files
from yard_bench.policies.models.files import is_model
from yard_bench.policies.names import is_own_code
from yard_bench.policies.own import describe_error
from yard_bench.policies.solving import played, prepared, verified
from yard_env import InputError, Instance, Schedule, YardError, measure
from yard_env.base.arguments import checked_seconds, checked_seed
from yard_env.base.durations import duration_text
from yard_env.base.files import read_bytes, refuse_overwrite, write_files
from yard_env.base.progress import showing, tracked
from yard_env.base.rounding import in_full
from yard_env.terminal.record import Terminal, terminal_path
from yard_env.terminal.workbook import require_writer
from yard_env.worklist import Start, read_start, require_listable, work_list_bytes


def command(
    files: Annotated[list[Path], typer.Argument(metavar="FILE", help="Instance files, or folders of them.")],
    policy: Annotated[
        str,
        typer.Option(
            metavar="NAME", help="A name from `yard list`, a trained folder, a .zip model, module:attribute."
        ),
    ] = "search",
    seed: Seed = 0,
    time_limit: TimeLimit = None,
    out_dir: Annotated[Path, typer.Option(metavar="DIR", help="Where to write.")] = Path(),
    work_list: Annotated[
        bool, typer.Option("--work-list", help="Also write the drivers' list, DIR/<stem>.worklist.csv.")
    ] = False,
    xlsx: Annotated[
        bool, typer.Option("--xlsx", help="Write that list as a workbook too, with a sheet for each crane.")
    ] = False,
    start: Annotated[
        str | None, typer.Option(metavar="TIME", help="When the list begins: 22:00, or '2026-03-09 22:00'.")
    ] = None,
    report: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write an HTML page, with the current plan beside it.")
    ] = None,
    trust: Trust = False,
    force: Force = False,
) -> None:
    """Schedule yards, and write DIR/<stem>.schedule.json for each."""
    from yard_bench.comparison.savings import SolvedYard, against_current, write_savings

    checked_seed(seed)
    checked_seconds("--time-limit", time_limit)
    instances = read_instances(file for path in files for file in instance_files(path))
    suffixes = [".csv"] * (work_list or xlsx) + [".xlsx"] * xlsx
    began = _checked_start(start, suffixes)
    terminals = {
        file: _terminal(file, instance, needed=bool(suffixes)) for file, instance in instances.items()
    }
    targets = {file: out_dir / f"{file.stem}.schedule.json" for file in instances}
    lists = {
        (file, suffix): out_dir / f"{file.stem}.worklist{suffix}" for file in instances for suffix in suffixes
    }
    check_outputs(*targets.values(), *lists.values(), report, overwrite=True)
    check_outputs(report, overwrite=force)
    with reporting_policy_errors(policy), showing("Starting"):
        solver = prepared(policy, instances.values() if time_limit else (), trust=trust)

    solved: dict[Path, SolvedYard] = {}
    contents: dict[Path, bytes] = {}
    for file, instance in tracked(instances.items(), "Solving", len(instances), seconds=time_limit):
        with reporting_policy_errors(policy, file):
            schedule = verified(instance, played(solver, instance, seed, time_limit), seed)
        solved[file] = SolvedYard(file.stem, instance, schedule)
        if (terminal := terminals[file]) and (suffixes or report or not terminal.unscored):
            solved[file] = against_current(solved[file], terminal, seed)
        own = {targets[file]: schedule.to_json().encode()}
        own |= {
            lists[file, each]: work_list_bytes(instance, schedule, terminal, began, each) for each in suffixes
        }
        if current := solved[file].current:
            own[out_dir / f"{file.stem}.current.schedule.json"] = current.to_json().encode()
        for path, content in own.items():
            _refuse_change(path, content, force)
        contents |= own

    with removed_on_failure(report):
        if report:
            with showing("Writing the report"):
                write_savings(report, policy, list(solved.values()), seed, time_limit)
        write_files(contents.items(), overwrite=True)
    for file, (_, instance, schedule, _, verdict) in solved.items():
        status = f" ({schedule.status})" if schedule.status else ""
        print(f"{targets[file]}: {summary(instance, schedule)}{status}" + f"\n  {verdict}" * bool(verdict))
        for path in (lists[file, suffix] for suffix in suffixes if terminals[file]):
            print(f"  Wrote {path}")


def summary(instance: Instance, schedule: Schedule) -> str:
    """A valid schedule's figures, in one line."""
    figures = measure(instance, schedule)

    def time(ticks: float, form: str = "") -> str:
        return duration_text(ticks, instance.tick_seconds) if instance.tick_seconds else format(ticks, form)

    real = f" ticks ({time(figures.makespan)})" * bool(instance.tick_seconds)
    parts = [f"makespan {figures.makespan}{real}"] * bool(instance.load_plan)
    if instance.quay:
        parts.append(f"quay travel {figures.quay_travel}")
    if instance.gate:
        parts += [
            f"mean turn time {time(figures.mean_turn_time, '.1f')}",
            f"95th percentile {time(figures.p95_turn_time, '.1f')}",
            f"longest {time(figures.longest_turn_time)}",
        ]
    if instance.quay or instance.gate:
        parts.append(f"objective {in_full(figures.objective)}")
    parts.append(f"utilisation {figures.utilisation:.1%}")
    if instance.lookahead:
        parts.append(f"peak buffer {figures.peak_buffer}")
    if instance.stacking:
        share = figures.rehandles / instance.lifts
        parts.append(f"rehandles {figures.rehandles} ({share:.2f} a container)")
    if instance.quay_cranes:
        idle = " + ".join(map(time, figures.quay_idle))
        parts += [f"quay cranes idle {idle}", f"truck wait {time(figures.truck_wait)}"]
    if schedule.illegal_actions:
        parts.append(f"illegal actions {schedule.illegal_actions}")
    return ", ".join(parts)


def _checked_start(start: str | None, suffixes: list[str]) -> Start | None:
    if ".xlsx" in suffixes:
        require_writer()
    if start is not None and not suffixes:
        raise InputError("--start: sets the clock of the work list; add --work-list")
    return read_start(start)


def _terminal(file: Path, instance: Instance, needed: bool) -> Terminal | None:
    """What `yard import` kept beside a file. One that does not fit stops a work list, and nothing else."""
    if needed:
        require_listable(instance, file)
    try:
        terminal = Terminal.beside(file, instance)
    except InputError as error:
        if needed:
            raise
        print(f"Passing over {error}", file=sys.stderr)
        return None
    if needed and terminal is None:
        print(
            f"{file}: has no {terminal_path(file).name} beside it, so its list has no container numbers",
            file=sys.stderr,
        )
    return terminal


def _refuse_change(path: Path, content: bytes, force: bool) -> None:
    if not force and not (path.is_file() and read_bytes(path) == content):
        refuse_overwrite(path)


@contextmanager
def reporting_policy_errors(policy: str, file: Path | None = None) -> Iterator[None]:
    """Send a policy's prints to stderr, and turn its errors into messages that name the file."""
    place = f"{file}: " if file else ""
    try:
        with redirect_stdout(sys.stderr):
            yield
    except InputError as error:
        raise InputError(f"{place}{error}") from None
    except (Exception, SystemExit) as error:
        if not (is_own_code(policy) or is_model(policy)):
            raise
        raise YardError(f"{place}policy {policy} failed: {describe_error(error)}; mend the policy") from None
