"""An instance or a recipe under any of the rules, laid out for the port's engine."""

from typing import Any

import numpy as np

from yard_env.compiled import NONE, UNLIMITED, Records, kernel
from yard_env.compiled.rng import Stream
from yard_env.engine.engines import PLAIN, PORT
from yard_env.engine.memory import Memory
from yard_env.engine.plain.state import unpack as unpack_plain
from yard_env.engine.port.contents import named_stacks, stacks_of
from yard_env.engine.port.state import PortState, allocate, slot_of, unpack, with_part
from yard_env.engine.shape import Shape
from yard_env.generators.plain_draw import draw as draw_plain
from yard_env.generators.plain_template import PlainTemplate
from yard_env.generators.port_draw import SIZES, draw, sizes_of
from yard_env.generators.template import Drawing, Template
from yard_env.model.instance import Instance
from yard_env.model.parts import Call, Gate, Motion, QuayCrane
from yard_env.model.recipes import Recipe

UNWANTED = "other"
"""The type of a drawn container that is only in the way."""
_TICKS_PER_LIFT = 1.5
"""About how long a crane takes for a container in all, in handling times."""


class PortTemplate(Template):
    """Stock that no crane can reach or no sub-tour wants is in the stacks, but in no pile."""

    engine, drawing = PORT, Drawing("port", draw)

    def __init__(self, yards: Instance | Recipe, shape: Shape, name: str = "") -> None:
        super().__init__(yards, shape, name)
        if isinstance(yards, Recipe):
            self._lay_out_recipe(yards)
        else:
            self._lay_out_instance(yards)

    def _lay_out_instance(self, instance: Instance) -> None:
        stock, self.sizes = instance.reachable_stock(), np.zeros(0, SIZES)
        self._lay_out(instance, len(stock), len(instance.calls))
        unpack(self.memory).head.tours = len(instance.load_plan)
        yard, kinds = unpack(self.memory), {name: kind for kind, name in enumerate(self.types)}
        yard.piles[["bay", "kind", "count"]] = [(bay, kinds[name], n) for (bay, name), n in stock.items()]
        yard.tours[["quay", "number", "kind", "count", "ship_bay"]] = sorted(
            ((tour.quay_crane or 1) - 1, number, kinds[tour.type], tour.count, tour.ship_bay or 0)
            for number, tour in enumerate(instance.load_plan, 1)
        )
        firsts: dict[int, int] = {}
        slots = {(bay, name): p - firsts.setdefault(bay, p) for p, (bay, name) in enumerate(stock)}
        stacks, for_trucks = stacks_of(yard), _write_calls(yard, instance.calls)
        for stack in instance.stacks or ():
            tiers = [slots.get((stack.bay, name), for_trucks.get(name, NONE)) for name in stack.containers]
            stacks[stack.bay - 1, stack.row - 1, : len(tiers) + 1] = [len(tiers), *tiers]

    def _lay_out_recipe(self, recipe: Recipe) -> None:
        self.sizes = sizes_of(recipe)
        bays = recipe.length if recipe.calls else recipe.filled
        piles = min(recipe.most_stock, bays * recipe.types) if recipe.rows else 0
        rules = Instance.model_construct(**recipe.settings())
        if recipe.calls:  # The rules need only to know that there is a gate, and whether there is a ship.
            gate = Gate.model_construct(notice=recipe.notice, ship_weight=recipe.ship_weight)
            rules = rules.model_copy(update={"gate": gate, "load_plan": recipe.has_ship})
        self._lay_out(rules, max(piles, int(self.sizes[0]["lots"])) * recipe.has_ship, recipe.calls)
        if recipe.calls:
            pooled = recipe.most_stock + recipe.stored + recipe.calls
            self.memory = with_part(self.memory, "scratch", np.zeros(8 * (pooled // 2 + 1), np.uint8))

    def _lay_out(self, rules: Instance, piles: int, calls: int = 0) -> None:
        stacking, quays = rules.stacking, rules.quay_cranes or (QuayCrane(),)
        self.memory = allocate(
            self.shape,
            piles,
            len(self.types),
            rules.lookahead,
            quays=len(quays),
            calls=calls,
            has_quay_cranes=bool(rules.quay_cranes),
            truck_room=max(quay.trucks or 0 for quay in quays),
            **(dict(stacking) if stacking else {"dig_ahead": True}),
            **dict(rules.motion or Motion()),
            chooses_rows=Shape.of(self.yards).trolley,
        )
        self._write_rules(rules)
        unpack(self.memory).quays[["cycle", "trip", "trucks"]] = [
            (quay.cycle_time, quay.trip_time, quay.trucks or UNLIMITED) for quay in quays
        ]
        if rules.gate:
            head = unpack(self.memory).head
            yard_pace = round(_TICKS_PER_LIFT * rules.handling_time * len(quays) / len(rules.cranes))
            head.notice, head.pace = rules.gate.notice, max(yard_pace, quays[0].cycle_time, 1)

    def drawn(self, seed: int) -> dict[str, Any]:
        yard = unpack(self.filled(seed))
        plan = [
            {"type": self.types[kind], "count": count, "ship_bay": ship_bay or None}
            | ({"quay_crane": q + 1} if yard.head.has_quay_cranes else {})
            for kind, count, ship_bay, q in yard.tours[["kind", "count", "ship_bay", "quay"]].tolist()
        ]
        if yard.head.rows:
            stacks = [
                {"bay": bay, "row": row, "containers": [name or UNWANTED for name in names]}
                for bay, row, names in named_stacks(yard, self.types, self.containers)
            ]
            return {"stacks": stacks, "load_plan": plan} | self._drawn_gate(yard)
        piles = yard.piles[["bay", "kind", "count"]].tolist()
        stock = [{"bay": bay, "type": self.types[kind], "count": count} for bay, kind, count in piles]
        return {"stock": stock, "load_plan": plan}

    def _drawn_gate(self, yard: PortState) -> dict[str, Any]:
        """A container is named after the call that collects it, or else after the one that brings it."""
        calls = [
            {
                "brings" if brings else "collects": self.containers[c if collector == NONE else collector],
                "window": window,
            }
            for c, (brings, collector, *window) in enumerate(
                yard.calls[["brings", "collector", "opens", "latest"]].tolist()
            )
        ]
        assert isinstance(self.yards, Recipe)
        rules = {"notice": self.yards.notice, "ship_weight": self.yards.ship_weight}
        return {"gate": rules | {"calls": calls}} if calls else {}


def _write_calls(yard: PortState, calls: tuple[Call, ...]) -> dict[str, int]:
    """Fill in the calls, sorted by when their windows open. Returns the slot of each name to collect."""
    ordered = sorted(enumerate(calls, 1), key=lambda numbered: numbered[1].window[0])
    collectors = {call.collects: c for c, (_, call) in enumerate(ordered) if call.collects}
    yard.calls[["number", "brings", "weight", "opens", "latest", "collector"]] = [
        (number, bool(call.brings), call.weight, *call.window, collectors.get(call.brings or "", NONE))
        for number, call in ordered
    ]
    return dict(zip(collectors, slot_of(np.array(list(collectors.values()), int)).tolist(), strict=True))


@kernel
def _draw_as_plain(memory: Memory, recipe: Records, stream: Stream) -> None:
    """Draw into the plain memory that is kept as scratch space, and copy the yard from there."""
    head = unpack(memory).head
    scratch = memory[head.scratch_at : head.workspace_at]
    draw_plain(scratch, recipe, stream)
    plain = unpack_plain(scratch)
    head.piles, head.tours = plain.head.piles, plain.head.tours
    yard = unpack(memory)
    for p, pile in enumerate(plain.piles):
        yard.piles[p].bay, yard.piles[p].kind, yard.piles[p].count = pile.bay, pile.kind, pile.count
    for place, tour in enumerate(plain.tours):
        own = yard.tours[place]
        own.number, own.kind, own.count, own.ship_bay = tour.number, tour.kind, tour.count, tour.ship_bay


class PlainRecipeTemplate(PortTemplate):
    """For a recipe under rules 1 to 10. A seed gives the yard that it gives in the plain engine."""

    drawing = Drawing("plain_in_port", _draw_as_plain)

    def _lay_out_recipe(self, recipe: Recipe) -> None:
        self._plain = plain = PlainTemplate(recipe, Shape.of(recipe), self.name)
        self._lay_out(Instance.model_construct(**recipe.settings()), PLAIN.unpack(plain.memory).head.piles)
        self.memory, self.sizes = with_part(self.memory, "scratch", plain.memory), plain.sizes

    def drawn(self, seed: int) -> dict[str, Any]:
        return self._plain.drawn(seed)
