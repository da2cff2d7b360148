"""Where an episode's yard comes from: an instance or a recipe, laid out as a block ready to begin."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np

from yard_env.compiled import UNLIMITED, Records, kernel, rng
from yard_env.engine.plain.clock import begin
from yard_env.engine.plain.draw import SIZES, draw, sizes_of
from yard_env.engine.plain.state import Memory, Room, allocate, unpack, views
from yard_env.model.instance import Instance
from yard_env.model.recipes import Recipe


class Shape(NamedTuple):
    """The sizes that fix the observation and action spaces."""

    bays: int
    cranes: int
    sub_tours: int
    quay: bool

    @classmethod
    def of(cls, yards: Instance | Recipe) -> Self:
        if isinstance(yards, Recipe):
            return cls(yards.length, yards.cranes, yards.sub_tours[1], yards.quay is not None)
        return cls(yards.bays, len(yards.cranes), len(yards.load_plan), yards.quay is not None)

    @property
    def actions(self) -> int:
        return 3 * self.bays + self.sub_tours * self.quay


@dataclass(frozen=True)
class Source:
    """Gives a yard for each seed."""

    yards: Instance | Recipe
    shape: Shape
    template: Memory
    sizes: Records
    """One record to draw by, or none if the template is a whole yard."""
    name: str = ""

    @classmethod
    def from_instance(cls, instance: Instance, shape: Shape | None = None) -> Self:
        shape = shape or Shape.of(instance)
        stock = instance.reachable_stock()
        kinds = {name: kind for kind, name in enumerate(instance.types)}
        template = _template(instance, Room(*shape[:3], len(stock), len(kinds)))
        views(template).head.tours = len(instance.load_plan)
        yard = views(template)
        yard.piles[["bay", "kind", "count"]] = [(bay, kinds[name], n) for (bay, name), n in stock.items()]
        yard.tours[["number", "kind", "count", "ship_bay"]] = [
            (number, kinds[tour.type], tour.count, tour.ship_bay or 0)
            for number, tour in enumerate(instance.load_plan, 1)
        ]
        return cls(instance, shape, template, np.zeros(0, SIZES))

    @classmethod
    def from_recipe(cls, recipe: Recipe, name: str) -> Self:
        shape = Shape.of(recipe)
        room = Room(*shape[:3], recipe.filled * (2 if recipe.mixed else 1), recipe.types)
        template = _template(Instance.model_construct(**recipe.settings()), room)
        return cls(recipe, shape, template, sizes_of(recipe), name)

    @cached_property
    def types(self) -> tuple[str, ...]:
        """The name of each kind."""
        return (
            self.yards.types
            if isinstance(self.yards, Instance)
            else tuple(map(_letters, range(self.yards.types)))
        )

    def start(self, seed: int) -> Memory:
        """A new block at its first decision."""
        memory = np.empty_like(self.template)
        restart(memory, self.template, self.sizes, seed, rng.new_stream(0))
        return memory

    def instance(self, seed: int) -> Instance:
        """The instance that `start(seed)` plays."""
        if isinstance(self.yards, Instance):
            return self.yards
        memory = self.template.copy()
        draw(memory, self.sizes, rng.new_stream(seed))
        yard = views(memory)
        fields: dict[str, Any] = self.yards.settings() | {"name": f"{self.name}-{seed}"}
        fields["stock"] = [
            {"bay": bay, "type": self.types[kind], "count": count}
            for bay, kind, count in yard.piles[["bay", "kind", "count"]].tolist()
        ]
        fields["load_plan"] = [
            {"type": self.types[kind], "count": count, "ship_bay": ship_bay or None}
            for kind, count, ship_bay in yard.tours[["kind", "count", "ship_bay"]].tolist()
        ]
        return Instance.from_dict(fields)


@kernel
def restart(memory: Memory, template: Memory, sizes: Records, seed: int, stream: rng.Stream) -> None:
    """Begin the episode of `seed` in a block. `stream` is scratch space."""
    for index in range(len(memory)):
        memory[index] = template[index]
    if len(sizes):
        stream[0] = seed
        draw(memory, sizes, stream)
    begin(unpack(memory), seed)


@kernel
def next_seed(seed: int) -> int:
    """The seed of the episode after that of `seed`."""
    return np.int64(rng.mix(~np.uint64(seed)) >> np.uint64(1))  # type: ignore[return-value]


def _template(rules: Instance, room: Room) -> Memory:
    """A block with the rules and cranes filled in."""
    memory = allocate(room)
    head = views(memory).head
    head.bays, head.cranes, head.handling = rules.bays, len(rules.cranes), rules.handling_time
    head.drmg, head.gap, head.lookahead = rules.system == "drmg", 1 + rules.clearance, rules.lookahead
    head.capacity = UNLIMITED if rules.buffer_capacity is None else rules.buffer_capacity
    head.makespan_weight = 1
    if quay := rules.quay:
        head.quay, head.quay_start, head.quay_returns = True, quay.start, quay.returns
        head.travel_weight, head.makespan_weight = quay.travel_weight, quay.makespan_weight
    if rules.delay:
        head.delay_chance, head.delay_ticks = rules.delay.probability, rules.delay.ticks
    views(memory).cranes[["bay", "first", "last"]] = [
        (crane.start, *reach) for crane, reach in zip(rules.cranes, rules.reach, strict=True)
    ]
    return memory


def _letters(kind: int) -> str:
    """A, B, ... Z, AA, AB, ..."""
    return (_letters(kind // 26 - 1) if kind >= 26 else "") + chr(ord("A") + kind % 26)
