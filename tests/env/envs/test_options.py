"""The contract of docs/reference/options.md. test_conformance.py and test_batched.py cover these ids too."""

import random

import gymnasium as gym
import numpy as np
import pytest
import torch

from yard_baselines.rules import Greedy
from yard_env import ENV_IDS, InputError, Instance, YardEnv, generate, measure
from yard_env.compiled import kernel
from yard_env.sim import Options, Shortlist, Simulation
from yard_env.sim.options import count_blockers, new_workspace, track_blockers, unpack_workspace
from yard_env.sim.port import unpack
from yards import play_at_random, random_port, random_yard

IDS = [each for each in ENV_IDS if "Options" in each]


def env_of(yard, seed=0):
    env = YardEnv(instance=yard, options=True, reward="estimate")
    env.reset(seed=seed)
    return env


def test_a_row_holds_what_the_manual_says():
    yard = Instance(
        bays=20,
        handling_time=16,
        cranes=[{"start": 5}, {"start": 16}],
        stock=[{"bay": bay, "type": "A", "count": count} for bay, count in {1: 2, 13: 6}.items()],
        load_plan=[{"type": "A", "count": 6}],
    )
    env = env_of(yard)
    options, seen = Options(env), env.view()
    assert [options.describe(row)[:2] for row in range(len(options))] == [
        ("lift", 1),
        ("lift", 13),
        ("park", 5),
    ]
    assert env.action_masks().tolist() == seen.options.present.tolist() == [1] * 3 + [0] * 45
    assert seen.options.drive[:3].tolist() == [4 / 16, 8 / 16, 0]
    assert seen.options.share[:3].tolist() == [2 / 8, 6 / 8, 0]
    assert seen.options.stays[:3].tolist() == [0, 0, 1]
    assert seen.cranes.acting.tolist() == [1, 0] and seen.overall.few_cranes == 1


@pytest.mark.parametrize("draw", [random_yard, random_port])
def test_any_option_is_a_legal_order_and_a_simulation_shows_the_same_decisions(draw):
    for seed in range(60):
        yard, rng = draw(seed, delay={"probability": 0.2, "ticks": 3}), random.Random(seed)
        env, simulation = env_of(yard, seed), Simulation(yard, seed)
        while not env.done:
            options = Options(simulation)
            row = rng.randrange(len(options))
            np.testing.assert_equal(options.observation, env.simulation.observation())
            np.testing.assert_equal(options.mask, env.action_masks())
            assert options.observation in env.observation_space
            assert simulation.action_masks()[options.action(row)], seed
            env.step(row)
            simulation.step(options.action(row))
            while len(options := Options(simulation)) == 1:
                simulation.step(options.action(0))
        assert env.schedule() == simulation.schedule()


def test_a_row_that_is_not_in_use_stands_for_the_first_and_is_counted():
    first, unused = (env_of(generate("port")).step(row) for row in (0, 59))
    np.testing.assert_equal(first[:2], unused[:2])
    assert (first[4]["illegal_actions"], unused[4]["illegal_actions"]) == (0, 1)


@pytest.mark.parametrize("env_id", IDS)
def test_a_seed_gives_the_yard_of_the_id_without_options(env_id):
    envs = [gym.make(each).unwrapped for each in (env_id, env_id.replace("Options", ""))]
    for env in envs:
        env.reset(seed=3)
    assert envs[0].instance == envs[1].instance
    np.testing.assert_equal(envs[0].simulation.observation(), Options(envs[1]).observation)


def test_only_the_numbers_of_cranes_and_quay_cranes_bear_on_the_spaces():
    env = gym.make("YardCrane/PortOptions-v0")
    seen, _ = env.reset(options={"instance": generate("stacks", bays=300, rows=20, sub_tours=200)})
    assert seen in env.observation_space and seen["cranes"][:, 0].tolist() == [1, 1, 0, 0]
    with pytest.raises(InputError, match=r"does not fit this environment's spaces \(cranes: 5, not 4"):
        env.reset(options={"instance": generate("port", cranes=5)})


