"""The `yard` command. Each subcommand is the function `command` of a module beside this one."""

import errno
import io
import sys
from collections.abc import Sequence
from contextlib import suppress
from typing import Annotated, NoReturn

import typer

from yard_bench.cli import (
    bound,
    check,
    compare,
    demo,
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
    verify,
)
from yard_bench.cli.flags import with_flag_first, with_flags
from yard_env import RuleViolationError, YardError, __version__
from yard_env.base.files import NO_ROOM, unwritable

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
_MODULES = (
    demo,
    compare,
    solve,
    train,
    record,
    check,
    verify,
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
        print(f"yard-env {__version__}")
        raise typer.Exit


@app.callback()
def _yard(
    _: Annotated[
        bool, typer.Option("--version", help="Print the version.", callback=_print_version, is_eager=True)
    ] = False,
) -> None:
    """Schedule container-yard cranes, and compare the policies that do it. Start with `yard demo`."""


def main(arguments: Sequence[str] | None = None) -> None:
    """Run a command and exit: 0 on success, 1 if a schedule breaks a rule, 2 on bad input."""
    _prepare_stdout()
    try:
        try:
            app(arguments, prog_name="yard")
        finally:
            if sys.stdout:
                sys.stdout.flush()
    except YardError as error:
        typed = sys.argv[1:] if arguments is None else arguments
        message = with_flags(str(error), next(_COMMANDS[word] for word in typed if word in _COMMANDS))
        _fail(with_flag_first(message, typed), 1 if isinstance(error, RuleViolationError) else 2)
    except OSError as error:
        if error.errno not in (*NO_ROOM, errno.EPIPE, errno.EBADF):
            raise
        with suppress(OSError):  # Or else Python would try once more as it ends.
            sys.stdout.close()
        if error.errno == errno.EPIPE:
            sys.exit(2)
        _fail(str(unwritable(error.filename or "the output", error)), 2)


def _prepare_stdout() -> None:
    if not isinstance(sys.stdout, io.TextIOWrapper):
        return
    if sys.stdout is sys.__stdout__ and isinstance(sys.stdout.buffer, io.FileIO):
        # Without a buffer, as under PYTHONUNBUFFERED, Python drops what does not fit on the disk unnoticed.
        buffered = io.BufferedWriter(io.FileIO(sys.stdout.fileno(), "w", closefd=False))
        sys.stdout = io.TextIOWrapper(buffered, sys.stdout.encoding, line_buffering=True)
    sys.stdout.reconfigure(errors="backslashreplace")


def _fail(message: str, code: int) -> NoReturn:
    try:
        print(f"Error: {message}", file=sys.stderr)
    except OSError:  # stderr is on the full disk too, so only the exit code can tell.
        with suppress(OSError):
            sys.stderr.close()
    sys.exit(code)
