"""What the observations of all rules share: a flat float32 vector of rows, and the rows of the cranes.

Counts, distances and times are divided by `UNIT`, which keeps them exact. Offsets are bays to the right of
the acting crane. Rows beyond the yard's own size are zero.
"""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from yard_env.compiled import Record, Records, inlined
from yard_env.engine.block import AnyYard
from yard_env.engine.cranes import PARK, WORK, is_working

UNIT = 16
SCALE = np.float32(1 / UNIT)

RULE_COLUMNS = ("handling_time", "drmg", "clearance", "lookahead")
CHANCE_AND_QUAY_COLUMNS = ("delay_chance", "delay_ticks", "travel_share", "returns", "return_offset")
CRANE_COLUMNS = (
    *("present", "acting", "offset", "target", "first", "last"),
    *("claim", "repeats", "parked", "lifting", "lift_left", "rank", "yields_to"),
)

Parts = Sequence[tuple[Any, tuple[int, ...]]]
"""An observation's layout: for each part, its record and how many it has along each axis."""


def size_of(parts: Parts) -> int:
    return sum(len(columns) * math.prod(axes) for columns, axes in parts)


def split(observation: NDArray[np.float32], parts: Parts) -> list[Records]:
    """Views of the parts of an observation, or of a batch of them."""
    flat, views, first = np.ascontiguousarray(observation, np.float32), [], 0
    for columns, axes in parts:
        part = flat[..., first : (first := first + size_of([(columns, axes)]))]
        views.append(part.view(columns).view(np.recarray).reshape((*flat.shape[:-1], *axes))[()])
    return views


@inlined
def write_rules(head: Record, out: Record) -> None:
    """Write the overall columns that all rules have."""
    out.progress = 1 - head.unclaimed / head.containers
    out.handling_time = head.handling * SCALE
    out.drmg, out.clearance = head.drmg, (head.gap - 1) * SCALE
    out.lookahead = min(head.lookahead, head.tours - 1) * SCALE
    out.delay_chance, out.delay_ticks = head.delay_chance, head.delay_ticks * SCALE
    if head.travel_weight > 0:
        out.travel_share = head.travel_weight / (head.travel_weight + head.makespan_weight)
    if head.quay_returns:
        out.returns, out.return_offset = 1, (head.quay_start - head.ship_bay) * SCALE


@inlined
def write_cranes(yard: AnyYard, rows: Records) -> None:
    """Write `CRANE_COLUMNS`, all but the rank."""
    head = yard.head
    here = yard.cranes[head.acting].bay
    for k, crane in enumerate(yard.cranes):
        row = rows[k]
        row.present, row.acting, row.parked = 1, k == head.acting, crane.verb == PARK
        row.offset = row.target = (crane.bay - here) * SCALE
        row.first, row.last = (crane.first - here) * SCALE, (crane.last - here) * SCALE
        if crane.verb <= PARK:
            row.target = (crane.target - here) * SCALE
            for other in yard.cranes:
                row.yields_to += (other.verb <= PARK and other.precedence < crane.precedence) * SCALE
        if is_working(crane):
            row.claim, row.repeats, row.lifting = 1, crane.verb == WORK, crane.lifting
            row.lift_left = (head.handling - crane.lifting * (head.tick - crane.lift_start)) * SCALE
