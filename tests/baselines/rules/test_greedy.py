"""Greedy, rule by rule and case by case. The rail yards have 21 bays, so bay b mirrors to 22 - b."""

import pickle
from itertools import groupby

import pytest

from yard_baselines.rules import Greedy
from yard_env import Instance, YardEnv, generate, measure


def yard(starts, *sub_tours, **rules):
    """Each sub-tour has a type of its own, and takes all of its {bay: count}."""
    typed = list(zip("ABC", sub_tours, strict=False))
    return Instance.from_dict(
        {
            "bays": 21,
            "handling_time": 8,
            "cranes": [start if isinstance(start, dict) else {"start": start} for start in starts],
            "stock": [
                {"bay": b, "type": kind, "count": n} for kind, piles in typed for b, n in piles.items()
            ],
            "load_plan": [{"type": kind, "count": sum(piles.values())} for kind, piles in typed],
        }
        | rules
    )


def visits(instance):
    """The bays that each crane lifts at, in order."""
    cranes = Greedy().solve(instance).cranes
    return [[bay for bay, _ in groupby(lift.bay for lift in crane.lifts)] for crane in cranes]


def first_bays(starts, bays, **rules):
    """Each crane's first bay, when each of `bays` holds five containers of the one sub-tour."""
    return [own[0] if own else None for own in visits(yard(starts, dict.fromkeys(bays, 5), **rules))]


def test_rule_1_each_crane_takes_its_nearest_bay():
    assert first_bays([5, 15], [1, 6, 13, 20]) == [6, 13]


def test_rule_1_a_nearer_bay_of_a_later_sub_tour_waits():
    assert visits(yard([5], {15: 2}, {6: 2})) == [[15, 6]]


def test_a_crane_empties_its_bay_before_it_chooses_again():
    assert visits(yard([5], {4: 3, 7: 3, 1: 3})) == [[4, 1, 7]]


@pytest.mark.parametrize(("bay", "expected"), [(8, [8, None]), (12, [None, 12]), (20, [None, 20])])
def test_rule_2_the_last_bay_goes_to_the_closer_crane(bay, expected):
    assert first_bays([5, 15], [bay]) == expected


def test_rule_2_at_equal_distance_one_crane_has_it():
    assert first_bays([5, 15], [10]) == [10, None]


def test_the_last_container_goes_to_the_closer_crane():
    assert visits(yard([5, 15], {1: 5, 16: 5}, load_plan=[{"type": "A", "count": 1}])) == [[], [16]]


CASES = {  # The cranes are at bays 9 and 13, and bay a is the nearest to both.
    "a: beyond crane 2, nothing beyond crane 1": ({"a": 15, "b": 18}, "ab"),
    "b: beyond crane 2, a bay beyond crane 1": ({"a": 14, "b": 2, "c": 16}, "ba"),
    "c: between, crane 1 closer, nothing beyond it": ({"a": 10, "b": 19}, "ab"),
    "d: between, crane 1 closer, a bay beyond it": ({"a": 10, "b": 3, "c": 18}, "ba"),
    "e: midway, a bay beyond crane 2": ({"a": 11, "b": 19}, "ab"),
}


@pytest.mark.parametrize("case", CASES)
def test_rule_3(case):
    bays, gets = CASES[case]
    assert first_bays([9, 13], bays.values()) == [bays[name] for name in gets]


@pytest.mark.parametrize("case", CASES)
def test_rule_3_mirrored(case):
    bays, gets = CASES[case]
    assert first_bays([9, 13], [22 - bay for bay in bays.values()]) == [
        22 - bays[name] for name in gets[::-1]
    ]


def test_rule_3_case_e_comes_before_its_mirror_image():
    assert first_bays([9, 13], [5, 11, 19]) == [11, 19]


def test_rule_4_of_two_bays_as_near_a_crane_takes_the_one_further_from_the_other():
    assert first_bays([5, 15], [3, 7, 13, 17]) == [3, 17]


