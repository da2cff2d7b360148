"""The contract of docs/reference/shortlist.md. test_conformance.py and test_batched.py cover it too."""

import random

import gymnasium as gym
import numpy as np
import pytest

from yard_baselines.rules import Greedy
from yard_env import ENV_IDS, InputError, Instance, YardEnv, generate, measure
from yard_env.sim import Shortlist, Simulation
from yards import play_at_random, random_port, random_yard, short

IDS = [each for each in ENV_IDS if "Shortlist" in each]
WAIT = 4


def env_of(yard, seed=0):
    env = YardEnv(instance=yard, shortlist=True, reward="wasted")
    env.reset(seed=seed)
    return env


def row_of(piles, starts, wanted=None, **rules):
    """Twenty bays, with piles of one type and one sub-tour."""
    return Instance(
        bays=20,
        handling_time=16,
        cranes=[{"start": start} for start in starts],
        stock=[{"bay": bay, "type": "A", "count": count} for bay, count in piles.items()],
        load_plan=[{"type": "A", "count": wanted or sum(piles.values())}],
        **rules,
    )


def offered(simulation):
    offer = Shortlist(simulation)
    return [simulation.shape.describe(offer.action(choice))[:2] for choice in offer.mask.nonzero()[0]]


def test_the_bays_come_by_soonest_start_and_the_nearest_is_last_if_it_is_blocked():
    simulation = Simulation(row_of({9: 2, 13: 2, 16: 2, 19: 2}, (8, 10)))
    assert offered(simulation) == [("lift", 9), ("lift", 13), ("lift", 16), ("lift", 19), ("park", 8)]
    simulation.step(Shortlist(simulation).action(0))
    assert offered(simulation) == [("lift", 13), ("lift", 16), ("lift", 19), ("lift", 9), ("park", 10)]


def test_a_row_holds_what_the_manual_says():
    seen = env_of(row_of({2: 1, 6: 9, 15: 6}, (5, 16), wanted=12)).view()
    assert seen.overall.tolist() == (0, 0, 1, 0.25)
    rows = [{name: row[name] for name in row.dtype.names if row[name]} for row in seen.choices]
    assert rows[0] == pytest.approx(
        {"drive": 0.5, "step_in": 0.2, "rival": -9 / 16, "run": 3, "share": 18 / 16, "portion": 1.5}
        | {"pressing": 2, "beyond": 2 / 16}
    )
    assert (rows[1]["outermost"], rows[2]["crowd"]) == (1, 2)
    assert rows[3] == rows[0] and rows[WAIT] == {"waits": 1}


def test_the_right_crane_sees_a_mirrored_yard_as_the_left_one_sees_the_yard():
    piles = {2: 1, 6: 9, 15: 6}
    mirrored = {21 - bay: count for bay, count in piles.items()}
    left, right = env_of(row_of(piles, (5, 16))).simulation, env_of(row_of(mirrored, (5, 16))).simulation
    np.testing.assert_equal(left.observation(crane=1), right.observation(crane=2))


def test_a_crane_lifts_on_until_a_free_pile_would_outlast_the_others():
    env = env_of(row_of({2: 8, 10: 6, 19: 8}, (2, 19)))
    env.step(0)
    assert env.step(0)[4]["tick"] == 4 * 16  # Bay 10 then holds 6 of the 13 that are left.
    assert env.view().choices.pressing.tolist()[:2] == [0.5, 2.5]


@pytest.mark.parametrize("draw", [random_yard, random_port])
def test_any_choice_is_a_legal_order_and_a_simulation_shows_the_same_decisions(draw):
    for seed in range(60):
        yard, rng = draw(seed), random.Random(seed)
        env, simulation = env_of(yard, seed), Simulation(yard, seed)
        while not env.done:
            offer, choice = Shortlist(simulation), rng.randrange(5)
            np.testing.assert_equal(offer.observation, env.simulation.observation())
            np.testing.assert_equal(offer.mask, env.action_masks())
            assert simulation.action_masks()[offer.action(choice)], seed
            env.step(choice)
            simulation.step(offer.action(choice))
            while not simulation.done and (offer := Shortlist(simulation)).mask.sum() == 1:
                simulation.step(offer.action(0))
        assert env.schedule() == simulation.schedule()


