"""Instances from the stock lists and load plans that terminals export as CSV, TSV or Excel files."""

from typing import TYPE_CHECKING

from yard_env.base.exports import lazy_exports as _lazy_exports

if TYPE_CHECKING:
    from yard_env.spreadsheets.importer import import_instance
    from yard_env.spreadsheets.relocation import import_relocation, import_retrieval

__all__ = ["import_instance", "import_relocation", "import_retrieval"]

# Every `yard` command reads the options of this package, and should not wait for the rest of it.
__getattr__, __dir__ = _lazy_exports(
    __name__,
    {"import_instance": "importer", "import_relocation": "relocation", "import_retrieval": "relocation"},
)
