"""The rules of the yard, written plainly and apart from the engine.

Every test looks at waypoints and lifts, never at each tick, so large ticks cost no more than small ones.
"""

import math
from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import chain, pairwise

import numpy as np

from yard_env.base.errors import RuleViolationError
from yard_env.model.instance import Instance
from yard_env.model.parts import Call, Stacking
from yard_env.model.schedule import CraneSchedule, Lift, Rehandle, Schedule
from yard_env.model.sequence import Load, buffer_levels, loads, opening_ticks, sequences, trucks_awaited

_Lifts = list[tuple[int, Lift]]
"""Lifts with their cranes' numbers, earliest first."""


def check(instance: Instance, schedule: Schedule) -> None:
    """Check that a schedule obeys every rule of its yard.

    The checker shares no code with the simulator, so it also guards against a fault there. It returns nothing
    if the schedule is valid.

    Args:
        instance: The yard.
        schedule: A schedule for that yard, from any source.

    Raises:
        RuleViolationError: If a rule is broken. The error names the rule, and the crane, bay, tick and call.

    Example:
        >>> from yard_bench import solve
        >>> from yard_env import check, generate
        >>> yard = generate("small")
        >>> schedule = solve(yard, "greedy")
        >>> check(yard, schedule)
        >>> check(yard.replace(handling_time=9), schedule)
        Traceback (most recent call last):
        yard_env.base.errors.RuleViolationError: rule 2 (lift), crane 1, ...
    """
    numbered = ((number, lift) for number, crane in enumerate(schedule.cranes, 1) for lift in crane.lifts)
    lifts = sorted(numbered, key=lambda pair: pair[1].start)
    ship_lifts = [(crane, lift) for crane, lift in lifts if lift.call is None]
    # Each test relies on those before it.
    _check_order(instance, schedule)
    _check_paths(instance, schedule)
    _check_durations(instance, schedule)
    _check_standing(instance, schedule)
    _check_arrivals(instance, schedule)
    _check_calls(instance, schedule, lifts)
    _check_stock(instance, ship_lifts)
    _check_sequence(instance, schedule, ship_lifts)
    _check_buffer(instance, schedule, ship_lifts)
    if instance.system == "rail":
        _check_rail(instance, schedule)
    else:
        _check_drmg(instance, schedule)
    _check_delays(instance, schedule)
    _check_stacks(instance, schedule)
    _check_no_digging_ahead(instance, schedule)
    if not instance.load_plan:
        _check_last_lift(schedule, lifts, 13, "the last lift")
    elif loaded := loads(instance, schedule):
        _check_trucks(instance, loaded)
        _check_last_load(schedule, loaded)
    else:
        _check_last_lift(
            schedule, ship_lifts, 2, "the ship's last lift" if instance.gate else "the last lift"
        )


def _broken(rule: int, problem: str, crane: int, work: Lift | Rehandle) -> RuleViolationError:
    return RuleViolationError(rule, problem, crane, work.bay, work.start, _call(work))


def _call(work: Lift | Rehandle) -> int | None:
    return work.call if isinstance(work, Lift) else None


def _noun(work: Lift | Rehandle) -> str:
    return "lift" if isinstance(work, Lift) else "rehandle"


def _place(instance: Instance, point: int) -> str:
    return f"point {point}" if instance.motion else f"bay {point}"


def _corners(crane: CraneSchedule, start: int, end: int) -> Iterator[tuple[int, int]]:
    """The part of a path from `start` to `end`, as waypoints."""
    yield start, crane.point_at(start)
    first, last = (bisect_right(crane.path, tick, key=lambda point: point[0]) for tick in (start, end))
    yield from crane.path[first:last]
    yield end, crane.point_at(end)


def _check_order(instance: Instance, schedule: Schedule) -> None:
    if instance.gate and not schedule.order:
        return
    given = list(range(1, len(instance.load_plan) + 1))
    if sorted(schedule.order) != given:
        raise RuleViolationError(9, f"the order must name each of the sub-tours 1 to {len(given)} once")
    if instance.quay is None and list(schedule.order) != given:
        raise RuleViolationError(9, "without a quay the order must be 1, 2, 3, ...")


