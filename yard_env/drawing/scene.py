"""The yard at one tick of a schedule, which may be unfinished. Every view draws from this."""

from collections import Counter, defaultdict
from dataclasses import dataclass, replace
from itertools import takewhile

from yard_env.base.durations import duration_text
from yard_env.model.checker import with_motion_times
from yard_env.model.instance import Instance
from yard_env.model.parts import Call
from yard_env.model.schedule import CraneSchedule, Lift, Schedule
from yard_env.model.sequence import Load, loads


@dataclass(frozen=True)
class CraneView:
    """A crane. `lifting` is the type that it has hold of, and `raised` how far, from 0 to 1."""

    name: str
    bay: int
    """The nearest one."""
    place: float
    """In bays, so that 2.5 is halfway from bay 2 to bay 3."""
    lifting: str | None
    raised: float
    row: int | None = None
    """With stacks, the row that it took its container from."""
    to_row: int | None = None
    """The row that the container goes to, if this is a rehandle."""
    storing: bool = False
    """Whether it is setting down, on `row`, what a truck has brought."""


@dataclass(frozen=True)
class TruckView:
    """A road truck, from its notice to the end of its lift."""

    number: int
    call: Call
    waited: int
    """The ticks since its arrival; negative while it is on its way."""
    bay: int | None
    """Where it is being served, or where the container lies that it collects."""
    crane: str | None
    """The crane that is serving it."""

    @property
    def is_waiting(self) -> bool:
        return self.waited >= 0 and self.crane is None

    @property
    def errand(self) -> str:
        verb, place = "brings" if self.call.brings else "collects", f", bay {self.bay}" * bool(self.bay)
        return f"call {self.number} {verb} {shown(self.call.container, 11)}{place}"

    def status(self, instance: Instance) -> str:
        if self.crane:
            return f"served by {self.crane}"
        return f"{'waited' if self.is_waiting else 'due in'} {time_text(instance, abs(self.waited))}"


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
class QuayCraneView:
    """One quay crane's work. `tours` are in the order of loading; `current` is an index into it."""

    tours: list[TourView]
    current: int
    buffer: Counter[str]
    loading: str | None = None
    """With `quay_cranes`, the type that it is putting on the ship."""
    left: int = 0
    """With `quay_cranes`, the loads that have not ended."""
    trucks: int = 0
    """Those in use."""

    @property
    def starved(self) -> bool:
        return self.left > 0 and self.loading is None

    @property
    def activity(self) -> str:
        return f"loads {shown(self.loading, 8)}" if self.loading else "waits" if self.left else "done"


@dataclass(frozen=True)
class Scene:
    """What there is to see at `tick`. A yard without `quay_cranes` has one lane."""

    instance: Instance
    tick: int
    stock: dict[tuple[int, str], int]
    stacks: dict[tuple[int, int], list[str]]
    """The types in each (bay, row), from the bottom up."""
    cranes: list[CraneView]
    lanes: list[QuayCraneView]
    trucks: list[TruckView]
    """In order of arrival."""
    served: int
    """The calls whose lifts have ended."""

    @property
    def clock(self) -> str:
        return "tick " * (not self.instance.tick_seconds) + time_text(self.instance, self.tick)

    @property
    def progress(self) -> str:
        lifted = sum(tour.lifted for lane in self.lanes for tour in lane.tours)
        ship = [f"{lifted:,} of {self.instance.containers:,} lifted"] * bool(self.instance.load_plan)
        road = [f"{self.served:,} of {len(self.instance.calls):,} served"] * bool(self.instance.gate)
        return ", ".join(ship + road)

    @property
    def queue(self) -> str:
        waiting, due = sum(t.is_waiting for t in self.trucks), sum(t.waited < 0 for t in self.trucks)
        return f"{waiting:,} waiting, {due:,} due"

    @property
    def done(self) -> bool:
        is_loaded = all(lane.current == len(lane.tours) and not lane.left for lane in self.lanes)
        return is_loaded and self.served == len(self.instance.calls)

    def buffer_level(self, lane: QuayCraneView) -> str | None:
        """How full the lane's buffer is, if the yard has buffers."""
        return (
            _out_of(lane.buffer.total(), self.instance.buffer_capacity) if self.instance.lookahead else None
        )

    def statuses(self) -> list[list[str]]:
        """For each of the `quay_cranes`: what it does, its trucks in use, and its buffer if it has one."""
        return [
            [lane.activity, f"trucks {_out_of(lane.trucks, quay_crane.trucks)}"]
            + [f"buffer {self.buffer_level(lane)}"] * bool(self.instance.lookahead)
            for lane, quay_crane in zip(self.lanes, self.instance.quay_cranes or (), strict=False)
        ]

    def rows_of(self, bay: int) -> list[list[str]]:
        """The stacks of a bay, from row 1."""
        rows = self.instance.stacking.rows if self.instance.stacking else 0
        return [self.stacks.get((bay, row), []) for row in range(1, rows + 1)]


