"""The engine under crane motion, without `dig_ahead`, and with delays of random length."""

from collections import Counter

import numpy as np
import pytest

from yard_env import Instance, Schedule, YardEnv, check, generate, measure
from yard_env.model.weights import MEASURES
from yard_env.sim import Options, Simulation
from yards import CASES, give, play_at_random, random_motion, random_port

YARD = Instance.load(CASES / "by-hand" / "motion.json")


def test_the_schedule_that_was_made_by_hand_can_be_played():
    simulation = give(Simulation(YARD), ("lift", 1), ("pick", 3), ("move", 3, 2), ("take", 3), ("lift", 3))
    assert simulation.schedule().cranes == Schedule.load(CASES / "by-hand" / "motion.schedule.json").cranes


def test_without_dig_ahead_only_the_container_in_the_way_can_be_moved():
    yard = YARD.replace(stacks=[*YARD.stacks, {"bay": 3, "row": 1, "containers": ["x", "x"]}])
    simulation = give(Simulation(yard), ("lift", 1))
    assert not simulation.action_masks()[simulation.shape.action("dig", 3)]
    legal = map(simulation.shape.describe, give(simulation, ("pick", 3)).action_masks().nonzero()[0])
    assert list(legal) == [("move", 3, 1), ("move", 3, 2), ("move", 3, 4), ("auto",)]


@pytest.mark.parametrize("interface", [{}, {"shortlist": True}, {"options": True}])
def test_any_play_ends_in_a_valid_schedule_whose_measures_the_engine_knew(interface):
    for seed in range(250):
        env = YardEnv(instance=random_motion(seed), **interface)
        play_at_random(env, seed, legal=seed % 3 > 0)
        figures, counted = measure(env.instance, env.schedule()), env.simulation.measures
        for name in set(MEASURES) - {"quay_idle"}:
            assert getattr(counted, name) == pytest.approx(getattr(figures, name)), (seed, name)


@pytest.mark.parametrize("system", ["rail", "drmg"])
@pytest.mark.parametrize("lookahead", [0, 2])
def test_without_dig_ahead_no_crane_comes_between_anothers_rehandles_and_its_lift(system, lookahead):
    crowded = {
        "bays": 4,
        "clearance": 0,
        "rows": 3,
        "tiers": 4,
        "containers": 20,
        "types": 10,
        "sub_tours": 14,
    }
    rules = {"system": system, "lookahead": lookahead, "buffer_capacity": 2, "dig_ahead": False}
    env = YardEnv("stacks", **crowded, **rules)
    for seed in range(30):
        play_at_random(env, seed)
        check(env.instance, env.schedule())
        assert any(crane.rehandles for crane in env.schedule().cranes)


def test_motion_at_its_defaults_changes_nothing():
    for seed in range(40):
        yard, schedules = random_port(seed), []
        for each in (yard, yard.replace(motion={})):
            play_at_random(env := YardEnv(instance=each), seed)
            schedules.append(env.schedule().cranes)
        assert schedules[0] == schedules[1], seed


def test_the_number_of_events_does_not_grow_with_the_ticks():
    events = set()
    for scale in (1, 300):
        times = {"bay_time": 3 * scale, "stop_time": 11 * scale, "row_time": scale}
        yard = generate("stacks", handling_time=26 * scale, rehandle_time=20 * scale, motion=times)
        play_at_random(env := YardEnv(instance=yard), 0)
        events.add((int(env.simulation.records.head.logged), env.simulation.tick / scale))
    assert len(events) == 1


def overrunning(ticks):
    """An episode in which crane 2 is asked at tick 20, when the lift of crane 1 has overrun by 10 ticks."""
    yard = Instance(
        bays=3,
        handling_time=10,
        delay={"probability": 0.5, "ticks": ticks},
        cranes=[{"start": 1}, {"start": 3}],
        stacking={"rows": 2, "tiers": 2, "rehandle_time": 20},
        stacks=[{"bay": 1, "row": 1, "containers": ["A"]}, {"bay": 3, "row": 1, "containers": ["B", "x"]}],
        load_plan=[{"type": "A", "count": 1}, {"type": "B", "count": 1}],
    )
    for seed in range(100):
        simulation = give(Simulation(yard, seed), ("lift", 1), ("dig", 3), ("auto",))
        if simulation.tick == 20 and simulation.state.cranes[0].lifted == 20:
            return simulation
    raise AssertionError("no lift overran")


@pytest.mark.parametrize(
    ("ticks", "possible"), [((3, 14), range(11, 15)), ((12, 14), range(12, 15)), (13, [13])]
)
def test_a_fork_of_a_lift_that_has_overrun_draws_evenly_from_the_lengths_still_possible(ticks, possible):
    simulation, delays = overrunning(ticks), Counter()
    for seed in range(300):
        schedule = give(simulation.fork(seed), ("lift", 3)).schedule()
        delays[schedule.cranes[0].lifts[0].end - 10] += 1
    assert sorted(delays) == list(possible)
    assert min(delays.values()) > 0.7 * 300 / len(possible)


def test_each_length_of_a_pair_is_as_likely_as_any_other():
    play_at_random(env := YardEnv(containers=3000, delay={"probability": 0.6, "ticks": (2, 4)}), 0)
    delays = Counter(lift.end - lift.start - 8 for crane in env.schedule().cranes for lift in crane.lifts)
    assert {delay: round(count / 300) for delay, count in delays.items()} == {0: 4, 2: 2, 3: 2, 4: 2}


def test_the_options_count_the_stop_and_the_trolley():
    simulation = give(Simulation(YARD), ("lift", 1))
    assert Options(simulation).view().options.drive[0] == pytest.approx((2 * 35 + 400) / 300)
    options = Options(give(simulation, ("pick", 3)))
    rows = options.view().options[: len(options)]
    assert [options.describe(row)[2] for row in range(len(options))] == [2, 4, 1]
    assert np.array([rows.carry, rows.outward]) * 300 / 12 == pytest.approx(np.array([[1, 1, 2], [0, 1, 0]]))


def test_the_options_of_a_row_tell_what_it_crowds_out():
    stacks = [["1", "4"], ["8"], ["5"], ["2", "7"], ["3", "6"]]
    yard = YARD.replace(
        stacking=YARD.stacking.replace(rows=5),
        stacks=[{"bay": 1, "row": row, "containers": names} for row, names in enumerate(stacks, 1)],
        load_plan=[{"type": str(turn), "count": 1} for turn in range(1, 9)],
    )
    rows = Options(give(Simulation(yard), ("pick", 1))).view().options[:4]
    assert rows.spoils.tolist() == [0, 0, 1, 1]
    assert rows.by_rule.tolist() == [0, 1, 0, 0]
    assert rows.gap * 9 == pytest.approx([4, 1, 0, 0])
    assert rows.overhang * 9 == pytest.approx([0, 0, 2, 1])
    assert rows.crowds_out == pytest.approx([2 * 2 / (2 + 8), 0, 0, 0])  # Containers 6 and 7 fit only on 8.


def test_the_estimate_of_a_retrieval_yard_rises_only_by_what_a_move_wastes():
    env = YardEnv(instance=YARD, options=True, reward="estimate")
    rewards = []
    for row in range(3):
        env.reset(seed=0)
        env.step(0)
        rewards.append(env.step(row)[1] * 2 * 300)
    assert np.array(rewards) - rewards[0] == pytest.approx([0, -4 * 12, 0])
