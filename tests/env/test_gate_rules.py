"""Rule 13: each refusal of a yard, and each clause broken once in a schedule that can be checked by hand."""

import json
import random
from collections import Counter

import pytest

from small_gate import PLAN, YARD
from yard_env import InputError, Instance, Measures, RuleViolationError, Schedule, check, measure
from yard_env.base import limits
from yards import CASES, random_gate

CALLS = [call.model_dump(exclude_none=True) for call in YARD.calls]
SHIP, STORE, FIRST, SECOND = PLAN.cranes[0].lifts
"""The lifts: for the ship, then c2 stored, c1 collected and c2 collected."""


def booked(*calls, **changes):
    return YARD.replace(gate=dict(YARD.gate) | {"calls": calls}, **changes)


def brings(name, first=0, last=None):
    return {"brings": name, "window": [first, first if last is None else last]}


def collects(name, first=0, last=None):
    return {"collects": name, "window": [first, first if last is None else last]}


def stack(bay, row, *containers):
    return {"bay": bay, "row": row, "containers": containers}


def lifting(*lifts, **changes):
    return PLAN.replace(cranes=[PLAN.cranes[0].replace(lifts=lifts)], **changes)


def test_the_valid_schedule_passes_and_is_measured():
    check(YARD, PLAN)
    times = {"lifting": 40, "rehandling": 8, "driving": 10, "blocked": 0, "idle": 22}
    turns = {"turn_time": 35, "mean_turn_time": 35 / 3, "p95_turn_time": 12.9, "longest_turn_time": 13}
    objective = 10 * 31 + 12 + 2 * 13 + 10
    assert measure(YARD, PLAN) == Measures(
        31, objective, 0, 0, **times, rehandles=1, quay_idle=(19,), **turns
    )


def test_without_a_ship_the_makespan_is_the_last_lift_and_is_not_in_the_objective():
    yard, plan = YARD.replace(load_plan=[]), lifting(STORE, FIRST, SECOND, order=[], makespan=80)
    check(yard, plan)
    assert measure(yard, plan).objective == 48
    with pytest.raises(RuleViolationError, match=r"^rule 13 .*given as 45, but the last lift ends at 80"):
        check(yard, plan.replace(makespan=45))


def test_without_quay_cranes_the_makespan_is_the_ships_last_lift():
    yard = YARD.replace(quay_cranes=None)
    check(yard, PLAN.replace(makespan=14, order=[]))
    with pytest.raises(RuleViolationError, match="given as 80, but the ship's last lift ends at 14"):
        check(yard, PLAN.replace(makespan=80))


@pytest.mark.parametrize(
    ("plan", "said"),
    [
        (PLAN.replace(arrivals=None), "lists 0 arrivals and the yard has 3 calls"),
        (PLAN.replace(arrivals=[33, 11, 70, 70]), "lists 4 arrivals"),
        (PLAN.replace(arrivals=[19, 11, 70]), r"tick 19, call 1: .* within its window \[20, 39\]"),
        (PLAN.replace(arrivals=[33, 11, 80]), "tick 80, call 3: .* within its window"),
        (PLAN.replace(arrivals=[33, None, 70]), "call 2: .* within its window"),
        (
            PLAN.replace(arrivals=[33, 15, 70]),
            "bay 5, tick 14, call 2: the truck does not arrive until tick 15",
        ),
        (lifting(SHIP, STORE, FIRST), "tick 70, call 3: no lift serves the truck that collects 'c2'"),
        (lifting(SHIP, STORE, FIRST, SECOND.replace(call=1)), "call 1: the call has been served already"),
        (lifting(SHIP, STORE, FIRST, SECOND.replace(call=0)), "call 0: the yard has no such call"),
        (lifting(SHIP, STORE, FIRST, SECOND.replace(call=4)), "call 4: the yard has no such call"),
        (lifting(SHIP, STORE.replace(sub_tour=1), FIRST, SECOND), "call 2: .* for sub-tour 1 as well"),
        (lifting(SHIP, STORE, FIRST.replace(row=2), SECOND), "call 1: .* but the top of row 2 is 'other'"),
        (lifting(SHIP, STORE, FIRST, SECOND.replace(row=1)), "call 3: .* 'c2', but row 1 is empty"),
    ],
)
def test_a_changed_schedule_breaks_rule_13(plan, said):
    with pytest.raises(RuleViolationError, match=rf"^rule 13 \(road trucks\).*{said}"):
        check(YARD, plan)


def test_a_truck_may_come_at_either_end_of_its_window_and_be_served_at_once():
    calls = collects("c1", 35, 39), brings("c2", 0, 14), collects("c2", 70)
    check(booked(*calls), plan := PLAN.replace(arrivals=[35, 14, 70]))
    assert measure(booked(*calls), plan).longest_turn_time == YARD.handling_time


