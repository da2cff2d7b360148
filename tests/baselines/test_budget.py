"""Cutting a planner's iterations into batches."""

import math

from yard_baselines.budget import batches


def test_batches_cover_every_iteration_once():
    assert [n for first, stop in batches(1000, math.inf) for n in range(first, stop)] == list(range(1000))


def test_one_iteration_runs_even_past_the_deadline_so_that_warming_up_compiles_it():
    assert list(batches(1000, -math.inf)) == [(0, 1)]
