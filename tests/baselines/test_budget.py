"""A planner's deadline, and cutting its iterations into batches."""

import math
import time

import numpy as np
import pytest

from yard_baselines.bounds.cpsat import Budget
from yard_baselines.budget import batches, deadline_for
from yard_env import generate


def test_a_float32_limit_is_not_rounded_away_on_a_machine_that_has_run_for_months(monkeypatch):
    for clock in ("perf_counter", "monotonic"):
        monkeypatch.setattr(time, clock, lambda: 1e7)
    yard = generate("small")
    assert float(deadline_for(yard, np.float32(0.25))) == deadline_for(yard, 0.25) > 1e7
    assert Budget(np.float32(0.25), work=1).left == pytest.approx(0.25)


def test_batches_cover_every_iteration_once():
    assert [n for first, stop in batches(1000, math.inf) for n in range(first, stop)] == list(range(1000))


def test_one_iteration_runs_even_past_the_deadline_so_that_warming_up_compiles_it():
    assert list(batches(1000, -math.inf)) == [(0, 1)]
