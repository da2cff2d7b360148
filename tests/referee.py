"""The rules read word for word and tried at every tick, to hold the checker against.

Schedules here are plain data, as in a file. Nothing is shared with the checker or the engine.
"""

from collections import Counter
from itertools import pairwise
from statistics import fmean, quantiles


class BrokenError(Exception):
    pass


def need(condition):
    if not condition:
        raise BrokenError


def obeys(yard, plan):
    try:
        judge(yard, plan)
    except BrokenError:
        return False
    return True


def work_of(crane):
    return crane["lifts"] + crane["rehandles"]


def lifts_of(plan):
    return [lift for crane in plan["cranes"] for lift in crane["lifts"]]


def ship_lifts_of(plan):
    return [lift for lift in lifts_of(plan) if "call" not in lift]


def quay_crane_of(yard, tour):
    return yard.load_plan[tour - 1].quay_crane or 1


def judge(yard, plan):
    tours = list(range(1, len(yard.load_plan) + 1))
    need((sorted(plan["order"]) if yard.quay else plan["order"]) == tours)
    judge_calls(yard, plan)
    need(len(plan["cranes"]) == len(yard.cranes))
    need(
        Counter(lift["sub_tour"] for lift in ship_lifts_of(plan))
        == {n: yard.load_plan[n - 1].count for n in tours}
    )
    ends = [work["end"] for crane in plan["cranes"] for work in work_of(crane)]
    ticks = range(max(ends + [tick for crane in plan["cranes"] for tick, _ in crane["path"]]) + 2)
    places = [walk(crane["path"], ticks) for crane in plan["cranes"]]
    for crane, own, place in zip(yard.cranes, plan["cranes"], places, strict=True):
        judge_crane(yard, crane, own, place)
    judge_traffic(yard, plan, places)
    judge_containers(yard, plan)
    judge_turns(yard, plan, ticks)
    need(plan["makespan"] == makespan_of(yard, plan))


def judge_calls(yard, plan):
    calls, arrivals = yard.gate.calls if yard.gate else (), plan.get("arrivals", [])
    served = [lift for lift in lifts_of(plan) if "call" in lift]
    need(len(arrivals) == len(calls))
    need(sorted(lift["call"] for lift in served) == list(range(1, len(calls) + 1)))
    for lift in served:
        (first, last), arrival = calls[lift["call"] - 1].window, arrivals[lift["call"] - 1]
        need(arrival in range(first, last + 1) and lift["start"] >= arrival and "sub_tour" not in lift)


def walk(path, ticks):
    """The point at each tick."""
    need(path and path[0][0] == 0)
    place = [path[0][1]]
    for (since, origin), (until, bay) in pairwise(path):
        need(until > since)
        for _ in range(since, until):
            place.append(place[-1] + (bay > origin) - (bay < origin))
        need(place[-1] == bay)
    return place + place[-1:] * (len(ticks) - len(place))


def judge_crane(yard, crane, own, place):
    first, last = crane.range or (1, yard.bays)
    need(place[0] == point(yard, crane.start))
    need(all(point(yard, first) <= each <= point(yard, last) for each in place))
    bay, trolley, works = crane.start, 0, sorted(work_of(own), key=lambda work: work["start"])
    for n, work in enumerate(works):
        length = work["end"] - work["start"]
        if yard.motion:
            length -= yard.motion.stop_time if work["bay"] != bay else 0
            for row in trolley_stops(yard, work):
                length, trolley = length - yard.motion.row_time * abs(row - trolley), row
        bay = work["bay"]
        if "to_row" not in work:
            need(length in lift_lengths(yard))
            continue
        need(yard.stacking and length == yard.stacking.rehandle_time)
        if not yard.stacking.dig_ahead:
            lift = next((later for later in works[n:] if "to_row" not in later), None)
            need(lift and not brings(yard, lift) and (lift["bay"], lift["row"]) == (bay, work["row"]))
    busy = [tick for work in work_of(own) for tick in range(work["start"], work["end"])]
    need(len(busy) == len(set(busy)) and min(busy, default=0) >= 0)
    for work in work_of(own):
        need(set(place[work["start"] : work["end"] + 1]) == {point(yard, work["bay"])})


def bay_time(yard):
    return yard.motion.bay_time if yard.motion else 1


def point(yard, bay):
    return (bay - 1) * bay_time(yard) + 1


