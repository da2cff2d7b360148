"""No process-wide setting of a library breaks us or changes a result, and we leave each as we found it."""

import decimal
import locale
import random
import warnings
from contextlib import ExitStack, contextmanager
from functools import partial

import matplotlib
import numpy as np
import pytest
import torch

from yard_agents import Dispatcher, Settings, train
from yard_baselines.bounds import lower_bound
from yard_bench import compare, solve
from yard_env import InputError, generate
from yard_env.drawing import save_picture
from yard_env.spreadsheets import import_instance

QUICK = Settings(steps=128, envs=8, batch=64, width=8, validation_yards=1)
YARD = generate("quay", containers=12, bays=8, types=2, sub_tours=3, quay={"travel_weight": 0.125})


def state():
    return (
        (random.getstate(), np.random.get_state()[1].tolist(), torch.get_rng_state().tolist()),
        (torch.get_default_dtype(), torch.get_default_device(), torch.get_float32_matmul_precision()),
        (torch.get_num_threads(), torch.is_grad_enabled(), torch.is_autocast_enabled("cpu")),
        (np.geterr(), dict(dict.items(matplotlib.rcParams)), repr(decimal.getcontext())),
        locale.setlocale(locale.LC_ALL),
    )


def results(folder):
    """Something from each part that uses a library."""
    train("Tiny-v0", folder / "run", QUICK)
    schedules = {"rule": solve(YARD, "sweep"), "trained": solve(YARD, Dispatcher(folder / "run"))}
    save_picture(YARD, schedules, folder / "diagram.png")
    (folder / "stock.csv").write_text("bay;type;count\n1;A;12.000")
    (folder / "plan.csv").write_text("type;count\nA;12")
    with pytest.raises(InputError, match="may mean 12 or 12000"):
        import_instance(folder / "stock.csv", folder / "plan.csv")
    files = ("run/weights.safetensors", "run/curve.png", "diagram.png")
    return schedules, lower_bound(YARD), [(folder / name).read_bytes() for name in files]


@contextmanager
def changed(put, value, usual):
    put(value)
    try:
        yield
    finally:
        put(usual)


SURROUNDINGS = {
    "numbers": [
        partial(changed, torch.set_default_dtype, torch.float64, torch.float32),
        partial(changed, torch.set_num_threads, 2, torch.get_num_threads()),
        partial(changed, torch.set_float32_matmul_precision, "medium", "highest"),
        partial(torch.autocast, "cpu"),
        torch.no_grad,
        partial(np.errstate, all="raise"),
        partial(decimal.localcontext, prec=1, traps=list(decimal.getcontext().traps)),
    ],
    "others": [
        partial(changed, torch.set_default_device, "meta", None),
        torch.inference_mode,
        partial(matplotlib.rc_context, {"text.usetex": True, "font.size": 30, "savefig.bbox": "tight"}),
        partial(warnings.catch_warnings, action="error"),
    ],
}


@pytest.fixture(scope="module")
def usual(tmp_path_factory):
    return results(tmp_path_factory.mktemp("usual"))


@pytest.mark.parametrize("name", SURROUNDINGS)
def test_the_callers_settings_change_no_result_and_are_kept(name, usual, tmp_path):
    with ExitStack() as stack:
        for setting in SURROUNDINGS[name]:
            stack.enter_context(setting())
        before = state()
        assert results(tmp_path) == usual
        assert state() == before


@pytest.mark.parametrize("library", ["random", "numpy", "torch"])
def test_a_policy_that_draws_from_a_global_generator_is_repeatable(library):
    draw = {"random": random.random, "numpy": np.random.rand, "torch": lambda: float(torch.rand(1))}[library]

    def policy(env):
        legal = env.action_masks().nonzero()[0]
        return legal[int(draw() * len(legal))]

    first = solve(YARD, policy, seed=3)
    draw()
    before = state()
    assert first == solve(YARD, policy, seed=3) != solve(YARD, policy, seed=4)
    assert state() == before


def test_a_comparison_draws_as_solve_does_even_while_it_makes_the_policy():
    def maker():
        skew = random.random()
        return lambda env: int((skew + np.random.rand()) % 1 * env.action_space.n)

    before = state()
    (run,) = compare(YARD, [maker], seed=3).runs
    assert run.figures.makespan == solve(YARD, maker, seed=3).makespan
    assert state() == before
