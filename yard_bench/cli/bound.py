"""`yard bound`: a lower bound for each instance file."""

import json
import sys
from pathlib import Path
from typing import Annotated

import typer

from yard_bench.cli.options import TimeLimit, read_instances
from yard_env import InputError, MissingExtraError
from yard_env.base.arguments import checked_seconds
from yard_env.base.errors import require_extra
from yard_env.base.progress import tracked
from yard_env.base.rounding import in_full


def command(
    files: Annotated[list[Path], typer.Argument(metavar="FILE...", help="Instance files.")],
    as_json: Annotated[bool, typer.Option("--json", help='Print {"<file stem>": bound}.')] = False,
    time_limit: TimeLimit = None,
) -> None:
    """Prove a value that no schedule's objective is under."""
    checked_seconds("--time-limit", time_limit)
    instances = read_instances(files)
    if gates := [file for file, instance in instances.items() if instance.gate]:
        raise InputError(f"{gates[0]}: has road trucks (rule 13), for which there is no bound; leave it out")

    from yard_baselines.bounds import lower_bound
    from yard_baselines.coverage import is_retrieval

    try:
        if not all(map(is_retrieval, instances.values())):
            require_extra("exact", "a tighter bound", "ortools")
    except MissingExtraError as error:
        print(f"Note: these are simple bounds; {error}", file=sys.stderr)
    bounds = {
        file.stem: lower_bound(instance, time_limit=time_limit)
        for file, instance in tracked(instances.items(), "Bounding", len(instances), seconds=time_limit)
    }
    if as_json:
        print(json.dumps({stem: bound.value for stem, bound in bounds.items()}))
    else:
        for stem, bound in bounds.items():
            print(f"{stem}: at least {in_full(bound.value)} ({bound.method})")
