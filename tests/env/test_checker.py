"""Each rule is broken once in a valid schedule that can be checked by hand, and must be named."""

import re

import pytest

from yard_env import Instance, RuleViolationError, Schedule, check, measure

YARD = Instance(
    bays=8,
    handling_time=2,
    cranes=[{"start": 1}, {"start": 8}],
    stock=[{"bay": 2, "type": "A", "count": 2}, {"bay": 6, "type": "B", "count": 2}],
    load_plan=[{"type": "A", "count": 2, "ship_bay": 5}, {"type": "B", "count": 1, "ship_bay": 3}],
)
LEFT, RIGHT = [(0, 1), (1, 2)], [(0, 8), (2, 6)]


def lift(start, bay, sub_tour, length=2):
    return {"start": start, "end": start + length, "bay": bay, "sub_tour": sub_tour}


FIRST, SECOND = lift(1, 2, 1), lift(3, 2, 1)
A_LIFTS, B_LIFTS = [FIRST, SECOND], [lift(5, 6, 2)]


def schedule(left=LEFT, right=RIGHT, a=A_LIFTS, b=B_LIFTS, **fields):
    cranes = [{"path": left, "lifts": a}, {"path": right, "lifts": b}]
    makespan = max(each["end"] for each in a + b)
    return Schedule(**{"makespan": makespan, "order": [1, 2], "cranes": cranes} | fields)


def violation(yard, plan):
    """The message, without the rule's name."""
    with pytest.raises(RuleViolationError) as raised:
        check(yard, plan)
    return re.sub(r" \(.*?\)", "", str(raised.value), count=1)


def test_the_valid_schedule_passes_and_is_measured():
    check(YARD, schedule())
    figures = measure(YARD, schedule())
    assert (figures.objective, figures.lifting, figures.driving, figures.blocked, figures.idle) == (
        7,
        6,
        3,
        0,
        5,
    )


DAMAGES = {
    "rule 1: the schedule has 0 cranes and the yard has 2": {"cranes": []},
    "rule 1, crane 2, bay 8, tick 0: the path must begin [0, 8]": {"right": [(0, 6)]},
    "rule 1, crane 2, bay 6, tick 1: from bay 8 at tick 0 it neither": {"right": [(0, 8), (1, 6)]},
    "rule 1, crane 2, bay 6, tick 4: from bay 8 at tick 0 it neither": {"right": [(0, 8), (4, 6)]},
    "rule 1, crane 2, bay 6, tick 2: the ticks of a path must rise": {"right": [*RIGHT, (2, 6)]},
    "rule 1, crane 2, bay 9, tick 1: the yard has bays 1 to 8": {"right": [(0, 8), (1, 9), (4, 6)]},
    "rule 2, crane 2, bay 6, tick 5: the lift lasts 1 ticks, not 2": {"b": [lift(5, 6, 2, length=1)]},
    "rule 2, crane 1, bay 2, tick 2: the lift starts before the crane is free": {"a": [FIRST, lift(2, 2, 1)]},
    "rule 2, crane 1, bay 2, tick 0: the crane is at bay 1 during this lift": {"a": [lift(0, 2, 1), SECOND]},
    "rule 2, crane 1, bay 2, tick 5: the crane is at bay 3": {"left": [*LEFT, (4, 2), (5, 3)]},
    "rule 2, crane 2, bay 6, tick 6: the crane is at bay 7": {"right": [*RIGHT, (5, 6), (6, 7), (7, 6)]},
    "rule 2, crane 2, bay 6, tick 7: the makespan is given as 6, but the last lift": {"makespan": 6},
    "rule 3: sub-tour 2 is short of its count by 1": {"b": []},
    "rule 3, crane 2, bay 6, tick 7: sub-tour 2 has all its containers": {"b": [*B_LIFTS, lift(7, 6, 2)]},
    "rule 3, crane 1, bay 2, tick 3: the bay has no container of type 'B'": {"a": [FIRST, lift(3, 2, 2)]},
    "rule 3, crane 2, bay 6, tick 5: the load plan has no sub-tour 3": {"b": [lift(5, 6, 3)]},
    "rule 4, crane 2, bay 6, tick 4: sub-tour 2 must wait for earlier ones": {"b": [lift(4, 6, 2)]},
    "rule 6, crane 2, bay 6, tick 9: it must stay 1 or more bays right": {"left": [*LEFT, (5, 2), (9, 6)]},
    "rule 9: without a quay the order must be 1, 2, 3, ...": {"order": [2, 1]},
    "rule 9: the order must name each of the sub-tours 1 to 2 once": {"order": [2, 2]},
}


