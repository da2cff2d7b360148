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
from yard_env.base.documents import Document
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
    """A scheduling problem. One that has no schedule is refused with the cause."""

    FORMAT: ClassVar[str] = "yard-instance/1"
    NEWEST: ClassVar[int] = 3
    NESTED: ClassVar[tuple[str, ...]] = ("gate",)

    name: Name = "example"
    bays: Bay
    handling_time: Duration
    tick_seconds: TickSeconds | None = None
    """How long a tick is, if that is known. Tables and pictures then give real times."""
    system: System = "rail"
    clearance: Clearance = 0
    lookahead: Lookahead = 0
    buffer_capacity: Containers | None = None
    quay: Quay | None = None
    delay: Delay | None = None
    motion: Motion | None = None
    cranes: tuple[Crane, ...] = Field(min_length=1, max_length=limits.MAX_CRANES)
    stock: tuple[Stock, ...] = Field(default=(), max_length=limits.MAX_CONTAINERS)
    """Empty in a yard with `stacking`, where `stacks` takes its place."""
    stacking: Stacking | None = None
    stacks: tuple[Stack, ...] | None = Field(default=None, max_length=limits.MAX_BAYS * limits.MAX_ROWS)
    quay_cranes: tuple[QuayCrane, ...] | None = Field(
        default=None, min_length=1, max_length=limits.MAX_QUAY_CRANES
    )
    load_plan: tuple[SubTour, ...] = Field(default=(), max_length=limits.MAX_SUB_TOURS)
    """Only a yard with a `gate` may have none."""
    gate: Gate | None = None

    @property
    def format_version(self) -> int:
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
        """Where a bay is in the unit of a schedule's paths. Without `motion`, that is the bay itself."""
        return (bay - 1) * self.bay_time + 1

    def bay_near(self, point: int) -> int:
        """The bay that is nearest to a point of a path."""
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
        """The bays that some crane can work at."""
        return {bay for first, last in self.reach for bay in range(first, last + 1)}

    def objective(self, makespan: float, quay_travel: float = 0, weighted_turn_time: float = 0) -> float:
        """The makespan, or the weighted sum that a quay or a gate asks for.

        `weighted_turn_time` is the sum over the calls of weight times turn time.
        """
        if self.gate:
            return weighted_turn_time + (self.gate.ship_weight * makespan if self.load_plan else 0)
        if self.quay is None:
            return makespan
        return self.quay.travel_weight * quay_travel + self.quay.makespan_weight * makespan

    def piles(self) -> Counter[tuple[int, str]]:
        """The count for each (bay, type) in the yard, whether it is given as stock or as stacks."""
        counts = Counter((stack.bay, kind) for stack in self.stacks or () for kind in stack.containers)
        for row in self.stock:
            counts[row.bay, row.type] += row.count
        return counts

    def reachable_stock(self) -> dict[tuple[int, str], int]:
        """The count for each (bay, type) that the plan wants and some crane can get to, by bay."""
        wanted, bays = set(self.types), self.reachable_bays()
        piles = sorted(self.piles().items())
        return {(bay, kind): n for (bay, kind), n in piles if n and kind in wanted and bay in bays}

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
