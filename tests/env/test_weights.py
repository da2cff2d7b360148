"""A weighted sum of measures is read from text or a mapping, and never run."""

import dataclasses

import numpy as np
import pytest

from yard_env import InputError
from yard_env.model.measures import Measures
from yard_env.model.weights import MEASURES, formula_of, weights_of


@pytest.mark.parametrize(
    "value",
    [
        "makespan+0.5*driving",
        " Driving * .5 + TICKS ",
        "5e-1*driving+2*makespan-makespan+0*idle",
        "makespan - -0.5*driving",
        {"ticks": 1, "Driving": np.float32(0.5), "idle": 0},
    ],
)
def test_every_spelling_gives_the_same_weights_in_the_same_order(value):
    assert list(weights_of("reward", value).items()) == [("makespan", 1.0), ("driving", 0.5)]


def test_a_formula_reads_back():
    for weights in ({"makespan": -1.0, "blocked": 1 / 3, "idle": -2e-7}, {"makespan": 1.0, "driving": 20.0}):
        assert weights_of("reward", formula_of(weights)) == weights
    assert formula_of(weights_of("reward", "blocking*2+ticks")) == "makespan + 2*blocked"


def test_every_name_is_a_measure():
    assert set(MEASURES) < {field.name for field in dataclasses.fields(Measures)}


@pytest.mark.parametrize(
    ("value", "message"),
    [
        ("makespan+drivng", "'drivng' is no measure .* did you mean 'driving'"),
        ("peak_buffer", "'peak_buffer' is no measure"),
        ("makespan driving", "from 'driving' on"),
        ("makespan*driving", r"from '\*driving' on"),
        ("makespan+0,5*driving", r"from '\+0,5\*driving' on"),
        ("makespan+", r"from '\+' on"),
        ("makespan+3", r"from '\+3' on"),
        ("__import__('os').getcwd()", "cannot read"),
        ("1e999*driving", "the weight of driving is inf"),
        ("", "weighs nothing"),
        ("idle-idle", "weighs nothing"),
        ({}, "weighs nothing"),
        ({"idle": float("nan")}, "the weight of idle is nan"),
        ({"idle": 10**400}, "the weight of idle is 1000"),
        ({"idle": "1"}, "the weight of idle is '1'"),
        ({"idle": True}, "the weight of idle is True"),
        ({3: 1}, "3 is no measure"),
        (["idle"], "give a sum such as"),
    ],
)
def test_a_bad_sum_is_refused_by_name(value, message):
    with pytest.raises(InputError, match=f"^reward: .*{message}"):
        weights_of("reward", value)
