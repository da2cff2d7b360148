"""What each crane does and when. Bays, rows and sub-tours count from 1, ticks from 0."""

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
    """One container taken from `bay` for the load plan's `sub_tour`; with stacks, the top one of `row`."""

    model_config = ConfigDict(extra="ignore")

    start: Integer
    end: Integer
    bay: Integer
    sub_tour: Integer
    row: Integer | None = None


class Rehandle(Model):
    """The top container of `row` moved to the top of `to_row`, in the same bay."""

    model_config = ConfigDict(extra="ignore")

    start: Integer
    end: Integer
    bay: Integer
    row: Integer
    to_row: Integer


class CraneSchedule(Model):
    """A crane's `[tick, bay]` waypoints, its lifts, and with stacks its rehandles."""

    model_config = ConfigDict(extra="ignore")

    path: tuple[tuple[Integer, Integer], ...]
    lifts: tuple[Lift, ...] = Field(max_length=limits.MAX_CONTAINERS)
    rehandles: tuple[Rehandle, ...] = ()

    def work(self) -> list[Lift | Rehandle]:
        """Its lifts and rehandles, earliest first."""
        work: list[Lift | Rehandle] = [*self.lifts, *self.rehandles]
        return sorted(work, key=attrgetter("start"))

    def bay_at(self, tick: int) -> int:
        """Where the crane is at `tick`, given a valid path."""
        after = bisect_right(self.path, tick, key=_TICK)
        since, bay = self.path[max(after - 1, 0)]
        if after in (0, len(self.path)):
            return bay
        towards = self.path[after][1]
        return bay + (tick - since) * ((towards > bay) - (towards < bay))


class Schedule(Document):
    """A solution to an `Instance`. Keys that other programs have added to the file are passed over.

    One with rows or rehandles is written as version 2. A yard with only quay cranes adds no key to tell by,
    so whoever makes a schedule ends with `.labelled_for(instance)`. The checker never looks at the version.
    """

    FORMAT: ClassVar[str] = "yard-schedule/1"
    NEWEST: ClassVar[int] = 2
    model_config = ConfigDict(extra="ignore")

    format: str = Field(default=FORMAT, repr=False)
    """A field, so that copies and dumps keep it."""
    instance: str = ""
    makespan: Integer
    order: tuple[Integer, ...] = Field(max_length=limits.MAX_SUB_TOURS)
    seed: Annotated[Whole, Field(ge=0, le=limits.MAX_SEED)] | None = None
    """The seed of the delays that the cranes met, if the instance has delays."""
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

    def labelled_for(self, instance: Instance) -> Self:
        """The same schedule, to be written in the version that goes with the instance."""
        return self.replace(format=self.format_name(instance.format_version))

    def to_dict(self) -> dict[str, Any]:
        content = super().to_dict()
        if not self._uses_stacks():
            for crane in content["cranes"]:
                del crane["rehandles"]
        return content

    def _uses_stacks(self) -> bool:
        return any(
            crane.rehandles or any(lift.row is not None for lift in crane.lifts) for crane in self.cranes
        )

    @field_validator("format", mode="before")
    @classmethod
    def _known_format(cls, found: object) -> str:
        return cls.format_name(2 if str(found).strip().lower() == cls.format_name(2) else 1)

    @model_validator(mode="after")
    def _stacks_need_version_2(self) -> Self:
        if self._uses_stacks():
            vars(self)["format"] = self.format_name(2)
        return self

    @classmethod
    def _from_file(cls, fields: dict[str, Any], version: int, path: StrPath) -> Self:
        try:
            return cls.from_dict(fields | {"format": cls.format_name(version)}, path)
        except InputError:
            if version > 1:
                raise
        # In version 1 these keys were free, and another program may mean something else by them.
        for crane in _objects(fields.get("cranes")):
            crane.pop("rehandles", None)
            for lift in _objects(crane.get("lifts")):
                lift.pop("row", None)
        return cls.from_dict(fields, path)


def _objects(items: object) -> list[dict[str, Any]]:
    return [item for item in items if isinstance(item, dict)] if isinstance(items, list) else []
