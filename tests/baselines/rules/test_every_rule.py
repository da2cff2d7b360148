"""What all the rules have in common, on random yards of every kind."""

import os
import pickle
import subprocess
import sys
from collections import Counter

import pytest

from yard_baselines.rules import Greedy, Qysh, Random, Sweep, SweepSearch
from yard_env import YardEnv, check, generate
from yards import random_yard, stepped

DELAY = {"probability": 0.3, "ticks": 7}


@pytest.mark.parametrize("policy", [Random, Greedy, Sweep])
def test_a_rule_takes_only_legal_actions_and_solve_is_that_episode(policy):
    for seed in range(300):
        instance = random_yard(seed, delay=DELAY if seed % 3 == 0 else None)
        schedule = policy().solve(instance, seed=seed)
        check(instance, schedule)
        assert schedule == stepped(instance, policy(), seed), seed


@pytest.mark.parametrize("policy", [Greedy, Sweep])
def test_a_rule_copes_with_many_cranes_close_together(policy):
    for seed in range(5):
        instance = generate(seed=seed, cranes=12, clearance=2, containers=80, mixed=0.5, lookahead=seed % 3)
        check(instance, stepped(instance, policy(), seed))


@pytest.mark.parametrize("policy", [Random, Greedy, Qysh, Sweep, SweepSearch])
def test_a_used_policy_can_be_pickled_and_used_again(policy):
    first, second = (generate("small", seed, quay={}) for seed in (1, 2))
    used = policy()
    used.solve(first)
    assert pickle.loads(pickle.dumps(used)).solve(second) == used.solve(second) == policy().solve(second)


def test_random_draws_each_legal_action_equally_often():
    env, policy = YardEnv("small"), Random()
    env.reset(seed=0)
    legal = env.action_masks().nonzero()[0]
    counts = Counter(policy.act(env) for _ in range(400 * len(legal)))
    assert sorted(counts) == legal.tolist()
    assert min(counts.values()) > 320 and max(counts.values()) < 480


def test_random_gives_the_same_schedule_for_a_seed_in_another_process():
    code = "import yard_env as y, yard_baselines.rules as r; print(r.Random().solve(y.generate(), seed=5))"
    env = os.environ | {"PYTHONHASHSEED": "123"}
    printed = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, check=True, env=env
    )
    here, other_seed = (str(Random().solve(generate(), seed=seed)) for seed in (5, 6))
    assert printed.stdout.strip() == here != other_seed
