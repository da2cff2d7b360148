"""Filling in a `View`. Nothing here reads when a running lift will truly end."""

import math

from yard_env.compiled import UNLIMITED, Record, inlined, inner
from yard_env.compiled.jit import separate
from yard_env.engine.cranes import is_working
from yard_env.engine.motion import drive_time
from yard_env.engine.port.arrivals import bookings_open_by, open_bookings
from yard_env.engine.port.calls import depth_for, digs_ahead
from yard_env.engine.port.claims import is_choosing, unclaimed_for_ship
from yard_env.engine.port.state import PortState
from yard_env.engine.verbs import PARK
from yard_env.interfaces.options.columns import DISCOUNT, LIMIT, View
from yard_env.interfaces.options.option_rows import describe_options
from yard_env.interfaces.options.orders import is_digging, nearby, work_in
from yard_env.interfaces.options.queueing import describe_queue
from yard_env.interfaces.options.work import (
    FAR,
    REACH,
    flattened,
    neighbour,
    rank_at,
    share_left,
    spread_work,
    work_between,
)
from yard_env.interfaces.options.workspace import Workspace

_COMING = 40
"""In lifts."""


@separate
def describe(yard: PortState, workspace: Workspace, view: View) -> None:
    """Write the observation of an Options id. Call `list_options` and `estimate` first.

    Args:
        yard: The state, from `yard_env.sim.port.unpack`.
        workspace: The scratch space that those two have filled.
        view: Where to write, from `compiled_view`. Only the rows that are in use are written.
    """
    head, work = yard.head, workspace.head.work
    latest = 0
    for forecast in workspace.quays:
        latest = max(latest, forecast.finish)
    spread_work(yard, workspace)
    _describe_overall(yard, work, latest, view.overall_row)
    if head.calls:
        _describe_gate(yard, view.gate_rows[0])
    for k in range(head.cranes):
        _describe_crane(yard, workspace, k, view.crane_rows[k])
    for q in range(len(yard.quays)):
        view.quay_cranes[q] = 0
        _describe_quay_crane(yard, workspace, q, work / head.cranes, latest, view.quay_crane_rows[q])
    describe_options(yard, workspace, view)
    if head.calls and not is_digging(yard):
        describe_queue(yard, workspace, view)


@inlined
def _describe_overall(yard: PortState, work: float, latest: int, out: Record) -> None:
    head, quay, lift = yard.head, yard.quays[0], 1 / yard.head.handling
    out.horizon, out.ending = 1 - DISCOUNT**head.unclaimed, 1 / (1 + head.unclaimed / (2 * head.cranes))
    out.at_bay, out.choosing = is_digging(yard), is_choosing(yard)
    out.few_cranes, out.few_quay_cranes = 2 / head.cranes, 1 / len(yard.quays)
    out.pace = flattened(quay.cycle * head.cranes * lift / len(yard.quays), 1)
    out.truck_cover = flattened(
        quay.trucks * max(quay.cycle, 1) / (head.handling + 2 * quay.trip + quay.cycle), 1
    )
    out.rehandle, out.spacing = (
        flattened(head.rehandle_time * lift, 1),
        flattened(head.bays * head.bay_time * lift / head.cranes, 1),
    )
    out.gap, out.drmg = flattened(head.gap * head.cranes / head.bays, 0.2), head.drmg
    out.lookahead = head.lookahead > 0 and quay.capacity > 0
    out.delay = flattened(head.delay_chance * head.delay_ticks * lift, 0.1)
    out.quay_bound = _lead(head, latest, work / head.cranes) if quay.cycle else 0
    out.digging = flattened(work * lift / (unclaimed_for_ship(head) + head.cranes) - 1, 0.5)


@inner
def _describe_gate(yard: PortState, out: Record) -> None:
    head, (booked, ticks), lift = yard.head, open_bookings(yard), 1 / yard.head.handling
    out.notice, out.waiting = flattened(head.notice * lift, 2), flattened(head.waiting / head.cranes, 2)
    out.collections = flattened(head.collections / head.cranes, 2)
    out.deliveries = flattened(head.deliveries / head.cranes, 2)
    out.open_bookings, out.next_window = flattened(booked / head.cranes, 5), flattened(ticks * lift, 10)
    out.booked_load = flattened(booked / head.cranes / (ticks * lift + 2), 0.5)
    coming = bookings_open_by(yard, head.tick + _COMING * head.handling) - head.noticed
    out.coming_load = flattened(max(coming, 0) / head.cranes / _COMING, 0.5)
    out.least_wait = out.least_work = 0
    out.road_blockers = flattened(head.road_blockers / head.bays, 4)
    out.calls_left = 1 - DISCOUNT**head.unclaimed_calls
    out.ship_weight = min(math.log2(head.makespan_weight + 1) / 2, LIMIT) * (unclaimed_for_ship(head) > 0)


