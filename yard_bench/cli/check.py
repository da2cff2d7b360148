"""`yard check`: does a schedule obey the rules?"""

from pathlib import Path
from typing import Annotated

import typer

from yard_bench.cli.solve import summary
from yard_env import Instance, RuleViolationError, Schedule, check


def command(
    instance: Annotated[Path, typer.Argument(metavar="INSTANCE", help="The instance file.")],
    schedule: Annotated[Path, typer.Argument(metavar="SCHEDULE", help="The schedule file.")],
) -> None:
    """Check a schedule: exit 0 if it obeys the rules, else 1."""
    yard, plan = Instance.load(instance), Schedule.load(schedule)
    try:
        check(yard, plan)
    except RuleViolationError as violation:
        print(f"{schedule}: breaks {violation}")
        raise typer.Exit(1) from None
    print(f"{schedule}: valid, {summary(yard, plan)}")
