"""The engine's road trucks (rule 13): the orders, the end of every episode, and the measures."""

import random

import numpy as np
import pytest

from small_gate import PLAN, YARD, arrivals_of
from yard_env import BatchedYardEnv, InputError, Instance, YardEnv, generate, measure
from yard_env.model.weights import MEASURES
from yard_env.sim import Options, Simulation
from yards import give, play_at_random, random_gate

INTERFACES = {"flat": {}, "shortlist": {"shortlist": True}, "options": {"options": True}}


def gate(calls, stacks=(), notice=0, bays=4, rows=2, tiers=2, **fields):
    return Instance.from_dict(
        {
            "bays": bays,
            "handling_time": 10,
            "cranes": [{"start": 1}],
            "stacking": {"rows": rows, "tiers": tiers, "rehandle_time": 8},
            "stacks": [{"bay": bay, "row": row, "containers": names} for bay, row, names in stacks],
            "gate": {"notice": notice, "calls": calls},
        }
        | fields
    )


def legal(simulation, verb):
    described = map(simulation.shape.describe, simulation.action_masks().nonzero()[0])
    return [tuple(arguments) for each, *arguments in described if each == verb]


def test_the_schedule_that_was_made_by_hand_can_be_played():
    calls = [call.replace(window=(tick, tick)) for call, tick in zip(YARD.calls, PLAN.arrivals, strict=True)]
    yard = YARD.replace(gate=YARD.gate.replace(calls=calls))
    simulation = give(Simulation(yard), ("lift", 5), ("store_by_hand", 5), ("put", 2), ("dig", 2), ("auto",))
    give(simulation, ("collect", 1), ("park", 5), ("collect", 1))
    assert simulation.schedule().cranes == PLAN.cranes
    assert (simulation.objective, simulation.tick, simulation.schedule().makespan) == (358, 80, 31)


def test_the_arrivals_are_those_of_the_seed_whatever_the_policy_does():
    env = YardEnv(instance=YARD)
    for seed in range(20):
        play_at_random(env, seed)
        assert list(env.schedule().arrivals) == arrivals_of(seed)


def test_a_crane_digs_before_its_truck_is_there_and_lifts_only_then():
    yard = gate([{"collects": "c", "window": (30, 30)}], [(3, 1, ["c", "other"])], notice=30)
    (crane,) = give(Simulation(yard), ("collect", 1)).schedule().cranes
    assert [(work.start, work.end) for work in crane.work()] == [(2, 10), (30, 40)]


def test_a_parked_crane_is_asked_again_at_the_notice_and_at_the_arrival():
    simulation = Simulation(gate([{"brings": "c", "window": (30, 30)}], notice=12))
    assert legal(simulation, "store") == []
    assert give(simulation, ("park", 2)).state.trucks == ((1, 12, None),)
    assert give(simulation, ("park", 2)).tick == 30
    assert legal(simulation, "park") == []


def test_a_place_is_kept_for_a_container_on_its_way():
    calls = [{"brings": name, "window": (5, 5)} for name in "ab"]
    cranes = [{"start": 1}, {"start": 4}]
    simulation = Simulation(
        gate(calls, [(2, 1, ["x", "x"]), (3, 1, ["x", "x"]), (3, 2, ["x"])], 5, cranes=cranes)
    )
    assert legal(simulation, "store") == [(1, 1), (2, 1), (1, 2), (2, 2)]
    assert legal(give(simulation, ("store", 2, 2)), "store") == [(4, 1)]


def test_a_truck_can_be_served_only_once_its_container_has_been_stored():
    calls = [{"collects": "c", "window": (1, 1)}, {"brings": "c", "window": (0, 0)}]
    simulation = Simulation(gate(calls, notice=9))
    assert len(simulation.state.trucks) == 2 and legal(simulation, "collect") == []
    assert legal(give(simulation, ("store", 2)), "collect") == [(1,)]


def test_what_is_brought_goes_on_the_soonest_stack_that_is_due_later():
    calls = [{"brings": "new", "window": (0, 0)}]
    calls += [
        {"collects": name, "window": (t, t + 99)}
        for name, t in (("a", 100), ("new", 200), ("b", 200), ("c", 300))
    ]
    yard = gate(calls, [(1, 1, ["a"]), (1, 2, ["b"]), (1, 3, ["other"]), (1, 4, ["c"])], rows=5)
    assert give(Simulation(yard), ("store", 1)).state.stacks[-1] == (1, 4, ("c", "new"))


def test_a_full_block_makes_room_for_a_long_queue():
    """The one truck that collects comes after more trucks that bring than a crane can choose from."""
    calls = [{"brings": f"in-{n}", "window": (2 * n, 2 * n)} for n in range(20)]
    calls += [{"collects": f"in-{n}", "window": (2 * n + 1, 2 * n + 1)} for n in range(20)]
    env = YardEnv(instance=gate(calls, bays=2, rows=1))
    for seed in range(10):
        assert -play_at_random(env, seed, legal=False)[0] == measure(env.instance, env.schedule()).objective


@pytest.mark.parametrize("interface", INTERFACES)
def test_any_actions_end_in_a_valid_schedule_with_the_measures_that_were_paid(interface):
    for seed in range(250):
        env = YardEnv(instance=random_gate(seed), **INTERFACES[interface])
        total, info = play_at_random(env, seed, legal=seed % 3 > 0)
        found, counted = measure(env.instance, env.schedule()), env.simulation.measures
        assert -total == found.objective == info["objective"], seed
        assert (info["mean_turn_time"], info["longest_turn_time"]) == (
            found.mean_turn_time,
            found.longest_turn_time,
        )
        assert {name: counted[name] for name in MEASURES} == {
            name: np.sum(getattr(found, name)) for name in MEASURES
        }, seed


