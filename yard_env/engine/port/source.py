"""An instance or a recipe under any of the rules, laid out as a port's block."""

from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from yard_env.base.limits import MAX_QUAY_CRANES
from yard_env.compiled import NONE, UNLIMITED, Record, inlined, record
from yard_env.engine.block import Memory
from yard_env.engine.entries import kernels_of
from yard_env.engine.figures import FINAL_FIELDS, FINAL_SHARES, cost, write_final
from yard_env.engine.port.actions import take_action, write_mask
from yard_env.engine.port.clock import begin, is_over
from yard_env.engine.port.draw import SIZES, draw, sizes_of
from yard_env.engine.port.observation import PortObservation, observe, parts_of
from yard_env.engine.port.state import Port, allocate, unpack
from yard_env.engine.shape import Shape
from yard_env.engine.source import Source
from yard_env.model.instance import Instance
from yard_env.model.parts import QuayCrane
from yard_env.model.recipes import Recipe

UNWANTED = "other"
"""The type of a drawn container that is only in the way."""
FINAL = record(
    np.int64,
    *(*FINAL_FIELDS, "rehandles", "truck_wait"),
    **FINAL_SHARES,
    rehandles_per_container=np.float64,
    quay_idle=(np.int64, (MAX_QUAY_CRANES,)),
)


@inlined
def write_port_final(yard: Port, out: Record) -> None:
    head = yard.head
    write_final(yard, out)
    out.rehandles, out.rehandles_per_container = head.rehandles, head.rehandles / head.containers
    out.truck_wait = head.truck_wait
    for q, quay in enumerate(yard.quays):
        out.quay_idle[q] = quay.free - quay.loads * quay.cycle


class PortSource(Source):
    """Stock that no crane can reach or no sub-tour wants is in the stacks, but in no pile."""

    final = FINAL
    named: ClassVar[type] = PortObservation
    kernels = kernels_of(
        "port", unpack, draw, begin, is_over, take_action, observe, write_mask, cost, write_port_final
    )

    def __init__(self, yards: Instance | Recipe, shape: Shape, name: str = "") -> None:
        super().__init__(yards, shape, name)
        self.parts = parts_of(shape)
        if isinstance(yards, Recipe):
            self._lay_out_recipe(yards)
            return
        stock, self.sizes = yards.reachable_stock(), np.zeros(0, SIZES)
        self._lay_out(yards, len(stock))
        unpack(self.template).head.tours = len(yards.load_plan)
        yard, kinds = unpack(self.template), {name: kind for kind, name in enumerate(self.types)}
        yard.piles[["bay", "kind", "count"]] = [(bay, kinds[name], n) for (bay, name), n in stock.items()]
        yard.tours[["quay", "number", "kind", "count", "ship_bay"]] = sorted(
            ((tour.quay_crane or 1) - 1, number, kinds[tour.type], tour.count, tour.ship_bay or 0)
            for number, tour in enumerate(yards.load_plan, 1)
        )
        firsts: dict[int, int] = {}
        slots = {(bay, name): p - firsts.setdefault(bay, p) for p, (bay, name) in enumerate(stock)}
        stacks = stacks_of(yard)
        for stack in yards.stacks or ():
            tiers = [slots.get((stack.bay, name), NONE) for name in stack.containers]
            stacks[stack.bay - 1, stack.row - 1, : len(tiers) + 1] = [len(tiers), *tiers]

    def _lay_out_recipe(self, recipe: Recipe) -> None:
        self.sizes = sizes_of(recipe)
        piles = min(recipe.most_stock, recipe.filled * recipe.types) if recipe.rows else 0
        self._lay_out(Instance.model_construct(**recipe.settings()), max(piles, int(self.sizes[0]["lots"])))

    def _lay_out(self, rules: Instance, piles: int) -> None:
        stacking, quays = rules.stacking, rules.quay_cranes or (QuayCrane(),)
        self.template = allocate(
            self.shape,
            piles,
            len(self.types),
            quays=len(quays),
            truck_room=max(quay.trucks or 0 for quay in quays),
            **(dict(stacking) if stacking else {}),
        )
        self._write_rules(rules)
        unpack(self.template).quays[["cycle", "trip", "trucks"]] = [
            (quay.cycle_time, quay.trip_time, quay.trucks or UNLIMITED) for quay in quays
        ]

    def drawn(self, seed: int) -> dict[str, Any]:
        yard, has_quay_cranes = unpack(self.filled(seed)), bool(self.yards.quay_cranes)
        plan = [
            {"type": self.types[kind], "count": count, "ship_bay": ship_bay or None}
            | ({"quay_crane": q + 1} if has_quay_cranes else {})
            for kind, count, ship_bay, q in yard.tours[["kind", "count", "ship_bay", "quay"]].tolist()
        ]
        if yard.head.rows:
            stacks = [
                {"bay": bay, "row": row, "containers": [name or UNWANTED for name in names]}
                for bay, row, names in named_stacks(yard, self.types)
            ]
            return {"stacks": stacks, "load_plan": plan}
        piles = yard.piles[["bay", "kind", "count"]].tolist()
        stock = [{"bay": bay, "type": self.types[kind], "count": count} for bay, kind, count in piles]
        return {"stock": stock, "load_plan": plan}

    def finals(self, memories: Memory, which: NDArray[np.int64]) -> dict[str, NDArray]:
        finals = super().finals(memories, which)
        return finals | {"quay_idle": finals["quay_idle"][:, : self.shape.quay_cranes]}


def stacks_of(yard: Port) -> NDArray[np.int16]:
    """The block's stacks, by bay and row."""
    shape = (yard.head.bay_room, yard.head.rows, yard.head.tiers + 1)
    return yard.stacks.reshape(shape)


def named_stacks(yard: Port, types: tuple[str, ...]) -> list[tuple[int, int, tuple[str | None, ...]]]:
    """The bay, the row and the types of each stack that has any. None is a container in no pile."""
    stacks, kinds = stacks_of(yard), yard.piles["kind"].tolist()
    bays, rows = stacks[:, :, 0].nonzero()
    firsts = np.searchsorted(yard.piles["bay"], bays + 1).tolist()
    return [
        (
            bay + 1,
            row + 1,
            tuple(None if slot == NONE else types[kinds[first + slot]] for slot in slots[:height]),
        )
        for bay, row, first, (height, *slots) in zip(
            bays.tolist(), rows.tolist(), firsts, stacks[bays, rows].tolist(), strict=True
        )
    ]
