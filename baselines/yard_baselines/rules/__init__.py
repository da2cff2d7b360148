"""Dispatching rules: policies that decide at once from what they see, and searches over such rules."""

from yard_baselines.rules.greedy import Greedy
from yard_baselines.rules.priority import Fcfs, Priority
from yard_baselines.rules.qysh import Qysh
from yard_baselines.rules.sweep.policy import Sweep, SweepSearch
from yard_baselines.rules.uniform import Random

__all__ = ["Fcfs", "Greedy", "Priority", "Qysh", "Random", "Sweep", "SweepSearch"]
