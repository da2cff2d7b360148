"""The frozen benchmark sets: yards, each with a lower bound and the best known schedule."""

from yard_bench.sets.cases import SET_NAMES, Case, load_set

__all__ = ["SET_NAMES", "Case", "load_set"]
