"""A user's module or function over the Options ids' observations, as a policy."""

import gymnasium as gym
import numpy as np
import pytest
import torch

from yard_bench import OptionsPolicy, compare, solve
from yard_env import InputError, generate
from yard_env.sim.options import OPTION_ROW

SMALL = {"bays": 12, "containers": 40, "types": 6, "sub_tours": 8}
YARD = generate("port", 3, **SMALL)
COSTS = {"drive": 1, "blocked": 1, "left": 1, "digs": 3, "stays": 3, "nears": 3}
WEIGHTS = np.array([-COSTS.get(name, 0) for name in OPTION_ROW.names], np.float32)


def scores(observation):
    """A row that is not in use scores 0, which is more than any other does."""
    return (observation["options"] * WEIGHTS).astype(float).sum(-1) - observation["options"].any(-1)


def row(observation):
    return scores(observation)[observation["options"].any(-1)].argmax()


class Scorer(torch.nn.Module):
    def __init__(self, form=lambda scores: scores):
        super().__init__()
        self.weights, self.dropout = torch.nn.Parameter(torch.tensor(WEIGHTS)), torch.nn.Dropout()
        self.form = form

    def forward(self, observation):
        assert len(observation["overall"]) == 1 and not torch.is_grad_enabled()
        return self.form((self.dropout(observation["options"]) * self.weights).double().sum(-1))


FORMS = {
    "scores": scores,
    "row": row,
    "module": Scorer(),
    "method": Scorer().forward,
    "column": Scorer(lambda scores: scores[..., None]),
    "distribution and value": Scorer(lambda scores: (torch.distributions.Categorical(logits=scores), 0)),
}


@pytest.mark.parametrize("form", FORMS)
def test_it_plays_as_the_same_choices_do_in_the_environment(form):
    env = gym.make("YardCrane/PortOptions-v0", **SMALL).unwrapped
    seen, _ = env.reset(seed=3)
    while not env.done:
        seen = env.step(row(seen))[0]
    assert solve(YARD, OptionsPolicy(FORMS[form])).cranes == env.schedule().cranes


@pytest.mark.parametrize("recipe", ["port", "large"])
def test_it_acts_alike_in_an_environment_of_a_flat_id(recipe):
    yard, policy = generate(recipe, **SMALL), OptionsPolicy(scores)
    env = gym.make("YardCrane/Port-v0", recipe=None, instance=yard, illegal="raise").unwrapped
    env.reset(seed=0)
    while not env.done:
        env.step(policy.act(env))
    assert env.schedule().makespan == policy.solve(yard).makespan


def test_a_module_is_left_in_the_modes_that_it_had():
    module = Scorer()
    module.dropout.eval()
    solve(YARD, OptionsPolicy(module))
    assert (module.training, module.dropout.training) == (True, False)


def test_a_comparison_records_its_weights_and_does_not_say_that_it_foresees_delays():
    yard = generate("port", **SMALL, delay={"probability": 0.3, "ticks": 7})
    results = compare([yard], {"mine": OptionsPolicy(Scorer())})
    assert results.row("mine").makespan > 0 and "foresee" not in str(results)
    assert len(results.policies[0].weights) == 64


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (lambda seen: 59, "returned row 59, which is not in use"),
        (lambda seen: -1, "returned row -1"),
        (lambda seen: 0.5, "return a score for each of the 60 rows"),
        (lambda seen: None, "returned a NoneType"),
        (lambda seen: seen["options"], r"shape \(60, 97\)"),
        (lambda seen: np.full(60, np.nan), "NaN"),
        (lambda seen: seen["option"], r"KeyError: 'option' \(test_options_policy.py, line"),
    ],
)
def test_a_bad_answer_names_the_policy_the_step_and_the_yard(function, message):
    with pytest.raises(InputError, match=f"mine, at step 1 of the yard '{YARD.name}': .*{message}"):
        OptionsPolicy(function, name="mine").solve(YARD)


@pytest.mark.parametrize(("given", "found"), [(Scorer, "the class Scorer"), ("mine.pt", "a str")])
def test_what_cannot_be_asked_is_refused_at_once(given, found):
    with pytest.raises(InputError, match=f"found {found}; give a torch module"):
        OptionsPolicy(given)
