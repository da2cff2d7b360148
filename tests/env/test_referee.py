"""The checker and the measures agree with a naive referee, on valid schedules and on damaged ones."""

import copy
import random
from collections import Counter
from contextlib import suppress
from dataclasses import asdict
from itertools import pairwise

import pytest

import referee
from yard_env import InputError, Instance, RuleViolationError, Schedule, check, measure

YARDS, DAMAGES = 350, 12


def draw_yard(rng):
    """A yard whose cranes are never in each other's way while each keeps to its own three bays."""
    drmg, stacked, quay_cranes = rng.random() < 0.3, rng.random() < 0.7, rng.choice([0, 1, 2, 3])
    cranes, rows, tiers = 2 if drmg else rng.randint(1, 3), rng.randint(2, 3), rng.randint(2, 3)
    stacks = [
        {
            "bay": bay,
            "row": row,
            "containers": rng.choices("ABx", k=rng.randint(0, tiers if row < rows else 1)),
        }
        for bay in range(1, 3 * cranes + 1)
        for row in range(1, rows + 1)
    ]
    ticks = rng.choice([2, 2, (0, 1), (2, 3)])
    fields = {
        "bays": 3 * cranes,
        "handling_time": rng.randint(1, 3),
        "system": "drmg" if drmg else "rail",
        "lookahead": rng.choice([0, 1, 2]),
        "delay": rng.choice([None, None, {"probability": rng.choice([0, 0.5, 1]), "ticks": ticks}]),
        "cranes": [
            {"start": 3 * k + 2, "range": rng.choice([None, (3 * k + 1, 3 * k + 3)])} for k in range(cranes)
        ],
        "load_plan": [
            {"type": rng.choice("AB"), "count": rng.randint(1, 2), "ship_bay": 1}
            | {"quay_crane": rng.randint(1, quay_cranes or 1)}
            for _ in range(rng.randint(1, 5))
        ],
    }
    if rng.random() < 0.4:
        fields["motion"] = {
            key: rng.randint(key == "bay_time", 3) for key in ("bay_time", "stop_time", "row_time")
        }
    if stacked:
        fields |= {
            "stacks": stacks,
            "stacking": {"rows": rows, "tiers": tiers, "rehandle_time": rng.randint(1, 2)},
        }
    else:
        fields["stock"] = [
            {"bay": s["bay"], "type": kind, "count": 1} for s in stacks for kind in s["containers"]
        ]
    if quay_cranes:
        fields["quay_cranes"] = [
            {"cycle_time": rng.randint(0, 3), "trip_time": rng.randint(0, 2)} for _ in range(quay_cranes)
        ]
    elif rng.random() < 0.4:
        fields["quay"] = {}
    if stacked and "quay" not in fields and rng.random() < 0.6:
        fields["gate"] = draw_gate(stacks, rng)
        fields["load_plan"] *= rng.random() < 0.6
    try:
        return Instance(**fields)
    except InputError:
        return draw_yard(rng)


def draw_gate(stacks, rng):
    """Calls for the containers that the ship never wants, which get names, and for new ones."""
    calls = []
    for stack in stacks:
        for tier, kind in enumerate(stack["containers"]):
            if kind == "x" and rng.random() < 0.3:
                stack["containers"][tier] = name = f"out-{len(calls)}"
                calls.append({"collects": name, "window": sorted(rng.choices(range(30), k=2))})
    for number in range(rng.randint(0, 3)):
        ticks = sorted(rng.choices(range(30), k=4))
        calls.append({"brings": f"in-{number}", "window": ticks[:2], "weight": rng.randint(0, 3)})
        if rng.random() < 0.5:
            calls.append({"collects": f"in-{number}", "window": [ticks[2] + 1, ticks[3] + 1]})
    return {"ship_weight": rng.randint(0, 3), "calls": rng.sample(calls, len(calls))}


