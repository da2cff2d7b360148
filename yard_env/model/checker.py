"""The rules of the yard, written plainly and apart from the engine.

Every test looks at waypoints and lifts, never at each tick, so large ticks cost no more than small ones.
"""

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

from yard_env.base.errors import RuleViolationError
from yard_env.model.instance import Instance
from yard_env.model.measures import buffer_levels, ended_before
from yard_env.model.schedule import CraneSchedule, Lift, Schedule


def check(instance: Instance, schedule: Schedule) -> None:
    """Raise `RuleViolationError`, naming the rule, crane, bay and tick, unless the schedule is valid."""
    _check_order(instance, schedule)
    _check_paths(instance, schedule)
    _check_lifts(instance, schedule)
    _check_standing(schedule)
    _check_stock(instance, schedule)
    _check_sequence(instance, schedule)
    _check_buffer(instance, schedule)
    if instance.system == "rail":
        _check_rail(instance, schedule)
    else:
        _check_drmg(schedule)
    _check_delays(instance, schedule)
    _check_makespan(schedule)


def _lifts(schedule: Schedule) -> list[tuple[int, Lift]]:
    """Every lift with its crane's number, earliest first."""
    lifts = [(number, lift) for number, crane in enumerate(schedule.cranes, 1) for lift in crane.lifts]
    return sorted(lifts, key=lambda pair: pair[1].start)


def _broken(rule: int, problem: str, crane: int, lift: Lift) -> RuleViolationError:
    return RuleViolationError(rule, problem, crane, lift.bay, lift.start)


def _corners(crane: CraneSchedule, start: int, end: int) -> Iterator[tuple[int, int]]:
    """The part of a path from `start` to `end`, as waypoints."""
    yield start, crane.bay_at(start)
    first, last = (bisect_right(crane.path, tick, key=lambda point: point[0]) for tick in (start, end - 1))
    yield from crane.path[first:last]
    yield end, crane.bay_at(end)


def _runs(crane: CraneSchedule) -> list[tuple[int, int, int]]:
    """The start, end and bay of each run of lifts that follow each other at one bay without a pause."""
    runs: list[tuple[int, int, int]] = []
    for start, end, bay in sorted((lift.start, lift.end, lift.bay) for lift in crane.lifts):
        goes_on = runs and runs[-1][1:] == (start, bay)
        runs.append((runs.pop()[0] if goes_on else start, end, bay))
    return runs


def _check_order(instance: Instance, schedule: Schedule) -> None:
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
        if moves.path[:1] != ((0, crane.start),):
            raise RuleViolationError(1, f"the path must begin [0, {crane.start}]", number, crane.start, 0)
        for (since, origin), (tick, bay) in pairwise(moves.path):
            if tick <= since:
                raise RuleViolationError(1, "the ticks of a path must rise", number, bay, tick)
            if abs(bay - origin) not in (0, tick - since):
                problem = f"from bay {origin} at tick {since} it neither stands nor moves one bay a tick"
                raise RuleViolationError(1, problem, number, bay, tick)
            if not 1 <= bay <= instance.bays:
                raise RuleViolationError(1, f"the yard has bays 1 to {instance.bays}", number, bay, tick)
            if crane.range and not crane.range[0] <= bay <= crane.range[1]:
                raise RuleViolationError(8, f"it leaves its range {list(crane.range)}", number, bay, tick)


def _check_lifts(instance: Instance, schedule: Schedule) -> None:
    lengths = {instance.handling_time}
    if instance.delay and instance.delay.probability > 0:
        lengths.add(instance.handling_time + instance.delay.ticks)
        if instance.delay.probability == 1:
            lengths = {max(lengths)}
    for number, crane in enumerate(schedule.cranes, 1):
        free = 0
        for lift in sorted(crane.lifts, key=lambda lift: lift.start):
            if lift.end - lift.start not in lengths:
                problem = f"the lift lasts {lift.end - lift.start} ticks, not "
                problem += " or ".join(map(str, sorted(lengths)))
                raise _broken(10 if instance.delay else 2, problem, number, lift)
            if lift.start < free:
                raise _broken(2, f"the lift starts before the crane is free at tick {free}", number, lift)
            free = lift.end


