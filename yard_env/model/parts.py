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
    """Where a crane starts, and the first and last bay that it may stand at."""

    start: Bay
    range: tuple[Bay, Bay] | None = None


class Stock(Model):
    """The containers of one type in one bay."""

    bay: Bay
    type: ContainerType
    count: Containers


class Stacking(Model):
    """Each bay has `rows` stacks of at most `tiers` containers."""

    rows: Rows
    tiers: Tiers
    rehandle_time: Duration
    dig_ahead: bool = True
    """If false, a crane rehandles only from the stack that its next lift takes from."""

    @property
    def capacity(self) -> int:
        """The most containers in a bay that leave room to dig out any of them."""
        return (self.rows - 1) * self.tiers + 1

    @model_serializer(mode="wrap")
    def _without_the_default(self, dump: SerializerFunctionWrapHandler) -> dict[str, Any]:
        """Version 2 of the file lacks the key `dig_ahead`."""
        return {key: value for key, value in dump(self).items() if key != "dig_ahead" or not value}


class Motion(Model):
    """The ticks that a crane takes to drive a bay, to start and stop, and to move its trolley a row."""

    bay_time: Duration = 1
    stop_time: Ticks = 0
    """What a lift or rehandle takes longer at another bay than the crane's last one."""
    row_time: Ticks = 0
    """It has no effect in a yard without stacks."""


class Stack(Model):
    """The types of the containers in one row of a bay, from the bottom to the top."""

    bay: Bay
    row: Rows
    containers: tuple[ContainerType, ...] = Field(max_length=limits.MAX_TIERS)


class SubTour(Model):
    """A run of containers of one type that a quay crane loads."""

    type: ContainerType
    count: Annotated[Containers, Field(ge=1)]
    ship_bay: ShipBay | None = None
    quay_crane: QuayCranes | None = None
    """Its position in the instance's `quay_cranes`, from 1. None means the first."""


class QuayCrane(Model):
    """The ticks that it takes to load a container, and that each of its trucks takes to drive one way."""

    cycle_time: Ticks = 0
    trip_time: Ticks = 0
    trucks: Trucks | None = None
    """None means no limit."""


class Quay(Model):
    """Makes the order of the sub-tours a decision, and quay travel part of the objective."""

    start: ShipBay = 1
    travel_weight: Weight = 1
    makespan_weight: Weight = 1
    returns: bool = False


class Delay(Model):
    """A lift is `ticks` longer with chance `probability`."""

    probability: Annotated[Number, Field(ge=0, le=1)]
    ticks: Ticks | tuple[Ticks, Ticks]
    """A number, or the least and the most, with each whole number between them as likely as any other."""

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
    """A road truck that `collects` or `brings` one container, by name."""

    collects: ContainerType | None = None
    brings: ContainerType | None = None
    window: tuple[Arrival, Arrival]
    """The first and the last tick at which it may arrive."""
    weight: WholeWeight = 1
    """What a tick of its turn time adds to the objective."""

    @property
    def container(self) -> str:
        """The name of the container, whichever way it goes."""
        return self.collects or self.brings or ""

    @property
    def errand(self) -> str:
        """What the truck comes for, as messages say it."""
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
    """The road trucks that call at the block. A policy learns of an arrival `notice` ticks before it."""

    notice: Arrival = 0
    ship_weight: WholeWeight = 1
    """What a tick of the makespan adds to the objective, if there is a load plan."""
    calls: tuple[Call, ...] = Field(min_length=1, max_length=limits.MAX_CALLS)
