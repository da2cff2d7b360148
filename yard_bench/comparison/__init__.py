"""Policies run on the same yards and compared: the trials, their statistics and their tables."""
