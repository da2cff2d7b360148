"""An instance or a recipe under rules 1 to 10, laid out for the plain engine."""

from typing import Any

import numpy as np

from yard_env.engine.engines import PLAIN
from yard_env.engine.plain.state import allocate, unpack
from yard_env.engine.shape import Shape
from yard_env.generators.plain_draw import SIZES, draw, sizes_of
from yard_env.generators.template import Drawing, Template
from yard_env.model.instance import Instance
from yard_env.model.recipes import Recipe


class PlainTemplate(Template):
    """It leaves out stock that no crane can reach or no sub-tour wants."""

    engine, drawing = PLAIN, Drawing("plain", draw)

    def __init__(self, yards: Instance | Recipe, shape: Shape, name: str = "") -> None:
        super().__init__(yards, shape, name)
        if isinstance(yards, Recipe):
            piles = yards.filled * (2 if yards.mixed else 1)
            self.memory, self.sizes = allocate(shape, piles, yards.types, yards.lookahead), sizes_of(yards)
            self._write_rules(Instance.model_construct(**yards.settings()))
            return
        stock, kinds = yards.reachable_stock(), {name: kind for kind, name in enumerate(self.types)}
        self.memory, self.sizes = allocate(shape, len(stock), len(kinds), yards.lookahead), np.zeros(0, SIZES)
        self._write_rules(yards)
        unpack(self.memory).head.tours = len(yards.load_plan)
        yard = unpack(self.memory)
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
