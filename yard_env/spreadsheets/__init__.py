"""Instances from the stock lists and load plans that terminals export as CSV, TSV or Excel files."""

from yard_env.spreadsheets.importer import import_instance
from yard_env.spreadsheets.relocation import import_relocation

__all__ = ["import_instance", "import_relocation"]
