"""Each clause of rules 11 and 12 is broken once in a schedule that can be checked by hand."""

import pytest

from small_port import DIG, FIRST, LEFT, PORT, SECOND, lift, rehandle, schedule
from yard_env import Measures, RuleViolationError, check, measure
from yard_env.model.sequence import loads

STACKS = PORT.replace(
    quay_cranes=None, load_plan=[tour.replace(quay_crane=None) for tour in PORT.load_plan], lookahead=2
)


def violation(yard, plan):
    with pytest.raises(RuleViolationError) as raised:
        check(yard, plan)
    return str(raised.value)


def with_fleet(yard, number, **changes):
    fleets = [each.replace(**changes) if n == number else each for n, each in enumerate(yard.quay_cranes, 1)]
    return yard.replace(quay_cranes=fleets)


def test_the_valid_schedule_passes_and_is_measured():
    check(PORT, schedule())
    figures = measure(PORT, schedule())
    times = {"lifting": 8, "rehandling": 1, "driving": 2, "blocked": 4, "idle": 13}
    assert figures == Measures(14, 14, 0, 0, **times, rehandles=1, quay_idle=(8, 5), truck_wait=4)
    assert figures.utilisation == 11 / 28
    assert [[load[1:] for load in own] for own in loads(PORT, schedule())] == [
        [(4, 7, 8, 1), (11, 14, 15, 1)],
        [(5, 7, 9, 2), (7, 9, 11, 2)],
    ]


@pytest.mark.parametrize(
    ("changes", "rule", "said"),
    [
        ({"digs": []}, 11, "crane 1, bay 2, tick 8: the top of row 1 is of type 'x', not 'A'"),
        ({"a": [lift(1, 2, 1, None), SECOND]}, 11, "tick 1: the lift must name a row from 1 to 3"),
        ({"a": [lift(1, 2, 1, 0), SECOND]}, 11, "tick 1: the lift must name a row from 1 to 3"),
        ({"a": [lift(1, 2, 1, 4), SECOND]}, 11, "tick 1: the lift must name a row from 1 to 3"),
        ({"a": [lift(1, 2, 1, 3), SECOND]}, 11, "tick 1: row 3 is empty"),
        ({"digs": [rehandle(3, 4, 3)]}, 11, "tick 3: the rehandle must name a row from 1 to 3"),
        ({"digs": [rehandle(3, 3, 2), rehandle(4, 1, 3)]}, 11, "tick 3: row 3 is empty"),
        ({"digs": [rehandle(3, 1, 1)]}, 11, "tick 3: the rehandle must go to another row from 1 to 3"),
        ({"digs": [rehandle(3, 1, 0)]}, 11, "tick 3: the rehandle must go to another row from 1 to 3"),
        ({"digs": [rehandle(3, 1, 4)]}, 11, "tick 3: the rehandle must go to another row from 1 to 3"),
        ({"digs": [rehandle(3, 2, 1)]}, 11, "crane 1, bay 2, tick 3: row 1 is full"),
        ({"digs": [DIG | {"end": 5}]}, 11, "crane 1, bay 2, tick 3: the rehandle lasts 2 ticks, not 1"),
        ({"digs": [rehandle(2, 1, 3)]}, 2, "tick 2: the rehandle starts before the crane is free at tick 3"),
        (
            {"digs": [rehandle(-1, 1, 3)]},
            2,
            "tick -1: the rehandle starts before the crane is free at tick 0",
        ),
        ({"digs": [rehandle(0, 1, 3)]}, 2, "bay 2, tick 0: the crane is at bay 1 during this rehandle"),
        ({"left": [*LEFT, (3, 2), (4, 3), (5, 2)]}, 2, "tick 4: the crane is at bay 3 during this rehandle"),
        ({"b": [lift(1, 5, 3, 1), lift(3, 5, 2, 1)]}, 4, "tick 1: sub-tour 3 must wait .* until tick 5"),
        ({"a": [FIRST, lift(7, 2, 1, 1)]}, 12, "bay 2, tick 7: quay crane 1 has no truck free until tick 8"),
        ({"makespan": 10}, 12, "crane 1, bay 2, tick 14: .* given as 10, but the last load ends at 14"),
        ({"makespan": 15}, 12, "given as 15, but the last load ends at 14"),
    ],
)
def test_a_changed_schedule_breaks_the_named_rule(changes, rule, said):
    with pytest.raises(RuleViolationError, match=rf"^rule {rule} \(.*\), (?=crane \d, bay ).*{said}$"):
        check(PORT, schedule(**changes))


def test_a_yard_without_stacks_has_no_rehandles():
    stock = [{"bay": bay, "type": kind, "count": n} for (bay, kind), n in PORT.piles().items()]
    ship = PORT.replace(stacking=None, stacks=None, stock=stock)
    check(ship, schedule(digs=[]))
    assert (
        violation(ship, schedule())
        == "rule 11 (stacks), crane 1, bay 2, tick 3: a yard without stacks has no rehandles"
    )


