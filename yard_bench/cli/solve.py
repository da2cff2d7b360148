"""`yard solve`: a schedule file for each instance file."""

import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, redirect_stdout
from pathlib import Path
from typing import Annotated

import typer

from yard_bench.cli.options import Force, Seed, TimeLimit, check_outputs, read_instances
from yard_bench.comparison.selection import instance_files
from yard_bench.policies.names import is_own_code
from yard_bench.policies.own import describe_error
from yard_bench.policies.solving import played, prepared, verified
from yard_bench.workers.progress import starting, tracked
from yard_env import InputError, Instance, Schedule, YardError, measure
from yard_env.base.arguments import checked_seconds, checked_seed
from yard_env.base.files import atomic_path, read_bytes, refuse_overwrite
from yard_env.base.rounding import in_full
from yard_env.worklist import save_work_list


def command(
    files: Annotated[list[Path], typer.Argument(metavar="FILE", help="Instance files, or folders of them.")],
    policy: Annotated[
        str, typer.Option(metavar="NAME", help="A name from `yard list`, a trained folder, module:attribute.")
    ] = "search",
    seed: Seed = 0,
    time_limit: TimeLimit = None,
    out_dir: Annotated[Path, typer.Option(metavar="DIR", help="Where to write.")] = Path(),
    work_list: Annotated[
        bool, typer.Option("--work-list", help="Also write the drivers' list, DIR/<stem>.worklist.csv.")
    ] = False,
    force: Force = False,
) -> None:
    """Schedule yards, and write DIR/<stem>.schedule.json for each."""
    checked_seed(seed)
    checked_seconds("--time-limit", time_limit)
    instances = read_instances(file for path in files for file in instance_files(path))
    targets = {file: out_dir / f"{file.stem}.schedule.json" for file in instances}
    lists = {file: out_dir / f"{file.stem}.worklist.csv" for file in instances if work_list}
    check_outputs(*targets.values(), *lists.values(), overwrite=True)
    with _blaming(policy), starting():
        solver = prepared(policy, warm=time_limit is not None)

    schedules = {}
    for file, instance in tracked(instances.items(), "Solving", len(instances)):
        with _blaming(policy, file):
            schedule = verified(instance, played(solver, instance, seed, time_limit), seed)
        _refuse_change(targets[file], schedule.to_json().encode(), force)
        schedules[file] = schedule

    with ExitStack() as together:  # No file takes its name until all have been written.
        for file, schedule in schedules.items():
            schedule.save(together.enter_context(atomic_path(targets[file], overwrite=True)))
            if work_list:
                scratch = together.enter_context(atomic_path(lists[file], overwrite=True))
                save_work_list(instances[file], schedule, scratch)
                _refuse_change(lists[file], scratch.read_bytes(), force)
    for file, schedule in schedules.items():
        status = f" ({schedule.status})" if schedule.status else ""
        print(f"{targets[file]}: {summary(instances[file], schedule)}{status}")


def summary(instance: Instance, schedule: Schedule) -> str:
    """A valid schedule's figures, in one line."""
    figures = measure(instance, schedule)
    parts = [f"makespan {figures.makespan}"]
    if instance.quay:
        parts += [f"quay travel {figures.quay_travel}", f"objective {in_full(figures.objective)}"]
    parts.append(f"utilisation {figures.utilisation:.1%}")
    if instance.lookahead:
        parts.append(f"peak buffer {figures.peak_buffer}")
    if instance.stacking:
        parts.append(
            f"rehandles {figures.rehandles} ({figures.rehandles / instance.containers:.2f} a container)"
        )
    if instance.quay_cranes:
        idle = " + ".join(map(str, figures.quay_idle))
        parts += [f"quay cranes idle {idle}", f"truck wait {figures.truck_wait}"]
    return ", ".join(parts)


def _refuse_change(path: Path, content: bytes, force: bool) -> None:
    if not force and not (path.is_file() and read_bytes(path) == content):
        refuse_overwrite(path)


@contextmanager
def _blaming(policy: str, file: Path | None = None) -> Iterator[None]:
    """Send a policy's prints to stderr, and turn its errors into messages that name the file."""
    place = f"{file}: " if file else ""
    try:
        with redirect_stdout(sys.stderr):
            yield
    except InputError as error:
        raise InputError(f"{place}{error}") from None
    except (Exception, SystemExit) as error:
        if not is_own_code(policy):
            raise
        raise YardError(f"{place}policy {policy} failed: {describe_error(error)}; mend the policy") from None
