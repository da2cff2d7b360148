"""How random yards are drawn: the sizes that can be set, and the thesis's choices of them."""

from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, model_validator

from yard_env.base import limits
from yard_env.base.arguments import plain, refuse_unknown
from yard_env.base.documents import Model, Number, Whole
from yard_env.base.errors import InputError, suggest
from yard_env.model.parts import (
    Arrival,
    Bay,
    Clearance,
    Containers,
    Crane,
    Delay,
    Duration,
    Lookahead,
    Motion,
    Quay,
    QuayCrane,
    Stacking,
    System,
    Ticks,
    TickSeconds,
    Tiers,
    Trucks,
    WholeWeight,
)
from yard_env.model.solvable import require_points, require_slots

BLOCK_GAP = 3
"""The empty bays that stand for the drive between two blocks."""

_Count = Annotated[Whole, Field(ge=1, le=limits.MAX_CONTAINERS)]
_AS_PAIR = BeforeValidator(
    lambda value: plain(value) if isinstance(plain(value), tuple | list) else (value, value)
)
_Span = Annotated[tuple[_Count, _Count], _AS_PAIR]
_Period = Annotated[Whole, Field(ge=1, le=limits.MAX_DAY)]


class Recipe(Model):
    """The sizes and rules from which random yards are drawn.

    Give one to `generate`, or to an environment as `recipe=`. The defaults are the thesis's large yard, and
    `RECIPES` holds the other standard ones. All times are in ticks.

    Raises:
        InputError: If a field is unknown or has no effect, or if no yard can have these sizes.

    Example:
        >>> from yard_env import Recipe, generate
        >>> recipe = Recipe(bays=20, containers=100, cranes=3)
        >>> generate(recipe, seed=0).containers
        100
    """

    bays: Bay = 45
    """How many bays each block has."""
    blocks: Annotated[Whole, Field(ge=1, le=limits.MAX_CRANES)] = 1
    """How many blocks lie in the row. With more than one, each block has its own crane."""
    containers: Annotated[tuple[Containers, Containers], _AS_PAIR] = (450, 550)
    """How many the ship takes: a number, or the least and the most. With `calls`, 0 means no ship."""
    types: Annotated[Whole, Field(ge=1, le=limits.MAX_TYPES)] = 5
    """How many types of container the load plan wants."""
    sub_tours: _Span = (10, 10)
    """How many sub-tours there are: a number, or the least and the most. The types share them evenly."""
    cranes: Annotated[Whole, Field(ge=1, le=limits.MAX_CRANES)] = 2
    """How many yard cranes there are. They start evenly spread along the row."""
    fill: Annotated[Number, Field(gt=0, le=1)] = 0.8
    """The share of bays that hold stock."""
    mixed: Annotated[Number, Field(ge=0, le=1)] = 0
    """The chance that such a bay holds a second type."""
    surplus: Annotated[Number, Field(ge=0, le=10)] = 0
    """The stock beyond what the load plan needs, as a share of the plan."""
    ship_bays: Bay = 25
    """With a `quay`, the number of ship-bays over which the sub-tours are spread."""
    handling_time: Duration = 8
    """How long a lift takes."""
    system: System = "rail"
    """"rail" for cranes that cannot pass each other, or "drmg" for two gantries that can."""
    clearance: Clearance = 0
    """How many empty bays rail cranes keep between them."""
    lookahead: Lookahead = 0
    """How many sub-tours the cranes may work ahead of the one that is being loaded."""
    buffer_capacity: Containers | None = None
    """How many containers that were lifted early may wait at once. None means no limit."""
    quay: Quay | None = None
    """If given, the order of the sub-tours is a decision too."""
    delay: Delay | None = None
    """If given, lifts are delayed at random."""
    motion: Motion | None = None
    """If given, driving, stopping and moving the trolley each take their own time."""
    tick_seconds: TickSeconds | None = None
    """How many seconds a tick stands for, so that tables and pictures can show real times."""
    rows: Annotated[Whole, Field(ge=0, le=limits.MAX_ROWS)] = 0
    """How many stacks each bay has. With 0 there are no stacks, and no container is ever buried."""
    tiers: Tiers = 5
    """How many containers a stack can hold."""
    rehandle_time: Duration = 20
    """How long it takes to move a container to another stack."""
    dig_ahead: bool = True
    """Whether a crane may rehandle from any stack, and not only from that of its next lift."""
    retrieve: Annotated[Number, Field(ge=0, le=1)] = 0
    """For a retrieval yard, the share of all slots that hold a container.

    Every container is then wanted, each in a turn of its own, so this takes the place of `containers`,
    `types` and `sub_tours`. A lone crane starts at the bay of the first container.
    """
    upside_down: Annotated[Number, Field(ge=0, le=1)] = 0
    """With `retrieve`, the chance that a yard has the soonest container of every stack at the bottom."""
    unwanted: Annotated[Number, Field(ge=0, le=10)] = 0.15
    """With stacks, the containers that are only in the way, as a share of the load plan."""
    quay_cranes: Annotated[Whole, Field(ge=0, le=limits.MAX_QUAY_CRANES)] = 0
    """How many quay cranes share the load plan equally. With 0, loading the ship takes no time."""
    cycle_time: Ticks = 31
    """How long a quay crane takes to load one container."""
    trip_time: Ticks = 30
    """How long a truck takes between the yard and its quay crane, one way."""
    trucks: Trucks | None = 5
    """How many trucks each quay crane has. None means no limit."""
    types_per_bay: Annotated[Whole, Field(ge=1, le=limits.MAX_TYPES)] = 1
    """With rows or quay cranes, how many types a filled bay is meant for."""
    calls: Annotated[Whole, Field(ge=0, le=limits.MAX_CALLS)] = 0
    """How many road trucks call. Half of them bring a container, and the others collect one."""
    day: _Period = 14_000
    """The length of the period over which the calls are booked."""
    window: _Period = 500
    """The length of a booking window."""
    notice: Arrival = 60
    """How many ticks ahead a truck's arrival becomes known."""
    stored: Containers = 375
    """How many containers for road trucks are in the stacks at the start."""
    ship_weight: WholeWeight = 1
    """What a tick of the makespan counts, where a tick of one truck's turn time counts 1."""

    @property
    def has_ship(self) -> bool:
        """Whether its yards have a ship to load."""
        return self.containers[1] > 0

    @property
    def most_sub_tours(self) -> int:
        """The most sub-tours that one of its yards can have."""
        return self.retrieved or (self.sub_tours[1] if self.has_ship else 0)

    @property
    def retrieved(self) -> int:
        """How many containers `retrieve` stands for."""
        bays = self.bays * self.blocks
        slots = max(round(self.retrieve * bays * self.rows * self.tiers), 1)
        return min(slots, bays * self.bay_capacity) if self.retrieve else 0

    @property
    def is_stochastic(self) -> bool:
        """Whether its yards hide delays or arrivals from a policy."""
        return self.delay is not None or (self.calls > 0 and self.window > 1)

    @property
    def road_room(self) -> int:
        """How many more containers the block can take at the start, with one place to spare."""
        return self.bays * self.blocks * self.bay_capacity - self.most_stock - self.stored - 1

    @property
    def is_port(self) -> bool:
        """Whether its yards have stacks or quay cranes."""
        return bool(self.rows or self.quay_cranes)

    @property
    def stacking(self) -> Stacking | None:
        """The `Stacking` of its yards, or None if they have no stacks."""
        sizes = {name: getattr(self, name) for name in Stacking.model_fields}
        return Stacking(**sizes) if self.rows else None

    @property
    def bay_capacity(self) -> int:
        """The most containers that a bay may hold."""
        return self.stacking.capacity if self.stacking else limits.MAX_CONTAINERS

    @property
    def most_stock(self) -> int:
        """The most containers that one of its yards can hold, without those for road trucks."""
        shares = (1, self.surplus, self.unwanted if self.rows else 0)
        return self.retrieved or sum(round(self.containers[1] * share) for share in shares)

    @property
    def length(self) -> int:
        """How many bays the whole row has, with the gaps between the blocks."""
        return self.blocks * (self.bays + BLOCK_GAP) - BLOCK_GAP

    @property
    def filled(self) -> int:
        """How many bays hold stock, given enough containers."""
        least = -(-self.most_stock // self.bay_capacity) if self.is_port else self.types
        return max(round(self.fill * self.bays * self.blocks), least)

    def settings(self) -> dict[str, Any]:
        """Return the fields of `Instance` that all its yards share, such as the cranes and the rules."""
        cranes = []
        for k in range(self.cranes):
            start = 1 + k * (self.length - 1) // max(self.cranes - 1, 1)
            first = 1 + k * (self.bays + BLOCK_GAP)
            cranes.append(
                Crane(start=start, range=(first, first + self.bays - 1) if self.blocks > 1 else None)
            )
        quay_crane = QuayCrane(cycle_time=self.cycle_time, trip_time=self.trip_time, trucks=self.trucks)
        parts = {
            "cranes": cranes,
            "stacking": self.stacking,
            "quay_cranes": (quay_crane,) * self.quay_cranes or None,
        }
        return {"bays": self.length} | parts | {name: getattr(self, name) for name in SETTINGS}

    @model_validator(mode="after")
    def _can_be_drawn(self) -> Self:
        room = self.cranes * (1 + self.clearance) if self.system == "rail" else 1
        # In a full block, each call may have to wait for two more windows.
        longest_window = (limits.MAX_ARRIVAL - self.day) // (2 * self.calls + 1)
        if self.stacking:
            require_slots(self.length, self.stacking)
        require_points(self.length, self.motion)
        for holds, problem in (
            (
                not (self.retrieve and (self.quay or self.quay_cranes or self.calls)),
                "retrieve: not allowed with quay, quay_cranes or calls; leave them out",
            ),
            (
                self.retrieved <= limits.MAX_SUB_TOURS,
                f"bays: {self.retrieved:,} containers to retrieve; use at most {limits.MAX_SUB_TOURS:,}",
            ),
            (self.containers[0] <= self.containers[1], "containers: give the least before the most"),
            (
                self.has_ship or self.calls,
                "containers: use at least 1, or give calls for a yard with no ship",
            ),
            (self.rows or not self.calls, "calls: trucks come for containers in stacks; give rows too"),
            (not (self.quay and self.calls), "calls: not allowed with quay; leave one of them out"),
            (self.has_ship or not self.quay_cranes, "quay_cranes: have nothing to load; give containers too"),
            (
                not self.calls or self.road_room > 0,
                f"stored: {self.stored:,} leave no room for what trucks bring; "
                f"use at most {max(self.stored + self.road_room - 1, 0):,}, or add bays, rows or tiers",
            ),
            (
                self.most_stock + self.stored <= limits.MAX_CONTAINERS or not self.calls,
                f"stored: keep the stock to {limits.MAX_CONTAINERS:,} containers, the ship's included",
            ),
            (
                self.window <= longest_window,
                f"window: use at most {longest_window:,} for so many calls",
            ),
            (self.sub_tours[0] <= self.sub_tours[1], "sub_tours: give the least before the most"),
            (self.sub_tours[1] <= limits.MAX_SUB_TOURS, f"sub_tours: use at most {limits.MAX_SUB_TOURS:,}"),
            (
                self.types <= self.sub_tours[0],
                f"types: each needs a sub-tour; use at most {self.sub_tours[0]}",
            ),
            (
                self.is_port or self.types <= self.bays * self.blocks,
                f"types: each needs a bay; use at most {self.bays}",
            ),
            (
                self.filled <= self.bays * self.blocks,
                f"containers: {self.most_stock:,} leave too little room to dig; add bays, rows or tiers",
            ),
            (
                self.quay_cranes <= self.sub_tours[0],
                f"quay_cranes: each needs a sub-tour; use at most {self.sub_tours[0]}",
            ),
            (
                not (self.quay and self.quay_cranes),
                "quay_cranes: not allowed with quay; leave one of them out",
            ),
            (
                self.filled * self.types_per_bay <= limits.MAX_CONTAINERS,
                f"types_per_bay: use at most {limits.MAX_CONTAINERS // self.filled:,} with these bays",
            ),
            (
                self.retrieve or self.most_sub_tours <= self.containers[0],
                f"containers: each sub-tour needs one; use at least {self.sub_tours[1]}, or fewer sub_tours",
            ),
            (
                self.most_stock <= limits.MAX_CONTAINERS,
                f"surplus: keep the stock to {limits.MAX_CONTAINERS:,} containers, unwanted ones included",
            ),
            (self.length <= limits.MAX_BAYS, f"bays: keep all blocks together to {limits.MAX_BAYS:,} bays"),
            (self.system == "rail" or self.cranes == 2, "cranes: a DRMG has two gantries; use 2"),
            (self.blocks in (1, self.cranes), "blocks: use 1, or as many as there are cranes"),
            (
                self.blocks == 1 or self.clearance <= BLOCK_GAP,
                f"clearance: use at most {BLOCK_GAP} with blocks",
            ),
            (room <= self.length, f"bays: these cranes need at least {room}; add bays or use fewer cranes"),
        ):
            if not holds:
                raise ValueError(problem)
        return self

    @model_validator(mode="after")
    def _has_no_idle_size(self) -> Self:
        for name, reason in _idle_sizes(dict(self)).items():
            if getattr(self, name) != Recipe.model_fields[name].default:
                raise ValueError(f"{name}: has no effect {reason}")
        return self

    def replace(self, **changes: Any) -> Self:
        """Return a copy with some sizes changed. Sizes that no longer have an effect are reset.

        Args:
            **changes: The new values, by field name.

        Raises:
            InputError: If a field is unknown, or no yard can have the new sizes.
        """
        usual = {name: Recipe.model_fields[name].default for name in _idle_sizes(dict(self) | changes)}
        return super().replace(**usual | changes)


def _idle_sizes(sizes: dict[str, Any]) -> dict[str, str]:
    """The sizes that have no effect, each with the reason and the cure."""
    drawn_by_type = (
        "containers",
        "types",
        "sub_tours",
        "fill",
        "mixed",
        "surplus",
        "unwanted",
        "types_per_bay",
    )
    reason = "with retrieve, which fills the stacks; change bays, rows, tiers or retrieve"
    return dict.fromkeys(drawn_by_type if plain(sizes["retrieve"]) != 0 else (), reason) | {
        name: f"without {' or '.join(needs)}; give that too, or leave it out"
        for needs, names in (
            (("rows",), ("tiers", "rehandle_time", "unwanted", "dig_ahead", "retrieve")),
            (("retrieve",), ("upside_down",)),
            (("quay_cranes",), ("cycle_time", "trip_time", "trucks")),
            (("rows", "quay_cranes"), ("types_per_bay",)),
            (("calls",), ("day", "window", "notice", "stored", "ship_weight")),
        )
        if all(plain(sizes[need]) == 0 for need in needs)
        for name in names
    }


SETTINGS = (
    "handling_time",
    "system",
    "clearance",
    "lookahead",
    "buffer_capacity",
    "quay",
    "delay",
    "motion",
    "tick_seconds",
)
"""The fields that a recipe passes to its instances as they are."""

_SMALL = Recipe(bays=10, containers=(6, 10), types=2, sub_tours=(3, 3))
_PORT = Recipe(handling_time=26, clearance=1)

RECIPES = {
    "two-block": Recipe(bays=25, blocks=2, containers=(200, 600), sub_tours=(10, 15)),  # section 3.5.1
    "small": _SMALL,  # 4.5.2
    "large": Recipe(),  # 4.5.3
    "rail": Recipe(),  # the same, by the name of its environment and set
    "buffer": Recipe(bays=25, containers=(300, 450), sub_tours=(10, 15), lookahead=1),  # 5.5
    "drmg-small": _SMALL.replace(system="drmg"),  # 6.5.2
    "drmg": Recipe(system="drmg"),  # 6.5.3
    "quay": Recipe(containers=(300, 450), sub_tours=(10, 15), quay=Quay()),  # 7.5.1
    "terminal": Recipe(cranes=3, handling_time=30, clearance=1, mixed=0.3, surplus=0.2),
    # Section 8.3.
    "stacks": _PORT.replace(bays=20, rows=6, types_per_bay=5, containers=240, types=24, sub_tours=30),
    "ship": _PORT.replace(
        cranes=4, quay_cranes=4, cycle_time=26, containers=360, types=16, sub_tours=24, types_per_bay=2
    ),
    "port": _PORT.replace(
        bays=36, rows=6, types_per_bay=5, cranes=4, quay_cranes=4, containers=360, types=24, sub_tours=32
    ),
    "gate": _PORT.replace(bays=24, rows=6, containers=0, calls=600),
    # The yards of Lee and Lee (2010), with their crane's times.
    "retrieval": Recipe(
        bays=10,
        rows=16,
        tiers=8,
        retrieve=0.74,
        dig_ahead=False,
        cranes=1,
        tick_seconds=0.1,
        handling_time=300,
        rehandle_time=300,
        motion=Motion(bay_time=35, stop_time=400, row_time=12),
    ),
}
"""The standard kinds of yard, as a dict from a name such as "rail" or "port" to its `Recipe`."""
RECIPES["port-gate"] = RECIPES["port"].replace(
    quay_cranes=2, containers=180, types=12, sub_tours=16, calls=100, day=3000, stored=250, ship_weight=10
)

DRAWN_SIZES = {"retrieval": {"bays": range(1, 11), "tiers": range(6, 9, 2)}}
"""For a recipe, the sizes that each seed draws unless they are given. `RECIPES` holds the largest."""


def find_recipe(name: str, /, **sizes: Any) -> Recipe:
    """The recipe of that name, with some sizes changed."""
    if not isinstance(name, str) or name.lower() not in RECIPES:
        raise InputError(f"recipe: found {name!r}; {suggest(str(name), RECIPES)}")
    refuse_unknown(sizes, Recipe.model_fields)
    return RECIPES[name.lower()].replace(**sizes)
