"""The figures of a valid schedule: its objective, and where the cranes' time goes."""

from bisect import bisect_right
from dataclasses import dataclass, fields
from itertools import accumulate, pairwise

import numpy as np

from yard_env.base.display import html_table
from yard_env.model.instance import Instance
from yard_env.model.schedule import CraneSchedule, Lift, Schedule
from yard_env.model.sequence import Load, buffer_levels, loads, opening_ticks, sequences, trucks_awaited


@dataclass(frozen=True)
class Measures:
    """The figures of a schedule, as `measure` gives them. Times are in ticks.

    A crane's time is spent lifting, rehandling, driving, blocked or idle. For each crane the five add up to
    the makespan, or to the end of the last lift if road trucks are served after the ship. The figures here
    are their sums over the cranes.

    Attributes:
        makespan: The tick at which the ship is loaded or, without a load plan, the last lift ends.
        objective: The makespan, or the weighted sum that a quay or a gate asks for.
        quay_travel: With a quay, the ship-bays that the quay crane travels.
        peak_buffer: The most containers that any one quay crane's buffer holds.
        lifting: The time spent lifting.
        driving: The time spent driving.
        blocked: The time spent standing still although the crane's next lift is allowed, or its next work is
            a rehandle. The load plan allows a lift for the ship, and a truck's arrival a lift for that truck.
        idle: The time spent standing still because the crane's next lift is not yet allowed, or it has none.
        rehandles: How many rehandles there are.
        rehandling: The time spent on them.
        quay_idle: For each quay crane, the time before the end of its last load in which it does not load.
        truck_wait: The time that cranes stand at the bay of their next lift while its truck is still out.
        turn_time: The time from a road truck's arrival to the end of its lift, summed without weights.
        mean_turn_time: The mean of the turn times.
        p95_turn_time: Their 95th percentile, interpolated as NumPy does.
        longest_turn_time: The longest of them.
    """

    makespan: int
    objective: float
    quay_travel: int
    peak_buffer: int
    lifting: int
    driving: int
    blocked: int
    idle: int
    rehandles: int = 0
    rehandling: int = 0
    quay_idle: tuple[int, ...] = ()
    truck_wait: int = 0
    turn_time: int = 0
    mean_turn_time: float = 0
    p95_turn_time: float = 0
    longest_turn_time: int = 0

    @property
    def utilisation(self) -> float:
        """The share of crane time spent lifting, rehandling or driving."""
        busy = self.lifting + self.rehandling + self.driving
        return busy / (busy + self.blocked + self.idle)

    def _repr_html_(self) -> str:
        # A figure that still has its default is of a rule that the yard lacks.
        figures = {f.name: getattr(self, f.name) for f in fields(self) if getattr(self, f.name) != f.default}
        figures["utilisation"] = self.utilisation
        rows = ((name, round(n, 2) if isinstance(n, float) else n) for name, n in figures.items())
        return html_table("Measures, with times in ticks", rows)


