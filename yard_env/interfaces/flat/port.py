"""A port's observation: one flat float32 vector, and named views of it.

A quay crane's *current* sub-tour is its first with containers still unclaimed. A container is *due* in as
many containers as a quay crane will claim before one of its type; with road trucks, in ticks.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from yard_env.base.limits import MAX_CONTAINERS
from yard_env.compiled import NONE, UNLIMITED, Record, Records, expanded, inlined, inner, part_of, record
from yard_env.engine.cranes import is_working
from yard_env.engine.port.calls import depth_for, digs_ahead
from yard_env.engine.port.claims import is_choosing
from yard_env.engine.port.quays import truck_back
from yard_env.engine.port.stacks import NEVER, call_in, due_for, due_of, height_of, pile_in
from yard_env.engine.port.state import PortState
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

OVERALL = record(
    np.float32,
    "choosing",  # whether a sub-tour is to be chosen
    "at_bay",  # whether the crane is asked how to dig
    "progress",  # the share of the containers that are claimed
    *RULE_COLUMNS,
    "rehandle_time",
    "rows",
    "tiers",
    "allowance",  # how many more rehandles the policy may choose itself
    *CHANCE_AND_QUAY_COLUMNS,
)
CRANE_ROW = record(np.float32, *CRANE_COLUMNS, "quay_crane", "depth", "rehandling", "digs_ahead")
QUAY_ROW = record(
    np.float32,
    "present",  # 1 in the row of every quay crane that the yard has
    "cycle_time",
    "trip_time",
    "left",  # its unclaimed containers
    "unclaimed",  # those of its current sub-tour
    "next_unclaimed",
    "earlier",  # containers of earlier sub-tours whose lift has not ended
    "in_hand",  # the ticks until the loads of all ended lifts are done
    "on_order",  # claimed containers beyond those
    "trucks_left",  # for new claims
    "truck_wait",  # until the next claim has a truck
    "buffer_room",  # how many more containers may be claimed ahead
    "buffered",
)
PLAN_ROW = record(np.float32, "unclaimed", "quay_crane", "due", "stock", "settled", "ship_offset")
BAY_ROW = record(np.float32, "offset", "held", "buried", "claimed")
STOCK_ROW = record(np.float32, "current", "depth", "next", "next_depth")
SLOT_ROW = record(np.float32, "filled", "claimed", "wanted", "due")
_OVERALL, _CRANE, _QUAY, _PLAN, _BAY, _STOCK = map(
    len, (OVERALL, CRANE_ROW, QUAY_ROW, PLAN_ROW, BAY_ROW, STOCK_ROW)
)


class PortObservation(NamedTuple):
    """Named views of an observation, or of a batch of them: `view.stock.depth`, `view.cranes[0].offset`."""

    overall: Records
    cranes: Records
    quay_cranes: Records
    plan: Records
    """A row per sub-tour, in the load plan's order."""
    bays: Records
    """A row per bay: row 0 is bay 1."""
    stock: Records
    """By quay crane and bay."""
    stacks: Records
    """The acting crane's bay, by row and tier from the bottom."""


def parts_of(shape: Shape) -> Parts:
    return (
        (OVERALL, ()),
        (CRANE_ROW, (shape.cranes,)),
        (QUAY_ROW, (shape.quay_cranes,)),
        (PLAN_ROW, (shape.sub_tours,)),
        (BAY_ROW, (shape.bays,)),
        (STOCK_ROW, (shape.quay_cranes, shape.bays)),
        (SLOT_ROW, (shape.rows, shape.tiers)),
    )


@expanded
def _flat_view(observation: NDArray[np.float32], head: Record) -> PortObservation:
    quays = _OVERALL + head.crane_room * _CRANE
    plan = quays + head.quay_room * _QUAY
    bays = plan + head.tour_room * _PLAN
    stock = bays + head.bay_room * _BAY
    stacks = stock + head.quay_room * head.bay_room * _STOCK
    return PortObservation(
        part_of(observation, 0, 1, OVERALL)[0],
        part_of(observation, _OVERALL, head.crane_room, CRANE_ROW),
        part_of(observation, quays, head.quay_room, QUAY_ROW),
        part_of(observation, plan, head.tour_room, PLAN_ROW),
        part_of(observation, bays, head.bay_room, BAY_ROW),
        part_of(observation, stock, head.quay_room * head.bay_room, STOCK_ROW),
        part_of(observation, stacks, head.row_room * head.tier_room, SLOT_ROW),
    )


@inner
def observe(yard: PortState, observation: NDArray[np.float32]) -> None:
    """Write the observation into a vector of zeros."""
    head = yard.head
    out = _flat_view(observation, head)
    write_rules(head, out.overall)
    out.overall.choosing, out.overall.at_bay = is_choosing(yard), head.at_bay and not is_choosing(yard)
    out.overall.rehandle_time, out.overall.allowance = head.rehandle_time * SCALE, scaled(head.allowance)
    out.overall.rows, out.overall.tiers = head.rows * SCALE, head.tiers * SCALE
    write_cranes(yard, out.cranes)
    for k, crane in enumerate(yard.cranes):
        if is_working(crane):
            _write_work(yard, crane, out.cranes[k])
            out.bays[crane.target - 1].claimed = 1
    for q, quay in enumerate(yard.quays):
        _write_quay_crane(yard, q, out.quay_cranes[q])
        if quay.claimed < quay.containers:
            _write_stock(yard, quay, out.stock[q * head.bay_room :])
    _write_plan(yard, out.plan)
    _write_bays(yard, out.bays)
    _write_stacks(yard, out.overall.at_bay > 0, out.stacks)


