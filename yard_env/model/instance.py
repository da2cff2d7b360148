"""A yard to be emptied: its bays, cranes, stock and load plan. Bays count from 1."""

from collections import Counter
from os import PathLike
from pathlib import Path
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import BeforeValidator, Field, StringConstraints, model_validator

from yard_env.base import limits
from yard_env.base.documents import Document, Model, Number, Whole
from yard_env.base.errors import InputError, suggest
from yard_env.base.files import StrPath

Bay = Annotated[Whole, Field(ge=1, le=limits.MAX_BAYS)]
ShipBay = Annotated[Whole, Field(ge=0, le=limits.MAX_BAYS)]
Duration = Annotated[Whole, Field(ge=1, le=limits.MAX_DURATION)]
Clearance = Annotated[Whole, Field(ge=0, le=limits.MAX_BAYS)]
Lookahead = Annotated[Whole, Field(ge=0, le=limits.MAX_SUB_TOURS)]
Containers = Annotated[Whole, Field(ge=0, le=limits.MAX_CONTAINERS)]
Weight = Annotated[Number, Field(ge=0, le=limits.MAX_WEIGHT)]
Name = Annotated[str, StringConstraints(max_length=limits.MAX_NAME_LENGTH)]
ContainerType = Annotated[
    Name, StringConstraints(strip_whitespace=True, min_length=1), Field(coerce_numbers_to_str=True)
]
System = Annotated[
    Literal["rail", "drmg"],
    BeforeValidator(lambda value: value.strip().lower() if isinstance(value, str) else value),
]


class Crane(Model):
    """Where a crane starts, and the first and last bay that it may stand at."""

    start: Bay
    range: tuple[Bay, Bay] | None = None


class Stock(Model):
    """The containers of one type in one bay."""

    bay: Bay
    type: ContainerType
    count: Containers


class SubTour(Model):
    """A run of containers of one type that the quay crane loads."""

    type: ContainerType
    count: Annotated[Containers, Field(ge=1)]
    ship_bay: ShipBay | None = None


class Quay(Model):
    """Makes the order of the sub-tours a decision, and quay travel part of the objective."""

    start: ShipBay = 1
    travel_weight: Weight = 1
    makespan_weight: Weight = 1
    returns: bool = False


class Delay(Model):
    """A lift is `ticks` longer with chance `probability`."""

    probability: Annotated[Number, Field(ge=0, le=1)]
    ticks: Annotated[Whole, Field(ge=0, le=limits.MAX_DURATION)]