@pytest.mark.parametrize("env_id", IDS)
def test_a_seed_gives_the_yard_of_the_id_without_shortlist(env_id):
    envs = [gym.make(each).unwrapped for each in (env_id, env_id.replace("Shortlist", ""))]
    for env in envs:
        env.reset(seed=3)
    assert envs[0].instance == envs[1].instance
    np.testing.assert_equal(envs[0].simulation.observation(), Shortlist(envs[1]).observation)


@pytest.mark.parametrize("env_id", IDS)
def test_every_info_has_the_same_keys_and_types(env_id):
    env = gym.make(env_id, **short(env_id)).unwrapped
    infos = [env.reset(seed=0)[1]]
    while not env.done:
        infos.append(env.step(1)[4])
    kinds = {tuple((key, type(value), np.shape(value)) for key, value in info.items()) for info in infos}
    assert len(kinds) == 1 and infos[-1]["makespan"] > infos[-2]["makespan"] == 0


def test_a_rule_refuses_to_give_its_actions_to_a_shortlist():
    with pytest.raises(InputError, match="use the id without Shortlist"):
        Greedy().act(env_of(generate("small")))


def test_a_far_larger_yard_has_the_same_spaces_and_small_numbers():
    env = gym.make("YardCrane/PortShortlist-v0", bays=900, cranes=9, quay_cranes=6, handling_time=2)
    usual = gym.make("YardCrane/RailShortlist-v0")
    assert (env.observation_space, env.action_space) == (usual.observation_space, usual.action_space)
    seen = [usual.reset(options={"instance": generate(bays=900)})[0], env.reset(seed=0)[0]]
    seen += [env.step(3)[0] for _ in range(100)]
    assert np.abs(seen).max() == 8


@pytest.mark.parametrize("draw", [random_yard, random_port])
def test_the_return_is_a_constant_of_the_yard_less_the_objective_in_lifts(draw):
    for yard in map(draw, range(40)):
        env, constants = env_of(yard), []
        for seed in range(3):
            total, _ = play_at_random(env, seed, legal=False)
            constants.append(total + measure(yard, env.schedule()).objective / yard.handling_time)
        assert constants == pytest.approx([constants[0]] * 3)


def test_the_constant_is_the_first_estimate():
    yard = row_of({2: 1, 6: 9, 15: 6}, (5, 16), wanted=14)
    total, info = play_at_random(
        env_of(yard.replace(cranes=[{"start": 5}, {"start": 16, "range": (9, 20)}])), 0
    )
    work, out_of_reach = 1.1 * 14 + (0.5 * 3 + 4 / 16) * 14 / 16, 7 - 6
    assert total == pytest.approx(work / 2 + out_of_reach - info["makespan"] / 16)


def test_the_plain_reward_sums_to_minus_the_objective():
    total, info = play_at_random(gym.make("YardCrane/QuayShortlist-v0", reward="objective"), 0)
    assert total == -info["objective"]


@pytest.mark.parametrize("recipe", ["large", "port"])
def test_no_delay_shows_before_it_strikes(recipe):
    """Delays of 50 and of 60 ticks strike the same lifts, and are alike until one is 50 ticks late."""
    for seed in range(10):
        yards = [generate(recipe, seed, delay={"probability": 0.1, "ticks": ticks}) for ticks in (50, 60)]
        envs, rng, steps = [env_of(yard, seed) for yard in yards], random.Random(seed), []
        while not envs[0].done:
            choice = rng.randrange(5)
            steps.append([env.step(choice) for env in envs if not env.done])
        lifts = [lift for crane in envs[0].schedule().cranes for lift in crane.lifts]
        told = min(lift.end for lift in lifts if lift.end - lift.start > yards[0].handling_time)
        for first, *second in steps:
            if first[4]["tick"] < told:
                np.testing.assert_equal([first], second)


@pytest.mark.parametrize("env_id", ["YardCrane/ShipShortlist-v0", "YardCrane/PortShortlist-v0"])
def test_a_ports_last_info_has_each_quay_cranes_idle_time(env_id):
    env = gym.make(env_id, **short(env_id)).unwrapped
    _, info = play_at_random(env, 0)
    assert tuple(info["quay_idle"]) == measure(env.instance, env.schedule()).quay_idle
