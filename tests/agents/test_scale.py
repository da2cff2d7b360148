"""The shipped dispatchers on yards of unusual times and sizes."""

import pytest

from yard_agents import Dispatcher, DispatcherSearch
from yard_agents.families import problem_of
from yard_agents.options.scale import usual_lift
from yard_agents.storage import SHIPPED
from yard_env import Instance, YardEnv, generate, measure

SLOW_REHANDLES = {"handling_time": 2, "rehandle_time": 60}


@pytest.mark.parametrize("recipe", ["stacks", "ship", "port", "gate", "port-gate", "retrieval"])
def test_the_usual_yards_are_shown_as_they_are(recipe):
    yard = generate(recipe)
    assert usual_lift(yard) == yard.handling_time


@pytest.mark.parametrize(
    ("recipe", "sizes", "ticks"),
    [
        ("stacks", {"rehandle_time": 100}, 50),
        ("ship", {"trip_time": 90}, 45),
        ("ship", {"cycle_time": 70}, 35),
        ("stacks", {"bays": 2000, "fill": 0.01}, 50),
    ],
)
def test_a_lift_is_shown_as_half_of_the_slowest_other_step(recipe, sizes, ticks):
    assert usual_lift(generate(recipe, **sizes)) == ticks


@pytest.mark.parametrize(("recipe", "sizes"), [("stacks", {}), ("gate", {"calls": 200, "day": 5000})])
def test_that_helps_the_shipped_weights_and_is_not_done_for_a_users(recipe, sizes):
    yards = [generate(recipe, seed, **SLOW_REHANDLES, **sizes) for seed in range(4)]
    rescaled, as_it_is = (
        sum(measure(yard, policy.solve(yard)).objective for yard in yards)
        for policy in (Dispatcher(), Dispatcher(SHIPPED / problem_of(yards[0])))
    )
    assert rescaled < 0.98 * as_it_is


def test_stepping_and_searching_agree_with_one_pass():
    yard, policy = generate("port", containers=40, sub_tours=8, types=6, **SLOW_REHANDLES), Dispatcher()
    env = YardEnv(instance=yard)
    env.reset(seed=0)
    policy.reset(env)
    while not env.done:
        env.step(policy.act(env))
    assert env.schedule() == policy.solve(yard)
    assert DispatcherSearch(states=1).solve(yard).makespan <= env.schedule().makespan


def test_a_spare_gantry_does_not_dig_to_and_fro_in_a_tiny_bay():
    stacks = [["other", "C", "B"], ["C", "A", "A"]]
    yard = Instance.from_dict(
        {
            "name": "tiny",
            "bays": 1,
            "handling_time": 1,
            "system": "drmg",
            "cranes": [{"start": 1}, {"start": 1}],
            "stacking": {"rows": 2, "tiers": 5, "rehandle_time": 1},
            "stacks": [{"bay": 1, "row": row, "containers": names} for row, names in enumerate(stacks, 1)],
            "load_plan": [{"type": "A", "count": 2}, {"type": "C", "count": 2}, {"type": "B", "count": 1}],
            "lookahead": 5000,
            "buffer_capacity": 2,
        }
    )
    measures = measure(yard, Dispatcher().solve(yard))
    assert (measures.makespan, measures.rehandles) == (6, 1)
