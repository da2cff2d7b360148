"""The thesis's metaheuristics, on one encoding."""

from yard_baselines.thesis.annealing import SimulatedAnnealing
from yard_baselines.thesis.genetic import GeneticAlgorithm
from yard_baselines.thesis.tabu import TabuSearch

__all__ = ["GeneticAlgorithm", "SimulatedAnnealing", "TabuSearch"]
