"""A built-in method refuses a rule that it has not declared, by every door."""

import pytest

from yard_baselines import Policy, bounds, coverage
from yard_bench import load_policy, solve
from yard_bench.policies.names import BUILT_IN
from yard_env import InputError, Instance, Quay, YardEnv, generate


@pytest.fixture
def yard(monkeypatch):
    """One with an unheard-of rule, which only `random` knows."""
    monkeypatch.setattr(Instance, "rules", frozenset({1, 15}))
    monkeypatch.setattr(coverage, "RULE_NAMES", ["tides"] * 15)
    monkeypatch.setitem(coverage.POLICIES, "random", frozenset({1, 15}))
    return generate("small", quay=Quay())


def test_every_built_in_policy_has_declared_its_rules():
    assert list(coverage.POLICIES) == list(BUILT_IN)


@pytest.mark.parametrize("name", sorted(BUILT_IN.keys() - {"random"}))
def test_a_policy_refuses_a_new_rule_and_names_those_that_apply(name, yard):
    policy, env = load_policy(name), YardEnv(instance=yard)
    env.reset(seed=0)
    doors = [lambda: policy.solve(yard), lambda: (policy.reset(env), policy.act(env))]
    for door in doors + [lambda: policy.plan(yard)] * hasattr(policy, "plan"):
        with pytest.raises(InputError, match=rf"^{name} does not know rule 15 \(tides\).* are: random$"):
            door()


@pytest.mark.parametrize("name", coverage.BOUNDS)
def test_a_bound_refuses_a_new_rule(name, yard):
    with pytest.raises(InputError, match="does not know rule 15"):
        getattr(bounds, name)(yard)


def test_a_users_policy_need_declare_nothing(yard):
    class First(Policy):
        def act(self, env):
            return env.action_masks().argmax()

    assert solve(yard, First()).makespan > 0
