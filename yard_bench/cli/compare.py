"""`yard compare`: the table of policies against yards."""

import shutil
import sys
from pathlib import Path
from typing import Annotated

import typer

from yard_bench.cli.options import (
    Delays,
    Force,
    Jobs,
    Scheduler,
    Seed,
    TimeLimit,
    Timeout,
    Trust,
    check_outputs,
    parse_delay,
    removed_on_failure,
)
from yard_bench.comparison.entry import Entry
from yard_env import InputError
from yard_env.base.files import write_files


def _file(purpose: str) -> typer.models.OptionInfo:
    return typer.Option(metavar="FILE", help=purpose)


def _entry(path: Path | None, **stated: str | None) -> Entry | None:
    for name, value in stated.items():
        if (value is None) != (path is None):
            problem = "is missing" if path else "is only for an entry"
            raise InputError(f"--{name}: {problem}; give --entry, --track, --budget and --code together")
    return Entry.from_dict(stated) if path else None


def command(
    yards: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="YARDS",
            help="Sets from `yard list`, instance files, folders, or patterns in quotes. Default: rail drmg.",
        ),
    ] = None,
    policies: Annotated[
        list[str] | None,
        typer.Option(
            metavar="A,B",
            help="Names, trained folders, .zip models, module:attribute or file.py:attribute. "
            "LABEL=A+B+C or LABEL=runs/* makes one row of several training runs. "
            "Default: random,greedy,sa,ga,ppo; with road trucks fcfs,greedy,priority,ppo; "
            "on retrieval yards greedy,priority,search,ppo.",
        ),
    ] = None,
    baseline: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="What to pair with. Default: greedy, or else the first."),
    ] = None,
    objective: Annotated[
        str | None,
        typer.Option(metavar="SUM", help='Compare by a sum of measures, such as "makespan+0.5*driving".'),
    ] = None,
    seed: Seed = 0,
    seeds: Annotated[
        int | None,
        typer.Option(
            metavar="N", help="How many seeds, from --seed upwards. Default: 1; with road trucks 5."
        ),
    ] = None,
    time_limit: TimeLimit = None,
    timeout: Timeout = None,
    delay: Delays = None,
    first: Annotated[int | None, typer.Option(metavar="N", help="Use only N yards of each set.")] = None,
    reference: Annotated[
        Path | None, _file("A CSV of name, lower_bound, best_known and others' results for your files.")
    ] = None,
    reference_unit: Annotated[
        str | None,
        typer.Option(
            metavar="ticks|seconds|minutes",
            help="What its figures are in. Default: seconds for yards with tick_seconds, or else ticks.",
        ),
    ] = None,
    bounds: Annotated[bool, typer.Option("--bounds", help="Compute lower bounds for your files.")] = False,
    jobs: Jobs = 1,
    scheduler: Scheduler = None,
    json: Annotated[bool, typer.Option("--json", help="Print the results as JSON.")] = False,
    markdown: Annotated[bool, typer.Option("--markdown", help="Print the table as Markdown.")] = False,
    latex: Annotated[bool, typer.Option("--latex", help="Print the table as LaTeX, with p-values.")] = False,
    out: Annotated[Path | None, _file("Write the results as JSON.")] = None,
    csv: Annotated[Path | None, _file("Write the table as CSV.")] = None,
    runs_csv: Annotated[Path | None, _file("Write a CSV row for each policy, yard and seed.")] = None,
    report: Annotated[Path | None, _file("Write an HTML page with charts and replays.")] = None,
    entry: Annotated[Path | None, _file("Write an entry of the scoreboard: one method on one set.")] = None,
    track: Annotated[
        str | None, typer.Option(metavar="shortlist|options|open", help="The entry's track.")
    ] = None,
    budget: Annotated[
        str | None, typer.Option(metavar="TEXT", help="What the entry spent on training, tuning and playing.")
    ] = None,
    code: Annotated[str | None, typer.Option(metavar="URL", help="Where the entry's code is.")] = None,
    trust: Trust = False,
    force: Force = False,
) -> None:
    """Compare policies on the same yards: the table of makespans, or of turn times.

    A run that writes a file saves its work as it goes. If it is stopped, the same command resumes it.
    """
    from yard_bench.comparison.running import DEFAULT_SETS, compare

    printed = [
        flag for flag, given in (("--json", json), ("--markdown", markdown), ("--latex", latex)) if given
    ]
    if len(printed) > 1:
        cure = "choose one" + ", or write the JSON with --out FILE" * json
        raise InputError(f"{printed[0]} and {printed[1]} both print; {cure}")
    stated = _entry(entry, track=track, budget=budget, code=code)
    check_outputs(out, entry, csv, runs_csv, report, overwrite=force)
    journal = next((Path(f"{path}.partial") for path in (out, entry, csv, runs_csv, report) if path), None)
    with removed_on_failure(report):
        results = compare(
            yards or DEFAULT_SETS,
            None if policies is None else ",".join(policies),
            baseline=baseline,
            objective=objective,
            seed=seed,
            seeds=seeds,
            time_limit=time_limit,
            timeout=timeout,
            delay=None if delay is None else parse_delay(delay),
            first=first,
            reference=reference,
            reference_unit=reference_unit,
            bounds=bounds,
            jobs=jobs,
            scheduler=scheduler,
            journal=journal,
            report=report,
            overwrite=force,
            progress=True,
            trust=trust,
            entry=stated,
        )
        stored = results.to_json() if out or entry or json else ""
        texts = (
            (out, stored),
            (entry, stored),
            (csv, results.to_csv()),
            (runs_csv, results.to_csv(runs=True)),
        )
        write_files(((path, text.encode()) for path, text in texts if path), overwrite=force)
    if journal:
        journal.unlink(missing_ok=True)
    if json:
        print(stored, end="")
    elif markdown:
        print(results.to_markdown())
    elif latex:
        print(results.to_latex())
    else:
        print(results.to_text(min(shutil.get_terminal_size().columns, 110) if sys.stdout.isatty() else 80))
