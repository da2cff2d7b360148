"""From a stock list and a load plan to an `Instance`."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from yard_env.base import limits
from yard_env.base.files import StrPath
from yard_env.model.instance import Instance
from yard_env.spreadsheets.building import build
from yard_env.spreadsheets.cells import tidy
from yard_env.spreadsheets.headers import PLAN, STOCK
from yard_env.spreadsheets.names import given_names
from yard_env.spreadsheets.options import ImportOptions
from yard_env.spreadsheets.reading import open_table, read_export
from yard_env.spreadsheets.summary import summarise
from yard_env.terminal.record import TICK_SECONDS, save_yard


def import_instance(
    stock: StrPath,
    plan: StrPath,
    *,
    out: StrPath | None = None,
    overwrite: bool = False,
    name: str | None = None,
    cranes: int | None = None,
    system: str = "rail",
    tick_seconds: float = TICK_SECONDS,
    handling_time: int | str = 8,
    clearance: int = 0,
    lookahead: int = 0,
    stacks: bool = False,
    rows: int | None = None,
    tiers: int | None = None,
    rehandle_time: int | str | None = None,
    cycle_time: int | str | None = None,
    trip_time: int | str | None = None,
    trucks: int | None = None,
    exact_units: bool = False,
    skip_missing: bool = False,
    blocks: Sequence[str] = (),
    block_gap: int = 3,
    bay_numbering: str = "consecutive",
    position_pattern: str | None = None,
    columns: Mapping[str, str | Sequence[str]] | None = None,
    where: Mapping[str, str | Sequence[str]] | None = None,
    vessel: str | None = None,
    sheet: str | None = None,
    plan_sheet: str | None = None,
    encoding: str | None = None,
    report: Callable[[str], object] = print,
) -> Instance:
    """The instance that a stock list and a load plan describe, each a CSV, TSV or Excel file.

    With `out` it is saved there, and the terminal's words for a work list beside it.
    `columns` names columns by role, such as `{"type": "Type ISO"}`; an empty name ignores the role.
    `where` keeps rows by their values, such as `{"Crane": ["QC1", "QC2"]}`.
    `report` is given the summary: the columns used, the rows left out, and where each block's bays went.
    The other arguments are the options of `yard import`. Whatever is ambiguous raises `InputError`.
    """
    arguments = locals()
    options = ImportOptions.from_dict({key: arguments[key] for key in ImportOptions.model_fields})
    given = given_names(columns or {})
    stock_table = open_table(stock, sheet, encoding, STOCK, given)
    plan_table = open_table(plan, plan_sheet or sheet, encoding, PLAN, given)
    export = read_export(stock_table, plan_table, options, position_pattern, vessel, where or {})
    if name is None:
        name = Path(stock).name.partition(".")[0] if out is None else Path(out).stem
    imported = build(export, options, tidy(name)[: limits.MAX_NAME_LENGTH])
    if out is not None:
        save_yard(out, imported.instance, imported.terminal, overwrite=overwrite)
    report(summarise(export, imported, options))
    return imported.instance
