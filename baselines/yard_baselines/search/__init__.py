"""Our best planner."""

from yard_baselines.search.planner import Search

__all__ = ["Search"]