def test_a_shortlist_asks_only_where_there_is_a_choice():
    env, rng = YardEnv("gate", shortlist=True, calls=60, day=1500), random.Random(0)
    env.reset(seed=0)
    while not env.step(rng.randrange(5))[2]:
        assert env.action_masks().sum() > 1


def test_the_mask_marks_just_the_actions_that_are_obeyed():
    for seed in range(40):
        simulation, rng = Simulation(random_gate(seed), seed), random.Random(seed)
        while not simulation.done:
            mask = simulation.action_masks()
            for action in {*rng.sample(range(len(mask)), 12), *mask.nonzero()[0][-6:].tolist()}:
                twin = simulation.copy()
                twin.step(action)
                assert twin.records.head.illegal == 1 - mask[action], (
                    seed,
                    simulation.shape.describe(action),
                )
            simulation.step(rng.choice(mask.nonzero()[0]))


@pytest.mark.parametrize("interface", ["shortlist", "options"])
def test_the_estimate_is_exact_at_the_end(interface):
    for seed in range(30):
        env, totals = (
            YardEnv(
                instance=random_gate(seed, window=1, delay=None), reward="estimate", **INTERFACES[interface]
            ),
            [],
        )
        for episode in range(3):
            total, info = play_at_random(env, episode)
            totals.append((total, info["objective"]))
        (first, a), (second, b), (third, c) = totals
        assert (first - second) * (c - a) == pytest.approx((first - third) * (b - a), abs=1e-6)
        assert np.sign(round(first - second, 9)) == np.sign(b - a)


@pytest.mark.parametrize("cranes", [1, 16])
def test_one_crane_or_sixteen_serve_a_day(cranes):
    env = YardEnv("port-gate", cranes=cranes, bays=40, lookahead=1, buffer_capacity=2)
    assert -play_at_random(env, 0)[0] == measure(env.instance, env.schedule()).objective


def test_the_gate_recipe_draws_the_day_that_it_describes():
    yard = generate("gate", 5)
    brought = {call.brings: call.window[0] for call in yard.calls if call.brings}
    assert (len(yard.calls), len(brought), sum(len(stack.containers) for stack in yard.stacks)) == (
        600,
        300,
        375,
    )
    assert {call.window for call in yard.calls} == {(500 * n, 500 * n + 499) for n in range(28)}
    assert (
        min(call.window[0] - brought[call.collects] for call in yard.calls if call.collects in brought)
        == 1000
    )
    assert (yard.load_plan, yard.gate.notice) == ((), 60)


def test_a_recipe_for_a_nearly_full_or_empty_block_draws_yards_that_can_be_served():
    for seed in range(40):
        sizes = {"bays": 4, "rows": 2, "tiers": 2, "calls": 40, "day": 50, "window": 1 + seed % 20}
        assert len(generate("gate", seed, stored=10 * (seed % 2), **sizes).calls) == 40
        ship = {"containers": 4, "types": 2, "sub_tours": 2, "cranes": 2, "stored": 5}
        assert generate("port-gate", seed, **sizes | ship).containers == 4


def test_a_batch_draws_the_yard_that_generate_does():
    batch, env = BatchedYardEnv(1, "port-gate"), YardEnv(instance=generate("port-gate", 7))
    np.testing.assert_equal(batch.reset(seed=7)[0][0], env.reset(seed=7)[0])
    while not env.done:
        action = env.action_masks().nonzero()[0][-1]
        assert batch.step([action])[1][0] == env.step(action)[1]


@pytest.mark.parametrize(
    ("recipe", "sizes", "message"),
    [
        ("gate", {"stored": 700}, "stored: 700 leave no room for what trucks bring; use at most 622"),
        ("gate", {"calls": 0}, "containers: use at least 1, or give calls"),
        ("gate", {"quay_cranes": 1}, "quay_cranes: have nothing to load"),
        ("gate", {"window": 10**7}, "window: use at most"),
        ("ship", {"calls": 5}, "calls: trucks come for containers in stacks"),
        ("port", {"notice": 5}, "notice: has no effect without calls"),
    ],
)
def test_sizes_that_do_not_go_together_are_refused(recipe, sizes, message):
    with pytest.raises(InputError, match=message):
        generate(recipe, **sizes)


@pytest.mark.parametrize("interface", INTERFACES)
def test_an_environment_without_a_gate_refuses_a_yard_that_has_one(interface):
    env = YardEnv("port", **INTERFACES[interface])
    with pytest.raises(
        InputError, match="has road trucks, and this environment's spaces have no room for them"
    ):
        env.reset(options={"instance": YARD})


def test_the_options_tell_how_long_the_whole_queue_would_wait():
    calls = [{"collects": "far", "window": (0, 0)}, {"collects": "near", "window": (0, 0)}]
    options = Options(Simulation(gate(calls, [(4, 1, ["far"]), (1, 1, ["near"])])))
    assert [options.describe(row) for row in range(len(options))] == [("collect", 1), ("collect", 2)]
    rows, overall = options.view().options[:2], options.view().overall
    # The far truck first: waits of 3 and 16 ticks. The near one first: 0 and 13. A lift is 10.
    assert rows.queue_wait == pytest.approx([2 * 0.6 / (0.6 + 1), 0])
    assert rows.queue_work == pytest.approx([2 * 0.3 / (0.3 + 1), 0])
    assert overall.least_wait == pytest.approx(2 * 1.3 / (1.3 + 4))
