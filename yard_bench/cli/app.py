"""The `yard` command. Each subcommand is the function `command` of a module beside this one."""

import errno
import io
import sys
from collections.abc import Sequence
from contextlib import suppress
from importlib.metadata import version
from typing import Annotated

import typer

from yard_bench.cli import (
    bound,
    check,
    compare,
    fleet,
    generate,
    grade,
    import_,
    list_,
    play,
    record,
    refresh,
    render,
    reproduce,
    solve,
    train,
)
from yard_bench.cli.flags import with_flag_first, with_flags
from yard_env import RuleViolationError, YardError

_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EPIPE, errno.EBADF)

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
_MODULES = (
    compare,
    solve,
    train,
    record,
    check,
    bound,
    generate,
    import_,
    render,
    play,
    grade,
    reproduce,
    fleet,
    refresh,
    list_,
)
_COMMANDS = {module.__name__.rpartition(".")[2].rstrip("_"): module.command for module in _MODULES}
for name, command in _COMMANDS.items():
    app.command(name)(command)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"yard-env {version('yard-env')}")
        raise typer.Exit


@app.callback()
def _yard(
    _: Annotated[
        bool, typer.Option("--version", help="Print the version.", callback=_print_version, is_eager=True)
    ] = False,
) -> None:
    """Schedule container-yard cranes, and compare the policies that do it. Start with `yard compare`."""


def main(arguments: Sequence[str] | None = None) -> None:
    """Run a command and exit: 0 on success, 1 if a schedule breaks a rule, 2 on bad input."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        try:
            app(arguments, prog_name="yard")
        finally:
            if sys.stdout:
                sys.stdout.flush()
    except YardError as error:
        typed = sys.argv[1:] if arguments is None else arguments
        message = with_flags(str(error), next(_COMMANDS[word] for word in typed if word in _COMMANDS))
        print(f"Error: {with_flag_first(message, typed)}", file=sys.stderr)
        sys.exit(1 if isinstance(error, RuleViolationError) else 2)
    except OSError as error:
        if error.errno not in _NO_ROOM:
            raise
        with suppress(OSError):  # Or else Python would try once more as it ends.
            sys.stdout.close()
        if error.errno != errno.EPIPE:
            place = error.filename or "the output"
            print(
                f"Error: {place}: cannot be written ({str(error.strerror).lower()}); choose another place",
                file=sys.stderr,
            )
        sys.exit(2)