def measure(instance: Instance, schedule: Schedule) -> Measures:
    """Compute a schedule's objective, and where the cranes' time goes.

    Args:
        instance: The yard.
        schedule: A schedule of it that has passed `check`. This function does not check it again.

    Returns:
        The schedule's figures.

    Example:
        >>> from yard_bench import solve
        >>> from yard_env import generate, measure
        >>> yard = generate("small")
        >>> figures = measure(yard, solve(yard, "greedy"))
        >>> figures.lifting == yard.containers * yard.handling_time
        True
    """
    cranes, makespan, end = schedule.cranes, schedule.makespan, schedule.end
    opens, loaded = opening_ticks(instance, schedule), loads(instance, schedule)
    rehandles = [rehandle for crane in cranes for rehandle in crane.rehandles]
    lifting = sum(lift.end - lift.start for crane in cranes for lift in crane.lifts)
    rehandling = sum(min(each.end, end) - min(each.start, end) for each in rehandles)
    driving = sum(_odometer(crane).point_at(end) for crane in cranes)
    arrivals = schedule.known_arrivals()
    blocked = sum(_blocked(crane, opens, arrivals, end) for crane in cranes)
    buffers = (buffer_levels(schedule, sequence) for sequence in sequences(instance, schedule))
    travel = quay_travel(instance, schedule.order)
    turns = turn_times(schedule)
    weighted = sum(call.weight * turn for call, turn in zip(instance.calls, turns, strict=True))
    return Measures(
        makespan=makespan,
        objective=instance.objective(makespan, travel, weighted),
        quay_travel=travel,
        peak_buffer=max((level for levels in buffers for _, level in levels), default=0),
        lifting=lifting,
        driving=driving,
        blocked=blocked,
        idle=len(cranes) * end - lifting - rehandling - driving - blocked,
        rehandles=len(rehandles),
        rehandling=rehandling,
        quay_idle=tuple(
            own[-1].end - sum(load.end - load.start for load in own) if own else 0 for own in loaded
        ),
        truck_wait=_truck_wait(instance, schedule, loaded),
        turn_time=sum(turns),
        mean_turn_time=sum(turns) / len(turns) if turns else 0,
        p95_turn_time=float(np.percentile(turns, 95)) if turns else 0,
        longest_turn_time=max(turns, default=0),
    )


def turn_times(schedule: Schedule) -> list[int]:
    """For each call of a checked schedule, the ticks from its truck's arrival to the end of its lift."""
    ends = {lift.call: lift.end for crane in schedule.cranes for lift in crane.lifts}
    return [ends[number] - arrival for number, arrival in schedule.known_arrivals().items()]


def quay_travel(instance: Instance, order: tuple[int, ...]) -> int:
    """The ship-bays that the quay crane travels to load in `order`; 0 without a quay."""
    if instance.quay is None:
        return 0
    stops = [instance.quay.start, *(instance.load_plan[tour - 1].ship_bay or 0 for tour in order)]
    stops += [instance.quay.start] * instance.quay.returns
    return sum(abs(to - origin) for origin, to in pairwise(stops))


def _blocked(crane: CraneSchedule, opens: dict[int, int], arrivals: dict[int, int], end: int) -> int:
    odometer, blocked, free = _odometer(crane), 0, 0
    for work in crane.work():
        ready, start = free, min(work.start, end)
        if isinstance(work, Lift):
            ready = max(free, arrivals[work.call] if work.call else opens[work.tour])
        if ready < start:
            blocked += start - ready - (odometer.point_at(start) - odometer.point_at(ready))
        free = work.end
    return blocked


def _truck_wait(instance: Instance, schedule: Schedule, loaded: list[list[Load]]) -> int:
    if instance.quay_cranes is None:
        return 0
    stops, wait = [_stops(crane) for crane in schedule.cranes], 0
    for quay_crane, own in zip(instance.quay_cranes, loaded, strict=True):
        for load, back in trucks_awaited(quay_crane, own):
            ticks = stops[load.crane - 1]
            wait += max(back - ticks[bisect_right(ticks, load.lift.start) - 1], 0)
    return wait


def _stops(crane: CraneSchedule) -> list[int]:
    """Tick 0, and each at which the crane ends a drive, a lift or a rehandle."""
    arrivals = (tick for (_, origin), (tick, to) in pairwise(crane.path) if to != origin)
    return sorted([0, *arrivals, *(work.end for work in crane.work())])


def _odometer(crane: CraneSchedule) -> CraneSchedule:
    """The path straightened out, so that its point at a tick is the distance driven so far."""
    driven = accumulate((abs(to[1] - origin[1]) for origin, to in pairwise(crane.path)), initial=0)
    path = tuple(zip((tick for tick, _ in crane.path), driven, strict=True))
    return CraneSchedule.model_construct(path=path, lifts=())
