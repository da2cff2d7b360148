"""`yard import`: a terminal's spreadsheets, or a benchmark's files, to instance files."""

import os
from inspect import Parameter
from pathlib import Path
from typing import Annotated, Any

import typer
from typer import Argument, Option

from yard_bench.cli.flags import with_flags
from yard_bench.cli.import_problems import import_file, import_folder
from yard_bench.cli.options import Force, check_outputs
from yard_env.base.arguments import showing_keywords
from yard_env.base.errors import InputError
from yard_env.spreadsheets.options import Flag, ImportOptions
from yard_env.terminal.record import terminal_path

_TYPES: dict[str | None, type] = {None: bool, "N": int, "SECONDS": float}
"""By metavar. Any other value is passed on as text."""


def _shared_options() -> list[Parameter]:
    """A parameter for each option that the command has just as `import_instance` does."""
    parameters = []
    for name, field in ImportOptions.model_fields.items():
        for flag in (each for each in field.metadata if isinstance(each, Flag)):
            option = Option("--" + name.replace("_", "-"), metavar=flag.metavar, help=flag.help)
            annotation = Annotated[_TYPES.get(flag.metavar, str), option]  # type: ignore[valid-type]
            parameters.append(
                Parameter(name, Parameter.KEYWORD_ONLY, default=field.default, annotation=annotation)
            )
    return parameters


@showing_keywords(_shared_options())
def command(
    context: typer.Context,
    stock: Annotated[
        Path,
        Argument(
            metavar="STOCK",
            help="A row per bay or per container: CSV, TSV or Excel. "
            "Or, alone, a relocation or retrieval problem, or a folder of them.",
        ),
    ],
    plan: Annotated[
        Path | None, Argument(metavar="PLAN", help="The load plan, a row per sub-tour or per container.")
    ] = None,
    out: Annotated[Path | None, Option(metavar="FILE", help="The instance file to write.")] = None,
    out_dir: Annotated[
        Path | None, Option(metavar="DIR", help="Write DIR/<stem>.json for each problem file.")
    ] = None,
    relocation: Annotated[
        bool, Option("--relocation", help="Read Lee and Lee's layout as block relocation, a tick a move.")
    ] = False,
    force: Force = False,
    column: Annotated[
        list[str] | None,
        Option(
            metavar="ROLE=NAME",
            help="Name a column; may be repeated. Roles: container, position, area, block, bay, row, tier, "
            "type, size, class, count, sequence, time, ship-bay, quay-crane, yard-crane, vessel, category, "
            "ignore. An empty name says that no column has the role.",
        ),
    ] = None,
    type_column: Annotated[
        str | None, Option(metavar="NAME", help="The column that gives the type, instead of POD.")
    ] = None,
    where: Annotated[
        list[str] | None,
        Option(metavar="COLUMN=VALUE", help="Keep only such rows; repeat it for more values or columns."),
    ] = None,
    blocks: Annotated[
        str | None, Option(metavar="A,B", help="Keep only these blocks, in this order.")
    ] = None,
    **options: Any,
) -> None:
    """Make an instance file from a stock list and a load plan, or from a published problem.

    FILE's name with .terminal keeps the container numbers and positions, for `yard solve --work-list`.
    """
    from yard_env.spreadsheets import import_instance

    if out and out_dir:
        raise InputError("--out and --out-dir both say where to write; choose one")
    if not (target := out or out_dir):
        raise InputError("--out: missing; give --out FILE, or for a folder of problems --out-dir DIR")
    if plan is None:
        _refuse_spreadsheet_options(context)
        if os.path.isdir(stock):  # noqa: PTH112 - Path.is_dir raises on an overlong name.
            return import_folder(stock, target, options["tiers"], relocation, force)
    elif out_dir or relocation:
        flag = "--out-dir" if out_dir else "--relocation"
        raise InputError(f"{flag}: is for one problem file, or one folder of them; leave it out, or give one")
    out = out or target / f"{stock.stem}.json"
    check_outputs(out, overwrite=force)
    if out.exists() and any(source and source.exists() and out.samefile(source) for source in (stock, plan)):
        raise InputError(f"{out}: is one of the files to import; choose another name for --out")
    if plan is None:
        return import_file(stock, out, options["tiers"], relocation, force)
    import_instance(
        stock,
        plan,
        out=out,
        overwrite=force,
        columns=_by_key(
            "--column",
            "ROLE=NAME",
            "count=Boxes",
            [*(column or ()), *[f"type={type_column}"] * bool(type_column)],
        ),
        where=_by_key("--where", "COLUMN=VALUE", "Crane=QC1", where or []),
        blocks=blocks.split(",") if blocks else (),
        report=lambda summary: typer.echo(with_flags(summary, command)),
        **{name: value for name, value in options.items() if _was_typed(context, name)},
    )
    return typer.echo(f"Wrote {out}, and {terminal_path(out)} for its work list")


def _was_typed(context: typer.Context, name: str) -> bool:
    source = context.get_parameter_source(name)
    return source is not None and source.name != "DEFAULT"


def _refuse_spreadsheet_options(context: typer.Context) -> None:
    allowed = ("stock", "out", "out_dir", "relocation", "force", "tiers", "stacks", "exact_units")
    for option in context.command.params:
        given = context.params[option.name or ""] not in (option.default, str(option.default), None, (), [])
        if given and option.name not in allowed:
            raise InputError(
                f"{option.opts[0]}: does not apply to a relocation or retrieval problem; "
                "leave it out, or with a stock list give the load plan too"
            )


def _by_key(option: str, form: str, example: str, texts: list[str]) -> dict[str, list[str]]:
    found: dict[str, list[str]] = {}
    for text in texts:
        key, equals, value = text.partition("=")
        if not equals:
            raise InputError(f'{option}: found {text!r}; write {form}, such as {option} "{example}"')
        found.setdefault(key, []).append(value)
    return found
