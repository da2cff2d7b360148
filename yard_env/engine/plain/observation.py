"""The observation: one flat float32 vector, and named views of it.

Counts, distances and times are divided by `UNIT`, which keeps them exact. Offsets are bays to the right of
the acting crane. The *current* sub-tour is the first with containers still unclaimed, and a sub-tour's *rank*
is how far after the current one it comes. Rows beyond the yard's own size are zero.
"""

from typing import Any, NamedTuple

import numpy as np
from gymnasium import spaces
from numpy.typing import NDArray

from yard_env.base import limits
from yard_env.compiled import NONE, UNLIMITED, Record, Records, expanded, inlined, record
from yard_env.engine.plain.claims import has_claim, is_choosing
from yard_env.engine.plain.state import PARK, WORK, Yard
from yard_env.engine.source import Shape

OBSERVATION_VERSION = 0
"""The version in the ids of the environments that give this observation."""
UNIT = 16
_SCALE = np.float32(1 / UNIT)


OVERALL = record(
    np.float32,
    *("choosing", "progress", "unclaimed", "next_unclaimed", "sub_tours_left"),
    *("handling_time", "drmg", "clearance", "lookahead", "buffer_room", "buffered"),
    *("delay_chance", "delay_ticks", "travel_share", "returns", "return_offset"),
)
CRANE_ROW = record(
    np.float32,
    *("present", "acting", "offset", "target", "first", "last"),
    *("claim", "repeats", "parked", "lifting", "lift_left", "rank", "yields_to"),
)
PLAN_ROW = record(np.float32, "unclaimed", "rank", "type_rank", "stock", "settled", "ship_offset")
BAY_ROW = record(np.float32, "offset", "current", "next", "later", "later_rank", "claimed")
_OVERALL, _CRANE_ROW, _PLAN_ROW, _BAY_ROW = map(len, (OVERALL, CRANE_ROW, PLAN_ROW, BAY_ROW))


class Observation(NamedTuple):
    """Named views of an observation, or of a batch of them: `view.bays.current`, `view.cranes[0].offset`."""

    overall: Records
    cranes: Records
    """A row per crane, in the instance's order."""
    plan: Records
    """A row per sub-tour, in the load plan's order."""
    bays: Records
    """A row per bay: row 0 is bay 1."""


def observation_size(shape: Shape) -> int:
    return _OVERALL + shape.cranes * _CRANE_ROW + shape.sub_tours * _PLAN_ROW + shape.bays * _BAY_ROW


def observation_space(shape: Shape) -> spaces.Space[Any]:
    most = limits.MAX_CONTAINERS / UNIT
    return spaces.Box(-most, most, (observation_size(shape),), np.float32)


def view(observation: NDArray[np.float32], shape: Shape) -> Observation:
    """Named views that share the observation's memory."""
    ends = np.cumsum([_OVERALL, shape.cranes * _CRANE_ROW, shape.sub_tours * _PLAN_ROW])
    parts = np.split(np.ascontiguousarray(observation, np.float32), ends, axis=-1)
    overall, *rows = (
        part.view(layout).view(np.recarray)
        for part, layout in zip(parts, (OVERALL, CRANE_ROW, PLAN_ROW, BAY_ROW), strict=True)
    )
    return Observation(overall[..., 0][()], *rows)


@expanded
def compiled_view(observation: NDArray[np.float32], cranes: int, sub_tours: int) -> Observation:
    """`view` for compiled code, of one observation."""
    plan = _OVERALL + cranes * _CRANE_ROW
    bays = plan + sub_tours * _PLAN_ROW
    return Observation(
        observation[:_OVERALL].view(OVERALL)[0],
        observation[_OVERALL:plan].view(CRANE_ROW),
        observation[plan:bays].view(PLAN_ROW),
        observation[bays:].view(BAY_ROW),
    )


@inlined
def observe(yard: Yard, observation: NDArray[np.float32]) -> None:
    """Write the observation into a vector of zeros."""
    out = compiled_view(observation, yard.head.crane_room, yard.head.tour_room)
    _write_overall(yard, out.overall)
    _write_cranes(yard, out.cranes)
    _write_plan(yard, out.plan)
    _write_bays(yard, out.bays)