class Instance(Document):
    """A scheduling problem. One that has no schedule is refused with the cause."""

    FORMAT: ClassVar[str] = "yard-instance/1"

    name: Name = "example"
    bays: Bay
    handling_time: Duration
    system: System = "rail"
    clearance: Clearance = 0
    lookahead: Lookahead = 0
    buffer_capacity: Containers | None = None
    quay: Quay | None = None
    delay: Delay | None = None
    cranes: tuple[Crane, ...] = Field(min_length=1, max_length=limits.MAX_CRANES)
    stock: tuple[Stock, ...] = Field(max_length=limits.MAX_CONTAINERS)
    load_plan: tuple[SubTour, ...] = Field(min_length=1, max_length=limits.MAX_SUB_TOURS)

    @property
    def containers(self) -> int:
        """How many containers the load plan takes."""
        return sum(tour.count for tour in self.load_plan)

    @property
    def types(self) -> tuple[str, ...]:
        """The types in the load plan, in order of first need."""
        return tuple(dict.fromkeys(tour.type for tour in self.load_plan))

    @property
    def rules(self) -> frozenset[int]:
        """The numbers of the rules that bind this yard, as the manual counts them."""
        optional = {
            5: self.buffer_capacity is not None,
            6: self.system == "rail",
            7: self.system == "drmg",
            8: any(crane.range for crane in self.cranes),
            9: self.quay,
            10: self.delay,
        }
        return frozenset({1, 2, 3, 4}).union(rule for rule, binds in optional.items() if binds)

    @property
    def gap(self) -> int:
        """The fewest bays from one lift to another at the same time."""
        return 1 + self.clearance if self.system == "rail" else 1

    @property
    def reach(self) -> tuple[tuple[int, int], ...]:
        """Each crane's first and last bay: its range, less the room that its rail neighbours need."""
        first = [crane.range[0] if crane.range else 1 for crane in self.cranes]
        last = [crane.range[1] if crane.range else self.bays for crane in self.cranes]
        if self.system == "rail":
            for k in range(1, len(self.cranes)):
                first[k] = max(first[k], first[k - 1] + self.gap)
                last[-k - 1] = min(last[-k - 1], last[-k] - self.gap)
        return tuple(zip(first, last, strict=True))

    def objective(self, makespan: float, quay_travel: float = 0) -> float:
        """The makespan, or with a quay the weighted sum of quay travel and makespan."""
        if self.quay is None:
            return makespan
        return self.quay.travel_weight * quay_travel + self.quay.makespan_weight * makespan

    def reachable_stock(self) -> dict[tuple[int, str], int]:
        """The count for each (bay, type) that the plan wants and some crane can get to, by bay."""
        reach, wanted = self.reach, set(self.types)
        counts: Counter[tuple[int, str]] = Counter()
        for row in self.stock:
            if row.count and row.type in wanted and any(first <= row.bay <= last for first, last in reach):
                counts[row.bay, row.type] += row.count
        return dict(sorted(counts.items()))

    @classmethod
    def _defaults_for(cls, path: StrPath) -> dict[str, Any]:
        return {"name": Path(path).stem.encode(errors="replace").decode()[: limits.MAX_NAME_LENGTH]}

    @model_validator(mode="after")
    def _is_solvable(self) -> Self:
        self._check_cranes()
        self._check_stock()
        self._check_load_plan()
        return self

    def _check_cranes(self) -> None:
        if self.system == "drmg" and len(self.cranes) != 2:
            raise ValueError(f"cranes: found {len(self.cranes)}; a DRMG has two gantries, large then small")
        for number, crane in enumerate(self.cranes, 1):
            place = f"cranes, item {number}"
            first, last = crane.range or (1, self.bays)
            if not first <= last <= self.bays:
                raise ValueError(f"{place}, range: give a first and a last bay from 1 to {self.bays}")
            if not first <= crane.start <= last:
                raise ValueError(f"{place}, start: bay {crane.start} is out of range; use {first} to {last}")
            if self.system == "rail" and number > 1:
                leftmost = self.cranes[number - 2].start + self.gap
                if crane.start < leftmost:
                    raise ValueError(
                        f"{place}, start: bay {crane.start} is too close to crane {number - 1} or left of "
                        f"it; list rail cranes left to right and start this one at bay {leftmost} or beyond"
                    )

    def _check_stock(self) -> None:
        for number, row in enumerate(self.stock, 1):
            if row.bay > self.bays:
                raise ValueError(f"stock, item {number}, bay: found {row.bay}; use 1 to {self.bays}")
        for what, count, limit in (
            ("containers", sum(row.count for row in self.stock), limits.MAX_CONTAINERS),
            ("types", len({row.type for row in self.stock}), limits.MAX_TYPES),
        ):
            if count > limit:
                raise ValueError(f"stock: {count:,} {what} are over the limit; use at most {limit:,}")

    def _check_load_plan(self) -> None:
        stocked = sorted({row.type for row in self.stock})
        left: Counter[str] = Counter()
        for (_, kind), count in self.reachable_stock().items():
            left[kind] += count
        for number, tour in enumerate(self.load_plan, 1):
            place = f"load_plan, item {number}"
            if self.quay and tour.ship_bay is None:
                raise ValueError(f"{place}, ship_bay: missing; with quay, every sub-tour needs one")
            if stocked and tour.type not in stocked:
                raise ValueError(f"{place}, type: no stock of {tour.type!r}; {suggest(tour.type, stocked)}")
            if left[tour.type] < tour.count:
                raise ValueError(
                    f"{place}: needs {tour.count} containers of type {tour.type!r}, but only "
                    f"{left[tour.type]} are left within the cranes' reach; add stock, lower the count, "
                    "or widen a crane's range"
                )
            left[tour.type] -= tour.count


def as_instance(source: Instance | StrPath) -> Instance:
    """The instance itself, or the one in the file that `source` names."""
    if isinstance(source, str | PathLike):
        return Instance.load(source)
    if not isinstance(source, Instance):
        raise InputError(f"instance: found a {type(source).__name__}; give an Instance or the path of a file")
    return source
