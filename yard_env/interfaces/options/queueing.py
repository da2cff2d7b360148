"""What an order means for all the road trucks that have been noticed.

It is worked out on paper, without the engine: after the order, the trucks are served as they arrive, each by
the crane that could begin soonest. No truck that has not been noticed plays a part.
"""

import math

from yard_env.compiled import NONE, Record, inlined, inner, part_of
from yard_env.engine.cranes import can_lift_at
from yard_env.engine.motion import drive_time
from yard_env.engine.port.calls import collections, deliveries
from yard_env.engine.port.state import PortState
from yard_env.engine.verbs import PARK
from yard_env.interfaces.options.columns import QUEUE_AT, QUEUE_COLUMNS, View
from yard_env.interfaces.options.trucks import lifts_until_free
from yard_env.interfaces.options.work import flattened
from yard_env.interfaces.options.workspace import Workspace

_TRUCKS = 8
"""How many of the first trucks count."""


@inner
def describe_queue(yard: PortState, workspace: Workspace, view: View) -> None:
    """Write `QUEUE_COLUMNS` for every order on offer, and what the best of them leaves."""
    count, least_wait, least_work = workspace.head.count, math.inf, math.inf
    for n in range(count):
        out = _queue_row(view, n)
        _try_order(yard, workspace, n, out)
        least_wait, least_work = min(least_wait, out.queue_wait), min(least_work, out.queue_work)
    for n in range(count):
        out = _queue_row(view, n)
        out.queue_wait = flattened(out.queue_wait - least_wait, 1)
        out.queue_work = flattened(out.queue_work - least_work, 1)
    view.gate_rows[0].least_wait = flattened(least_wait, 4)
    view.gate_rows[0].least_work = flattened(least_work / yard.head.cranes, 3)


@inlined
def _queue_row(view: View, n: int) -> Record:
    return part_of(view.options[n], QUEUE_AT, 1, QUEUE_COLUMNS)[0]


@inlined
def _try_order(yard: PortState, workspace: Workspace, n: int, out: Record) -> None:
    head, option, order = yard.head, workspace.options[n], workspace.order_features[n]
    for crane in workspace.cranes:
        crane.then_spot, crane.then_busy = crane.spot, crane.busy
    lifts = (
        order.drive
        if option.verb == PARK
        else lifts_until_free(head, option, order, workspace.truck_features[n])
    )
    own, wait = workspace.cranes[head.acting], 0
    own.then_spot, own.then_busy = option.bay, round(lifts * head.handling)
    if option.call != NONE:
        wait = _wait_of(head, yard.calls[option.call], own.then_busy)
    to_collect, to_store, collected, stored = collections(yard), deliveries(yard), 0, 0
    for _ in range(min(len(to_collect) + len(to_store), _TRUCKS)):
        takes_collection = stored == len(to_store) or (
            collected < len(to_collect)
            and yard.calls[to_collect[collected]].latest <= yard.calls[to_store[stored]].latest
        )
        c = to_collect[collected] if takes_collection else to_store[stored]
        collected, stored = collected + takes_collection, stored + (not takes_collection)
        if c != option.call:
            wait += _serve(yard, workspace, yard.calls[c])
    total, soonest = 0, own.then_busy
    for crane in workspace.cranes:
        total, soonest = total + crane.then_busy, min(soonest, crane.then_busy)
    out.queue_wait, out.queue_work = wait / head.handling, total / head.handling
    out.first_free = flattened((soonest - head.notice) / head.handling, 1)
    out.own_free = flattened((own.then_busy - head.notice) / head.handling, 1)


@inner
def _serve(yard: PortState, workspace: Workspace, call: Record) -> int:
    """Give a truck to the crane that could begin soonest, or of those the nearest. Returns its wait."""
    head, best, least = yard.head, NONE, (2**62, 0)
    for k, crane in enumerate(workspace.cranes):
        if call.brings or can_lift_at(yard, k, call.bay):
            bay = crane.then_spot if call.brings else call.bay
            drive = drive_time(head, crane.then_spot, bay)
            there = max(crane.then_busy + drive, _way_clears(head, workspace, k, bay))
            begins = max(there + call.depth * head.rehandle_time, call.latest - head.tick)
            if (begins, drive) < least:
                best, least = k, (begins, drive)
    if best == NONE:
        return 0
    crane = workspace.cranes[best]
    crane.then_spot, crane.then_busy = crane.then_spot if call.brings else call.bay, least[0] + head.handling
    return _wait_of(head, call, crane.then_busy)


@inlined
def _way_clears(head: Record, workspace: Workspace, k: int, bay: int) -> int:
    """When the other cranes could have made room for crane `k` at a bay."""
    ticks = 0
    for j, other in enumerate(workspace.cranes):
        if head.drmg:
            overlap = 1 - abs(other.then_spot - bay)
        else:
            overlap = (bay - other.then_spot) * (1 if j > k else -1) + abs(j - k) * head.gap
        if j != k and overlap > 0:
            ticks = max(ticks, other.then_busy + overlap * head.bay_time)
    return ticks


@inlined
def _wait_of(head: Record, call: Record, ends: int) -> int:
    """How long a truck still waits for a lift that ends in so many ticks, times its weight."""
    return call.weight * max(ends - head.handling - max(call.latest - head.tick, 0), 0)
