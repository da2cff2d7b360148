"""Simulated annealing over who takes which containers and in what order, for `search` and `replan`."""
