"""`yard verify`: do a results file's figures follow from valid schedules?"""

import sys
from pathlib import Path
from typing import Annotated

import typer

from yard_bench.comparison.verifying import VerificationError, verify
from yard_env import InputError


def command(
    files: Annotated[
        list[Path], typer.Argument(metavar="FILE...", help="Results files or entries from `yard compare`.")
    ],
) -> None:
    """Check every schedule and figure of results files again: exit 0 if all hold, else 1."""
    code = 0
    for file in files:
        try:
            results, unchecked = verify(file, progress=True)
        except VerificationError as error:
            print(f"Not verified: {error}")
            code = max(code, 1)
        except InputError as error:
            print(f"Error: {error}", file=sys.stderr)
            code = 2
        else:
            count = sum(run.schedule is not None for run in results.runs)
            entry = f" as an entry of the track {results.entry.track}" if results.entry else ""
            print(f"{file}: verified{entry}: {count:,} schedule{'s' * (count != 1)}, and the figures")
            print(f"  Taken on trust: {'; '.join(unchecked)}.")
    raise typer.Exit(code)