@pytest.mark.parametrize(
    ("stacks", "said"),
    [
        ([stack(5, 1, "A"), stack(5, 2, "x", "x", "x")], "row 2 is full: rule 11 allows 3 in a stack"),
        ([stack(5, 1, "x", "x", "x"), stack(5, 2, "x")], "the bay is full: rule 11 allows 4 in a bay"),
    ],
)
def test_a_container_is_not_set_on_a_full_stack_or_in_a_full_bay(stacks, said):
    yard = YARD.replace(stacks=[YARD.stacks[0], *stacks], load_plan=[])
    with pytest.raises(RuleViolationError, match=f"^rule 13 .*bay 5, tick 14, call 2: {said}"):
        check(yard, lifting(STORE, FIRST, SECOND, order=[], makespan=80))


@pytest.mark.parametrize(
    ("lift", "rule"), [(SECOND.replace(end=81), 2), (SECOND.replace(bay=4), 2), (SECOND.replace(row=3), 11)]
)
def test_a_trucks_lift_is_held_to_the_rules_of_any_lift(lift, rule):
    with pytest.raises(RuleViolationError) as raised:
        check(YARD, lifting(SHIP, STORE, FIRST, lift))
    assert (raised.value.rule, raised.value.call) == (rule, 3)


def test_a_seed_fixes_the_arrivals():
    plan = lifting(SHIP, STORE, FIRST, SECOND.replace(start=77, end=87), arrivals=[35, 4, 77])
    check(YARD, plan.replace(seed=2))
    with pytest.raises(RuleViolationError, match="tick 35, call 1: with seed 0 the truck arrives at tick 26"):
        check(YARD, plan.replace(seed=0))


@pytest.mark.parametrize(
    ("calls", "said"),
    [
        ([collects("c3")], "item 1: call 1 collects 'c3', which is in no stack, .* no call brings"),
        ([collects("c1"), collects("c1")], "call 2 collects 'c1', as call 1 does"),
        ([brings("new"), brings("new")], "call 2 brings 'new', as call 1 does"),
        ([brings("other")], "call 1 brings 'other', but bay 2 has one of that name"),
        ([collects("A")], "call 1 collects 'A', which the load plan wants"),
        ([brings("A")], "call 1 brings 'A', which the load plan wants"),
        (
            [CALLS[0], brings("new", 9, 8)],
            r"item 2: the call that brings 'new' .*\[9, 8\], which runs backwards",
        ),
        (
            [collects("new", 9), brings("new", 0, 9)],
            "call 1 collects 'new', .* call 2 may bring it as late as",
        ),
        ([{"window": [0, 1]}], "item 1: a call either collects or brings"),
        ([brings("new") | collects("c1")], "item 1: a call either collects or brings"),
        ([brings("new", -1)], "item 1, window, item 1: found -1"),
        ([brings("new") | {"weight": 0.5}], "item 1, weight: found 0.5"),
        ([brings("new") | {"wieght": 2}], "item 1, wieght: unknown key; did you mean 'weight'"),
        ([brings(str(n)) | {"weight": 10**6} for n in range(9)], "weights add up to 9,000,010"),
        ([], "calls: has too few items"),
    ],
)
def test_a_bad_call_is_refused_by_its_number(calls, said):
    with pytest.raises(InputError, match=f"^gate.*{said}"):
        booked(*calls)


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        (
            {"stacks": [*YARD.stacks, stack(3, 1, "c1")]},
            "call 1 collects 'c1', but 2 containers have that name",
        ),
        (
            {"cranes": [{"start": 3, "range": [3, 6]}]},
            "call 1 collects 'c1', but no crane can reach its bay 2",
        ),
        ({"quay": {}, "quay_cranes": None}, "gate: not allowed with quay"),
        ({"stacking": None, "stacks": None}, "stacking: missing"),
        ({"gate": None, "load_plan": []}, "load_plan: has too few items"),
    ],
)
def test_a_gate_that_does_not_fit_its_yard_is_refused(changes, said):
    with pytest.raises(InputError, match=said):
        YARD.replace(**changes)


ONE_PLACE_LEFT = {"cranes": [{"start": 2, "range": [2, 2]}], "stacks": [stack(2, 1, "c1", "A", "other")]}