def test_rule_5_a_crane_with_nothing_to_do_stays_still():
    schedule = Greedy().solve(yard([1, 21], {2: 3}, {15: 1}))
    assert schedule.cranes[1].path == ((0, 21), (25, 21), (31, 15))  # The first sub-tour ends at tick 25.


def test_a_bay_behind_a_working_crane_is_not_available():
    assert visits(yard([1, 12], {2: 1, 12: 9, 15: 1})) == [[2], [12, 15]]


def test_three_cranes_each_move_up_a_bay_to_make_room():
    assert first_bays([1, 2, 3], [10, 14, 18]) == [10, 14, 18]
    assert first_bays([19, 20, 21], [4, 8, 12]) == [4, 8, 12]


def test_bays_within_the_clearance_count_as_the_same_bay():
    assert first_bays([5, 15], [10, 11, 20], clearance=1) == [10, 20]


def test_a_crane_looks_only_inside_its_range():
    assert first_bays([{"start": 5, "range": [1, 5]}, 21], [1, 6]) == [1, 6]


def test_drmg_rule_1_each_gantry_takes_its_closest_bay_on_either_side_of_the_other():
    assert first_bays([15, 5], [4, 17], system="drmg") == [17, 4]
    assert visits(yard([12, 1], {2: 1, 12: 9, 15: 1}, system="drmg")) == [[12], [2, 15]]


def test_drmg_rule_2_the_small_gantry_has_a_bay_that_both_choose():
    assert first_bays([9, 15], [10, 3, 1], system="drmg") == [3, 10]


def test_drmg_rule_3_a_gantry_with_nothing_to_do_stays_still():
    assert Greedy().solve(yard([9, 15], {10: 5}, system="drmg")).cranes[0].path == ((0, 9),)


def test_drmg_rule_4_of_two_bays_as_near_a_gantry_takes_the_one_further_from_the_other():
    assert first_bays([15, 5], [3, 7, 13, 17], system="drmg") == [17, 3]


def test_buffer_rule_1_the_crane_that_loses_the_last_bay_works_ahead():
    schedule = Greedy().solve(yard([5, 15], {6: 5}, {17: 3}, lookahead=1))
    assert [(lift.start, lift.sub_tour) for lift in schedule.cranes[1].lifts] == [(2, 2), (10, 2), (18, 2)]


def test_buffer_rule_2_nobody_works_ahead_while_something_current_is_in_its_range():
    assert visits(yard([5, 20], {6: 9, 10: 2}, {20: 2}, lookahead=1))[1] == [10, 20]


def test_with_a_buffer_a_crane_chooses_anew_after_each_container():
    instance = yard([1, 13], {14: 2, 18: 9}, {1: 9}, lookahead=1)
    env = YardEnv(instance=instance)
    env.reset()
    policy, verbs = Greedy(), []
    while not env.done:
        action = policy.act(env)
        verbs.append(env.describe(action)[0])
        env.step(action)
    assert verbs.count("lift") == instance.containers and "work" not in verbs


def test_a_full_buffer_stops_the_work_ahead():
    instance = yard([5, 15], {6: 9}, {17: 9}, lookahead=1, buffer_capacity=2)
    assert measure(instance, Greedy().solve(instance)).peak_buffer == 2


def test_a_quay_yard_keeps_the_given_order():
    instance = generate("quay", 1)
    schedule = Greedy().solve(instance)
    assert schedule.order == tuple(range(1, len(instance.load_plan) + 1))
    assert schedule.cranes == Greedy().solve(instance.replace(quay=None)).cranes


def test_a_copy_made_in_mid_episode_goes_on_alike():
    env, policy = YardEnv(), Greedy()
    env.reset(seed=3)
    for _ in range(10):
        env.step(policy.act(env))
    env, policy = pickle.loads(pickle.dumps((env, policy)))
    while not env.done:
        env.step(policy.act(env))
    assert env.schedule() == Greedy().solve(env.instance)