@pytest.mark.parametrize("draw", [random_yard, random_port])
def test_the_return_is_a_constant_of_the_yard_less_the_objective(draw):
    for yard in map(draw, range(40)):
        env, constants = env_of(yard), []
        weight = max(yard.objective(1, 0), yard.objective(0, 1))
        unit = 2 * yard.handling_time * weight / len(yard.cranes)
        for seed in range(3):
            total, _ = play_at_random(env, seed, legal=False)
            constants.append(total + measure(yard, env.schedule()).objective / unit)
        assert constants == pytest.approx([constants[0]] * 3)


def test_no_delay_shows_before_it_strikes():
    """Delays of 50 and of 60 ticks strike the same lifts. The column `delay` tells just their mean."""
    for seed in range(10):
        yards = [generate("port", seed, delay={"probability": 0.1, "ticks": ticks}) for ticks in (50, 60)]
        envs, rng, steps = [env_of(yard, seed) for yard in yards], random.Random(seed), []
        while not envs[0].done:
            row = rng.randrange(3)
            steps.append([env.step(row) for env in envs if not env.done])
        lifts = [lift for crane in envs[0].schedule().cranes for lift in crane.lifts]
        told = min(lift.end for lift in lifts if lift.end - lift.start > yards[0].handling_time)
        for pair in (pair for pair in steps if pair[0][4]["tick"] < told):
            for seen, *_ in pair:
                envs[0].view(seen).overall.delay = 0
            np.testing.assert_equal(*pair)


@kernel
def both_counts(memory, tracking, fresh):
    yard = unpack(memory)
    return track_blockers(yard, unpack_workspace(tracking)), count_blockers(yard, unpack_workspace(fresh))


@pytest.mark.parametrize("every", [1, 7])
def test_the_blockers_that_are_tracked_are_those_that_are_counted(every):
    yards = [random_port(seed, stacking=True) for seed in range(60)]
    yards += [generate("port", 0, surplus=0.3, lookahead=1), generate("stacks", 0, quay={})]
    for seed, yard in enumerate(yards):
        simulation, rng = Simulation(yard), random.Random(seed)
        tracking, fresh = (new_workspace(simulation.records.head) for _ in range(2))
        while not simulation.done:
            tracked, counted = both_counts(simulation.memory.copy(), tracking, fresh)
            assert tracked == counted, yard.name
            simulation.run([rng.choice(simulation.action_masks().nonzero()[0]) for _ in range(every)])


def test_a_policy_of_another_interface_is_refused():
    env = env_of(generate("small"))
    for play in (Greedy().act, Shortlist):
        with pytest.raises(InputError, match="use the id without Options"):
            play(env)


@pytest.mark.parametrize("name", ["Rail", "Port", "PortShortlist", "PortOptions"])
def test_a_view_of_tensors_has_the_columns_of_a_view_of_arrays_and_their_gradients(name):
    envs = gym.make_vec(f"YardCrane/{name}-v0", 3)
    seen, _ = envs.reset(seed=0)
    parts = seen if isinstance(seen, dict) else {"": seen}
    leaves = {key: torch.tensor(part, requires_grad=True) for key, part in parts.items()}
    arrays, tensors = envs.view(seen), envs.view(leaves.get("", leaves))
    total = 0
    for rows, columns in zip(arrays, tensors, strict=True):
        for column in rows.dtype.names:
            assert getattr(columns, column).tolist() == rows[column].tolist()
            assert columns[1][column].tolist() == rows[1][column].tolist()
            total += columns[column].sum()
    total.backward()
    assert all((leaf.grad == 1).all() for leaf in leaves.values())
    with pytest.raises(InputError, match="observation: "):
        envs.view(torch.zeros(3, 7))