def _check_standing(schedule: Schedule) -> None:
    for number, crane in enumerate(schedule.cranes, 1):
        for start, end, lift_bay in _runs(crane):
            for tick, bay in _corners(crane, start, end):
                if bay != lift_bay:
                    problem = f"the crane is at bay {bay} during this lift"
                    raise RuleViolationError(2, problem, number, lift_bay, tick)


def _check_stock(instance: Instance, schedule: Schedule) -> None:
    stock: Counter[tuple[int, str]] = Counter()
    for row in instance.stock:
        stock[row.bay, row.type] += row.count
    wanted = {number: tour.count for number, tour in enumerate(instance.load_plan, 1)}
    for crane, lift in _lifts(schedule):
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


def _check_sequence(instance: Instance, schedule: Schedule) -> None:
    ended = ended_before(schedule)
    place = {tour: index for index, tour in enumerate(schedule.order)}
    for crane, lift in _lifts(schedule):
        opens = ended[max(place[lift.sub_tour] - instance.lookahead, 0)]
        if lift.start < opens:
            problem = f"sub-tour {lift.sub_tour} must wait for earlier ones until tick {opens}"
            raise _broken(4, problem, crane, lift)


def _check_buffer(instance: Instance, schedule: Schedule) -> None:
    if instance.buffer_capacity is None:
        return
    for tick, level in buffer_levels(schedule):
        if level > instance.buffer_capacity:
            starting = (pair for pair in _lifts(schedule) if pair[1].start == tick)
            crane, lift = max(starting, key=lambda pair: schedule.order.index(pair[1].sub_tour))
            problem = f"the buffer holds {level}, over its capacity of {instance.buffer_capacity}"
            raise _broken(5, problem, crane, lift)


def _check_rail(instance: Instance, schedule: Schedule) -> None:
    gap = 1 + instance.clearance
    for number, (left, right) in enumerate(pairwise(schedule.cranes), 2):
        # Between waypoints the distance changes steadily, so it is least at one of them.
        for since, until in pairwise(sorted({tick for tick, _ in left.path + right.path})):
            if right.bay_at(until) - left.bay_at(until) < gap:
                tick = next(t for t in range(since, until + 1) if right.bay_at(t) - left.bay_at(t) < gap)
                problem = f"it must stay {gap} or more bays right of crane {number - 1}, "
                problem += f"which is at bay {left.bay_at(tick)}"
                raise RuleViolationError(6, problem, number, right.bay_at(tick), tick)


def _check_drmg(schedule: Schedule) -> None:
    large, small = schedule.cranes
    for start, end, lift_bay in _runs(large):
        for (since, origin), (_, bay) in pairwise(_corners(small, start, end)):
            if min(origin, bay) <= lift_bay <= max(origin, bay):
                problem = "the small gantry is at the bay where the large one lifts"
                raise RuleViolationError(7, problem, 2, lift_bay, since + abs(lift_bay - origin))


def _check_delays(instance: Instance, schedule: Schedule) -> None:
    if instance.delay is None or schedule.seed is None:
        return
    seen: Counter[int] = Counter()
    for crane, lift in _lifts(schedule):
        delayed = _draw(schedule.seed, lift.bay, seen[lift.bay]) < instance.delay.probability
        length = instance.handling_time + instance.delay.ticks * delayed
        if lift.end - lift.start != length:
            raise _broken(10, f"with seed {schedule.seed} this lift lasts {length} ticks", crane, lift)
        seen[lift.bay] += 1


def _draw(seed: int, bay: int, earlier_lifts: int) -> float:
    """A number in [0, 1): SplitMix64 of the seed, then of that plus the lift's place."""

    def mix(value: int) -> int:
        value = (value + 0x9E3779B97F4A7C15) % 2**64
        value = (value ^ value >> 30) * 0xBF58476D1CE4E5B9 % 2**64
        value = (value ^ value >> 27) * 0x94D049BB133111EB % 2**64
        return value ^ value >> 31

    return (mix(mix(seed) + bay * 2**32 + earlier_lifts) >> 11) / 2**53


def _check_makespan(schedule: Schedule) -> None:
    crane, last = max(_lifts(schedule), key=lambda pair: pair[1].end)
    if schedule.makespan != last.end:
        problem = f"the makespan is given as {schedule.makespan}, but the last lift ends at {last.end}"
        raise RuleViolationError(2, problem, crane, last.bay, last.end)
