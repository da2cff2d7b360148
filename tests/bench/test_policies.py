"""Every way to name a policy leads to it, and every wrong name to a cure."""

import statistics
import sys

import pytest

from yard_baselines.policy import Policy
from yard_bench.policies.names import BUILT_IN, load_policy, missing_extra
from yard_bench.policies.solving import solve
from yard_env import Delay, InputError, MissingExtraError, RuleViolationError, check, generate

FORMS = """
    from yard_baselines.policy import Policy

    def function(env):
        return env.action_masks().argmax()

    class Subclass(Policy):
        def act(self, env):
            return function(env)

    class Duck:
        def act(self, env):
            return function(env)

    class Unfinished(Policy):
        pass

    class Fussy(Subclass):
        def __init__(self, depth):
            pass

    def maker():
        return Subclass()

    def wants_two(observation, mask):
        return 0

    instance, duck, number = Subclass(), Duck(), 3
"""


def first_legal(env):
    return env.action_masks().argmax()


@pytest.mark.parametrize("name", BUILT_IN)
def test_each_built_in_name_gives_a_policy(name):
    if problem := missing_extra(name):
        pytest.skip(problem)
    assert isinstance(load_policy(name.upper()), Policy)


@pytest.mark.parametrize(
    "attribute", ["function", "Subclass", "instance", "Duck", "duck", "duck.act", "maker"]
)
@pytest.mark.parametrize("where", ["mine", "mine.py", "pack.inner", "pack/inner.py"])
def test_each_form_of_own_policy_plays_the_same_schedule(write, where, attribute):
    write("mine.py", FORMS)
    write("pack/inner.py", FORMS)
    assert solve(generate("small"), f"{where}:{attribute}") == solve(generate("small"), first_legal)


def test_a_file_needs_no_attribute_if_it_has_one_policy_and_may_import_its_neighbours(write):
    write("class/forms.py", FORMS)
    write("class/ann.py", "from forms import Subclass\nclass Mine(Subclass): pass")
    assert type(load_policy("class/ann.py")).__name__ == "Mine"


@pytest.mark.parametrize("module", ["agents", "baselines", "statistics"])
def test_a_users_file_may_have_the_name_of_another_module_without_hiding_it(write, module):
    write(f"{module}.py", FORMS)
    assert type(load_policy(f"{module}:Subclass")).__name__ == "Subclass"
    assert sys.modules["statistics"] is statistics


@pytest.mark.parametrize(
    ("name", "cure"),
    [
        ("gredy", "did you mean 'greedy'"),
        ("", "choose from random"),
        ("nowhere:f", "no module 'nowhere'"),
        ("json.nowhere:f", "no module json.nowhere"),
        ("nowhere.py:f", "no file nowhere.py"),
        (":f", "no module ''"),
        ("mine:Subclas", "did you mean 'Subclass'"),
        ("mine.py", "as in mine.py:my_function, or call it `policy`"),
        ("mine:number", "takes the env and returns an action"),
        ("mine:wants_two", "takes the env and returns an action"),
        ("mine:Unfinished", "lacks act"),
        ("mine:Fussy", "needs arguments"),
        ("x" * 300, "unknown policy"),
        ("x" * 300 + ":f", "no module"),
    ],
    ids=lambda value: value[:20],
)
def test_a_name_that_points_to_nothing_usable_gets_a_cure(write, name, cure):
    write("mine.py", FORMS)
    with pytest.raises(InputError, match=cure):
        load_policy(name)


def test_a_policy_without_its_extra_gives_the_install_command(monkeypatch):
    monkeypatch.setitem(sys.modules, "ortools", None)
    with pytest.raises(MissingExtraError, match=r'pip install "\.\[exact\]"'):
        load_policy("exact")


def test_solve_holds_a_policy_to_the_delays_of_the_seed_it_was_given():
    instance = generate("small", delay=Delay(probability=0.5, ticks=9))

    class PicksItsLuck(Policy):
        act = staticmethod(first_legal)

        def solve(self, instance, *, seed=0, time_limit=None):
            return super().solve(instance, seed=seed + 1)

    check(instance, PicksItsLuck().solve(instance))
    with pytest.raises(RuleViolationError, match="rule 10"):
        solve(instance, PicksItsLuck)


@pytest.mark.parametrize(
    "bad", [{"seed": -1}, {"seed": 0.5}, {"time_limit": 0}, {"time_limit": float("nan")}]
)
def test_solve_refuses_a_bad_seed_or_time_limit(bad):
    with pytest.raises(InputError, match="found"):
        solve(generate("small"), first_legal, **bad)


def test_a_function_of_the_observation_is_told_that_it_gets_the_env():
    with pytest.raises(TypeError, match="not subscriptable; it is given the env; for the observation"):
        solve(generate("small"), lambda observation: observation[0])


def test_a_kind_of_yard_is_not_mistaken_for_a_missing_file():
    with pytest.raises(InputError, match=r"rail: is a kind of yard, not a file; .* generate\('rail'\)"):
        solve("rail", "greedy")


def test_a_field_with_a_prefix_is_answered_with_the_field_itself():
    with pytest.raises(InputError, match="did you mean 'cranes'"):
        generate("rail", num_cranes=3)
