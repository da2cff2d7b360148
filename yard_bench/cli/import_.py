"""`yard import`: a terminal's spreadsheets to an instance file."""

from pathlib import Path
from typing import Annotated, Any

import typer
from typer import Argument, Option

from yard_bench.cli.flags import with_flags
from yard_bench.cli.options import Force, check_outputs
from yard_env.base.errors import InputError
from yard_env.terminal.record import TICK_SECONDS, save_yard, terminal_path


def _name(purpose: str) -> Any:
    return Option(metavar="NAME", help=purpose)


def _count(purpose: str) -> Any:
    return Option(metavar="N", help=purpose)


def _time(purpose: str) -> Any:
    return Option(metavar="TIME", help=purpose)


def command(
    context: typer.Context,
    stock: Annotated[
        Path,
        Argument(
            metavar="STOCK",
            help="A row per bay or per container: CSV, TSV or Excel. Or, alone, a block relocation problem.",
        ),
    ],
    out: Annotated[Path, Option(metavar="FILE", help="The instance file to write.")],
    plan: Annotated[
        Path | None, Argument(metavar="PLAN", help="The load plan, a row per sub-tour or per container.")
    ] = None,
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
    type_column: Annotated[str | None, _name("The column that gives the type, instead of POD.")] = None,
    vessel: Annotated[str | None, _name("Keep only this vessel's rows.")] = None,
    where: Annotated[
        list[str] | None,
        Option(metavar="COLUMN=VALUE", help="Keep only such rows; repeat it for more values or columns."),
    ] = None,
    blocks: Annotated[
        str | None, Option(metavar="A,B", help="Keep only these blocks, in this order.")
    ] = None,
    skip_missing: Annotated[
        bool, Option("--skip-missing", help="Leave out listed containers that are not in the stock.")
    ] = False,
    exact_units: Annotated[
        bool, Option("--exact-units", help="Load each listed container in its own turn.")
    ] = False,
    sheet: Annotated[str | None, _name("The sheet to read in a workbook.")] = None,
    plan_sheet: Annotated[str | None, _name("The plan's sheet, if it differs from --sheet.")] = None,
    position_pattern: Annotated[
        str | None,
        Option(metavar="PATTERN", help="How positions are spelt: 'Y-MED-{block:2}{bay:2}{row:1}{tier:2}'."),
    ] = None,
    encoding: Annotated[str | None, _name("The code page of a file not in Unicode, such as cp1251.")] = None,
    bay_numbering: Annotated[
        str, Option(metavar="KIND", help="consecutive, or odd-even to map bay n to (n + 1) // 2.")
    ] = "consecutive",
    block_gap: Annotated[int, _count("Empty bays between blocks.")] = 3,
    cranes: Annotated[
        int | None, _count("Yard cranes. Default: as many as the plan names, or else 2.")
    ] = None,
    system: Annotated[str, Option(metavar="rail|drmg", help="The kind of crane.")] = "rail",
    clearance: Annotated[int, _count("Empty bays kept between rail cranes.")] = 0,
    lookahead: Annotated[int, _count("Sub-tours that cranes may work ahead.")] = 0,
    tick_seconds: Annotated[
        float, Option(metavar="SECONDS", help="A tick: the time to drive past one bay.")
    ] = TICK_SECONDS,
    handling_time: Annotated[str, _time("A lift. Each TIME is in ticks, or like 90s or 1.5min.")] = "8",
    stacks: Annotated[bool, Option("--stacks", help="Keep rows and tiers, and dig for containers.")] = False,
    rows: Annotated[int | None, _count("Rows in a bay. Default: the highest in the stock.")] = None,
    tiers: Annotated[
        int | None, _count("How high a stack may be. Default: the highest in the stock.")
    ] = None,
    rehandle_time: Annotated[str | None, _time("A rehandle. Default: as long as a lift.")] = None,
    cycle_time: Annotated[str | None, _time("A quay crane's load of one container. Default: 0.")] = None,
    trip_time: Annotated[str | None, _time("A truck's drive to the quay, one way. Default: 0.")] = None,
    trucks: Annotated[int | None, _count("Trucks for each quay crane. Default: no limit.")] = None,
) -> None:
    """Make an instance file from a stock list and a load plan.

    FILE's name with .terminal keeps the container numbers and positions, for `yard solve --work-list`.
    """
    from yard_env.spreadsheets import import_instance

    check_outputs(out, overwrite=force)
    if out.exists() and any(source and source.exists() and out.samefile(source) for source in (stock, plan)):
        raise InputError(f"{out}: is one of the files to import; choose another name for --out")
    if plan is None:
        return _import_relocation(context, stock, out, tiers, force)
    own = ("stock", "plan", "force", "column", "type_column", "where", "blocks")
    import_instance(
        stock,
        plan,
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
        **{key: value for key, value in context.params.items() if key not in own},
    )
    return typer.echo(f"Wrote {out}, and {terminal_path(out)} for its work list")


def _import_relocation(
    context: typer.Context, source: Path, out: Path, tiers: int | None, force: bool
) -> None:
    from yard_env.spreadsheets.relocation import import_relocation

    instance = import_relocation(source, tiers=tiers, name=out.stem)
    for option in context.command.params:
        given = context.params[option.name or ""] not in (option.default, None, (), [])
        if given and option.name not in ("stock", "out", "force", "tiers", "stacks", "exact_units"):
            raise InputError(f"{option.opts[0]}: does not apply to a block relocation problem; leave it out")
    save_yard(out, instance, None, overwrite=force)
    assert instance.stacking
    stacks, costs = f"{instance.stacking.rows} stacks", "the containers plus the relocations"
    if instance.bays > 1:
        stacks, costs = f"{instance.bays} bays of {stacks}", f"{costs} plus the bays driven"
    typer.echo(
        f"Block relocation: {instance.containers} containers in {stacks}, at most "
        f"{instance.stacking.tiers} high (--tiers). The makespan is {costs}.\nWrote {out}"
    )


def _by_key(option: str, form: str, example: str, texts: list[str]) -> dict[str, list[str]]:
    found: dict[str, list[str]] = {}
    for text in texts:
        key, equals, value = text.partition("=")
        if not equals:
            raise InputError(f'{option}: found {text!r}; write {form}, such as {option} "{example}"')
        found.setdefault(key, []).append(value)
    return found
