"""The rules read word for word and tried at every tick, to hold the checker against.

Schedules here are plain data, as in a file. Nothing is shared with the checker or the engine.
"""

from collections import Counter
from itertools import pairwise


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


def quay_crane_of(yard, tour):
    return yard.load_plan[tour - 1].quay_crane or 1


def judge(yard, plan):
    tours = list(range(1, len(yard.load_plan) + 1))
    need((sorted(plan["order"]) if yard.quay else plan["order"]) == tours)
    need(len(plan["cranes"]) == len(yard.cranes))
    need(
        Counter(lift["sub_tour"] for lift in lifts_of(plan))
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


def walk(path, ticks):
    """The bay at each tick."""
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
    need(place[0] == crane.start and all(first <= bay <= last for bay in place))
    for lift in own["lifts"]:
        need(lift["end"] - lift["start"] in lift_lengths(yard))
    for rehandle in own["rehandles"]:
        need(yard.stacking and rehandle["end"] - rehandle["start"] == yard.stacking.rehandle_time)
    busy = [tick for work in work_of(own) for tick in range(work["start"], work["end"])]
    need(len(busy) == len(set(busy)) and min(busy, default=0) >= 0)
    for work in work_of(own):
        need(set(place[work["start"] : work["end"] + 1]) == {work["bay"]})


def lift_lengths(yard):
    chance, extra = (yard.delay.probability, yard.delay.ticks) if yard.delay else (0, 0)
    return [yard.handling_time] * (chance < 1) + [yard.handling_time + extra] * (chance > 0)


def judge_traffic(yard, plan, places):
    if yard.system == "drmg":
        for work in work_of(plan["cranes"][0]):
            need(work["bay"] not in places[1][work["start"] : work["end"] + 1])
    else:
        for left, right in pairwise(places):
            need(all(b - a > yard.clearance for a, b in zip(left, right, strict=True)))


def judge_containers(yard, plan):
    stock = [(row.bay, row.type) for row in yard.stock for _ in range(row.count)]
    stacks = stacks_of(yard)
    for work in sorted((w for crane in plan["cranes"] for w in work_of(crane)), key=lambda w: w["end"]):
        kind = "sub_tour" in work and yard.load_plan[work["sub_tour"] - 1].type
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
    return [lift for lift in lifts_of(plan) if quay_crane_of(yard, lift["sub_tour"]) == number]


def earlier(yard, plan, lift, skipped=0):
    """The lifts of the same quay crane's earlier sub-tours, but for the last `skipped` of those."""
    own = [
        tour for tour in plan["order"] if quay_crane_of(yard, tour) == quay_crane_of(yard, lift["sub_tour"])
    ]
    tours = [tour for place, tour in enumerate(own) if place + skipped < own.index(lift["sub_tour"])]
    return [other for other in lifts_of(plan) if other["sub_tour"] in tours]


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
    if yard.quay_cranes:
        numbers = range(1, len(yard.quay_cranes) + 1)
        return max((end for number in numbers for _, end, _ in loads_of(yard, plan, number)), default=0)
    return max((lift["end"] for lift in lifts_of(plan)), default=0)


def figures(yard, plan):
    """The measures of a valid schedule, by asking at each tick what each crane does."""
    ticks, found = range(plan["makespan"]), Counter(rehandles=0)
    for crane in plan["cranes"]:
        place = walk(crane["path"], range(plan["makespan"] + 1))
        found.update(activity(yard, plan, crane, place, tick) for tick in ticks)
        found["rehandles"] += len(crane["rehandles"])
    numbers = range(1, len(yard.quay_cranes or [0]) + 1)
    found["peak_buffer"] = max(peak_buffer(yard, plan, number, ticks) for number in numbers)
    quay_idle = []
    for number, quay_crane in enumerate(yard.quay_cranes or (), 1):
        loads = loads_of(yard, plan, number)
        quay_idle.append(loads[-1][1] - len(loads) * quay_crane.cycle_time if loads else 0)
        found["truck_wait"] += truck_wait(yard, plan, number, [back for *_, back in loads])
    return dict(found, quay_idle=tuple(quay_idle))


def activity(yard, plan, crane, place, tick):
    coming = min((w for w in work_of(crane) if w["end"] > tick), key=lambda w: w["end"], default=None)
    if coming and coming["start"] <= tick:
        return "lifting" if "sub_tour" in coming else "rehandling"
    if place[tick] != place[tick + 1]:
        return "driving"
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
                ready and place[ready - 1] == lift["bay"] and all(w["end"] != ready for w in work_of(crane))
            ):
                ready -= 1
            wait += max(returns[m - trucks] - ready, 0)
    return wait