def brings(yard, work):
    return "call" in work and yard.gate.calls[work["call"] - 1].brings


def trolley_stops(yard, work):
    """Where the container is, and where it goes."""
    if not yard.stacking:
        return []
    need(work["row"] is not None)
    return [0, work["row"]] if brings(yard, work) else [work["row"], work.get("to_row", 0)]


def lift_lengths(yard):
    chance, extra = (yard.delay.probability, yard.delay.ticks) if yard.delay else (0, 0)
    least, most = extra if isinstance(extra, tuple) else (extra, extra)
    return [
        yard.handling_time + ticks for ticks in [0] * (chance < 1) + [*range(least, most + 1)] * (chance > 0)
    ]


def judge_traffic(yard, plan, places):
    if yard.system == "drmg":
        for work in work_of(plan["cranes"][0]):
            during = places[1][work["start"] : work["end"] + 1]
            need(all(abs(each - point(yard, work["bay"])) >= bay_time(yard) for each in during))
    else:
        for left, right in pairwise(places):
            need(
                all(b - a >= (1 + yard.clearance) * bay_time(yard) for a, b in zip(left, right, strict=True))
            )


def judge_containers(yard, plan):
    stock = [(row.bay, row.type) for row in yard.stock for _ in range(row.count)]
    stacks = stacks_of(yard)
    for work in sorted((w for crane in plan["cranes"] for w in work_of(crane)), key=lambda w: w["end"]):
        kind = "sub_tour" in work and yard.load_plan[work["sub_tour"] - 1].type
        if "call" in work:
            call = yard.gate.calls[work["call"] - 1]
            kind = call.collects
            if call.brings:
                need((work["bay"], work["row"]) in stacks)
                stacks[work["bay"], work["row"]].append(call.brings)
                rows, tiers = yard.stacking.rows, yard.stacking.tiers
                heights = [len(stack) for (bay, _), stack in stacks.items() if bay == work["bay"]]
                need(max(heights) <= tiers and sum(heights) <= (rows - 1) * tiers + 1)
                continue
        if not yard.stacking:
            need((work["bay"], kind) in stock)
            stock.remove((work["bay"], kind))
            continue
        need(stacks.get((work["bay"], work["row"])))
        top = stacks[work["bay"], work["row"]].pop()
        if kind:
            need(top == kind)
        else:
            need(work["to_row"] != work["row"] and (work["bay"], work["to_row"]) in stacks)
            stacks[work["bay"], work["to_row"]].append(top)
            need(max(map(len, stacks.values())) <= yard.stacking.tiers)


def stacks_of(yard):
    rows = range(1, yard.stacking.rows + 1) if yard.stacking else ()
    empty = {(bay, row): [] for bay in range(1, yard.bays + 1) for row in rows}
    return empty | {(stack.bay, stack.row): list(stack.containers) for stack in yard.stacks or ()}


def judge_turns(yard, plan, ticks):
    for number in {quay_crane_of(yard, tour) for tour in plan["order"]}:
        for lift in lifts_for(yard, plan, number):
            need(all(other["end"] <= lift["start"] for other in earlier(yard, plan, lift, yard.lookahead)))
        if yard.buffer_capacity is not None:
            need(peak_buffer(yard, plan, number, ticks) <= yard.buffer_capacity)
        if yard.quay_cranes and (trucks := yard.quay_cranes[number - 1].trucks):
            trips = [range(lift["start"], back) for lift, _, back in loads_of(yard, plan, number)]
            need(all(sum(tick in trip for trip in trips) <= trucks for tick in ticks))


def lifts_for(yard, plan, number):
    return [lift for lift in ship_lifts_of(plan) if quay_crane_of(yard, lift["sub_tour"]) == number]


def earlier(yard, plan, lift, skipped=0):
    """The lifts of the same quay crane's earlier sub-tours, but for the last `skipped` of those."""
    own = [
        tour for tour in plan["order"] if quay_crane_of(yard, tour) == quay_crane_of(yard, lift["sub_tour"])
    ]
    tours = [tour for place, tour in enumerate(own) if place + skipped < own.index(lift["sub_tour"])]
    return [other for other in ship_lifts_of(plan) if other["sub_tour"] in tours]


