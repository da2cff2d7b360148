"""Benchmark sets, solving and comparing by policy name, and the `yard` command."""

from yard_bench.comparison.results import Results
from yard_bench.comparison.running import compare
from yard_bench.policies.names import load_policy
from yard_bench.policies.solving import solve
from yard_bench.sets import SET_NAMES, Case, load_set

__all__ = ["SET_NAMES", "Case", "Results", "compare", "load_policy", "load_set", "solve"]