def scene_at(instance: Instance, schedule: Schedule, tick: int) -> Scene:
    """A container leaves its place when its lift or rehandle starts, and gets to the next when that ends."""
    begun = [lift for crane in schedule.cranes for lift in crane.lifts if lift.start <= tick]
    lifts, stock = [lift for lift in begun if lift.call is None], instance.piles()
    for lift in begun:
        stock[lift.bay, _container_of(instance, lift)] += lift.end <= tick if _stores(instance, lift) else -1
    cranes = [_crane_view(instance, number, crane, tick) for number, crane in enumerate(schedule.cranes, 1)]
    stacks, cranes = _stacks_at(instance, schedule, tick, cranes) if instance.stacking else ({}, cranes)
    lanes = [_lane(tours, lifts) for tours in _tours(instance, schedule, lifts, tick)]
    for number, own in enumerate(loads(instance, schedule)):
        lanes[number] = _with_loads(instance, lanes[number], own, tick)
    trucks = _trucks_at(instance, schedule, tick, +stock)
    served = sum(lift.end <= tick for lift in begun if lift.call)
    return Scene(instance, tick, dict(sorted((+stock).items())), stacks, cranes, lanes, trucks, served)


def _container_of(instance: Instance, lift: Lift) -> str:
    return instance.calls[lift.call - 1].container if lift.call else instance.load_plan[lift.tour - 1].type


def _stores(instance: Instance, lift: Lift) -> bool:
    return bool(lift.call and instance.calls[lift.call - 1].brings)


def _trucks_at(
    instance: Instance, schedule: Schedule, tick: int, stock: Counter[tuple[int, str]]
) -> list[TruckView]:
    """No truck is shown before its notice, whatever the schedule knows."""
    if instance.gate is None:
        return []
    named = zip(crane_names(instance), schedule.cranes, strict=True)
    begun = {lift.call: (name, lift) for name, crane in named for lift in crane.lifts if lift.start <= tick}
    bays, trucks = {kind: bay for bay, kind in stock}, []
    for number, arrival in schedule.known_arrivals().items():
        call = instance.calls[number - 1]
        if number in begun:
            crane, lift = begun[number]
            if tick < lift.end:
                trucks.append(TruckView(number, call, tick - arrival, lift.bay, crane))
        elif arrival - instance.gate.notice <= tick:
            trucks.append(TruckView(number, call, tick - arrival, bays.get(call.container), None))
    return sorted(trucks, key=lambda truck: -truck.waited)


def _tours(instance: Instance, schedule: Schedule, lifts: list[Lift], tick: int) -> list[list[TourView]]:
    plan = instance.load_plan
    ended = Counter(lift.sub_tour for lift in lifts if lift.end <= tick)
    placed = dict.fromkeys(schedule.order, True)
    placed |= {number: instance.quay is None for number in range(1, len(plan) + 1) if number not in placed}
    lanes: list[list[TourView]] = [[] for _ in instance.quay_cranes or [None]]
    for n in placed:
        tour = plan[n - 1]
        view = TourView(n, tour.type, tour.count, ended[n], placed[n], tour.ship_bay)
        lanes[(tour.quay_crane or 1) - 1].append(view)
    return lanes


