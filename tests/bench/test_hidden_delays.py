"""Nothing that a user's policy is handed reproduces the delays that it is about to meet."""

import torch

from yard_baselines import Policy
from yard_baselines.rules import Greedy
from yard_bench import compare, solve
from yard_env import Delay, generate
from yard_env.base.seeding import policy_seed

CALM = generate("small")
DELAYED = CALM.replace(delay=Delay(probability=0.5, ticks=30))


class Curious(Policy):
    """Notes the seeds that it can see, and rehearses with the one that the episode has."""

    def reset(self, env, *, seed=0, time_limit=None):
        self.seeds = seed, torch.initial_seed()
        self.rehearsal = solve(env.instance, first_legal, seed=7)

    def act(self, env):
        return first_legal(env)


def first_legal(env):
    return env.action_masks().argmax()


def test_a_policy_sees_the_episodes_seed_only_where_there_are_no_delays():
    policy = Curious()
    assert solve(CALM, policy, seed=7).cranes == policy.rehearsal.cranes
    assert policy.seeds == (7, 7)
    assert solve(DELAYED, policy, seed=7).cranes != policy.rehearsal.cranes
    assert policy.seeds == (policy_seed(7), policy_seed(7))


def test_a_policy_with_a_solve_of_its_own_is_pointed_out_under_delays():
    class Own(Greedy):
        def solve(self, instance, **options):
            return super().solve(instance, **options)

    results = compare(["tiny", DELAYED], [Own, Greedy], first=1)
    assert [(each.set, each.policy) for each in results.policies] == [("your yards", "Own")]
    assert "Own was played by its own `solve`, which is given the seed of the delays" in results.to_text(1000)