def _check_paths(instance: Instance, schedule: Schedule) -> None:
    if len(schedule.cranes) != len(instance.cranes):
        problem = f"the schedule has {len(schedule.cranes)} cranes and the yard has {len(instance.cranes)}"
        raise RuleViolationError(1, problem)
    for number, (crane, moves) in enumerate(zip(instance.cranes, schedule.cranes, strict=True), 1):
        start = instance.point_of(crane.start)
        if moves.path[:1] != ((0, start),):
            raise RuleViolationError(1, f"the path must begin [0, {start}]", number, crane.start, 0)
        first, last = map(instance.point_of, crane.range or (1, instance.bays))
        for (since, origin), (tick, point) in pairwise(moves.path):
            rule = 1
            if tick <= since:
                problem = "the ticks of a path must rise"
            elif abs(point - origin) not in (0, tick - since):
                problem = f"from {_place(instance, origin)} at tick {since} it neither stands nor moves "
                problem += f"one {'point' if instance.motion else 'bay'} a tick"
            elif not 1 <= point <= instance.point_of(instance.bays):
                problem = f"the yard has bays 1 to {instance.bays}"
            elif not first <= point <= last:
                rule, problem = 8, f"it leaves its range {list(crane.range or ())}"
            else:
                continue
            raise RuleViolationError(rule, problem, number, instance.bay_near(point), tick)


def _is_brought(instance: Instance, lift: Lift) -> bool:
    """Whether the lift sets down what a road truck brings."""
    return 1 <= (call := lift.call or 0) <= len(instance.calls) and bool(instance.calls[call - 1].brings)


def with_motion_times(
    instance: Instance, number: int, crane: CraneSchedule
) -> Iterator[tuple[Lift | Rehandle, int]]:
    """A crane's work, earliest first, each with the ticks that rule 14 adds to it."""
    if (motion := instance.motion) is None:
        yield from ((work, 0) for work in crane.work())
        return
    bay, trolley = instance.cranes[number - 1].start, 0
    for work in crane.work():
        source, destination = _way_of(instance, work)
        rows = abs(source - trolley) + abs(destination - source)
        yield work, motion.stop_time * (work.bay != bay) + motion.row_time * rows
        bay, trolley = work.bay, destination


def _way_of(instance: Instance, work: Lift | Rehandle) -> tuple[int, int]:
    """The rows between which the trolley carries the container. The truck lane is row 0."""
    if isinstance(work, Rehandle):
        return work.row, work.to_row
    row = (work.row or 0) if instance.stacking else 0
    return (0, row) if _is_brought(instance, work) else (row, 0)


def _possible_delays(instance: Instance) -> list[range]:
    delay = instance.delay
    if delay is None or delay.probability == 0:
        return [range(1)]
    delays = range(delay.least, delay.most + 1)
    return [delays] if delay.probability == 1 or 0 in delays else [range(1), delays]


def _check_durations(instance: Instance, schedule: Schedule) -> None:
    delays = _possible_delays(instance)
    for number, crane in enumerate(schedule.cranes, 1):
        free = 0
        for work, motion_time in with_motion_times(instance, number, crane):
            length = work.end - work.start
            if isinstance(work, Lift):
                usual = instance.handling_time + motion_time
                if length - usual not in delays[0] and length - usual not in delays[-1]:
                    allowed = " or ".join(_span(usual + each[0], usual + each[-1]) for each in delays)
                    rule = 14 if instance.motion else 10 if instance.delay else 2
                    raise _broken(rule, f"the lift lasts {length} ticks, not {allowed}", number, work)
            elif instance.stacking is None:
                raise _broken(11, "a yard without stacks has no rehandles", number, work)
            elif length != (usual := instance.stacking.rehandle_time + motion_time):
                problem = f"the rehandle lasts {length} ticks, not {usual}"
                raise _broken(14 if instance.motion else 11, problem, number, work)
            if work.start < free:
                problem = f"the {_noun(work)} starts before the crane is free at tick {free}"
                raise _broken(2, problem, number, work)
            free = work.end


def _span(least: int, most: int) -> str:
    return f"{least} to {most}" if least < most else str(least)


