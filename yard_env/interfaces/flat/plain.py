"""The observation: one flat float32 vector, and named views of it.

The *current* sub-tour is the first with containers still unclaimed, and a sub-tour's *rank* is how far after
the current one it comes.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from yard_env.compiled import NONE, UNLIMITED, Record, Records, expanded, inlined, part_of, record
from yard_env.engine.cranes import is_working
from yard_env.engine.plain.claims import is_choosing
from yard_env.engine.plain.state import PlainState
from yard_env.engine.shape import Shape
from yard_env.interfaces.flat.shared import (
    CHANCE_AND_QUAY_COLUMNS,
    CRANE_COLUMNS,
    RULE_COLUMNS,
    SCALE,
    write_cranes,
    write_rules,
)
from yard_env.interfaces.parts import Parts

OBSERVATION_VERSION = 0
"""The version in the ids of the environments that give this observation."""


OVERALL = record(
    np.float32,
    "choosing",  # whether a sub-tour is to be chosen
    "progress",  # the share of the containers that are claimed
    "unclaimed",  # what the current sub-tour still needs
    "next_unclaimed",
    "sub_tours_left",
    *RULE_COLUMNS,
    "buffer_room",  # how many more containers may be claimed ahead
    "buffered",
    *CHANCE_AND_QUAY_COLUMNS,
)
CRANE_ROW = record(np.float32, *CRANE_COLUMNS)
PLAN_ROW = record(np.float32, "unclaimed", "rank", "type_rank", "stock", "settled", "ship_offset")
BAY_ROW = record(np.float32, "offset", "current", "next", "later", "later_rank", "claimed")
_OVERALL, _CRANE_ROW, _PLAN_ROW, _BAY_ROW = map(len, (OVERALL, CRANE_ROW, PLAN_ROW, BAY_ROW))


class Observation(NamedTuple):
    """Named views of a flat observation or of a batch, as in `view.bays.current`."""

    overall: Records
    """The numbers that describe the whole yard."""
    cranes: Records
    """A row per crane, in the instance's order."""
    plan: Records
    """A row per sub-tour, in the load plan's order."""
    bays: Records
    """A row per bay: row 0 is bay 1."""


def parts_of(shape: Shape) -> Parts:
    return (
        (OVERALL, ()),
        (CRANE_ROW, (shape.cranes,)),
        (PLAN_ROW, (shape.sub_tours,)),
        (BAY_ROW, (shape.bays,)),
    )


@expanded
def compiled_view(observation: NDArray[np.float32], cranes: int, sub_tours: int) -> Observation:
    """Give names to the parts of one flat observation, in compiled code.

    Args:
        observation: The observation, which is not copied.
        cranes: How many cranes it has rows for.
        sub_tours: How many sub-tours it has rows for.

    Returns:
        The named views.
    """
    plan = _OVERALL + cranes * _CRANE_ROW
    bays = plan + sub_tours * _PLAN_ROW
    return Observation(
        part_of(observation, 0, 1, OVERALL)[0],
        part_of(observation, _OVERALL, cranes, CRANE_ROW),
        part_of(observation, plan, sub_tours, PLAN_ROW),
        part_of(observation, bays, (len(observation) - bays) // _BAY_ROW, BAY_ROW),
    )


@inlined
def observe(yard: PlainState, observation: NDArray[np.float32]) -> None:
    """Write the observation into a vector of zeros."""
    out = compiled_view(observation, yard.head.crane_room, yard.head.tour_room)
    _write_overall(yard, out.overall)
    write_cranes(yard, out.cranes)
    for k, crane in enumerate(yard.cranes):
        if is_working(crane):
            out.cranes[k].rank = (crane.place - yard.head.front) * SCALE
    _write_plan(yard, out.plan)
    _write_bays(yard, out.bays)


@inlined
def _write_overall(yard: PlainState, out: Record) -> None:
    head = yard.head
    out.choosing = is_choosing(head)
    write_rules(head, out)
    out.unclaimed = yard.tours[head.front].unclaimed * SCALE
    if head.front + 1 < head.tours:
        out.next_unclaimed = yard.tours[head.front + 1].unclaimed * SCALE
    out.sub_tours_left = (head.tours - head.front) * SCALE
    if head.lookahead:
        out.buffer_room = min(head.capacity - head.ahead, head.unclaimed) * SCALE
    out.buffered = head.buffered * SCALE


@inlined
def _write_plan(yard: PlainState, rows: Records) -> None:
    head = yard.head
    for place in range(head.front, head.tours):
        tour = yard.tours[place]
        if tour.unclaimed > 0:
            row, kind = rows[tour.number - 1], yard.kinds[tour.kind]
            row.unclaimed, row.stock = tour.unclaimed * SCALE, kind.stock * SCALE
            row.rank, row.type_rank = (place - head.front) * SCALE, (kind.place - head.front) * SCALE
            row.settled = place < head.placed
            if place >= head.placed:
                row.ship_offset = (tour.ship_bay - head.ship_bay) * SCALE


@inlined
def _write_bays(yard: PlainState, rows: Records) -> None:
    head = yard.head
    here = yard.cranes[head.acting].bay
    offset = np.float32(1 - here) * SCALE
    for row in rows[: head.bays]:
        row.offset = offset
        offset += SCALE
    for crane in yard.cranes:
        if is_working(crane):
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
    scaled = np.float32(rank) * SCALE
    while p != NONE:
        pile = piles[p]
        row, count, p = rows[pile.bay - 1], np.float32(pile.count) * SCALE, pile.sibling
        if rank == 0:
            row.current = count
        if is_next:
            row.next = count
        if rank > 1:
            row.later_rank = min(row.later_rank, scaled) if row.later else scaled
            row.later += count
