"""Names that a package exports without importing their modules until they are used."""

import importlib
import sys
from collections.abc import Callable, Mapping
from typing import Any

from yard_env.base.errors import is_installed


def lazy_exports(
    package: str, modules: Mapping[str, str], needs: Mapping[str, str] | None = None
) -> tuple[Callable[[str], Any], Callable[[], list[str]]]:
    """A package's `__getattr__` and `__dir__`.

    Args:
        package: Its `__name__`.
        modules: For each name, the module within the package that defines it.
        needs: For some names, an optional library. Without it they are left out of `dir`, because `help`
            fetches all that `dir` lists.
    """

    def get(name: str) -> Any:
        if name not in modules:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        return getattr(importlib.import_module(f"{package}.{modules[name]}"), name)

    def names() -> list[str]:
        unusable = {name for name, library in (needs or {}).items() if not is_installed(library)}
        return sorted({*vars(sys.modules[package]), *modules} - unusable)

    return get, names