def _check_standing(instance: Instance, schedule: Schedule) -> None:
    for number, crane in enumerate(schedule.cranes, 1):
        drives = [(origin, to) for origin, to in pairwise(crane.path) if origin[1] != to[1]]
        arrivals = [tick for _, (tick, _) in drives]
        departures = [*(origin for origin, _ in drives), (math.inf, crane.path[-1][1])]
        for work in crane.work():
            (leaves, point), own = departures[bisect_right(arrivals, work.start)], instance.point_of(work.bay)
            if point != own or leaves < work.end:
                is_there = crane.point_at(work.start) == own
                tick = int(max(leaves, work.start)) + 1 if is_there else work.start
                problem = (
                    f"the crane is at {_place(instance, crane.point_at(tick))} during this {_noun(work)}"
                )
                raise RuleViolationError(2, problem, number, work.bay, tick, _call(work))


def _check_arrivals(instance: Instance, schedule: Schedule) -> None:
    calls, arrivals = instance.calls, schedule.arrivals or ()
    if len(arrivals) != len(calls):
        problem = f"the schedule lists {len(arrivals)} arrivals and the yard has {len(calls)} calls"
        raise RuleViolationError(13, problem)
    drawn = None if schedule.seed is None else drawn_arrivals(instance, schedule.seed)
    for number, (call, arrival) in enumerate(zip(calls, arrivals, strict=True), 1):
        first, last = call.window
        if arrival is None or not first <= arrival <= last:
            problem = f"the truck must arrive within its window {list(call.window)}"
            raise RuleViolationError(13, problem, tick=arrival, call=number)
        if drawn and arrival != drawn[number - 1]:
            problem = f"with seed {schedule.seed} the truck arrives at tick {drawn[number - 1]}"
            raise RuleViolationError(13, problem, tick=arrival, call=number)


def drawn_arrivals(instance: Instance, seed: int) -> tuple[int, ...]:
    """The tick at which each call's truck arrives with that seed."""
    windows = enumerate(call.window for call in instance.calls)
    return tuple(first + int(_draw(seed, 2**63 + n) * (last - first + 1)) for n, (first, last) in windows)


def _check_calls(instance: Instance, schedule: Schedule, lifts: _Lifts) -> None:
    waiting = schedule.known_arrivals()
    for crane, lift in lifts:
        if lift.call is None:
            continue
        if lift.sub_tour is not None:
            raise _broken(13, f"the lift cannot be for sub-tour {lift.sub_tour} as well", crane, lift)
        if not 1 <= lift.call <= len(instance.calls):
            raise _broken(13, "the yard has no such call", crane, lift)
        if lift.call not in waiting:
            raise _broken(13, "the call has been served already", crane, lift)
        if lift.start < (arrival := waiting.pop(lift.call)):
            raise _broken(13, f"the truck does not arrive until tick {arrival}", crane, lift)
    for number, arrival in waiting.items():
        problem = f"no lift serves the truck that {instance.calls[number - 1].errand}"
        raise RuleViolationError(13, problem, tick=arrival, call=number)


def _check_stock(instance: Instance, lifts: _Lifts) -> None:
    stock = instance.piles()
    wanted = {number: tour.count for number, tour in enumerate(instance.load_plan, 1)}
    for crane, lift in lifts:
        if lift.sub_tour not in wanted:
            raise _broken(3, f"the load plan has no sub-tour {lift.sub_tour}", crane, lift)
        if wanted[lift.sub_tour] == 0:
            raise _broken(3, f"sub-tour {lift.sub_tour} has all its containers already", crane, lift)
        kind = instance.load_plan[lift.sub_tour - 1].type
        if stock[lift.bay, kind] == 0:
            raise _broken(3, f"the bay has no container of type {kind!r} left", crane, lift)
        stock[lift.bay, kind] -= 1
        wanted[lift.sub_tour] -= 1
    for number, missing in wanted.items():
        if missing:
            raise RuleViolationError(3, f"sub-tour {number} is short of its count by {missing}")


def _check_sequence(instance: Instance, schedule: Schedule, lifts: _Lifts) -> None:
    opens = opening_ticks(instance, schedule)
    for crane, lift in lifts:
        if lift.start < opens[lift.tour]:
            problem = f"sub-tour {lift.tour} must wait for earlier ones until tick {opens[lift.tour]}"
            raise _broken(4, problem, crane, lift)