def _lane(tours: list[TourView], lifts: list[Lift]) -> QuayCraneView:
    current = next((place for place, tour in enumerate(tours) if tour.lifted < tour.count), len(tours))
    later = {tour.number: tour.type for tour in tours[current + 1 :]}
    return QuayCraneView(
        tours, current, Counter(later[lift.sub_tour] for lift in lifts if lift.sub_tour in later)
    )


def _with_loads(instance: Instance, lane: QuayCraneView, own: list[Load], tick: int) -> QuayCraneView:
    """In an unfinished schedule, a load's time is known only once earlier sub-tours have been lifted."""
    last = lane.tours[min(lane.current, len(lane.tours) - 1)].number if lane.tours else 0
    begun = list(takewhile(lambda load: load.lift.tour <= last and load.start <= tick, own))
    running = (instance.load_plan[load.lift.tour - 1].type for load in begun if tick < load.end)
    return replace(
        lane,
        loading=next(running, None),
        left=sum(tour.count for tour in lane.tours) - sum(load.end <= tick for load in begun),
        trucks=sum(load.lift.start <= tick for load in own) - sum(load.truck_back <= tick for load in begun),
    )


def _crane_view(instance: Instance, number: int, crane: CraneSchedule, tick: int) -> CraneView:
    """A container moves at the pace of a lift without delay, so a picture gives no delay away."""
    point = crane.point_at(tick)
    where = crane_names(instance)[number - 1], instance.bay_near(point), place_of(instance, point)
    for lift, motion_time in with_motion_times(instance, number, crane):
        if lift.start <= tick < lift.end and isinstance(lift, Lift):
            done = min((tick - lift.start) / (instance.handling_time + motion_time), 1)
            storing = _stores(instance, lift)
            raised = 1 - done if storing else done
            return CraneView(*where, _container_of(instance, lift), raised, lift.row, storing=storing)
    return CraneView(*where, None, 1)


def _stacks_at(
    instance: Instance, schedule: Schedule, tick: int, cranes: list[CraneView]
) -> tuple[dict[tuple[int, int], list[str]], list[CraneView]]:
    """The stacks at `tick`, and the cranes with what they are rehandling."""
    stacks = defaultdict(list, {(s.bay, s.row): list(s.containers) for s in instance.stacks or ()})
    begun = (
        (k, work) for k, crane in enumerate(schedule.cranes) for work in crane.work() if work.start <= tick
    )
    cranes = cranes.copy()
    for k, work in sorted(begun, key=lambda pair: pair[1].start):
        stack = stacks[work.bay, work.row or 0]
        if isinstance(work, Lift) and _stores(instance, work):
            stack += [_container_of(instance, work)] * (work.end <= tick)
            continue
        top = stack.pop()
        if isinstance(work, Lift):
            continue
        if work.end <= tick:
            stacks[work.bay, work.to_row].append(top)
        else:
            done = (tick - work.start) / (work.end - work.start)
            cranes[k] = replace(cranes[k], lifting=top, raised=done, row=work.row, to_row=work.to_row)
    return stacks, cranes


def _out_of(count: int, most: int | None) -> str:
    return f"{count:,}" + ("" if most is None else f" of {most:,}")


def place_of(instance: Instance, point: int) -> float:
    """A point of a path in bays, with a fraction for a point between two."""
    return 1 + (point - 1) / instance.bay_time


def time_text(instance: Instance, ticks: int) -> str:
    """In seconds or minutes if the length of a tick is known, and otherwise the bare number of ticks."""
    return duration_text(ticks, instance.tick_seconds) if instance.tick_seconds else f"{ticks:,}"


def crane_names(instance: Instance) -> list[str]:
    """Numbers on rail; L and S for the large and the small gantry."""
    return ["L", "S"] if instance.system == "drmg" else [str(n + 1) for n in range(len(instance.cranes))]


def shown(name: str, most: int) -> str:
    """A name from a user's file, cut to `most` characters that a terminal or an SVG file can hold."""
    name = "".join(character if character.isprintable() else "?" for character in name)
    return name if len(name) <= most else name[: most - 2] + ".."
