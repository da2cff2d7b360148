"""Each rule is broken once in a valid schedule that can be checked by hand, and must be named."""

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


A_LIFTS, B_LIFTS = [lift(1, 2, 1), lift(3, 2, 1)], [lift(5, 6, 2)]


def schedule(left=LEFT, right=RIGHT, a=A_LIFTS, b=B_LIFTS, **fields):
    cranes = [{"path": left, "lifts": a}, {"path": right, "lifts": b}]
    makespan = max(each["end"] for each in a + b)
    return Schedule(**{"makespan": makespan, "order": [1, 2], "cranes": cranes} | fields)


def violation(yard, plan):
    with pytest.raises(RuleViolationError) as raised:
        check(yard, plan)
    return raised.value.rule, raised.value.crane, raised.value.bay, raised.value.tick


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


@pytest.mark.parametrize(
    ("changes", "named"),
    [
        pytest.param({"right": [(0, 8), (1, 6)]}, (1, 2, 6, 1), id="two bays in a tick"),
        pytest.param({"right": [(0, 8), (4, 6)]}, (1, 2, 6, 4), id="slower than a bay a tick"),
        pytest.param({"right": [(0, 6)]}, (1, 2, 8, 0), id="another start"),
        pytest.param({"right": [*RIGHT, (2, 6)]}, (1, 2, 6, 2), id="ticks that do not rise"),
        pytest.param({"right": [(0, 8), (1, 9), (4, 6)]}, (1, 2, 9, 1), id="outside the yard"),
        pytest.param({"b": [lift(5, 6, 2, length=1)]}, (2, 2, 6, 5), id="a short lift"),
        pytest.param({"a": [lift(1, 2, 1), lift(2, 2, 1)]}, (2, 1, 2, 2), id="two lifts at once"),
        pytest.param({"a": [lift(0, 2, 1), lift(3, 2, 1)]}, (2, 1, 2, 0), id="lifts before it arrives"),
        pytest.param({"left": [*LEFT, (4, 2), (5, 3)]}, (2, 1, 2, 5), id="leaves in the last tick"),
        pytest.param({"right": [*RIGHT, (5, 6), (6, 7), (7, 6)]}, (2, 2, 6, 6), id="steps out and back"),
        pytest.param({"makespan": 6}, (2, 2, 6, 7), id="a false makespan"),
        pytest.param({"b": []}, (3, None, None, None), id="a container short"),
        pytest.param({"b": [*B_LIFTS, lift(7, 6, 2)]}, (3, 2, 6, 7), id="a container too many"),
        pytest.param({"a": [lift(1, 2, 1), lift(3, 2, 2)]}, (3, 1, 2, 3), id="the wrong type"),
        pytest.param({"b": [lift(5, 6, 3)]}, (3, 2, 6, 5), id="no such sub-tour"),
        pytest.param({"b": [lift(4, 6, 2)]}, (4, 2, 6, 4), id="a tick early"),
        pytest.param({"left": [*LEFT, (5, 2), (9, 6)]}, (6, 2, 6, 9), id="hits an idle crane"),
        pytest.param({"order": [2, 1]}, (9, None, None, None), id="another order without a quay"),
    ],
)
def test_a_changed_schedule_breaks_the_named_rule(changes, named):
    assert violation(YARD, schedule(**changes)) == named


def test_a_look_ahead_allows_early_lifts_while_the_buffer_has_room():
    early = schedule(b=[lift(2, 6, 2)])
    check(YARD.replace(lookahead=1, buffer_capacity=1), early)
    assert measure(YARD.replace(lookahead=1), early).peak_buffer == 1
    assert violation(YARD.replace(lookahead=1, buffer_capacity=0), early) == (5, 2, 6, 2)


def test_clearance_counts_the_bays_between_cranes():
    check(YARD.replace(clearance=3), schedule())
    assert violation(YARD.replace(clearance=4), schedule()) == (6, 2, 6, 2)


@pytest.mark.parametrize(("leaves", "allowed"), [(2, False), (3, True)])
def test_the_small_gantry_may_pass_only_after_the_large_ones_last_tick(leaves, allowed):
    path = [(0, 8), (leaves - 1, 8), (leaves + 2, 5), (leaves + 3, 5), (leaves + 7, 1)]
    late = [lift(leaves + 12, 6, 2)]
    plan = schedule(right=[*path, (leaves + 12, 6)], a=[lift(1, 2, 1), lift(6, 2, 1)], b=late)
    if allowed:
        check(YARD.replace(system="drmg"), plan)
    else:
        assert violation(YARD.replace(system="drmg"), plan) == (7, 2, 2, 8)


def test_a_crane_keeps_to_its_range():
    fenced = YARD.replace(cranes=[{"start": 1}, {"start": 8, "range": (7, 8)}])
    assert violation(fenced, schedule()) == (8, 2, 6, 2)


def test_with_a_quay_the_order_is_free_and_its_travel_is_weighed():
    quay = YARD.replace(quay={"start": 1, "travel_weight": 3, "returns": True})
    plan = schedule(a=[lift(4, 2, 1), lift(6, 2, 1)], b=[lift(2, 6, 2)], order=[2, 1])
    check(quay, plan)
    assert measure(quay, plan).objective == 3 * (2 + 2 + 4) + 8
    assert violation(quay, plan.replace(order=[2, 2]))[0] == 9


def test_a_lift_lasts_what_the_seed_draws():
    assert violation(YARD.replace(delay={"probability": 1, "ticks": 4}), schedule()) == (10, 1, 2, 1)
    likely = YARD.replace(delay={"probability": 0.999, "ticks": 4})
    check(likely, schedule())
    assert violation(likely, schedule(seed=0)) == (10, 1, 2, 1)


def test_the_message_names_rule_crane_bay_and_tick():
    with pytest.raises(RuleViolationError, match=r"^rule 4 \(sequence\), crane 2, bay 6, tick 4: sub-tour 2"):
        check(YARD, schedule(b=[lift(4, 6, 2)]))


def test_absurd_ticks_cost_nothing():
    far = schedule(b=[lift(10**12 - 2, 6, 2)])
    check(YARD, far)
    assert measure(YARD, far).blocked == 10**12 - 7