def _check_buffer(instance: Instance, schedule: Schedule, lifts: _Lifts) -> None:
    if instance.buffer_capacity is None:
        return
    for sequence in sequences(instance, schedule):
        for tick, level in buffer_levels(schedule, sequence):
            if level > instance.buffer_capacity:
                starting = (pair for pair in lifts if pair[1].start == tick and pair[1].sub_tour in sequence)
                crane, lift = max(starting, key=lambda pair: sequence.index(pair[1].tour))
                problem = f"the buffer holds {level}, over its capacity of {instance.buffer_capacity}"
                raise _broken(5, problem, crane, lift)


def _check_rail(instance: Instance, schedule: Schedule) -> None:
    gap = (1 + instance.clearance) * instance.bay_time
    waypoints = [np.fromiter(chain(*crane.path), np.int64).reshape(-1, 2).T for crane in schedule.cranes]
    for number, (left, right) in enumerate(pairwise(schedule.cranes), 2):
        # Between waypoints the distance changes steadily, so it is least at one of them.
        paths = waypoints[number - 2 : number]
        ticks = np.concatenate([ticks for ticks, _ in paths])
        close = ticks[np.interp(ticks, *paths[1]) - np.interp(ticks, *paths[0]) < gap]
        if len(close):
            tick = _first_too_close(left, right, gap, int(close.min()))
            problem = f"it must stay {1 + instance.clearance} or more bays right of crane {number - 1}, "
            problem += f"which is at {_place(instance, left.point_at(tick))}"
            raise RuleViolationError(6, problem, number, instance.bay_near(right.point_at(tick)), tick)


def _first_too_close(left: CraneSchedule, right: CraneSchedule, gap: int, waypoint: int) -> int:
    """The tick at which two cranes came too close, given the first waypoint at which they are."""
    return bisect_left(
        range(waypoint), True, key=lambda tick: right.point_at(tick) - left.point_at(tick) < gap
    )


def _check_drmg(instance: Instance, schedule: Schedule) -> None:
    large, small = schedule.cranes
    reach = instance.bay_time - 1  # A gantry is at a bay when it is within so many points of it.
    for work in large.work():
        own = instance.point_of(work.bay)
        for (since, origin), (_, point) in pairwise(_corners(small, work.start, work.end)):
            if min(origin, point) - reach <= own <= max(origin, point) + reach:
                problem = f"the small gantry is at the bay of the large one's {_noun(work)}"
                tick = since + max(abs(own - origin) - reach, 0)
                raise RuleViolationError(7, problem, 2, work.bay, tick, _call(work))


def _check_delays(instance: Instance, schedule: Schedule) -> None:
    delay, seed = instance.delay, schedule.seed
    if delay is None or seed is None:
        return
    lifts = [
        (number, work, motion_time)
        for number, crane in enumerate(schedule.cranes, 1)
        for work, motion_time in with_motion_times(instance, number, crane)
        if isinstance(work, Lift)
    ]
    seen: Counter[int] = Counter()
    for number, lift, motion_time in sorted(lifts, key=lambda each: each[1].start):
        chance, length = _draw(seed, lift.bay * 2**32 + seen[lift.bay]), instance.handling_time + motion_time
        if chance < delay.probability:
            length += delay.least + int(chance / delay.probability * (delay.most - delay.least + 1))
        if lift.end - lift.start != length:
            raise _broken(10, f"with seed {seed} this lift lasts {length} ticks", number, lift)
        seen[lift.bay] += 1


def _draw(seed: int, place: int) -> float:
    """A number in [0, 1): SplitMix64 of the seed, then of that plus the place of a lift or a call."""

    def mix(value: int) -> int:
        value = (value + 0x9E3779B97F4A7C15) % 2**64
        value = (value ^ value >> 30) * 0xBF58476D1CE4E5B9 % 2**64
        value = (value ^ value >> 27) * 0x94D049BB133111EB % 2**64
        return value ^ value >> 31

    return (mix(mix(seed) + place) >> 11) / 2**53


