"""What each crane does and when. Bays, rows, sub-tours and calls count from 1, ticks from 0."""

from bisect import bisect_right
from operator import attrgetter, itemgetter
from typing import Annotated, Any, ClassVar, Self

from pydantic import ConfigDict, Field, field_validator, model_validator

from yard_env.base import limits
from yard_env.base.documents import NOT_A_FLAG, Document, Model, Number, Whole
from yard_env.base.errors import InputError
from yard_env.base.files import StrPath
from yard_env.model.instance import Instance

# A wrong value within the limit is a broken rule, for the checker to name, not a broken file.
Integer = Annotated[int, Field(ge=-limits.MAX_TICK, le=limits.MAX_TICK), NOT_A_FLAG]
_TICK = itemgetter(0)


class Lift(Model):
    """One container handled at `bay`, for the load plan's `sub_tour` or for a road truck's `call`.

    With stacks it is taken from the top of `row`, or set there if the truck brings it.
    """

    model_config = ConfigDict(extra="ignore")

    start: Integer
    end: Integer
    bay: Integer
    sub_tour: Integer | None = None
    call: Integer | None = None
    row: Integer | None = None

    @property
    def tour(self) -> int:
        """The `sub_tour` of a lift that is known to be for the ship."""
        assert self.sub_tour is not None, "a road truck's lift has no sub-tour"
        return self.sub_tour

    @model_validator(mode="after")
    def _has_a_purpose(self) -> Self:
        if self.sub_tour is None and self.call is None:
            raise ValueError("sub_tour: missing; add it, or for a road truck its call")
        return self


class Rehandle(Model):
    """The top container of `row` moved to the top of `to_row`, in the same bay."""

    model_config = ConfigDict(extra="ignore")

    start: Integer
    end: Integer
    bay: Integer
    row: Integer
    to_row: Integer


class CraneSchedule(Model):
    """A crane's `[tick, point]` waypoints, its lifts, and with stacks its rehandles.

    In a yard without `motion` a point is a bay. `Instance.point_of` and `bay_near` convert them.
    """

    model_config = ConfigDict(extra="ignore")

    path: tuple[tuple[Integer, Integer], ...]
    lifts: tuple[Lift, ...] = Field(max_length=limits.MAX_CONTAINERS + limits.MAX_CALLS)
    rehandles: tuple[Rehandle, ...] = ()

    def ship_lifts(self) -> list[Lift]:
        """Its lifts for the load plan, without those for road trucks."""
        return [lift for lift in self.lifts if lift.call is None]

    def work(self) -> list[Lift | Rehandle]:
        """Its lifts and rehandles, earliest first."""
        work: list[Lift | Rehandle] = [*self.lifts, *self.rehandles]
        return sorted(work, key=attrgetter("start"))

    def point_at(self, tick: int) -> int:
        """Where the crane is at `tick`, given a valid path."""
        after = bisect_right(self.path, tick, key=_TICK)
        since, point = self.path[max(after - 1, 0)]
        if after in (0, len(self.path)):
            return point
        towards = self.path[after][1]
        return point + (tick - since) * ((towards > point) - (towards < point))

    def bay_at(self, tick: int) -> int:
        """The same as `point_at`, which is a bay in a yard without `motion`."""
        return self.point_at(tick)


