"""Random play on random yards of every kind, held against the checker."""

from collections import defaultdict

import pytest

from yard_env import Instance, YardEnv, check, measure
from yard_env.base import limits
from yards import play_at_random, random_port, random_yard

DELAY = {"probability": 0.3, "ticks": 5}
every_kind = pytest.mark.parametrize("draw", [random_yard, random_port])


@every_kind
@pytest.mark.parametrize("legal", [True, False], ids=["legal actions", "any actions"])
@pytest.mark.parametrize("delay", [None, DELAY], ids=["on time", "delayed"])
def test_every_episode_ends_in_a_valid_schedule_that_its_info_and_rewards_describe(draw, legal, delay):
    for seed in range(250):
        yard = draw(seed, delay=delay)
        env = YardEnv(instance=yard, illegal="raise" if legal else "nearest")
        total, info = play_at_random(env, seed, legal)
        check(yard, schedule := env.schedule())
        figures = measure(yard, schedule)
        assert total == pytest.approx(-figures.objective)
        assert info["idle_time"] == figures.blocked + figures.idle
        for key in ("makespan", "objective", "quay_travel", "peak_buffer", "utilisation"):
            assert info[key] == pytest.approx(getattr(figures, key)), (seed, key)
        if draw is random_port:
            assert (info["rehandles"], info["truck_wait"]) == (figures.rehandles, figures.truck_wait)
            assert info["rehandles_per_container"] == figures.rehandles / yard.containers
            assert tuple(info["quay_idle"]) == (figures.quay_idle or (figures.makespan,))


def test_a_ports_books_play_a_plain_yard_as_its_own_do():
    for seed in range(150):
        env = YardEnv(instance=random_yard(seed, delay=DELAY))
        env.reset(seed=seed), env.action_space.seed(seed)
        while not env.done:
            assert (env.simulation.as_port().action_masks() == env.action_masks()).all()
            env.step(env.action_space.sample(env.action_masks() if seed % 2 else None))
        assert measure(env.instance, env.simulation.as_port().schedule()) == measure(
            env.instance, env.schedule()
        )


@every_kind
def test_the_wasted_reward_differs_by_the_handling_time_alone(draw):
    for seed in range(50):
        yard = draw(seed, delay=DELAY)
        total, info = play_at_random(YardEnv(instance=yard, reward="wasted"), seed)
        handling = yard.containers * yard.handling_time / len(yard.cranes)
        assert total == pytest.approx(
            handling * (yard.quay.makespan_weight if yard.quay else 1) - info["objective"]
        )


@every_kind
def test_an_action_counts_as_illegal_just_when_the_mask_says_so(draw):
    for seed in range(100):
        env = YardEnv(instance=draw(seed))
        env.action_space.seed(seed)
        _, info = env.reset(seed=seed)
        while not env.done:
            action = env.action_space.sample()
            expected = info["illegal_actions"] + 1 - int(info["action_mask"][action])
            info = env.step(action)[4]
            assert info["illegal_actions"] == expected and info["action_mask"].any()


def test_all_policies_meet_the_same_delays():
    def lengths(play_seed):
        env = YardEnv("small", containers=40, delay=DELAY)
        env.action_space.seed(play_seed)
        env.reset(seed=7)
        while not env.done:
            env.step(env.action_space.sample(env.action_masks()))
        by_bay = defaultdict(list)
        for lift in sorted(
            (each for crane in env.schedule().cranes for each in crane.lifts), key=lambda x: x.start
        ):
            by_bay[lift.bay].append(lift.end - lift.start)
        return by_bay

    assert lengths(1) == lengths(2)
    assert {length for own in lengths(1).values() for length in own} == {8, 13}


def test_a_delay_shows_only_once_the_lift_overruns():
    def seen_while_the_first_lift_runs(seed):
        env = YardEnv(instance=yard)
        env.reset(seed=seed)
        env.step(env.action("lift", 3))
        seen = env.step(env.action("lift", 6))[0]
        state = env.state
        while not env.done:
            env.step(env.action("work", 6))
        first, second = (crane.lifts[0] for crane in env.schedule().cranes)
        return (seen.tobytes(), state, first.end) if second.end == 4 else None

    yard = Instance(
        bays=6,
        handling_time=4,
        delay={"probability": 0.5, "ticks": 9},
        cranes=[{"start": 1}, {"start": 6}],
        stock=[{"bay": 3, "type": "A", "count": 1}, {"bay": 6, "type": "A", "count": 2}],
        load_plan=[{"type": "A", "count": 3}],
    )
    observations, states, ends = zip(
        *filter(None, map(seen_while_the_first_lift_runs, range(20))), strict=True
    )
    assert set(ends) == {6, 15} and len(set(observations)) == len(set(states)) == 1


def test_the_longest_episode_within_the_limits_does_not_overflow():
    count, ticks = limits.MAX_CONTAINERS, limits.MAX_DURATION
    yard = Instance(
        bays=limits.MAX_BAYS,
        handling_time=ticks,
        delay={"probability": 1, "ticks": ticks},
        cranes=[{"start": 1}],
        stock=[{"bay": limits.MAX_BAYS, "type": "A", "count": count}],
        load_plan=[{"type": "A", "count": count}],
    )
    env = YardEnv(instance=yard)
    assert env.reset(seed=limits.MAX_SEED)[0] in env.observation_space
    assert env.step(0)[4]["makespan"] == limits.MAX_BAYS - 1 + 2 * ticks * count
