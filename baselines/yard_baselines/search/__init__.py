"""Our best planner, and the same planning again as delays occur."""

from yard_baselines.search.planner import Search
from yard_baselines.search.replanner import Replanner

__all__ = ["Replanner", "Search"]
