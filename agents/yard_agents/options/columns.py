"""Matching a network's columns to a yard's by name.

Road trucks and the trolley each add columns to an Options id. A network reads 0 in those that a yard lacks,
and passes over those that it was not trained with.
"""

from collections.abc import Iterable, Mapping

import torch
from torch import Tensor

from yard_env.sim import Shape
from yard_env.sim.options import CRANE_ROW, GATE_OVERALL_ROW, OPTION_ROWS, OVERALL, QUAY_CRANE_ROW

Columns = Mapping[str, int]
"""For each key of an observation, its number of columns."""
_NAMES = {len(row): row.names for row in (*OPTION_ROWS.values(), OVERALL, GATE_OVERALL_ROW)}
"""No two of these rows are equally long, so the number of columns tells their names."""


def _columns(gate: bool, trolley: bool) -> dict[str, int]:
    rows = (OPTION_ROWS[gate, trolley], CRANE_ROW, QUAY_CRANE_ROW, GATE_OVERALL_ROW if gate else OVERALL)
    return dict(zip(("options", "cranes", "quay_cranes", "overall"), map(len, rows), strict=True))


_KNOWN = {extras: _columns(*extras) for extras in OPTION_ROWS}
USUAL_COLUMNS = _KNOWN[False, False]


def columns_for(shape: Shape) -> Columns:
    """What an Options id of that shape shows."""
    return _KNOWN[shape.gate, shape.trolley]


def names_of(count: int) -> tuple[str, ...]:
    """The names of the columns of "options", given how many there are."""
    return _NAMES.get(count, OPTION_ROWS[False, False].names)


def extras_of(columns: Columns) -> tuple[bool, bool] | None:
    """Whether they include those of road trucks and of the trolley; or None if no Options id shows them."""
    return next((extras for extras, known in _KNOWN.items() if known == columns), None)


def union_of(several: Iterable[Columns]) -> Columns:
    """The fewest columns that include each of these."""
    first, *others = several = list(several)
    if all(other == first for other in others):
        return first
    gates, trolleys = zip(*map(extras_of, several), strict=True)
    return _KNOWN[any(gates), any(trolleys)]


def rearranged(values: Tensor, count: int) -> Tensor:
    """A matrix of the rows of "options" or "overall", in the layout that has `count` columns."""
    if values.shape[1] == count:
        return values
    names, padded = _NAMES[values.shape[1]], torch.nn.functional.pad(values, (0, 1))
    places = {name: place for place, name in enumerate(names)}
    return padded[:, [places.get(name, -1) for name in _NAMES[count]]]


def weights_for(weights: Mapping[str, Tensor], own: Columns, columns: Columns) -> dict[str, Tensor]:
    """The weights of a network that reads its `own` columns, for one that reads `columns`."""
    if own == columns:
        return dict(weights)
    pooled, overall = weights["summarise.weight"].tensor_split([-own["overall"]], dim=1)
    return dict(weights) | {
        "option.weight": rearranged(weights["option.weight"], columns["options"]),
        "skip.weight": rearranged(weights["skip.weight"], columns["options"]),
        "summarise.weight": torch.cat([pooled, rearranged(overall, columns["overall"])], dim=1),
    }