@pytest.mark.parametrize("said", DAMAGES)
def test_a_changed_schedule_breaks_the_named_rule(said):
    assert violation(YARD, schedule(**DAMAGES[said])).startswith(said)


def test_a_bay_cannot_be_overdrawn():
    yard = YARD.replace(stock=[{"bay": bay, "type": "A", "count": 1} for bay in (2, 3)] + [YARD.stock[1]])
    assert (
        violation(yard, schedule())
        == "rule 3, crane 1, bay 2, tick 3: the bay has no container of type 'A' left"
    )


def test_a_look_ahead_allows_early_lifts_while_the_buffer_has_room():
    early = schedule(b=[lift(3, 6, 2)])
    check(YARD.replace(lookahead=1, buffer_capacity=1), early)
    assert measure(YARD.replace(lookahead=1), early).peak_buffer == 1
    said = violation(YARD.replace(lookahead=1, buffer_capacity=0), early)
    assert said == "rule 5, crane 2, bay 6, tick 3: the buffer holds 1, over its capacity of 0"


def test_a_look_ahead_reaches_so_far_and_no_further():
    yard = YARD.replace(load_plan=[{"type": kind, "count": 1} for kind in "AAB"])
    plan = schedule(a=[FIRST, lift(3, 2, 2)], b=[lift(2, 6, 3)], order=[1, 2, 3])
    check(yard.replace(lookahead=2), plan)
    assert violation(yard.replace(lookahead=1), plan).startswith("rule 4, crane 2, bay 6, tick 2:")


def test_of_two_lifts_that_start_together_the_one_ahead_overfills_the_buffer():
    yard = YARD.replace(load_plan=YARD.load_plan[::-1], lookahead=1, buffer_capacity=0)
    plan = schedule(a=[lift(2, 2, 2), lift(4, 2, 2)], b=[lift(2, 6, 1)])
    assert violation(yard, plan).startswith("rule 5, crane 1, bay 2, tick 2:")


def test_clearance_counts_the_bays_between_cranes():
    check(YARD.replace(clearance=3), schedule())
    assert violation(YARD.replace(clearance=4), schedule()).startswith("rule 6, crane 2, bay 6, tick 2:")


def test_a_collision_is_named_at_its_first_tick():
    said = violation(YARD.replace(clearance=1), schedule(left=[*LEFT, (5, 2), (11, 8)]))
    assert said.startswith("rule 6, crane 2, bay 6, tick 8:") and said.endswith("at bay 5")
    said = violation(YARD.replace(clearance=1), schedule(right=[*RIGHT, (7, 6), (12, 1)]))
    assert said.startswith("rule 6, crane 2, bay 3, tick 10:")


def test_every_pair_of_neighbours_keeps_apart():
    yard = YARD.replace(bays=9, cranes=[*YARD.cranes, {"start": 9}])
    plan = schedule().replace(cranes=[*schedule().cranes, {"path": [(0, 9), (3, 6)], "lifts": []}])
    said = "rule 6, crane 3, bay 6, tick 3: it must stay 1 or more bays right of crane 2, which is at bay 6"
    assert violation(yard, plan) == said


