"""What other libraries do to an environment, done to every id in every form."""

import pickle
from functools import partial

import gymnasium as gym
import numpy as np
import pytest
from gymnasium.envs.registration import EnvSpec
from gymnasium.vector.utils import iterate

from yard_baselines.thesis import SimulatedAnnealing
from yard_bench import compare, load_policy, solve
from yard_env import ENV_IDS, Delay, InputError, YardEnv, generate, multiagent
from yards import EXAMPLES, short

pytestmark = pytest.mark.filterwarnings("error")
every_id = pytest.mark.parametrize("env_id", ENV_IDS)
DELAY = {"probability": 0.5, "ticks": 3}
LARGEST = 2**64 - 1


def make(env_id, **arguments):
    return gym.make(env_id, **short(env_id) | arguments)


def episode(env, seed=None):
    """The first observation and info, and then each step's results."""
    steps = [env.reset(seed=seed)]
    while not env.unwrapped.done:
        steps.append(env.step(steps[-1][-1]["action_mask"].argmax()))
    return steps


@every_id
@pytest.mark.parametrize("maker", [gym.make, gym.make_vec, multiagent.env, multiagent.parallel_env])
def test_an_unknown_argument_is_a_type_error_in_pythons_own_words(maker, env_id):
    with pytest.raises(TypeError, match="unexpected keyword argument 'frameskip'") as caught:
        maker(env_id, frameskip=1)
    assert isinstance(caught.value, InputError)


@every_id
def test_the_largest_seeds_draw_their_own_yards_and_delays(env_id):
    env, batch = make(env_id, delay=DELAY), gym.make_vec(env_id, 2, **short(env_id), delay=DELAY)
    schedules = []
    for seed in (LARGEST, 2**63, 2**63 - 1, 0):
        episode(env, np.uint64(seed))
        schedules.append(env.unwrapped.schedule().replace(seed=None, instance="any"))
        assert env.unwrapped.schedule().seed == seed  # The checker has held each lift to it.
    assert len(set(schedules)) == 4
    np.testing.assert_equal(
        list(iterate(batch.observation_space, batch.reset(seed=LARGEST)[0])),
        [env.reset(seed=seed)[0] for seed in (LARGEST, 0)],
    )
    env.reset(seed=LARGEST)
    np.testing.assert_equal(next(iterate(batch.observation_space, batch.reset()[0])), env.reset()[0])


@pytest.mark.parametrize("seed", [-1, 2**64, 1.0, "1", np.array([1, 2]), np.array(0.5)])
def test_what_is_no_seed_is_refused(seed):
    with pytest.raises(InputError, match="seed: found"):
        YardEnv("small").reset(seed=seed)


@pytest.mark.parametrize("name", ["random", "greedy", "sweep", "sa", "search", "replan", "ppo"])
def test_a_policy_drives_a_wrapped_environment_from_a_numpy_seed(name):
    env, policy, seed = gym.make("YardCrane/Tiny-v0", delay=DELAY), load_policy(name), np.uint64(LARGEST)
    env.reset(seed=seed)
    policy.reset(env, seed=seed, time_limit=np.float32(0.05))
    while not env.unwrapped.done:
        env.step(policy.act(env))
    assert env.unwrapped.schedule().seed == LARGEST


@pytest.mark.parametrize("kind", [np.int32, np.uint64, np.array])
def test_numpys_numbers_serve_wherever_pythons_do(kind):
    sizes = {"bays": 9, "cranes": 2, "rows": 3, "quay_cranes": 2, "trucks": 2, "lookahead": 1}
    yard = generate("small", 4, **sizes, containers=(8, 12), fill=0.5, delay=DELAY)
    theirs = {name: kind(value) for name, value in sizes.items()}
    theirs |= {"containers": np.array([8, 12]), "fill": np.float32(0.5)}
    theirs["delay"] = {"probability": np.array(0.5), "ticks": kind(3)}
    assert generate("small", kind(4), **theirs) == yard
    annealing = SimulatedAnnealing(iterations=kind(9))
    assert annealing.solve(generate("small"), seed=kind(5)) == annealing.solve(generate("small"), seed=5)
    assert solve(yard, "random", seed=kind(5), time_limit=kind(9)) == solve(yard, "random", seed=5)
    env, batch = (
        YardEnv("small", **theirs),
        gym.make_vec("YardCrane/Rail-v0", kind(2), recipe="small", **theirs),
    )
    assert env.describe(kind(env.action("lift", kind(3), kind(2)))) == ("lift", 3, 2)
    np.testing.assert_equal(batch.reset(seed=np.array([7, 4], np.uint64))[0][1], env.reset(seed=kind(4))[0])
    assert env.fork(kind(1)).state == env.state


def test_and_in_a_comparison():
    one = np.int64(1)
    results = compare(generate("small"), "random", seed=np.uint64(LARGEST), seeds=one, first=one, jobs=one)
    assert f'"seed": {LARGEST}' in results.to_json()


@pytest.mark.parametrize("maker", [gym.make, partial(gym.make_vec, num_envs=2)])
def test_a_generator_that_is_given_draws_the_yards_until_the_next_seed(maker):
    def after(seed, generator):
        env = maker("YardCrane/Rail-v0")
        env.reset(seed=seed)
        env.np_random = np.random.default_rng(generator)
        drawn = env.reset()[0].tobytes(), env.reset()[0].tobytes()
        env.reset(seed=3)
        return drawn, env.reset()[0].tobytes()

    assert after(0, 1) == after(5, 1)
    assert after(0, 1)[0] != after(0, 2)[0] and after(0, 1)[1] == after(0, 2)[1]


@every_id
def test_the_info_can_have_the_same_keys_and_types_on_every_step(env_id):
    usual, same = episode(make(env_id), 0), episode(make(env_id, same_info=True), 0)
    kinds = [{key: (type(value), np.shape(value)) for key, value in step[-1].items()} for step in same]
    assert all(each == kinds[-1] for each in kinds) and same[-2][-1]["makespan"] == 0
    np.testing.assert_equal(same[-1], usual[-1])


@every_id
@pytest.mark.parametrize(("asked", "keys"), [(True, ("observation", "action_mask")), (["obs", "mask"],) * 2])
def test_the_observation_can_hold_the_mask(env_id, asked, keys):
    env = make(env_id, dict_observation=asked)
    for (seen, *_), (vector, *_, info) in zip(episode(env, 0), episode(make(env_id), 0), strict=True):
        np.testing.assert_equal(seen, dict(zip(keys, (vector, info["action_mask"]), strict=True)))
        assert seen in env.observation_space
    np.testing.assert_equal(env.unwrapped.view(seen), env.unwrapped.view(vector))


@pytest.mark.parametrize(
    "arguments",
    [
        {"instance": generate("small", rows=2, delay=DELAY)},
        {"instance": EXAMPLES / "yards" / "table-4-1.json"},
        {"delay": Delay(**DELAY), "bays": np.int64(12), "containers": np.array([20, 30])},
    ],
)
def test_a_spec_is_json_from_which_the_same_environment_is_made(arguments):
    env = gym.make("YardCrane/Rail-v0", **arguments)
    for made in (env, pickle.loads(pickle.dumps(env)), gym.make_vec("YardCrane/Rail-v0", **arguments)):
        spec = EnvSpec.from_json(made.spec.to_json())
        spec.kwargs.pop("vectorization_mode", None)
        np.testing.assert_equal(episode(gym.make(spec), 1), episode(env, 1))
    assert env.spec.kwargs.keys() > arguments.keys()
