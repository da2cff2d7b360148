"""Valid schedules, followed through the environment's actions."""

import pytest

from yard_baselines.exact import Exact
from yard_baselines.policy import Planner
from yard_baselines.rules import Random
from yard_baselines.thesis import SimulatedAnnealing
from yard_env import RuleViolationError, YardEnv
from yards import random_yard


class Fixed(Planner):
    def __init__(self, schedule):
        self.schedule = schedule

    def plan(self, instance, *, seed=0, time_limit=None):
        return self.schedule


def replayed(yard, schedule):
    env, policy = YardEnv(instance=yard, illegal="raise"), Fixed(schedule)
    env.reset(seed=0)
    policy.reset(env)
    while not env.done:
        env.step(policy.act(env))
    return env.schedule()


@pytest.mark.parametrize(
    ("planner", "yards"),
    [(Random(), 200), (SimulatedAnnealing(), 100), (Exact(), 20)],
    ids=["random", "annealed", "optimal"],
)
def test_without_look_ahead_a_replay_finishes_no_later(planner, yards):
    for seed in range(yards):
        yard = random_yard(seed, lookahead=0, **{"containers": 6} if isinstance(planner, Exact) else {})
        plan = planner.solve(yard, seed=seed)
        replay = replayed(yard, plan)
        assert replay.makespan <= plan.makespan and replay.order == plan.order, seed


def test_with_look_ahead_and_delays_a_replay_takes_the_planned_containers():
    def taken(schedule):
        return [sorted(lift.bay for lift in crane.lifts) for crane in schedule.cranes]

    for seed in range(150):
        yard = random_yard(seed, lookahead=1 + seed % 2)
        plan = SimulatedAnnealing().solve(yard, seed=seed)
        delayed = yard.replace(delay={"probability": 0.3, "ticks": 7})
        assert taken(replayed(delayed, plan)) == taken(plan), seed


def test_a_planners_invalid_schedule_is_refused():
    yard = random_yard(1)
    plan = Random().solve(yard)
    with pytest.raises(RuleViolationError, match="the makespan is given as"):
        Fixed(plan.replace(makespan=plan.makespan - 1)).solve(yard)