@pytest.mark.parametrize(
    ("path", "tick"),
    [
        pytest.param([(2, 8), (9, 1), (14, 1)], 8, id="passes at the last tick"),
        pytest.param([(3, 8), (10, 1), (14, 1)], None, id="passes a tick later"),
        pytest.param([(1, 8), (8, 1), (14, 1)], 7, id="passes in the middle"),
        pytest.param([(1, 8), (7, 2), (8, 3), (10, 1), (14, 1)], 7, id="turns there"),
        pytest.param([(6, 2), (9, 2), (10, 1), (14, 1)], 6, id="stands there"),
        pytest.param([(6, 2), (7, 3), (9, 3), (11, 1), (14, 1)], 6, id="leaves at the first tick"),
    ],
)
def test_the_small_gantry_keeps_off_a_large_lift_from_its_first_tick_to_its_last(path, tick):
    plan = schedule(right=[(0, 8), *path, (19, 6)], a=[FIRST, lift(6, 2, 1)], b=[lift(19, 6, 2)])
    if tick is None:
        check(YARD.replace(system="drmg"), plan)
    else:
        said = f"rule 7, crane 2, bay 2, tick {tick}: the small gantry is at the bay of the large one's lift"
        assert violation(YARD.replace(system="drmg"), plan) == said


def test_a_crane_keeps_to_both_ends_of_its_range():
    fenced = YARD.replace(cranes=[{"start": 1}, {"start": 8, "range": (7, 8)}])
    assert violation(fenced, schedule()) == "rule 8, crane 2, bay 6, tick 2: it leaves its range [7, 8]"
    fenced = YARD.replace(cranes=[{"start": 1, "range": (1, 1)}, {"start": 8}])
    assert violation(fenced, schedule()) == "rule 8, crane 1, bay 2, tick 1: it leaves its range [1, 1]"


def test_with_a_quay_the_order_is_free_and_its_travel_is_weighed():
    quay = YARD.replace(quay={"start": 1, "travel_weight": 3, "returns": True})
    plan = schedule(a=[lift(4, 2, 1), lift(6, 2, 1)], b=[lift(2, 6, 2)], order=[2, 1])
    check(quay, plan)
    assert measure(quay, plan).objective == 3 * (2 + 2 + 4) + 8
    one_way = YARD.replace(quay={}, load_plan=[YARD.load_plan[0], YARD.load_plan[1].replace(ship_bay=0)])
    assert measure(one_way, plan).quay_travel == 1 + 5


@pytest.mark.parametrize(("chance", "length", "allowed"), [(0, 6, "2"), (0.5, 3, "2 or 6"), (1, 2, "6")])
def test_without_a_seed_a_lift_has_any_length_that_chance_allows(chance, length, allowed):
    yard = YARD.replace(delay={"probability": chance, "ticks": 4})
    said = violation(yard, schedule(a=[lift(1, 2, 1, length), lift(7, 2, 1)], b=[lift(9, 6, 2)]))
    assert said == f"rule 10, crane 1, bay 2, tick 1: the lift lasts {length} ticks, not {allowed}"


def test_a_lift_lasts_what_the_seed_draws_for_its_bay_and_turn():
    lengths = [3, 2, 3, 3, 3, 2, 3, 2, 2, 3]
    yard = YARD.replace(
        delay={"probability": 0.5, "ticks": 1},
        stock=[{"bay": 2, "type": "A", "count": len(lengths)}],
        load_plan=[{"type": "A", "count": len(lengths)}],
    )
    plan = schedule(a=[lift(1 + 3 * n, 2, 1, length) for n, length in enumerate(lengths)], b=[], order=[1])
    check(yard, plan.replace(seed=0))
    assert (
        violation(yard, plan.replace(seed=1))
        == "rule 10, crane 1, bay 2, tick 4: with seed 1 this lift lasts 3 ticks"
    )


def test_the_message_names_rule_crane_bay_and_tick():
    with pytest.raises(RuleViolationError, match=r"^rule 4 \(sequence\), crane 2, bay 6, tick 4: sub-tour 2"):
        check(YARD, schedule(b=[lift(4, 6, 2)]))


def test_absurd_ticks_cost_nothing():
    far = schedule(b=[lift(10**12 - 2, 6, 2)])
    check(YARD, far)
    assert measure(YARD, far).blocked == 10**12 - 7
