"""Policies that need no training, the exact solver and lower bounds.

The built-in policies are in `rules`, `thesis`, `search` and `exact`, and the bounds in `bounds`. The methods
behind the policies are in `plain` and `general`, between which `families` chooses.
"""

from typing import TYPE_CHECKING

from yard_env.base.exports import lazy_exports as _lazy_exports

if TYPE_CHECKING:
    from yard_baselines.planner import Planner
    from yard_baselines.policy import Policy

__all__ = ["Planner", "Policy"]

# These load numba, so they wait until they are asked for.
__getattr__, __dir__ = _lazy_exports(__name__, {"Planner": "planner", "Policy": "policy"})