@inlined
def scaled(value: int) -> np.float32:
    return np.float32(min(max(value, 0), MAX_CONTAINERS)) * SCALE


@inlined
def _write_work(yard: PortState, crane: Record, out: Record) -> None:
    head = yard.head
    if digs_ahead(crane):
        out.claim, out.digs_ahead = 0, 1
    elif crane.pile != NONE:
        q = yard.tours[crane.place].quay
        out.quay_crane, out.rank = (q + 1) * SCALE, (crane.place - yard.quays[q].front) * SCALE
    if crane.rehandling or not crane.lifting:
        out.depth = depth_for(yard, crane) * SCALE
    out.rehandling = crane.rehandling
    if digs_ahead(crane) and not crane.lifting:
        out.lift_left = head.rehandle_time * SCALE


@inlined
def _write_quay_crane(yard: PortState, q: int, out: Record) -> None:
    head, quay = yard.head, yard.quays[q]
    out.present, out.cycle_time, out.trip_time = 1, quay.cycle * SCALE, quay.trip * SCALE
    out.in_hand, out.on_order = scaled(quay.free - head.tick), (quay.claimed - quay.loads) * SCALE
    out.buffered = quay.buffered * SCALE
    left = quay.containers - quay.claimed
    if left == 0:
        return
    tour = yard.tours[quay.front]
    out.left, out.unclaimed = left * SCALE, tour.unclaimed * SCALE
    out.earlier = scaled(tour.before - quay.loads)
    if quay.front + 1 < quay.stop:
        out.next_unclaimed = yard.tours[quay.front + 1].unclaimed * SCALE
    if head.lookahead:
        out.buffer_room = min(quay.capacity - quay.ahead, left) * SCALE
    spare = left
    if quay.trucks != UNLIMITED:
        spare = 0
        while spare < left and 0 <= truck_back(yard, q, quay.claimed + spare) <= head.tick:
            spare += 1
        back = truck_back(yard, q, quay.claimed)
        at_best = max(quay.free, head.tick + quay.trip) + quay.cycle + quay.trip
        out.truck_wait = scaled((back if back >= 0 else at_best) - head.tick)
    out.trucks_left = spare * SCALE


@inlined
def _write_stock(yard: PortState, quay: Record, rows: Records) -> None:
    piles = yard.piles
    for place in range(quay.front, min(quay.front + 2, quay.stop)):
        kind, is_current = yard.kinds[yard.tours[place].kind], place == quay.front
        for p in yard.holders[kind.first : kind.first + kind.piles * (yard.tours[place].unclaimed > 0)]:
            pile = piles[p]
            row = rows[pile.bay - 1]
            count, depth = np.float32(pile.count) * SCALE, np.float32(pile.depth) * SCALE
            if is_current:
                row.current, row.depth = count, depth
            else:
                row.next, row.next_depth = count, depth


@inlined
def _write_plan(yard: PortState, rows: Records) -> None:
    head = yard.head
    for place, tour in enumerate(yard.tours):
        if tour.unclaimed > 0:
            row = rows[tour.number - 1]
            row.unclaimed, row.stock = tour.unclaimed * SCALE, yard.kinds[tour.kind].stock * SCALE
            row.quay_crane = (tour.quay + 1) * SCALE
            row.due, row.settled = scaled(tour.before - yard.quays[tour.quay].claimed), place < head.placed
            if place >= head.placed:
                row.ship_offset = (tour.ship_bay - head.ship_bay) * SCALE


@inlined
def _write_bays(yard: PortState, rows: Records) -> None:
    here, bays = np.float32(yard.cranes[yard.head.acting].bay), yard.bays[1:]
    for index in range(yard.head.bays):
        row, bay = rows[index], bays[index]
        row.offset = (np.float32(index + 1) - here) * SCALE
        row.held, row.buried = np.float32(bay.held) * SCALE, np.float32(bay.buried) * SCALE


@inlined
def _write_stacks(yard: PortState, at_bay: bool, slots: Records) -> None:
    head, crane = yard.head, yard.cranes[yard.head.acting]
    for row in range(head.rows):
        for tier in range(1, height_of(yard, crane.bay, row) + 1):
            out, p = slots[row * head.tier_room + tier - 1], pile_in(yard, crane.bay, row, tier)
            c = call_in(yard, crane.bay, row, tier) if head.calls else NONE
            due = due_for(yard, c) if p == NONE else due_of(yard, p, NONE)
            out.filled, out.wanted, out.due = 1, due != NEVER, 0 if due == NEVER else scaled(due)
            out.claimed = at_bay and ((p != NONE and p == crane.pile) or (c != NONE and c == crane.call))