def test_a_rehandle_may_bury_what_is_wanted_and_may_come_after_the_makespan():
    burial = [rehandle(3, 1, 3), rehandle(4, 1, 2), rehandle(5, 2, 1), rehandle(10, 3, 1), rehandle(11, 1, 3)]
    check(STACKS, schedule(digs=burial, makespan=10))
    figures = measure(STACKS, schedule(digs=burial, makespan=10))
    assert (figures.rehandles, figures.rehandling, figures.blocked, figures.idle) == (5, 3, 2, 5)


def test_a_rehandle_is_never_delayed_and_does_not_count_towards_a_bays_delays():
    yard = with_fleet(PORT, 1, trucks=None).replace(delay={"probability": 0.5, "ticks": 1})
    late = [lift(1, 5, 2, 1, length=3), lift(4, 5, 3, 1, length=3)]
    check(yard, schedule(b=late, seed=64))  # This seed would delay a third lift in bay 2.
    slow = schedule(b=late, digs=[DIG | {"end": 5}], seed=64)
    assert violation(yard, slow).endswith("the rehandle lasts 2 ticks, not 1")


@pytest.mark.parametrize(("arrives", "allowed"), [(5, False), (6, False), (7, True)])
def test_the_small_gantry_keeps_off_a_large_rehandle_at_both_ends(arrives, allowed):
    visit = [(0, 6), (arrives - 4, 6), (arrives, 2), (arrives + 3, 5)]
    plan = schedule(
        digs=[rehandle(5, 1, 3)], right=visit, b=[lift(10, 5, 2, 1), lift(12, 5, 3, 1)], makespan=18
    )
    if allowed:
        check(PORT.replace(system="drmg"), plan)
    else:
        assert violation(PORT.replace(system="drmg"), plan).startswith(
            f"rule 7 (DRMG), crane 2, bay 2, tick {arrives}:"
        )


def test_one_gantry_may_lift_what_the_other_dug_out():
    visit = [(0, 6), (4, 2), (5, 2), (8, 5)]
    plan = schedule(digs=[], right=visit, b=[lift(8, 5, 2, 1), lift(10, 5, 3, 1)], makespan=16)
    assert "the top of row 1 is of type 'x'" in violation(PORT.replace(system="drmg"), plan)
    large, small = plan.cranes
    check(
        PORT.replace(system="drmg"),
        plan.replace(cranes=[large, small.replace(rehandles=[rehandle(4, 1, 3)])]),
    )


def test_each_quay_crane_has_a_buffer_of_its_own():
    tours = [PORT.load_plan[0].replace(count=1), *PORT.load_plan[1:], PORT.load_plan[0].replace(count=1)]
    yard = with_fleet(PORT, 1, trucks=2).replace(load_plan=tours, lookahead=1, buffer_capacity=1)
    a, b = [lift(1, 2, 4, 2), lift(4, 2, 1, 1)], [lift(1, 5, 3, 1), lift(3, 5, 2, 1)]
    plan = schedule(a=a, b=b, makespan=13, order=[1, 2, 3, 4])
    check(yard, plan)
    assert measure(yard, plan).peak_buffer == 1
    assert violation(yard.replace(buffer_capacity=0), plan).startswith(
        "rule 5 (buffer), crane 1, bay 2, tick 1:"
    )


def test_a_container_lifted_ahead_keeps_its_truck_until_its_turn():
    yard, ahead = PORT.replace(lookahead=1), schedule(b=[lift(1, 5, 3, 1), lift(3, 5, 2, 1)])
    check(yard, ahead)
    assert [(load.lift.sub_tour, load.start) for load in loads(yard, ahead)[1]] == [(2, 7), (3, 9)]
    assert violation(with_fleet(yard, 2, trucks=1), ahead).endswith("2 has no truck free until tick 11")


def test_a_crane_that_starts_at_its_bay_waits_for_a_truck_from_tick_0():
    tours = [*PORT.load_plan[:1], *(tour.replace(quay_crane=1) for tour in PORT.load_plan[1:])]
    yard = PORT.replace(cranes=[{"start": 1}, {"start": 5}], load_plan=tours)
    plan = schedule(right=[(0, 5)], b=[lift(15, 5, 2, 1), lift(22, 5, 3, 1)], makespan=28)
    check(yard, plan)
    assert measure(yard, plan).truck_wait == 4 + 15 + 5


def test_a_quay_crane_without_work_is_not_idle():
    yard = PORT.replace(quay_cranes=[*PORT.quay_cranes, {"cycle_time": 9, "trucks": 1}])
    check(yard, schedule())
    assert measure(yard, schedule()).quay_idle == (8, 5, 0)
