"""Lower bounds: values that no schedule's objective is under."""

from yard_baselines.bounds.bound import Bound, lower_bound
from yard_baselines.bounds.thesis import two_block_bound

__all__ = ["Bound", "lower_bound", "two_block_bound"]
