"""The thesis's simulated annealing, tabu search and genetic algorithm, on its string encoding."""
