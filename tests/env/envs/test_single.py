"""The environment's arguments, and the tiny yard."""

import gymnasium as gym
import pytest

from yard_baselines.exact import Exact
from yard_env import InputError, Instance, YardEnv, generate
from yards import EXAMPLES, play_at_random

TABLE_4_1 = EXAMPLES / "yards" / "table-4-1.json"


def test_each_reset_draws_a_new_large_yard():
    env = gym.make("YardCrane/Rail-v0").unwrapped
    env.reset(seed=0)
    first = env.instance
    env.reset()
    assert env.instance != first and env.instance.bays == 45 and 450 <= env.instance.containers <= 550


def test_an_instance_keeps_the_ids_spaces_unless_it_needs_more():
    usual = gym.make("YardCrane/Rail-v0").observation_space
    assert gym.make("YardCrane/Rail-v0", instance=generate("small")).observation_space == usual
    env = gym.make("YardCrane/Rail-v0", instance=TABLE_4_1)  # It has three cranes.
    assert env.observation_space.shape > usual.shape
    play_at_random(env, 0, legal=False)
    assert env.unwrapped.instance == Instance.load(TABLE_4_1)


@pytest.mark.parametrize("recipe", ["small", "quay"])
def test_a_plain_yard_plays_in_a_ports_id_as_in_its_own(recipe):
    yard = generate(recipe, bays=10, containers=20)
    own, port = YardEnv(instance=yard), gym.make("YardCrane/Port-v0", instance=yard).unwrapped
    own.reset(seed=0), port.reset(seed=0), own.action_space.seed(0)
    while not own.done:
        action = own.action_space.sample(own.action_masks())
        assert own.step(action)[1:3] == port.step(port.action(*own.describe(action)))[1:3]
    assert own.schedule() == port.schedule()


def test_a_port_grows_a_plain_ids_spaces_but_does_not_fit_them_at_reset():
    yard = generate("small", rows=2, quay_cranes=2)
    env = gym.make("YardCrane/Rail-v0", instance=yard)
    assert play_at_random(env, 0, legal=False)[1]["makespan"] == env.unwrapped.schedule().makespan
    with pytest.raises(InputError, match=r"does not fit this environment's spaces \(quay_cranes: 2"):
        YardEnv().reset(options={"instance": yard})


def test_an_instance_given_to_reset_is_played_once():
    env, small = YardEnv(), generate("small")
    env.reset(options={"instance": small})
    assert env.instance == small
    env.reset()
    assert env.instance.bays == 45
    with pytest.raises(InputError, match="has system 'drmg'"):
        env.reset(options={"instance": generate("drmg")})


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"instance": TABLE_4_1}, "pass system='drmg'"),
        ({"instance": TABLE_4_1, "bays": 9}, "bays: does not go with an instance"),
        ({"instance": "missing.json"}, "missing.json"),
        ({"instance": {"bays": 9}}, "found a dict"),
        ({"name": "mine"}, "unexpected keyword argument 'name'"),
        ({"reward": "waste"}, "did you mean 'wasted'"),
        ({"container": 9}, "did you mean 'containers'"),
    ],
)
def test_a_bad_argument_is_named_with_its_cure(arguments, message):
    with pytest.raises(InputError, match=message):
        gym.make("YardCrane/DRMG-v0", **arguments)


def test_there_is_no_schedule_before_the_end():
    env = YardEnv("small")
    env.reset(seed=0)
    with pytest.raises(InputError, match="has not ended"):
        env.schedule()


def test_the_tiny_yards_states_are_enough_to_find_its_optimum():
    least = {}

    def cost_to_go(env):
        if env.done:
            return 0
        if (state := env.state) not in least:
            least[state] = float("inf")
            for action in env.action_masks().nonzero()[0]:
                twin = env.fork()
                least[state] = min(least[state], -twin.step(action)[1] + cost_to_go(twin))
        return least[state]

    env = gym.make("YardCrane/Tiny-v0").unwrapped
    env.reset(seed=0)
    assert cost_to_go(env) == Exact().solve(env.instance).makespan == 21 and len(least) < 4000
