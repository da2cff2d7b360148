"""The parts of an instance, each with the limits of its own values. Bays and rows count from 1."""

from typing import Annotated, Any, Literal, Self

from pydantic import (
    BeforeValidator,
    Field,
    SerializerFunctionWrapHandler,
    StringConstraints,
    TypeAdapter,
    field_validator,
    model_serializer,
    model_validator,
)

from yard_env.base import limits
from yard_env.base.arguments import plain
from yard_env.base.documents import Model, Number, Whole

Bay = Annotated[Whole, Field(ge=1, le=limits.MAX_BAYS)]
ShipBay = Annotated[Whole, Field(ge=0, le=limits.MAX_BAYS)]
Duration = Annotated[Whole, Field(ge=1, le=limits.MAX_DURATION)]
Ticks = Annotated[Whole, Field(ge=0, le=limits.MAX_DURATION)]
Rows = Annotated[Whole, Field(ge=1, le=limits.MAX_ROWS)]
Tiers = Annotated[Whole, Field(ge=1, le=limits.MAX_TIERS)]
QuayCranes = Annotated[Whole, Field(ge=1, le=limits.MAX_QUAY_CRANES)]
Trucks = Annotated[Whole, Field(ge=1, le=limits.MAX_TRUCKS)]
Clearance = Annotated[Whole, Field(ge=0, le=limits.MAX_BAYS)]
Lookahead = Annotated[Whole, Field(ge=0, le=limits.MAX_SUB_TOURS)]
Containers = Annotated[Whole, Field(ge=0, le=limits.MAX_CONTAINERS)]
Weight = Annotated[Number, Field(ge=0, le=limits.MAX_WEIGHT)]
WholeWeight = Annotated[Whole, Field(ge=0, le=limits.MAX_WEIGHT)]
Arrival = Annotated[Whole, Field(ge=0, le=limits.MAX_ARRIVAL)]
TickSeconds = Annotated[Number, Field(gt=0, le=limits.MAX_TICK_SECONDS)]
Name = Annotated[str, StringConstraints(max_length=limits.MAX_NAME_LENGTH)]
ContainerType = Annotated[
    Name, StringConstraints(strip_whitespace=True, min_length=1), Field(coerce_numbers_to_str=True)
]
System = Annotated[
    Literal["rail", "drmg"],
    BeforeValidator(lambda value: value.strip().lower() if isinstance(value, str) else value),
]


_TICKS: TypeAdapter[int] = TypeAdapter(Ticks)
_TICKS_PAIR = TypeAdapter(tuple[Ticks, Ticks])


class Crane(Model):
    """A yard crane of an `Instance`."""

    start: Bay
    """The bay at which it starts."""
    range: tuple[Bay, Bay] | None = None
    """The first and the last bay that it may stand at. None lets it use the whole row."""


class Stock(Model):
    """The containers of one type in one bay, in a yard without stacks."""

    bay: Bay
    """The bay that holds them."""
    type: ContainerType
    """The name of their type."""
    count: Containers
    """How many there are."""


class Stacking(Model):
    """The rules of a yard whose containers lie in stacks, so that buried ones must be dug out."""

    rows: Rows
    """How many stacks each bay has."""
    tiers: Tiers
    """How many containers a stack can hold."""
    rehandle_time: Duration
    """The ticks that it takes to move a container to another stack of the same bay."""
    dig_ahead: bool = True
    """Whether a crane may rehandle from any stack, and not only from that of its next lift."""

    @property
    def capacity(self) -> int:
        """The most containers that a bay may hold. This leaves room to dig out any of them."""
        return (self.rows - 1) * self.tiers + 1

    @model_serializer(mode="wrap")
    def _without_the_default(self, dump: SerializerFunctionWrapHandler) -> dict[str, Any]:
        """Version 2 of the file lacks the key `dig_ahead`."""
        return {key: value for key, value in dump(self).items() if key != "dig_ahead" or not value}


class Motion(Model):
    """The time that a crane's movements take, for yards with realistic crane times."""

    bay_time: Duration = 1
    """The ticks that it takes to drive from one bay to the next."""
    stop_time: Ticks = 0
    """The ticks lost in starting and stopping. They are added to the first move at each new bay."""
    row_time: Ticks = 0
    """The ticks that the trolley takes from one row to the next. It has no effect without stacks."""


