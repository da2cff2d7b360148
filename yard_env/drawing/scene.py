"""The yard at one tick of a schedule, which may be unfinished. Every view draws from this."""

from collections import Counter
from dataclasses import dataclass

from yard_env.model.instance import Instance
from yard_env.model.schedule import CraneSchedule, Schedule


@dataclass(frozen=True)
class CraneView:
    """A crane. `lifting` is the type that it has hold of, and `raised` how far, from 0 to 1."""

    name: str
    bay: int
    lifting: str | None
    raised: float


@dataclass(frozen=True)
class TourView:
    """A sub-tour. With a quay, it is not `placed` until its turn in the order has been chosen."""

    number: int
    type: str
    count: int
    lifted: int
    placed: bool
    ship_bay: int | None


@dataclass(frozen=True)
class Scene:
    """What there is to see at `tick`. `tours` are in the order of loading; `current` is an index into it."""

    instance: Instance
    tick: int
    stock: dict[tuple[int, str], int]
    cranes: list[CraneView]
    tours: list[TourView]
    current: int
    buffer: Counter[str]

    @property
    def progress(self) -> str:
        return f"{sum(tour.lifted for tour in self.tours):,} of {self.instance.containers:,} lifted"

    @property
    def buffer_level(self) -> str | None:
        """How full the buffer is, if the yard has one."""
        capacity = self.instance.buffer_capacity
        if not self.instance.lookahead:
            return None
        return f"{self.buffer.total():,}" + ("" if capacity is None else f" of {capacity:,}")


def scene_at(instance: Instance, schedule: Schedule, tick: int) -> Scene:
    """A container leaves its bay when its lift starts, and counts as lifted when the lift ends."""
    plan = instance.load_plan
    lifts = [lift for crane in schedule.cranes for lift in crane.lifts if lift.start <= tick]
    stock: Counter[tuple[int, str]] = Counter()
    for row in instance.stock:
        stock[row.bay, row.type] += row.count
    stock -= Counter((lift.bay, plan[lift.sub_tour - 1].type) for lift in lifts)
    ended = Counter(lift.sub_tour for lift in lifts if lift.end <= tick)
    placed = dict.fromkeys(schedule.order, True)
    placed |= {number: instance.quay is None for number in range(1, len(plan) + 1) if number not in placed}
    tours = [
        TourView(n, plan[n - 1].type, plan[n - 1].count, ended[n], placed[n], plan[n - 1].ship_bay)
        for n in placed
    ]
    current = next((place for place, tour in enumerate(tours) if tour.lifted < tour.count), len(tours))
    later = {tour.number for tour in tours[current + 1 :]}
    buffer = Counter(plan[lift.sub_tour - 1].type for lift in lifts if lift.sub_tour in later)
    named = zip(crane_names(instance), schedule.cranes, strict=True)
    cranes = [_crane_view(instance, name, crane, tick) for name, crane in named]
    return Scene(instance, tick, dict(sorted(stock.items())), cranes, tours, current, buffer)


def _crane_view(instance: Instance, name: str, crane: CraneSchedule, tick: int) -> CraneView:
    bay = crane.bay_at(tick)
    for lift in crane.lifts:
        if lift.start <= tick < lift.end:
            raised = min((tick - lift.start) / instance.handling_time, 1)
            return CraneView(name, bay, instance.load_plan[lift.sub_tour - 1].type, raised)
    return CraneView(name, bay, None, 1)


def crane_names(instance: Instance) -> list[str]:
    """Numbers on rail; L and S for the large and the small gantry."""
    return ["L", "S"] if instance.system == "drmg" else [str(n + 1) for n in range(len(instance.cranes))]


def shown(name: str, most: int) -> str:
    """A name from a user's file, cut to `most` characters that a terminal or an SVG file can hold."""
    name = "".join(character if character.isprintable() else "?" for character in name)
    return name if len(name) <= most else name[: most - 2] + ".."