def play(yard, rng):
    """A schedule that fetches each container as early as the sequence allows, or a little later."""
    order = list(range(1, len(yard.load_plan) + 1))
    cranes = [
        {"path": [[0, yard.point_of(crane.start)]], "lifts": [], "rehandles": []} for crane in yard.cranes
    ]
    plan = {"order": rng.sample(order, len(order)) if yard.quay else order, "cranes": cranes}
    stacks = referee.stacks_of(yard) or {(row.bay, n): [row.type] for n, row in enumerate(yard.stock)}
    if yard.gate:
        plan["arrivals"] = [rng.randint(*call.window) for call in yard.calls]
    for lift in purposes(yard, plan, rng):
        call = yard.calls[lift["call"] - 1] if "call" in lift else None
        kind = call.collects if call else yard.load_plan[lift["sub_tour"] - 1].type
        places = [place for place, stack in stacks.items() if kind in stack]
        bay, row = rng.choice(places if kind else with_room(yard, stacks))
        crane = cranes[(bay - 1) // 3]
        drive(crane, yard.point_of(bay), rng)
        if kind:
            while stacks[bay, row][-1] != kind:
                rehandle(yard, crane, stacks, row, rng)
            stacks[bay, row].pop()
        else:
            stacks[bay, row].append(call.brings)
        lift |= {"bay": bay, "row": row if yard.stacking else None}
        if call:
            awaited = [plan["arrivals"][lift["call"] - 1]]
        else:
            awaited = [other["end"] for other in referee.earlier(yard, plan, lift, yard.lookahead)]
        start = max([free(crane), *awaited]) + rng.choice([0, 0, 0, 1, 4])
        length = rng.choice(referee.lift_lengths(yard)) + motion_time(yard, crane, lift)
        crane["lifts"].append(lift | {"start": start, "end": start + length})
    if yard.stacking and stacks[yard.bay_near(cranes[0]["path"][-1][1]), 1] and rng.random() < 0.5:
        with suppress(IndexError):
            rehandle(yard, cranes[0], stacks, 1, rng)
    for k, crane in enumerate(cranes):
        drive(crane, rng.randint(yard.point_of(3 * k + 1), yard.point_of(3 * k + 3)), rng)
    return plan | {"makespan": referee.makespan_of(yard, plan)}


def purposes(yard, plan, rng):
    """What each lift is for: the ship's in their order, shuffled in among the calls in order of arrival."""
    ship = [{"sub_tour": n} for n in plan["order"] for _ in range(yard.load_plan[n - 1].count)]
    came = sorted(
        (tick, bool(yard.calls[n].brings), n + 1) for n, tick in enumerate(plan.get("arrivals", []))
    )
    road = [{"call": number} for *_, number in came]
    while ship or road:
        yield rng.choice([queue for queue in (ship, road) if queue]).pop(0)


def with_room(yard, stacks):
    held = Counter(bay for (bay, _), stack in stacks.items() for _ in stack)
    low = (place for place, stack in stacks.items() if len(stack) < yard.stacking.tiers)
    return [(bay, row) for bay, row in low if held[bay] < yard.stacking.capacity]


def free(crane):
    return max([crane["path"][-1][0], *(work["end"] for work in referee.work_of(crane))])


def drive(crane, bay, rng):
    (since, origin), tick = crane["path"][-1], free(crane) + rng.choice([0, 0, 1])
    crane["path"] += [[tick, origin]] * (tick > since) + [[tick + abs(bay - origin), bay]] * (bay != origin)


def motion_time(yard, crane, work):
    """What rule 14 adds to the crane's next work."""
    if not yard.motion:
        return 0
    last = max(referee.work_of(crane), key=lambda each: each["end"], default=None)
    bay = last["bay"] if last else yard.bay_near(crane["path"][0][1])
    stops = [*(referee.trolley_stops(yard, last)[1:] if last else [0]), *referee.trolley_stops(yard, work)]
    rows = sum(abs(to - origin) for origin, to in pairwise(stops))
    return yard.motion.stop_time * (work["bay"] != bay) + yard.motion.row_time * rows


def rehandle(yard, crane, stacks, row, rng):
    bay, start = yard.bay_near(crane["path"][-1][1]), free(crane) + rng.choice([0, 0, 2])
    rows = [r for b, r in stacks if b == bay and r != row and len(stacks[b, r]) < yard.stacking.tiers]
    work = {"start": start, "bay": bay, "row": row, "to_row": rng.choice(rows)}
    stacks[bay, work["to_row"]].append(stacks[bay, row].pop())
    crane["rehandles"].append(
        work | {"end": start + yard.stacking.rehandle_time + motion_time(yard, crane, work)}
    )


def tighten(yard, rng):
    """The yard with limits that `play` did not heed."""
    fleets = yard.quay_cranes and [
        each.replace(trucks=rng.choice([None, 1, 2, 3])) for each in yard.quay_cranes
    ]
    changes = {"buffer_capacity": rng.choice([None, 0, 1, 2]), "clearance": rng.choice([0, 0, 1])}
    if yard.gate and rng.random() < 0.5:
        stacks, place = list(yard.stacks), rng.randrange(len(yard.stacks))
        stacks[place] = stacks[place].replace(containers=["x", *stacks[place].containers])
        changes = {"stacks": stacks}
    if yard.stacking and rng.random() < 0.3:
        changes = {"stacking": yard.stacking.replace(dig_ahead=False)}
    with suppress(InputError):
        return yard.replace(quay_cranes=fleets, **changes)
    return yard


def damage(yard, plan, rng):
    plan = copy.deepcopy(plan)
    crane, step = rng.choice(plan["cranes"]), rng.choice([-2, -1, -1, 1, 1, 2])
    works = crane[rng.choice(["lifts", "rehandles"])] or crane["lifts"]
    work = rng.choice(works) if works else {"start": 0, "end": 0, "bay": 1}
    match rng.randrange(11 if yard.gate else 9):
        case 0:
            key = rng.choice(sorted(work))
            work[key] = (work[key] or 0) + step
        case 1 | 2:
            work["start"], work["end"] = work["start"] + step, work["end"] + step
        case 3 if works:
            works.remove(work)
        case 4:
            rng.choice(crane["path"])[rng.randrange(2)] += step
        case 5:
            drive(crane, rng.randint(0, yard.point_of(yard.bays) + 1), rng)
        case 6:
            start = rng.choice([free(crane), rng.randint(0, free(crane))])
            rows = {
                "row": rng.randint(1, 3),
                "to_row": rng.randint(0, 4),
                "bay": yard.bay_near(crane["path"][-1][1]),
            }
            crane["rehandles"].append({"start": start, "end": start + rng.randint(1, 2), **rows})
        case 7:
            pair = rng.choices(referee.lifts_of(plan), k=2)
            swapped = [{key: lift.pop(key) for key in ("sub_tour", "call") if key in lift} for lift in pair]
            for lift, purpose in zip(pair, reversed(swapped), strict=True):
                lift |= purpose
        case 9:
            plan["arrivals"][rng.randrange(len(yard.calls))] += step
        case 10:
            work["row"] = rng.randint(1, 3)
        case _:
            rng.shuffle(plan["order"] if rng.random() < 0.3 else works)
    with suppress(IndexError):
        plan["makespan"] = referee.makespan_of(yard, plan) + step * (rng.random() < 0.05)
    return plan


def verdict(yard, plan):
    """The rule that the checker finds broken, or None, once the referee has agreed."""
    schedule = Schedule(**plan)
    try:
        check(yard, schedule)
    except RuleViolationError as error:
        assert not referee.obeys(yard, plan), (str(error), yard, plan)
        return error.rule
    assert referee.obeys(yard, plan), (yard, plan)
    measured = asdict(measure(yard, schedule))
    del measured["makespan"], measured["quay_travel"]
    expected = dict.fromkeys(measured, 0) | {"objective": measured["objective"]} | referee.figures(yard, plan)
    assert measured == expected | {"p95_turn_time": pytest.approx(expected["p95_turn_time"])}, (yard, plan)
    return None


def verdicts(seeds):
    found = Counter()
    for rng in map(random.Random, seeds):
        yard = draw_yard(rng)
        plan = play(yard, rng)
        assert verdict(yard, plan) is None
        for _ in range(DAMAGES):
            found[verdict(rng.choice([yard, tighten(yard, rng)]), damage(yard, plan, rng))] += 1
    return found


def test_the_checker_and_the_measures_agree_with_the_referee():
    assert set(verdicts(range(YARDS))) == {None, *range(1, 15)}
