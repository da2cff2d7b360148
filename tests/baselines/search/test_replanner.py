"""The `replan` policy."""

import pytest

from yard_baselines.rules import Greedy
from yard_baselines.search import Replanner, Search
from yard_env import YardEnv, generate
from yard_env.sim.plain import unpack
from yards import random_yard

DELAY = {"probability": 0.2, "ticks": 16}


def play(policy, instance, seed=0, act=None, **options):
    """The checked schedule of an episode in which an illegal action raises."""
    env = YardEnv(instance=instance, illegal="raise")
    env.reset(seed=seed)
    policy.reset(env, seed=seed, **options)
    while not env.done:
        env.step((act or policy.act)(env))
    return env.schedule()


@pytest.mark.parametrize("fixed", [{}, {"system": "drmg"}, {"lookahead": 2, "buffer_capacity": 2}])
def test_every_kind_of_yard_is_played_with_legal_actions(fixed):
    for seed in range(60):
        instance = random_yard(seed, delay={"probability": 0.3, "ticks": 7}, **fixed)
        schedule = play(Replanner(iterations=1_000), instance, seed)
        assert sum(len(crane.lifts) for crane in schedule.cranes) == instance.containers


@pytest.mark.parametrize("delay", [None, {"probability": 0, "ticks": 9}])
def test_without_delays_it_is_search(delay):
    instance = generate("large", 1, containers=100, delay=delay)
    assert Replanner(iterations=3_000).solve(instance) == Search(iterations=3_000).solve(instance)


def test_the_seed_alone_decides_the_schedule():
    instance, policy = generate("buffer", 2, containers=60, delay=DELAY), Replanner(iterations=3_000)
    assert policy.solve(instance, seed=5) == policy.solve(instance, seed=5)


def test_it_acts_the_same_when_what_would_give_delays_away_is_hidden():
    instance, policy = generate("large", 3, containers=100, delay=DELAY), Replanner(iterations=10_000)

    def blindfolded(env):
        truth, yard = env.simulation.memory.copy(), unpack(env.simulation.memory)
        yard.head["seed"], yard.cranes["lift_end"] = 12345, 0
        action = policy.act(env)
        env.simulation.memory[:] = truth
        return action

    assert play(policy, instance, act=blindfolded) == play(policy, instance)


def test_revising_beats_following_the_same_first_plan():
    gain = 0
    for seed in range(5):
        plain = generate("large", seed, containers=200, types=2, sub_tours=6)
        settings = {"iterations": 50_000, "warm_start": Search(iterations=30_000).solve(plain)}
        instance = plain.replace(delay=DELAY)
        gain += Search(**settings).solve(instance, seed=seed).makespan
        gain -= Replanner(**settings).solve(instance, seed=seed).makespan
    assert gain > 0


def test_without_time_it_still_ends_the_episode():
    instance = generate("large", 4, containers=100, delay=DELAY)
    assert play(Replanner(), instance, time_limit=1e-9).makespan < 2 * Greedy().solve(instance).makespan