@inlined
def _write_overall(yard: Yard, out: Record) -> None:
    head = yard.head
    out.choosing = is_choosing(head)
    out.progress = 1 - head.unclaimed / head.containers
    out.unclaimed = yard.tours[head.front].unclaimed * _SCALE
    if head.front + 1 < head.tours:
        out.next_unclaimed = yard.tours[head.front + 1].unclaimed * _SCALE
    out.sub_tours_left = (head.tours - head.front) * _SCALE
    out.handling_time = head.handling * _SCALE
    out.drmg, out.clearance = head.drmg, (head.gap - 1) * _SCALE
    out.lookahead = min(head.lookahead, head.tours - 1) * _SCALE
    if head.lookahead:
        out.buffer_room = min(head.capacity - head.ahead, head.unclaimed) * _SCALE
    out.buffered = head.buffered * _SCALE
    out.delay_chance, out.delay_ticks = head.delay_chance, head.delay_ticks * _SCALE
    if head.travel_weight > 0:
        out.travel_share = head.travel_weight / (head.travel_weight + head.makespan_weight)
    if head.quay_returns:
        out.returns, out.return_offset = 1, (head.quay_start - head.ship_bay) * _SCALE


@inlined
def _write_cranes(yard: Yard, rows: Records) -> None:
    head = yard.head
    here = yard.cranes[head.acting].bay
    for k, crane in enumerate(yard.cranes):
        row = rows[k]
        row.present, row.acting, row.parked = 1, k == head.acting, crane.verb == PARK
        row.offset = row.target = (crane.bay - here) * _SCALE
        row.first, row.last = (crane.first - here) * _SCALE, (crane.last - here) * _SCALE
        if crane.verb <= PARK:
            row.target = (crane.target - here) * _SCALE
            for other in yard.cranes:
                row.yields_to += (other.verb <= PARK and other.precedence < crane.precedence) * _SCALE
        if has_claim(crane):
            row.claim, row.repeats, row.lifting = 1, crane.verb == WORK, crane.lifting
            row.lift_left = (head.handling - crane.lifting * (head.tick - crane.lift_start)) * _SCALE
            row.rank = (crane.place - head.front) * _SCALE


@inlined
def _write_plan(yard: Yard, rows: Records) -> None:
    head = yard.head
    for place in range(head.front, head.tours):
        tour = yard.tours[place]
        if tour.unclaimed > 0:
            row, kind = rows[tour.number - 1], yard.kinds[tour.kind]
            row.unclaimed, row.stock = tour.unclaimed * _SCALE, kind.stock * _SCALE
            row.rank, row.type_rank = (place - head.front) * _SCALE, (kind.place - head.front) * _SCALE
            row.settled = place < head.placed
            if place >= head.placed:
                row.ship_offset = (tour.ship_bay - head.ship_bay) * _SCALE


@inlined
def _write_bays(yard: Yard, rows: Records) -> None:
    head = yard.head
    here = yard.cranes[head.acting].bay
    offset = np.float32(1 - here) * _SCALE
    for row in rows[: head.bays]:
        row.offset = offset
        offset += _SCALE
    for crane in yard.cranes:
        if has_claim(crane):
            rows[crane.target - 1].claimed = 1
    front, following = head.front, NONE
    if front + 1 < head.tours and yard.tours[front + 1].unclaimed > 0:
        following = yard.tours[front + 1].kind
    for index, kind in enumerate(yard.kinds):
        if kind.place != UNLIMITED:
            _write_stock(yard.piles, kind.pile, kind.place - front, index == following, rows)


@inlined
def _write_stock(piles: Records, p: int, rank: int, is_next: bool, rows: Records) -> None:
    """Write the chain of piles from `p`, whose kind is first wanted at `rank`."""
    scaled = np.float32(rank) * _SCALE
    while p != NONE:
        pile = piles[p]
        row, count, p = rows[pile.bay - 1], np.float32(pile.count) * _SCALE, pile.sibling
        if rank == 0:
            row.current = count
        if is_next:
            row.next = count
        if rank > 1:
            row.later_rank = min(row.later_rank, scaled) if row.later else scaled
            row.later += count
