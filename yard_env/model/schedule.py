"""What each crane does and when. Bays and sub-tours count from 1, ticks from 0."""

from bisect import bisect_right
from typing import Annotated, ClassVar

from pydantic import ConfigDict, Field

from yard_env.base import limits
from yard_env.base.documents import Document, Model, Number, Whole

# A wrong value within the limit is a broken rule, for the checker to name, not a broken file.
Integer = Annotated[Whole, Field(ge=-limits.MAX_TICK, le=limits.MAX_TICK)]


class Lift(Model):
    """One container taken from `bay` for the load plan's `sub_tour`."""

    model_config = ConfigDict(extra="ignore")

    start: Integer
    end: Integer
    bay: Integer
    sub_tour: Integer


class CraneSchedule(Model):
    """A crane's `[tick, bay]` waypoints and its lifts."""

    model_config = ConfigDict(extra="ignore")

    path: tuple[tuple[Integer, Integer], ...]
    lifts: tuple[Lift, ...] = Field(max_length=limits.MAX_CONTAINERS)

    def bay_at(self, tick: int) -> int:
        """Where the crane is at `tick`, given a valid path."""
        after = bisect_right(self.path, tick, key=lambda waypoint: waypoint[0])
        since, bay = self.path[max(after - 1, 0)]
        if after in (0, len(self.path)):
            return bay
        towards = self.path[after][1]
        return bay + (tick - since) * ((towards > bay) - (towards < bay))


class Schedule(Document):
    """A solution to an `Instance`. Keys that other programs have added to the file are passed over."""

    FORMAT: ClassVar[str] = "yard-schedule/1"
    model_config = ConfigDict(extra="ignore")

    instance: str = ""
    makespan: Integer
    order: tuple[Integer, ...] = Field(max_length=limits.MAX_SUB_TOURS)
    seed: Annotated[Whole, Field(ge=0, le=limits.MAX_SEED)] | None = None
    """The seed of the delays that the cranes met, if the instance has delays."""
    lower_bound: Number | None = None
    """A bound on the objective, if the solver proved one."""
    status: str | None = None
    """What the solver says of its result, such as "optimal"."""
    cranes: tuple[CraneSchedule, ...] = Field(max_length=limits.MAX_CRANES)