class Stack(Model):
    """The containers in one row of a bay, in a yard with `Stacking`."""

    bay: Bay
    """The bay that it is in."""
    row: Rows
    """Its row within that bay."""
    containers: tuple[ContainerType, ...] = Field(max_length=limits.MAX_TIERS)
    """The type of each container, from the bottom to the top."""


class SubTour(Model):
    """One step of the load plan: a run of containers of one type that a quay crane loads."""

    type: ContainerType
    """The type of container that it needs."""
    count: Annotated[Containers, Field(ge=1)]
    """How many it needs."""
    ship_bay: ShipBay | None = None
    """Where on the ship they go. It matters only in a yard with a `Quay`."""
    quay_crane: QuayCranes | None = None
    """Which of the instance's `quay_cranes` loads them, counted from 1. None means the first."""


class QuayCrane(Model):
    """A crane that loads the ship, with the trucks that bring it containers from the yard."""

    cycle_time: Ticks = 0
    """The ticks that it takes to load one container."""
    trip_time: Ticks = 0
    """The ticks that a truck takes between the yard and this crane, one way."""
    trucks: Trucks | None = None
    """How many trucks it has. None means no limit."""


class Quay(Model):
    """Makes the order of the sub-tours a decision, and adds the quay crane's travel to the objective."""

    start: ShipBay = 1
    """The ship-bay at which the quay crane starts."""
    travel_weight: Weight = 1
    """What each ship-bay of travel adds to the objective."""
    makespan_weight: Weight = 1
    """What each tick of the makespan adds to the objective."""
    returns: bool = False
    """Whether the quay crane must travel back to `start` at the end."""


class Delay(Model):
    """Random delays of lifts. A policy learns of a delay only when the lift overruns."""

    probability: Annotated[Number, Field(ge=0, le=1)]
    """The chance that a lift is delayed."""
    ticks: Ticks | tuple[Ticks, Ticks]
    """How much longer a delayed lift takes: a number, or a pair `(least, most)` to draw from evenly."""

    @property
    def least(self) -> int:
        """The ticks of the shortest delay."""
        return self.ticks if isinstance(self.ticks, int) else self.ticks[0]

    @property
    def most(self) -> int:
        """The ticks of the longest delay."""
        return self.ticks if isinstance(self.ticks, int) else self.ticks[1]

    @field_validator("ticks", mode="before")
    @classmethod
    def _is_a_number_or_a_pair(cls, found: object) -> object:
        """Each form is checked on its own, so that an error speaks only of the one that was given."""
        if not isinstance(plain(found), tuple | list):
            return _TICKS.validate_python(found)
        least, most = _TICKS_PAIR.validate_python(plain(found))
        if least > most:
            raise ValueError(f"[{least}, {most}] runs backwards; give the least before the most")
        return least, most


class Call(Model):
    """The booked visit of a road truck, which either collects or brings one container."""

    collects: ContainerType | None = None
    """The name of the container that it takes away, or None if it brings one."""
    brings: ContainerType | None = None
    """The name of the container that it brings, or None if it collects one."""
    window: tuple[Arrival, Arrival]
    """The first and the last tick at which it may arrive. Every tick between is equally likely."""
    weight: WholeWeight = 1
    """What each tick of its turn time adds to the objective."""

    @property
    def container(self) -> str:
        """The name of the container, whichever way it goes."""
        return self.collects or self.brings or ""

    @property
    def errand(self) -> str:
        """What the truck comes for, in words, such as "collects 'c1'"."""
        return f"{'brings' if self.brings else 'collects'} {self.container!r}"

    @model_validator(mode="after")
    def _is_one_errand_in_a_window(self) -> Self:
        if (self.collects is None) == (self.brings is None):
            raise ValueError("a call either collects or brings a container; give one of the two keys")
        if self.window[0] > self.window[1]:
            raise ValueError(
                f"the call that {self.errand} has the window {list(self.window)}, which runs backwards; "
                "give the earlier tick first"
            )
        return self


class Gate(Model):
    """The road trucks that call at the block."""

    notice: Arrival = 0
    """How many ticks before a truck arrives the policy learns of it."""
    ship_weight: WholeWeight = 1
    """What each tick of the makespan adds to the objective, if there is a load plan."""
    calls: tuple[Call, ...] = Field(min_length=1, max_length=limits.MAX_CALLS)
    """The trucks' bookings. A policy knows all of them from the start."""
