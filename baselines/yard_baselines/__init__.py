"""Policies that need no training, the exact solver and lower bounds.

The built-in policies are in `rules`, `thesis`, `search` and `exact`, and the bounds in `bounds`.
"""

from yard_baselines.policy import Planner, Policy

__all__ = ["Planner", "Policy"]
