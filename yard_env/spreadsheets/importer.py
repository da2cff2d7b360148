"""From a stock list and a load plan to an `Instance`."""

from collections.abc import Callable
from inspect import Parameter, signature
from pathlib import Path
from typing import Any

from yard_env.base import limits
from yard_env.base.arguments import refuse_unknown, showing_keywords
from yard_env.base.files import StrPath
from yard_env.model.instance import Instance
from yard_env.spreadsheets.building import build
from yard_env.spreadsheets.cells import tidy
from yard_env.spreadsheets.options import ImportOptions
from yard_env.spreadsheets.reading import read_export
from yard_env.spreadsheets.summary import summarise
from yard_env.terminal.record import save_yard

_OPTIONS = [
    Parameter(name, Parameter.KEYWORD_ONLY, default=field.default)
    for name, field in ImportOptions.model_fields.items()
]


@showing_keywords(_OPTIONS)
def import_instance(
    stock: StrPath,
    plan: StrPath,
    *,
    out: StrPath | None = None,
    overwrite: bool = False,
    report: Callable[[str], object] = print,
    **arguments: Any,
) -> Instance:
    """The instance that a stock list and a load plan describe, each a CSV, TSV or Excel file.

    With `out` it is saved there, and the terminal's words for a work list beside it.
    `columns` names columns by role, such as `{"type": "Type ISO"}`; an empty name ignores the role.
    `where` keeps rows by their values, such as `{"Crane": ["QC1", "QC2"]}`.
    `report` is given the summary: the columns used, the rows left out, and where each block's bays went.
    The other arguments are the options of `yard import`. Whatever is ambiguous raises `InputError`.
    """
    refuse_unknown(arguments, signature(import_instance).parameters)
    options = ImportOptions.from_dict(arguments)
    export, name = read_export(stock, plan, options), options.name
    if name is None:
        name = Path(stock).name.partition(".")[0] if out is None else Path(out).stem
    imported = build(export, options, tidy(name)[: limits.MAX_NAME_LENGTH])
    if out is not None:
        save_yard(out, imported.instance, imported.terminal, overwrite=overwrite)
    report(summarise(export, imported, options))
    return imported.instance