def peak_buffer(yard, plan, number, ticks):
    stays = [
        range(lift["start"], max((other["end"] for other in earlier(yard, plan, lift)), default=0))
        for lift in lifts_for(yard, plan, number)
    ]
    return max(sum(tick in stay for stay in stays) for tick in ticks)


def loads_of(yard, plan, number):
    """(lift, end of its load, return of its truck), in the order of loading."""
    quay_crane, tick, loads = yard.quay_cranes[number - 1], 0, []
    for lift in sorted(lifts_for(yard, plan, number), key=lambda lift: (lift["sub_tour"], lift["end"])):
        while tick < lift["end"] + quay_crane.trip_time:
            tick += 1
        tick += quay_crane.cycle_time
        loads.append((lift, tick, tick + quay_crane.trip_time))
    return loads


def makespan_of(yard, plan):
    if yard.quay_cranes and yard.load_plan:
        numbers = range(1, len(yard.quay_cranes) + 1)
        return max((end for number in numbers for _, end, _ in loads_of(yard, plan, number)), default=0)
    return max((lift["end"] for lift in (ship_lifts_of if yard.load_plan else lifts_of)(plan)), default=0)


def figures(yard, plan):
    """The measures of a valid schedule, by asking at each tick what each crane does."""
    end = max(plan["makespan"], *(lift["end"] for lift in lifts_of(plan)))
    ticks, found = range(end), Counter(rehandles=0)
    for crane in plan["cranes"]:
        place = walk(crane["path"], range(end + 1))
        found.update(activity(yard, plan, crane, place, tick) for tick in ticks)
        found["rehandles"] += len(crane["rehandles"])
    numbers = range(1, len(yard.quay_cranes or [0]) + 1)
    found["peak_buffer"] = max(peak_buffer(yard, plan, number, ticks) for number in numbers)
    quay_idle = []
    for number, quay_crane in enumerate(yard.quay_cranes or (), 1):
        loads = loads_of(yard, plan, number)
        quay_idle.append(loads[-1][1] - len(loads) * quay_crane.cycle_time if loads else 0)
        found["truck_wait"] += truck_wait(yard, plan, number, [back for *_, back in loads])
    return dict(found, quay_idle=tuple(quay_idle)) | (turn_figures(yard, plan, ticks) if yard.gate else {})


def turn_figures(yard, plan, ticks):
    """By counting the trucks that are at the block at each tick."""
    ends = {lift["call"]: lift["end"] for lift in lifts_of(plan) if "call" in lift}
    turns = [sum(came <= tick < ends[n] for tick in ticks) for n, came in enumerate(plan["arrivals"], 1)]
    ship = yard.gate.ship_weight * plan["makespan"] if yard.load_plan else 0
    return {
        "objective": ship
        + sum(call.weight * turn for call, turn in zip(yard.gate.calls, turns, strict=True)),
        "turn_time": sum(turns),
        "mean_turn_time": fmean(turns),
        "p95_turn_time": quantiles(turns, n=20, method="inclusive")[-1] if len(turns) > 1 else turns[0],
        "longest_turn_time": max(turns),
    }


def activity(yard, plan, crane, place, tick):
    coming = min((w for w in work_of(crane) if w["end"] > tick), key=lambda w: w["end"], default=None)
    if coming and coming["start"] <= tick:
        return "rehandling" if "to_row" in coming else "lifting"
    if place[tick] != place[tick + 1]:
        return "driving"
    if coming and "call" in coming:
        return "blocked" if plan["arrivals"][coming["call"] - 1] <= tick else "idle"
    awaited = earlier(yard, plan, coming, yard.lookahead) if coming and "sub_tour" in coming else []
    return "blocked" if coming and all(lift["end"] <= tick for lift in awaited) else "idle"


def truck_wait(yard, plan, number, returns):
    trucks, wait = yard.quay_cranes[number - 1].trucks, 0
    lifts = sorted(lifts_for(yard, plan, number), key=lambda lift: lift["start"])
    for m, lift in enumerate(lifts):
        if trucks and m >= trucks:
            (crane,) = (crane for crane in plan["cranes"] if any(lift is own for own in crane["lifts"]))
            place, ready = walk(crane["path"], range(lift["end"])), lift["start"]
            while (
                ready
                and place[ready - 1] == point(yard, lift["bay"])
                and all(w["end"] != ready for w in work_of(crane))
            ):
                ready -= 1
            wait += max(returns[m - trucks] - ready, 0)
    return wait
