"""Policies that need no training, the exact solver and lower bounds.

The built-in policies are in `rules`, `thesis`, `search` and `exact`, and the bounds in `bounds`.
"""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from yard_baselines.policy import Planner, Policy

__all__ = ["Planner", "Policy"]


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module 'yard_baselines' has no attribute {name!r}")
    return getattr(importlib.import_module("yard_baselines.policy"), name)  # Loads numba.