class Schedule(Document):
    """A solution to an `Instance`. Keys that other programs have added to the file are passed over.

    One with rows or rehandles is written as version 2, and one with road trucks as version 3. A yard with
    quay cranes or motion adds no key to tell by, so whoever makes one ends with `.labelled_for(instance)`.
    The checker never looks at the version.
    """

    FORMAT: ClassVar[str] = "yard-schedule/1"
    NEWEST: ClassVar[int] = 3
    model_config = ConfigDict(extra="ignore")

    format: str = Field(default=FORMAT, repr=False)
    """A field, so that copies and dumps keep it."""
    instance: str = ""
    makespan: Integer
    order: tuple[Integer, ...] = Field(default=(), max_length=limits.MAX_SUB_TOURS)
    """With a gate it may be left out."""
    arrivals: tuple[Integer | None, ...] | None = Field(default=None, max_length=limits.MAX_CALLS)
    """With a gate, the tick at which each call's truck came. While an episode runs, None before notice."""
    seed: Annotated[Whole, Field(ge=0, le=limits.MAX_SEED)] | None = None
    """The seed of the delays and the arrivals that the cranes met, if the instance has such."""
    lower_bound: Number | None = None
    """A bound on the objective, if the solver proved one."""
    status: str | None = None
    """What the solver says of its result, such as "optimal"."""
    illegal_actions: Integer = Field(default=0, exclude=True, repr=False)
    """How many of a policy's actions gave way to the nearest legal one. It is not stored."""
    cranes: tuple[CraneSchedule, ...] = Field(max_length=limits.MAX_CRANES)

    @property
    def format_version(self) -> int:
        return int(self.format.partition("/")[2])

    @property
    def end(self) -> int:
        """The makespan, or the end of the last lift if road trucks are served after the ship."""
        return max([self.makespan, *(lift.end for crane in self.cranes for lift in crane.lifts)])

    def known_arrivals(self) -> dict[int, int]:
        """The tick of each call's arrival, by its number. A finished schedule knows them all."""
        return {number: tick for number, tick in enumerate(self.arrivals or (), 1) if tick is not None}

    def labelled_for(self, instance: Instance) -> Self:
        """The same schedule, to be written in the version that goes with the instance."""
        return self.replace(format=self.format_name(instance.format_version))

    def to_dict(self) -> dict[str, Any]:
        content = super().to_dict()
        if not self._uses_stacks():
            for crane in content["cranes"]:
                del crane["rehandles"]
        if self.arrivals and not self.order:
            del content["order"]
        return content

    def to_json(self) -> str:
        self._require_arrivals("schedule")
        return super().to_json()

    def _require_arrivals(self, source: StrPath) -> None:
        if self.arrivals and None in self.arrivals:
            raise InputError(
                f"{source}: arrivals, item {self.arrivals.index(None) + 1}: not known; "
                "a file gives the tick of every call, so write it when the episode has ended"
            )

    def _uses_gate(self) -> bool:
        lifts = (lift for crane in self.cranes for lift in crane.lifts)
        return self.arrivals is not None or any(lift.call is not None for lift in lifts)

    def _uses_stacks(self) -> bool:
        return any(
            crane.rehandles or any(lift.row is not None for lift in crane.lifts) for crane in self.cranes
        )

    @field_validator("format", mode="before")
    @classmethod
    def _known_format(cls, found: object) -> str:
        name = str(found).strip().lower()
        return name if name in map(cls.format_name, range(1, cls.NEWEST + 1)) else cls.FORMAT

    @model_validator(mode="after")
    def _has_the_version_of_its_keys(self) -> Self:
        needed = 3 if self._uses_gate() else 2 if self._uses_stacks() else 1
        vars(self)["format"] = self.format_name(max(needed, self.format_version))
        if self.format_version < 3 and "order" not in self.model_fields_set:
            raise ValueError("order: missing; add it")
        return self

    @classmethod
    def _from_file(cls, fields: dict[str, Any], version: int, path: StrPath) -> Self:
        # A later version's keys were free in an earlier one, so another program may mean something else.
        if version < 3 and all("sub_tour" in lift for lift in _lifts(fields)):
            fields = _without(fields, {"arrivals", "call"})
        try:
            schedule = cls.from_dict(fields | {"format": cls.format_name(version)}, path)
        except InputError:
            if version > 1:
                raise
            schedule = cls.from_dict(_without(fields, {"rehandles", "row"}), path)
        schedule._require_arrivals(path)
        return schedule


def _lifts(fields: dict[str, Any]) -> list[dict[str, Any]]:
    return [lift for crane in _objects(fields.get("cranes")) for lift in _objects(crane.get("lifts"))]


def _without(content: Any, keys: set[str]) -> Any:
    """A copy of a schedule's, a crane's or a lift's content that lacks `keys` at each of these levels."""
    if not isinstance(content, dict):
        return content
    kept = {key: value for key, value in content.items() if key not in keys}
    for level in ("cranes", "lifts"):
        if isinstance(kept.get(level), list):
            kept[level] = [_without(item, keys) for item in kept[level]]
    return kept


def _objects(items: object) -> list[dict[str, Any]]:
    return [item for item in items if isinstance(item, dict)] if isinstance(items, list) else []
