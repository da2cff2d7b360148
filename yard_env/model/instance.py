"""A yard and its work: bays, cranes, stock, the load plan and road trucks. Bays count from 1."""

from collections import Counter
from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any, ClassVar, Self

from pydantic import (
    Field,
    SerializerFunctionWrapHandler,
    ValidationInfo,
    field_validator,
    model_serializer,
    model_validator,
)

from yard_env.base import limits
from yard_env.base.display import counted, html_table
from yard_env.base.documents import Document
from yard_env.base.durations import duration_text
from yard_env.base.errors import InputError
from yard_env.base.files import StrPath
from yard_env.model.parts import (
    Bay,
    Call,
    Clearance,
    Containers,
    Crane,
    Delay,
    Duration,
    Gate,
    Lookahead,
    Motion,
    Name,
    Quay,
    QuayCrane,
    Stack,
    Stacking,
    Stock,
    SubTour,
    System,
    TickSeconds,
)
from yard_env.model.solvable import require_solvable


class Instance(Document):
    """One scheduling problem: a yard, its cranes, and the work that they have to do.

    Get one from `generate` or `Instance.load`, or build it from its parts. It cannot be changed, but
    `replace` makes a changed copy. A notebook shows it as a table and a picture. Bays count from 1.

    Attributes:
        name: What tables and pictures call it.
        bays: How many bays the yard has.
        handling_time: The ticks that one lift takes.
        tick_seconds: How long a tick is, if that is known. Tables and pictures then give real times.
        system: "rail" for cranes that cannot pass each other, or "drmg" for a large and a small gantry.
        clearance: How many free bays two rail cranes must keep between them.
        lookahead: How many sub-tours beyond the current one the cranes may work on.
        buffer_capacity: The most containers that may wait in a buffer, or None for no limit.
        quay: If given, the order of the sub-tours is a decision too.
        delay: If given, lifts are delayed at random.
        motion: If given, the time that cranes take to drive, to stop and to move their trolleys.
        cranes: The yard cranes.
        stock: The containers by bay and type. It is empty in a yard with `stacking`.
        stacking: If given, containers lie in stacks of this shape, and may have to be dug out.
        stacks: With `stacking`, the containers in each stack.
        quay_cranes: If given, the quay cranes that load the ship, each with its own trucks.
        load_plan: The sub-tours that the ship needs. Only a yard with a `gate` may have none.
        gate: If given, the road trucks that call at the block.

    Raises:
        InputError: If a value is out of range, or the yard has no valid schedule. The message says why.

    Example:
        >>> from yard_env import Crane, Instance, Stock, SubTour
        >>> Instance(
        ...     bays=5,
        ...     handling_time=3,
        ...     cranes=[Crane(start=1)],
        ...     stock=[Stock(bay=4, type="A", count=2)],
        ...     load_plan=[SubTour(type="A", count=2)],
        ... )
        <Instance 'example': 5 bays, 1 rail crane, 2 containers in 1 sub-tour>
    """

    FORMAT: ClassVar[str] = "yard-instance/1"
    NEWEST: ClassVar[int] = 3
    NESTED: ClassVar[tuple[str, ...]] = ("gate",)

    name: Name = "example"
    bays: Bay
    handling_time: Duration
    tick_seconds: TickSeconds | None = None
    system: System = "rail"
    clearance: Clearance = 0
    lookahead: Lookahead = 0
    buffer_capacity: Containers | None = None
    quay: Quay | None = None
    delay: Delay | None = None
    motion: Motion | None = None
    cranes: tuple[Crane, ...] = Field(min_length=1, max_length=limits.MAX_CRANES)
    stock: tuple[Stock, ...] = Field(default=(), max_length=limits.MAX_CONTAINERS)
    stacking: Stacking | None = None
    stacks: tuple[Stack, ...] | None = Field(default=None, max_length=limits.MAX_BAYS * limits.MAX_ROWS)
    quay_cranes: tuple[QuayCrane, ...] | None = Field(
        default=None, min_length=1, max_length=limits.MAX_QUAY_CRANES
    )
    load_plan: tuple[SubTour, ...] = Field(default=(), max_length=limits.MAX_SUB_TOURS)
    gate: Gate | None = None

    @property
    def format_version(self) -> int:
        """The oldest version of the file format that can hold this yard."""
        has_delay_pair = self.delay is not None and isinstance(self.delay.ticks, tuple)
        if self.gate or self.motion or self.tick_seconds or has_delay_pair or not self.digs_ahead:
            return 3
        return 2 if self.stacking or self.quay_cranes else 1

    @property
    def digs_ahead(self) -> bool:
        """Whether a crane may rehandle from any stack, and not only from that of its next lift."""
        return self.stacking is None or self.stacking.dig_ahead

    @property
    def bay_time(self) -> int:
        """The ticks that a crane takes from one bay to the next, which is the points between them."""
        return self.motion.bay_time if self.motion else 1

    def point_of(self, bay: int) -> int:
        """Convert a bay to a point, which is the unit of a schedule's paths.

        Args:
            bay: A bay, from 1.

        Returns:
            The point at that bay. In a yard without `motion` this is the bay's own number.
        """
        return (bay - 1) * self.bay_time + 1

    def bay_near(self, point: int) -> int:
        """Convert a point of a schedule's path to a bay.

        Args:
            point: A point, which with `motion` may lie between two bays.

        Returns:
            The nearest bay.
        """
        return (point - 1 + self.bay_time // 2) // self.bay_time + 1

    @property
    def containers(self) -> int:
        """How many containers the load plan takes."""
        return sum(tour.count for tour in self.load_plan)

    @property
    def types(self) -> tuple[str, ...]:
        """The types in the load plan, in order of first need."""
        return tuple(dict.fromkeys(tour.type for tour in self.load_plan))

    @property
    def calls(self) -> tuple[Call, ...]:
        """The gate's calls; none without a gate."""
        return self.gate.calls if self.gate else ()

    @property
    def lifts(self) -> int:
        """How many lifts a schedule has: one for each container of the load plan, and for each call."""
        return self.containers + len(self.calls)

    @property
    def has_random_arrivals(self) -> bool:
        """Whether some call's window is longer than one tick."""
        return any(call.window[0] < call.window[1] for call in self.calls)

    @property
    def is_stochastic(self) -> bool:
        """Whether a seed draws anything that is hidden from a policy: delays or arrivals."""
        return self.delay is not None or self.has_random_arrivals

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
            11: self.stacking,
            12: self.quay_cranes,
            13: self.gate,
            14: self.motion,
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

    def reachable_bays(self) -> set[int]:
        """Find the bays that can be worked at.

        Returns:
            Every bay that lies in the `reach` of some crane.
        """
        return {bay for first, last in self.reach for bay in range(first, last + 1)}

    def objective(self, makespan: float, quay_travel: float = 0, weighted_turn_time: float = 0) -> float:
        """Compute the figure that a schedule of this yard should make small.

        Args:
            makespan: The tick at which the ship is loaded.
            quay_travel: With a `quay`, the ship-bays that the quay crane travels.
            weighted_turn_time: With a `gate`, the sum over the calls of weight times turn time.

        Returns:
            The makespan, or the weighted sum that a quay or a gate asks for.
        """
        if self.gate:
            return weighted_turn_time + (self.gate.ship_weight * makespan if self.load_plan else 0)
        if self.quay is None:
            return makespan
        return self.quay.travel_weight * quay_travel + self.quay.makespan_weight * makespan

    def piles(self) -> Counter[tuple[int, str]]:
        """Count the containers in the yard, whether they are given as `stock` or as `stacks`.

        Returns:
            The count for each pair of bay and type.
        """
        counts = Counter((stack.bay, kind) for stack in self.stacks or () for kind in stack.containers)
        for row in self.stock:
            counts[row.bay, row.type] += row.count
        return counts

    def reachable_stock(self) -> dict[tuple[int, str], int]:
        """Count the containers that the load plan could use.

        Returns:
            The part of `piles` whose type is wanted and whose bay some crane can reach, in order of bay.
        """
        wanted, bays = set(self.types), self.reachable_bays()
        piles = sorted(self.piles().items())
        return {(bay, kind): n for (bay, kind), n in piles if n and kind in wanted and bay in bays}

    def __repr__(self) -> str:
        return f"<Instance {self.name!r}: {', '.join(self._facts().values())}>"

    __str__ = __repr__

    def _repr_html_(self) -> str:
        from yard_env.drawing.pictures import frame_as_html

        facts = self._facts() | {"A lift takes": duration_text(self.handling_time, self.tick_seconds)}
        return html_table(f"Yard {self.name}", facts.items()) + frame_as_html(self)

    def _facts(self) -> dict[str, str]:
        kind = "rail crane" if self.system == "rail" else "DRMG crane"
        facts = {"Block": counted(self.bays, "bay"), "Yard cranes": counted(len(self.cranes), kind)}
        if stacking := self.stacking:
            facts["Block"] += f" of {counted(stacking.rows, 'row')} and {counted(stacking.tiers, 'tier')}"
        if self.load_plan:
            tours = counted(len(self.load_plan), "sub-tour")
            facts["Load plan"] = f"{counted(self.containers, 'container')} in {tours}"
        if self.quay_cranes:
            facts["Ship"] = counted(len(self.quay_cranes), "quay crane")
        if self.gate:
            facts["Gate"] = counted(len(self.calls), "road truck")
        if self.delay:
            facts["Delays"] = f"{100 * self.delay.probability:g} % of lifts late"
        return facts

    @classmethod
    def _from_file(cls, fields: dict[str, Any], version: int, path: StrPath) -> Self:
        name = Path(path).stem.encode(errors="replace").decode()[: limits.MAX_NAME_LENGTH]
        return super()._from_file({"name": name} | fields, version, path)

    @field_validator("load_plan")
    @classmethod
    def _only_quay_crane_is_unnamed(
        cls, plan: tuple[SubTour, ...], info: ValidationInfo
    ) -> tuple[SubTour, ...]:
        """Without `quay_cranes` the yard may be of version 1, which lacks the key."""
        if info.data.get("quay_cranes"):
            return plan
        return tuple(tour.replace(quay_crane=None) if tour.quay_crane == 1 else tour for tour in plan)

    @model_validator(mode="after")
    def _is_solvable(self) -> Self:
        require_solvable(self)
        return self

    @model_serializer(mode="wrap")
    def _without_unused_lists(self, dump: SerializerFunctionWrapHandler) -> dict[str, Any]:
        unused = {"stock": self.stacking is not None, "load_plan": not self.load_plan}
        return {key: value for key, value in dump(self).items() if not unused.get(key)}


def as_instance(source: Instance | StrPath | Mapping[str, Any]) -> Instance:
    """The instance itself, the one in the file that `source` names, or the one of a file's content."""
    if isinstance(source, Mapping) and "format" in source:
        return Instance.from_content(dict(source), "instance")
    if isinstance(source, str | PathLike):
        return Instance.load(source)
    if not isinstance(source, Instance):
        raise InputError(f"instance: found a {type(source).__name__}; give an Instance or the path of a file")
    return source
