"""`yard import`: a terminal's spreadsheets to an instance file."""

from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from yard_bench.cli.options import Force, check_outputs
from yard_env.base.errors import InputError


def command(
    stock: Annotated[
        Path, Argument(metavar="STOCK", help="The stock, a row per bay or per container: CSV, TSV or Excel.")
    ],
    plan: Annotated[
        Path, Argument(metavar="PLAN", help="The load plan, a row per sub-tour or per container.")
    ],
    out: Annotated[Path, Option(metavar="FILE", help="The instance file to write.")],
    force: Force = False,
    column: Annotated[
        list[str] | None,
        Option(
            metavar="ROLE=NAME",
            help="Name a column; may be repeated. Roles: block, bay, position, type, count, sequence, "
            "ship-bay, container, vessel, category. An empty name ignores the role.",
        ),
    ] = None,
    type_column: Annotated[
        str | None, Option(metavar="NAME", help="The column that gives the type, instead of POD.")
    ] = None,
    vessel: Annotated[str | None, Option(metavar="NAME", help="Keep only this vessel's rows.")] = None,
    sheet: Annotated[str | None, Option(metavar="NAME", help="The sheet to read in a workbook.")] = None,
    plan_sheet: Annotated[
        str | None, Option(metavar="NAME", help="The plan's sheet, if it differs from --sheet.")
    ] = None,
    position_pattern: Annotated[
        str | None,
        Option(metavar="PATTERN", help="How positions are spelt: 'Y-MED-{block:2}{bay:2}{row:1}{tier:2}'."),
    ] = None,
    encoding: Annotated[
        str | None,
        Option(metavar="NAME", help="The code page of a file not in Unicode, such as cp1251."),
    ] = None,
    bay_numbering: Annotated[
        str, Option(metavar="KIND", help="consecutive, or odd-even to map bay n to (n + 1) // 2.")
    ] = "consecutive",
    block_gap: Annotated[int, Option(metavar="N", help="Empty bays between blocks.")] = 3,
    cranes: Annotated[int, Option(metavar="N", help="How many; they start evenly spread.")] = 2,
    system: Annotated[str, Option(metavar="rail|drmg", help="The kind of crane.")] = "rail",
    handling_time: Annotated[int, Option(metavar="TICKS", help="Ticks a lift; a tick is a bay's drive.")] = 8,
    clearance: Annotated[int, Option(metavar="N", help="Empty bays kept between rail cranes.")] = 0,
    lookahead: Annotated[int, Option(metavar="N", help="Sub-tours that cranes may work ahead.")] = 0,
) -> None:
    """Make an instance file from a stock list and a load plan."""
    from yard_env.spreadsheets import import_instance

    check_outputs(out, overwrite=force)
    if out.exists() and any(source.exists() and out.samefile(source) for source in (stock, plan)):
        raise InputError(f"{out}: is one of the files to import; choose another name for --out")
    summary: list[str] = []
    instance = import_instance(
        stock,
        plan,
        name=out.stem,
        cranes=cranes,
        system=system,
        handling_time=handling_time,
        clearance=clearance,
        lookahead=lookahead,
        block_gap=block_gap,
        bay_numbering=bay_numbering,
        position_pattern=position_pattern,
        columns=_by_role([*(column or ()), *([f"type={type_column}"] if type_column else ())]),
        vessel=vessel,
        sheet=sheet,
        plan_sheet=plan_sheet,
        encoding=encoding,
        report=summary.append,
    )
    instance.save(out, overwrite=force)
    typer.echo("\n".join([*summary, f"Wrote {out}"]))


def _by_role(options: list[str]) -> dict[str, list[str]]:
    columns: dict[str, list[str]] = {}
    for option in options:
        role, equals, name = option.partition("=")
        if not equals:
            raise InputError(f'--column: found {option!r}; write ROLE=NAME, such as --column "count=Boxes"')
        columns.setdefault(role, []).append(name)
    return columns