def _check_stacks(instance: Instance, schedule: Schedule) -> None:
    if instance.stacking is None:
        return
    rows, tiers = instance.stacking.rows, instance.stacking.tiers
    stacks = defaultdict(list, {(s.bay, s.row): list(s.containers) for s in instance.stacks or ()})
    numbered = ((number, work) for number, crane in enumerate(schedule.cranes, 1) for work in crane.work())
    # Rules 6 and 7 keep two cranes from working in one bay at once, so the starts give each bay's order.
    for crane, work in sorted(numbered, key=lambda pair: pair[1].start):
        if work.row is None or not 1 <= work.row <= rows:
            raise _broken(11, f"the {_noun(work)} must name a row from 1 to {rows}", crane, work)
        if number := _call(work):
            bay = [stacks[work.bay, row] for row in range(1, rows + 1)]
            if problem := _serve(instance.calls[number - 1], bay, work.row, instance.stacking):
                raise _broken(13, problem, crane, work)
            continue
        if not (stack := stacks[work.bay, work.row]):
            raise _broken(11, f"row {work.row} is empty", crane, work)
        top = stack.pop()
        if isinstance(work, Lift):
            if top != (kind := instance.load_plan[work.tour - 1].type):
                raise _broken(11, f"the top of row {work.row} is of type {top!r}, not {kind!r}", crane, work)
        elif work.to_row == work.row or not 1 <= work.to_row <= rows:
            raise _broken(11, f"the rehandle must go to another row from 1 to {rows}", crane, work)
        elif len(onto := stacks[work.bay, work.to_row]) == tiers:
            raise _broken(11, f"row {work.to_row} is full", crane, work)
        else:
            onto.append(top)


def _serve(call: Call, bay: list[list[str]], row: int, stacking: Stacking) -> str | None:
    """Set a call's container on a row of the bay, or take it from there. Returns what prevents that."""
    stack = bay[row - 1]
    if call.brings:
        if len(stack) == stacking.tiers:
            return f"row {row} is full: rule 11 allows {stacking.tiers} in a stack"
        if sum(map(len, bay)) == stacking.capacity:
            return f"the bay is full: rule 11 allows {stacking.capacity} in a bay"
        stack.append(call.brings)
    elif not stack:
        return f"the truck {call.errand}, but row {row} is empty"
    elif (top := stack.pop()) != call.collects:
        return f"the truck {call.errand}, but the top of row {row} is {top!r}"
    return None


def _check_no_digging_ahead(instance: Instance, schedule: Schedule) -> None:
    if instance.digs_ahead:
        return
    for number, crane in enumerate(schedule.cranes, 1):
        wrong, stack = None, None
        for work in reversed(crane.work()):
            if isinstance(work, Lift):
                stack = None if _is_brought(instance, work) else (work.bay, work.row)
            elif (work.bay, work.row) != stack:
                wrong = work
        if wrong:
            problem = f"dig_ahead is false, and the crane's next lift does not take from row {wrong.row} here"
            raise _broken(11, problem, number, wrong)


def _check_trucks(instance: Instance, loaded: list[list[Load]]) -> None:
    for number, (quay_crane, own) in enumerate(zip(instance.quay_cranes or (), loaded, strict=True), 1):
        for load, back in trucks_awaited(quay_crane, own):
            if load.lift.start < back:
                problem = f"quay crane {number} has no truck free until tick {back}"
                raise _broken(12, problem, load.crane, load.lift)


def _check_last_load(schedule: Schedule, loaded: list[list[Load]]) -> None:
    last = max((own[-1] for own in loaded if own), key=lambda load: load.end)
    if schedule.makespan != last.end:
        problem = f"the makespan is given as {schedule.makespan}, but the last load ends at {last.end}"
        raise RuleViolationError(12, problem, last.crane, last.lift.bay, last.end)


def _check_last_lift(schedule: Schedule, lifts: _Lifts, rule: int, noun: str) -> None:
    crane, last = max(lifts, key=lambda pair: pair[1].end)
    if schedule.makespan != last.end:
        problem = f"the makespan is given as {schedule.makespan}, but {noun} ends at {last.end}"
        raise RuleViolationError(rule, problem, crane, last.bay, last.end, last.call)