@inlined
def _lead(head: Record, end: float, other: float) -> float:
    """How much later one end is than another, given how much time there is to make up for it."""
    return flattened(end - other, 2 * head.handling + 0.05 * other)


@inner
def _describe_crane(yard: PortState, workspace: Workspace, k: int, out: Record) -> None:
    head, crane, forecast = yard.head, yard.cranes[k], workspace.cranes[k]
    bay, lift = forecast.spot, 1 / head.handling
    left, right = neighbour(yard, workspace, k, bay, -1)[0], neighbour(yard, workspace, k, bay, 1)[0]
    out.present, out.acting, out.busy = 1, k == head.acting, flattened(forecast.busy * lift, 2)
    out.working, out.parked, out.lifting = is_working(crane), crane.verb == PARK, crane.lifting
    out.digs_ahead = is_working(crane) and digs_ahead(crane)
    out.depth = min(depth_for(yard, crane) / 2, LIMIT)
    out.room = flattened(min(bay - left, right - bay) - head.gap, 3)
    out.far_out = flattened(abs(bay - forecast.home) * head.cranes / head.bays, 1)
    out.lean = flattened(
        abs(share_left(workspace.current, bay) - rank_at(yard, workspace, k, bay)) * head.cranes, 1
    )
    low, high = (left + bay) // 2 + 1, (bay + right) // 2
    out.current_here, out.current_zone = (
        work_between(workspace.current, bay, bay),
        work_between(workspace.current, low, high),
    )
    out.coming_here, out.coming_zone = (
        work_between(workspace.coming, bay, bay),
        work_between(workspace.coming, low, high),
    )
    reach = 0
    while (
        reach < FAR
        and workspace.current[min(bay + reach, head.bays)] == workspace.current[max(bay - reach - 1, 0)]
    ):
        reach += 1
    out.drive = flattened(drive_time(head, 0, reach) * lift, 0.3)


@inner
def _describe_quay_crane(
    yard: PortState, workspace: Workspace, q: int, yard_end: float, latest: int, out: Record
) -> None:
    head, quay, forecast, lift = yard.head, yard.quays[q], workspace.quays[q], 1 / yard.head.handling
    out.present, out.done, out.served = 1, quay.claimed == quay.containers, flattened(forecast.served, 2)
    out.in_hand, out.truck_wait = flattened(forecast.in_hand * lift, 3), flattened(forecast.truck * lift, 1)
    out.turn_wait = flattened(forecast.turn * lift, 1)
    if quay.cycle:
        out.critical, out.quay_bound = (
            _lead(head, forecast.finish, latest),
            _lead(head, forecast.finish, yard_end),
        )
    if out.done:
        return
    first, stop = nearby(yard, quay.front, REACH)
    total, largest, containers, soonest = 0, 0, 0, UNLIMITED
    for p in yard.holders[first:stop]:
        pile, work = yard.piles[p], work_in(head, yard.piles[p])
        total, largest, containers = total + work, max(largest, work), containers + pile.count
        for crane in workspace.cranes:
            there = crane.busy + drive_time(head, crane.spot, pile.bay)
            soonest = min(soonest, there + pile.depth * head.rehandle_time)
    out.wanted, out.piles = flattened(yard.tours[quay.front].unclaimed, 5), 2 / (1 + stop - first)
    out.work, out.largest = flattened(total * lift / containers - 1, 0.5), largest / total
    out.soonest = flattened(soonest * lift, 1)
    if quay.front + 1 < quay.stop and yard.tours[quay.front + 1].unclaimed:
        first, stop = nearby(yard, quay.front + 1, REACH)
        depth = UNLIMITED
        for p in yard.holders[first:stop]:
            depth = min(depth, yard.piles[p].depth)
        out.next_wanted, out.next_piles = (
            flattened(yard.tours[quay.front + 1].unclaimed, 5),
            2 / (1 + stop - first),
        )
        out.next_depth = flattened(depth, 2)
