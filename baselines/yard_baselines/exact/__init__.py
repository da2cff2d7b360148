"""The exact solver. It needs OR-Tools, which the `exact` extra installs."""

from yard_baselines.exact.planner import Exact

__all__ = ["Exact"]
