"""An instance or a recipe under rules 1 to 10, laid out as a block."""

from typing import Any

import numpy as np

from yard_env.compiled import record
from yard_env.engine.entries import kernels_of
from yard_env.engine.figures import FINAL_FIELDS, FINAL_SHARES, cost, write_final
from yard_env.engine.plain import observation
from yard_env.engine.plain.actions import take_action, write_mask
from yard_env.engine.plain.clock import begin, is_over
from yard_env.engine.plain.draw import SIZES, draw, sizes_of
from yard_env.engine.plain.state import allocate, unpack
from yard_env.engine.shape import Shape
from yard_env.engine.source import Source
from yard_env.model.instance import Instance
from yard_env.model.recipes import Recipe


class PlainSource(Source):
    """It leaves out stock that no crane can reach or no sub-tour wants."""

    final, named = record(np.int64, *FINAL_FIELDS, **FINAL_SHARES), observation.Observation
    kernels = kernels_of(
        "plain", unpack, draw, begin, is_over, take_action, observation.observe, write_mask, cost, write_final
    )

    def __init__(self, yards: Instance | Recipe, shape: Shape, name: str = "") -> None:
        super().__init__(yards, shape, name)
        self.parts = observation.parts_of(shape)
        if isinstance(yards, Recipe):
            self.template = allocate(shape, yards.filled * (2 if yards.mixed else 1), yards.types)
            self.sizes = sizes_of(yards)
            self._write_rules(Instance.model_construct(**yards.settings()))
            return
        stock, kinds = yards.reachable_stock(), {name: kind for kind, name in enumerate(self.types)}
        self.template, self.sizes = allocate(shape, len(stock), len(kinds)), np.zeros(0, SIZES)
        self._write_rules(yards)
        unpack(self.template).head.tours = len(yards.load_plan)
        yard = unpack(self.template)
        yard.piles[["bay", "kind", "count"]] = [(bay, kinds[name], n) for (bay, name), n in stock.items()]
        yard.tours[["number", "kind", "count", "ship_bay"]] = [
            (number, kinds[tour.type], tour.count, tour.ship_bay or 0)
            for number, tour in enumerate(yards.load_plan, 1)
        ]

    def drawn(self, seed: int) -> dict[str, Any]:
        yard = unpack(self.filled(seed))
        return {
            "stock": [
                {"bay": bay, "type": self.types[kind], "count": count}
                for bay, kind, count in yard.piles[["bay", "kind", "count"]].tolist()
            ],
            "load_plan": [
                {"type": self.types[kind], "count": count, "ship_bay": ship_bay or None}
                for kind, count, ship_bay in yard.tours[["kind", "count", "ship_bay"]].tolist()
            ],
        }