@pytest.mark.parametrize(
    ("calls", "said"),
    [
        ([brings("a")], None),
        ([brings("a"), brings("b", 500)], "call 2 brings 'b', but at tick 500 the block may have no room"),
        ([brings("a"), collects("c1", 0, 9), brings("b", 9)], None),
        ([brings("a"), collects("c1", 0, 9), brings("b", 8, 50)], "call 3 brings 'b', but at tick 8"),
        ([brings("a"), collects("a", 1), brings("b", 2), collects("b", 3)], None),
        ([brings("a"), collects("a", 1), brings("b", 2)], "call 1 brings 'a', .* never collected are stored"),
    ],
)
def test_a_block_that_could_be_left_without_room_is_refused(calls, said):
    """Only the bay within the crane's range counts."""
    if said is None:
        assert len(booked(*calls, load_plan=[], **ONE_PLACE_LEFT).calls) == len(calls)
    else:
        with pytest.raises(InputError, match=said):
            booked(*calls, load_plan=[], **ONE_PLACE_LEFT)


def test_no_order_of_service_leads_to_a_dead_end():
    """Deliveries are served as soon as they fit, and first those that stay for good, which is the worst."""
    rng, was_full = random.Random(0), 0
    for yard in map(random_gate, range(150)):
        bays = yard.reachable_bays()
        present = [name for each in yard.stacks if each.bay in bays for name in each.containers]
        free, ship = len(bays) * yard.stacking.capacity - len(present), yard.containers
        leaving = {call.collects for call in yard.calls}
        waiting = rng.sample(yard.calls, len(yard.calls))
        waiting.sort(key=lambda call: (not call.brings, call.container in leaving))
        while waiting:
            was_full += free == 0 and any(call.brings for call in waiting)
            call = next(
                (call for call in waiting if (free if call.brings else call.collects in present)), None
            )
            if call is None:
                assert ship, yard
                free, ship = free + ship, 0
            else:
                waiting.remove(call)
                free += -1 if call.brings else 1
                present.append(call.container)
    assert was_full > 20


def test_the_random_yards_are_of_every_kind():
    kinds = Counter()
    for yard in map(random_gate, range(100)):
        kinds.update([*yard.rules, f"{len(yard.cranes)} cranes", "ship" if yard.load_plan else "no ship"])
        kinds["known"] += not yard.is_stochastic
        kinds["passing through"] += len({call.container for call in yard.calls}) < len(yard.calls)
    wanted = [5, 6, 7, 8, 10, 12, "1 cranes", "4 cranes", "ship", "no ship", "known", "passing through"]
    assert [kind for kind in wanted if kinds[kind] < 3] == []


def test_a_day_with_the_most_calls_is_checked_and_one_more_is_refused():
    pairs = range(limits.MAX_CALLS // 2)
    calls = [call for n in pairs for call in (brings(f"n{n}", 20 * n), collects(f"n{n}", 20 * n + 10))]
    lifts = [
        {"start": 10 * n, "end": 10 * n + 10, "bay": 1, "call": n + 1, "row": 1} for n in range(len(calls))
    ]
    yard, arrivals = booked(*calls, load_plan=[]), [lift["start"] for lift in lifts]
    plan = Schedule(makespan=10 * len(calls), arrivals=arrivals, cranes=[{"path": [[0, 1]], "lifts": lifts}])
    check(yard, plan)
    assert measure(yard, plan).objective == 10 * len(calls) >= 200_000
    with pytest.raises(InputError, match="calls: has too many items; give at most 30,000"):
        booked(*calls, brings("last"))


def test_the_cases_load_and_are_written_as_version_3_without_a_load_plan():
    paths = sorted((CASES / "gate").glob("*.json"))
    assert len(paths) == 6
    for yard in map(Instance.load, paths):
        content = json.loads(yard.to_json())
        assert content["format"] == "yard-instance/3" and "load_plan" not in content
        assert Instance.from_dict(content) == yard
    assert YARD.replace(gate=None).format_version == 2


def test_an_older_version_with_a_gate_is_refused_with_the_cure():
    with pytest.raises(InputError, match="change it to 'yard-instance/3'"):
        Instance.from_dict(YARD.to_dict() | {"format": "yard-instance/2"})


def test_before_version_3_another_program_may_mean_something_else_by_call_and_arrivals():
    content = lifting(SHIP, arrivals=None).to_dict() | {"format": "yard-schedule/2", "arrivals": "by sea"}
    content["cranes"][0]["lifts"][0]["call"] = "urgent"
    assert Schedule.from_content(content, "file").cranes[0].lifts == (SHIP,)


def test_a_file_gives_every_arrival():
    with pytest.raises(InputError, match="arrivals, item 2: not known"):
        PLAN.replace(arrivals=[33, None, 70]).to_json()
    with pytest.raises(InputError, match="file: arrivals, item 2: not known"):
        Schedule.from_content(PLAN.to_dict() | {"arrivals": [33, None, 70]}, "file")
