"""What each crane does and when. Bays, rows, sub-tours and calls count from 1, ticks from 0."""

from bisect import bisect_right
from operator import attrgetter, itemgetter
from typing import Annotated, Any, ClassVar, Self

from pydantic import ConfigDict, Field, field_validator, model_validator

from yard_env.base import limits
from yard_env.base.display import counted, html_table
from yard_env.base.documents import NOT_A_FLAG, Document, Model, Number, Whole
from yard_env.base.errors import InputError
from yard_env.base.files import StrPath
from yard_env.model.instance import Instance

# A wrong value within the limit is a broken rule, for the checker to name, not a broken file.
Integer = Annotated[int, Field(ge=-limits.MAX_TICK, le=limits.MAX_TICK), NOT_A_FLAG]
_TICK = itemgetter(0)


class Lift(Model):
    """The handling of one container, for the ship or for a road truck.

    Attributes:
        start: The tick at which it begins.
        end: The tick at which it ends.
        bay: Where it takes place.
        sub_tour: For the ship, the number of the sub-tour in the load plan, from 1.
        call: For a road truck, the number of its call, from 1.
        row: With stacks, the row from whose top the container is taken, or on which it is set down.

    Raises:
        InputError: If it has neither a `sub_tour` nor a `call`.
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
    """The move of a container that is in the way to another stack of the same bay.

    Attributes:
        start: The tick at which it begins.
        end: The tick at which it ends.
        bay: Where it takes place.
        row: The row whose top container is moved.
        to_row: The row that the container is set on.
    """

    model_config = ConfigDict(extra="ignore")

    start: Integer
    end: Integer
    bay: Integer
    row: Integer
    to_row: Integer


class CraneSchedule(Model):
    """What one crane does, as part of a `Schedule`.

    Attributes:
        path: Its waypoints, each a pair of tick and point. In a yard without `motion` a point is a bay;
            otherwise `Instance.point_of` and `Instance.bay_near` convert them.
        lifts: Its lifts.
        rehandles: With stacks, its rehandles.
    """

    model_config = ConfigDict(extra="ignore")

    path: tuple[tuple[Integer, Integer], ...]
    lifts: tuple[Lift, ...] = Field(max_length=limits.MAX_CONTAINERS + limits.MAX_CALLS)
    rehandles: tuple[Rehandle, ...] = ()

    def ship_lifts(self) -> list[Lift]:
        """List the crane's lifts for the ship.

        Returns:
            Its lifts, without those for road trucks.
        """
        return [lift for lift in self.lifts if lift.call is None]

    def work(self) -> list[Lift | Rehandle]:
        """List all that the crane does with containers.

        Returns:
            Its lifts and rehandles, earliest first.
        """
        work: list[Lift | Rehandle] = [*self.lifts, *self.rehandles]
        return sorted(work, key=attrgetter("start"))

    def point_at(self, tick: int) -> int:
        """Find where the crane is at some moment. Its path must be valid.

        Args:
            tick: The moment. After its last waypoint the crane stands still.

        Returns:
            The point, in the unit of `path`.
        """
        after = bisect_right(self.path, tick, key=_TICK)
        since, point = self.path[max(after - 1, 0)]
        if after in (0, len(self.path)):
            return point
        towards = self.path[after][1]
        return point + (tick - since) * ((towards > point) - (towards < point))

    def bay_at(self, tick: int) -> int:
        """Find the crane's bay at some moment, in a yard without `motion`.

        Args:
            tick: The moment.

        Returns:
            The same as `point_at`, which in such a yard is a bay.
        """
        return self.point_at(tick)


class Schedule(Document):
    """A solution to an `Instance`: where each crane is, and what it lifts, at every tick.

    Get one from `yard_bench.solve`, from an environment's `schedule()` or from `Schedule.load`. `check`
    tells whether it obeys the rules, `measure` gives its figures, and `yard_env.drawing` draws it. Keys that
    other programs have added to its file are ignored.

    Attributes:
        format: The version of its file. That is at least 2 with rows or rehandles, and 3 with road trucks.
            The checker never looks at it.
        instance: The name of the yard.
        makespan: The tick at which the ship is loaded or, without a load plan, the last lift ends.
        order: The numbers of the sub-tours in the order of loading. With a gate it may be left out.
        arrivals: With a gate, the tick at which each call's truck came. While an episode runs, it is None
            for a truck that has not given notice.
        seed: The seed of the delays and the arrivals that the cranes met, if the yard has any.
        lower_bound: A bound on the objective, if the solver proved one.
        status: What the solver says of its result, such as "optimal".
        illegal_actions: How many of a policy's actions were replaced by legal ones. It is not stored.
        cranes: What each crane does, in the order of the yard's cranes.

    Example:
        >>> from yard_bench import solve
        >>> from yard_env import generate
        >>> schedule = solve(generate("small"), "greedy")
        >>> schedule
        <Schedule of 'small-0': makespan 56, 10 lifts by 2 cranes>
        >>> schedule.cranes[0].bay_at(10)
        3
    """

    FORMAT: ClassVar[str] = "yard-schedule/1"
    NEWEST: ClassVar[int] = 3
    model_config = ConfigDict(extra="ignore")

    format: str = Field(default=FORMAT, repr=False)  # A field, so that copies and dumps keep it.
    instance: str = ""
    makespan: Integer
    order: tuple[Integer, ...] = Field(default=(), max_length=limits.MAX_SUB_TOURS)
    arrivals: tuple[Integer | None, ...] | None = Field(default=None, max_length=limits.MAX_CALLS)
    seed: Annotated[Whole, Field(ge=0, le=limits.MAX_SEED)] | None = None
    lower_bound: Number | None = None
    status: str | None = None
    illegal_actions: Integer = Field(default=0, exclude=True, repr=False)
    cranes: tuple[CraneSchedule, ...] = Field(max_length=limits.MAX_CRANES)

    @property
    def format_version(self) -> int:
        """The version of the file format that it is written in."""
        return int(self.format.partition("/")[2])

    @property
    def end(self) -> int:
        """The makespan, or the end of the last lift if road trucks are served after the ship."""
        return max([self.makespan, *(lift.end for crane in self.cranes for lift in crane.lifts)])

    def known_arrivals(self) -> dict[int, int]:
        """List when the road trucks came.

        Returns:
            The tick of each arrival by the number of its call. A finished schedule knows them all.
        """
        return {number: tick for number, tick in enumerate(self.arrivals or (), 1) if tick is not None}

    def labelled_for(self, instance: Instance) -> Self:
        """Give the schedule the file version of its yard.

        A schedule does not show whether its yard has quay cranes or motion, so call this on one that you
        have built yourself, before you save it.

        Args:
            instance: The yard that it solves.

        Returns:
            A copy that will be written in the version that goes with that yard.
        """
        return self.replace(format=self.format_name(instance.format_version))

    def to_dict(self) -> dict[str, Any]:
        """Convert the schedule to plain data.

        Returns:
            The content of its file, which `from_dict` reads.
        """
        content = super().to_dict()
        if not self._uses_stacks():
            for crane in content["cranes"]:
                del crane["rehandles"]
        if self.arrivals and not self.order:
            del content["order"]
        return content

    def to_json(self) -> str:
        """Convert the schedule to JSON.

        Returns:
            The text of its file.

        Raises:
            InputError: If it is from an episode that has not ended, and so lacks some truck's arrival.
        """
        self._require_arrivals("schedule")
        return super().to_json()

    def __repr__(self) -> str:
        return f"<Schedule of {self.instance!r}: {self._outline()}>"

    __str__ = __repr__

    def _repr_html_(self) -> str:
        rows = []
        for number, crane in enumerate(self.cranes, 1):
            bays = [work.bay for work in crane.work()]
            span = f"{min(bays)} to {max(bays)}" if bays else ""
            ends = max((lift.end for lift in crane.lifts), default="")
            rows.append((number, len(crane.lifts), len(crane.rehandles), span, ends))
        header = ("crane", "lifts", "rehandles", "works at bays", "last lift ends at tick")
        return html_table(f"Schedule of {self.instance}: {self._outline()}", rows, header)

    def _outline(self) -> str:
        lifts = counted(sum(len(crane.lifts) for crane in self.cranes), "lift")
        return f"makespan {self.makespan:,}, {lifts} by {counted(len(self.cranes), 'crane')}"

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
