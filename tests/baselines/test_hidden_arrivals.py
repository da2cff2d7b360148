"""Nobody sees an arrival before its notice. Two episodes here differ only in their later arrivals."""

import random

import numpy as np
import pytest

from yard_baselines import Policy
from yard_baselines.search import Replanner
from yard_bench import load_policy
from yard_env import YardEnv, generate
from yard_env.sim import Options, Shortlist, Simulation

SEEDS = (1, 2)
LATE = 600


def yard_of(recipe):
    """The windows that open before `LATE` are one tick long, and the others are wide."""
    ship = {"containers": 120} if recipe == "port-gate" else {}
    yard = generate(recipe, 4, calls=40, day=900, window=300, **ship)
    calls = [
        call.replace(window=(call.window[0] + 7 * n % 300,) * 2 if call.window[0] < LATE else (LATE, 9000))
        for n, call in enumerate(yard.calls)
    ]
    return yard.replace(gate=yard.gate.replace(calls=calls))


def arrivals_of(yard, seed):
    return load_policy("greedy").solve(yard, seed=seed).arrivals


def twins(recipe, **arguments):
    """Two environments, and the tick at which the first difference between them is noticed."""
    yard = yard_of(recipe)
    envs = [YardEnv(instance=yard, **arguments) for _ in SEEDS]
    for env, seed in zip(envs, SEEDS, strict=True):
        env.reset(seed=seed)
    pairs = zip(*(arrivals_of(yard, seed) for seed in SEEDS), strict=True)
    noticed = min(min(pair) for pair in pairs if pair[0] != pair[1]) - yard.gate.notice
    assert noticed >= LATE - yard.gate.notice
    return envs, noticed


def readable(env):
    records = env.simulation.records._asdict()
    seen = {name: part.tolist() for name, part in records.items() if name not in ("hidden", "workspace")}
    assert records["hidden"] is None
    return seen, env.state, env.simulation.measures, env.simulation._schedule_so_far().replace(seed=None)


@pytest.mark.parametrize("recipe", ["gate", "port-gate"])
@pytest.mark.parametrize(
    "arguments",
    [
        {"reward": "wasted"},
        {"shortlist": True, "reward": "estimate"},
        {"options": True, "reward": "estimate"},
    ],
)
def test_no_observation_mask_reward_or_state_tells_them_apart_until_then(recipe, arguments):
    (one, other), noticed = twins(recipe, measures=True, **arguments)
    rng, compared = random.Random(0), 0
    while True:
        action = rng.choice(one.action_masks().nonzero()[0])
        steps = one.step(action), other.step(action)
        if max(one.simulation.tick, other.simulation.tick) >= noticed:
            break
        np.testing.assert_equal(*steps)
        np.testing.assert_equal(readable(one), readable(other))
        compared += 1
    assert compared > 20 and readable(one) != readable(other)


@pytest.mark.parametrize("recipe", ["gate", "port-gate"])
@pytest.mark.parametrize("name", ["fcfs", "greedy", "priority", "replan", "ppo", "ppo-search"])
def test_no_policy_and_no_list_of_options_does(recipe, name):
    envs, noticed = twins(recipe)
    policies = [Replanner(iterations=10_000) if name == "replan" else load_policy(name) for _ in envs]
    for policy, env in zip(policies, envs, strict=True):
        policy.reset(env, seed=0)
    while max(env.simulation.tick for env in envs) < noticed:
        np.testing.assert_equal(*((Options(env).observation, Shortlist(env).observation) for env in envs))
        (action,) = {policy.act(env) for policy, env in zip(policies, envs, strict=True)}
        for env in envs:
            env.step(action)


def finished(env):
    policy = load_policy("priority")
    while not env.done:
        env.step(policy.act(env))
    return env.schedule()


def test_forks_of_the_two_meet_the_same_future_which_is_neither_of_theirs():
    (one, other), noticed = twins("gate")
    while one.simulation.tick < LATE / 2:
        action = load_policy("priority").act(one)
        one.step(action), other.step(action)
    assert one.simulation.tick < noticed
    forks = [finished(env.fork(SEEDS[0])) for env in (one, other)]
    assert forks[0] == forks[1]
    assert forks[0].arrivals not in (finished(one).arrivals, finished(other).arrivals)


def test_a_fork_keeps_what_was_noticed_and_draws_the_rest_evenly_from_what_is_left_of_its_window():
    yard = generate("gate", 0, calls=12, day=400, window=400, notice=30)
    env = YardEnv(instance=yard)
    env.reset(seed=0)
    while env.simulation.tick < 200:
        env.step(load_policy("priority").act(env))
    truth, booked = arrivals_of(yard, 0), np.array(env.state.booked) - 1
    drawn = np.array([finished(env.fork(seed)).arrivals for seed in range(300)])
    assert (np.delete(drawn, booked, axis=1) == np.delete(truth, booked)).all()
    first = env.simulation.tick + 31
    assert (drawn[:, booked].min(), drawn[:, booked].max()) == (first, 399)
    assert drawn[:, booked].mean() == pytest.approx((first + 399) / 2, abs=4)


def test_a_policy_cannot_rehearse_the_arrivals_from_any_seed_that_it_is_given():
    rehearsed = []

    class Rehearses(Policy):
        def reset(self, env, *, seed=0, time_limit=None):
            rehearsed.extend(arrivals_of(env.instance, each) for each in (seed, 0))
            rehearsed.append(load_policy("greedy").solve(env.instance).arrivals)
            rehearsal = Simulation(env.instance)
            while not rehearsal.done:
                rehearsal.step(rehearsal.action_masks().nonzero()[0][-1])
            rehearsed.append(rehearsal.schedule().arrivals)

        def act(self, env):
            return env.action_masks().nonzero()[0][-1]

    assert Rehearses().solve(yard_of("gate"), seed=0).arrivals not in rehearsed
