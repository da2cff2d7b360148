"""From a stock list and a load plan to an `Instance`."""

from collections.abc import Callable
from inspect import Parameter, signature
from pathlib import Path
from typing import Any

from yard_env.base import limits
from yard_env.base.arguments import refuse_unknown, showing_keywords
from yard_env.base.files import StrPath
from yard_env.base.progress import showing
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
    """Build a yard from the stock list and the load plan that a terminal exports.

    This is `yard import` for Python. Columns are recognised by their headings, and nothing that is ambiguous
    is guessed.

    Args:
        stock: A CSV, TSV or Excel file that says where the containers are.
        plan: Such a file that says in which order the ship takes them.
        out: A file to save the instance in. Its `Terminal`, which a work list needs, is saved beside it.
        overwrite: Whether those files may replace existing ones.
        report: A function that receives the summary, which is printed by default. It names the columns used
            and the rows left out, and says where each block's bays went.
        **arguments: The options of `yard import`, with underscores, such as `handling_time="90s"` or
            `stacks=True`. `columns` names columns by role, as in `{"type": "Type ISO"}`, and an empty name
            there ignores the role. `where` keeps only some rows, as in `{"Crane": ["QC1", "QC2"]}`.

    Returns:
        The yard.

    Raises:
        InputError: If a file cannot be read or written, or something in it is ambiguous or invalid.
        MissingExtraError: For an Excel file, if the `xlsx` extra is not installed.

    Example:
        >>> from yard_env.spreadsheets import import_instance
        >>> files = "examples/spreadsheets/units.stock.csv", "examples/spreadsheets/units.plan.tsv"
        >>> summary = []
        >>> import_instance(*files, handling_time="90s", report=summary.append).handling_time
        26
    """
    refuse_unknown(arguments, signature(import_instance).parameters)
    options = ImportOptions.from_dict(arguments)
    with showing("Importing"):
        export, name = read_export(stock, plan, options), options.name
        if name is None:
            name = Path(stock).name.partition(".")[0] if out is None else Path(out).stem
        imported = build(export, options, tidy(name)[: limits.MAX_NAME_LENGTH])
        if out is not None:
            save_yard(out, imported.instance, imported.terminal, overwrite=overwrite)
    report(summarise(export, imported, options))
    return imported.instance
