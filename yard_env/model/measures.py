"""The figures of a valid schedule: its objective, and where the cranes' time goes."""

from collections import Counter
from dataclasses import dataclass
from itertools import accumulate, pairwise

from yard_env.model.instance import Instance
from yard_env.model.schedule import CraneSchedule, Schedule


@dataclass(frozen=True)
class Measures:
    """The figures of a schedule. The four kinds of time are ticks summed over the cranes."""

    makespan: int
    objective: float
    """The makespan, or with a quay the weighted sum of quay travel and makespan."""
    quay_travel: int
    peak_buffer: int
    lifting: int
    driving: int
    blocked: int
    """Standing still although the sequence allows the crane's next lift."""
    idle: int
    """Standing still because the crane's next lift is not yet allowed, or it has none."""

    @property
    def utilisation(self) -> float:
        """The share of crane time spent lifting or driving."""
        busy = self.lifting + self.driving
        return busy / (busy + self.blocked + self.idle)


def measure(instance: Instance, schedule: Schedule) -> Measures:
    """The figures of a schedule that has passed `check`."""
    ended = ended_before(schedule)
    opens = {tour: ended[max(place - instance.lookahead, 0)] for place, tour in enumerate(schedule.order)}
    lifting = sum(lift.end - lift.start for crane in schedule.cranes for lift in crane.lifts)
    driving = blocked = 0
    for crane in schedule.cranes:
        odometer = _odometer(crane)
        driving += odometer.bay_at(schedule.makespan)
        free = 0
        for lift in sorted(crane.lifts, key=lambda lift: lift.start):
            ready = max(free, opens[lift.sub_tour])
            if ready < lift.start:
                blocked += lift.start - ready - (odometer.bay_at(lift.start) - odometer.bay_at(ready))
            free = lift.end
    travel = quay_travel(instance, schedule.order)
    return Measures(
        makespan=schedule.makespan,
        objective=instance.objective(schedule.makespan, travel),
        quay_travel=travel,
        peak_buffer=max((level for _, level in buffer_levels(schedule)), default=0),
        lifting=lifting,
        driving=driving,
        blocked=blocked,
        idle=len(schedule.cranes) * schedule.makespan - lifting - driving - blocked,
    )


def quay_travel(instance: Instance, order: tuple[int, ...]) -> int:
    """The ship-bays that the quay crane travels to load in `order`; 0 without a quay."""
    if instance.quay is None:
        return 0
    stops = [instance.quay.start, *(instance.load_plan[tour - 1].ship_bay or 0 for tour in order)]
    stops += [instance.quay.start] * instance.quay.returns
    return sum(abs(to - origin) for origin, to in pairwise(stops))


def ended_before(schedule: Schedule) -> list[int]:
    """Item n is the tick by which the first n sub-tours of the order have all ended."""
    ends = dict.fromkeys(schedule.order, 0)
    for crane in schedule.cranes:
        for lift in crane.lifts:
            ends[lift.sub_tour] = max(ends[lift.sub_tour], lift.end)
    return list(accumulate(ends.values(), max, initial=0))


def buffer_levels(schedule: Schedule) -> list[tuple[int, int]]:
    """Each tick at which containers enter or leave the buffer, and how many it then holds."""
    leaves = dict(zip(schedule.order, ended_before(schedule), strict=False))
    changes: Counter[int] = Counter()
    for crane in schedule.cranes:
        for lift in crane.lifts:
            if lift.start < leaves[lift.sub_tour]:
                changes[lift.start] += 1
                changes[leaves[lift.sub_tour]] -= 1
    ticks = sorted(changes)
    return list(zip(ticks, accumulate(changes[tick] for tick in ticks), strict=True))


def _odometer(crane: CraneSchedule) -> CraneSchedule:
    """The path straightened out, so that its "bay" at a tick is the distance driven so far."""
    driven = accumulate((abs(to[1] - origin[1]) for origin, to in pairwise(crane.path)), initial=0)
    path = tuple(zip((tick for tick, _ in crane.path), driven, strict=True))
    return CraneSchedule.model_construct(path=path, lifts=())
