"""The orders that serve road trucks, and where to dig or wait for them."""

import math

from yard_env.compiled import NONE, UNLIMITED, Record, inlined, inner
from yard_env.engine.cranes import can_lift_at
from yard_env.engine.motion import drive_time
from yard_env.engine.port.actions import collect_action, order_action
from yard_env.engine.port.calls import collections, deliveries, may_store, nearest_room
from yard_env.engine.port.stacks import (
    NEVER,
    call_in,
    due_for,
    height_of,
    is_uncertain,
    row_to_store,
    soonest_in,
    weigh,
)
from yard_env.engine.port.state import BOOKED, NOTICED, PortState
from yard_env.engine.verbs import COLLECT, DIG, LIFT, PARK, STORE
from yard_env.interfaces.options.forecast import describe_drive
from yard_env.interfaces.options.workspace import BAYS_TO_STORE, LATER_DELIVERIES, Workspace, add_option

_SIGHT = 12
"""How many bays on either side are looked at for digging ahead."""
_SOON, _FURTHEST, _LONG = 8, 80, 100
"""In lifts: when a container counts as half urgent, as not worth digging for, and as half of never."""
_USUAL_DRIVE = 0.3
"""In lifts."""
_MOST = 4
"""In lifts. Longer delays count as no more."""


@inner
def list_trucks(yard: PortState, workspace: Workspace, n: int) -> int:
    """Every truck in the queue that collects; the first that brings, at several bays; the next few at one."""
    head, k = yard.head, yard.head.acting
    here = yard.cranes[k].bay
    for place, c in enumerate(collections(yard)):
        if can_lift_at(yard, k, yard.calls[c].bay):
            _list_collection(yard, workspace, n, place)
            n += 1
    nearest = nearest_room(yard, k, here) if head.deliveries else NONE
    if nearest == NONE:
        return n
    stop = n + BAYS_TO_STORE
    for step in range(2 * BAYS_TO_STORE):
        bay = nearest + (step + 1) // 2 * (1 if step % 2 else -1)
        if n < stop and may_store(yard, k, bay):
            _list_delivery(yard, workspace, n, 0, bay)
            n += 1
    for place in range(1, min(len(deliveries(yard)), 1 + LATER_DELIVERIES)):
        _list_delivery(yard, workspace, n, place, nearest)
        n += 1
    return n


@inlined
def _list_collection(yard: PortState, workspace: Workspace, n: int, place: int) -> None:
    head, c = yard.head, yard.collections[place]
    call, out = yard.calls[c], workspace.truck_features[n]
    add_option(workspace, n, collect_action(head, COLLECT, place), COLLECT, call.bay)
    _describe_truck(yard, workspace, n, c, call.depth * head.rehandle_time)
    out.collects, height = 1, height_of(yard, call.bay, call.row)
    for tier in range(1, height + 1):
        other = call_in(yard, call.bay, call.row, tier)
        if other != NONE and other != c and yard.calls[other].stage == NOTICED:
            if tier > height - call.depth:
                out.under_truck = 1
            else:
                out.over_truck = 1


@inner
def _list_delivery(yard: PortState, workspace: Workspace, n: int, place: int, bay: int) -> None:
    head, c, out = yard.head, yard.deliveries[place], workspace.truck_features[n]
    add_option(workspace, n, order_action(head, STORE, bay, place), STORE, bay)
    _describe_truck(yard, workspace, n, c, 0)
    collector = yard.calls[c].collector
    weigh(yard, bay, NONE)
    due, row = due_for(yard, collector), row_to_store(yard, bay, collector)
    height = height_of(yard, bay, row)
    below = soonest_in(yard, bay, row, height)
    out.stores, out.buries, out.may_bury = 1, below < due, below == due and is_uncertain(yard, collector)
    out.buries_soon = out.buries * _urgency(head, below)
    out.fit = max(_span(head, below) - _span(head, due), 0.0)
    out.on_ground, out.height = height == 0, height / head.tiers
    out.fullness = yard.bays[bay].held / (head.rows * head.tiers)


@inner
def _describe_truck(yard: PortState, workspace: Workspace, n: int, c: int, digging: int) -> None:
    head, call, out, lift = yard.head, yard.calls[c], workspace.truck_features[n], 1 / yard.head.handling
    workspace.options[n].call, bay = c, workspace.options[n].bay
    there = describe_drive(yard, workspace, bay, workspace.order_features[n])
    arrives = call.latest - head.tick
    out.digging, out.digs_early = digging * lift, min(max(arrives - there, 0), digging) * lift
    out.early, out.is_early = max(arrives - there - digging, 0) * lift, arrives > there + digging
    out.arrived, out.waited = arrives <= 0, min(max(-arrives, 0) * lift / _MOST, _MOST)
    out.weight = 0 if call.weight == 1 else math.log2(call.weight + 1) - 1
    for j, other in enumerate(workspace.cranes[: head.cranes * (workspace.order_features[n].push > 0)]):
        if (
            j != head.acting
            and other.busy + abs(other.spot - bay) * head.bay_time < there
            and can_lift_at(yard, j, bay)
        ):
            out.trespass = 1


@inlined
def _urgency(head: Record, due: int) -> float:
    """1 for a container that is due now, and towards 0 for a later one."""
    return 1 / (1 + due / (_SOON * head.handling))


@inlined
def _span(head: Record, due: int) -> float:
    """0 for a container that is due now, and 1 for never."""
    return 1.0 if due >= NEVER else due / (due + _LONG * head.handling)


@inner
def bays_to_clear(yard: PortState) -> tuple[int, int, int]:
    """The best three bays in which a truck's container is blocked, by distance and urgency; or NONE."""
    head, crane = yard.head, yard.cranes[yard.head.acting]
    first = second = third = (math.inf, NONE)
    for bay in range(max(crane.bay - _SIGHT, crane.first), min(crane.bay + _SIGHT, crane.last) + 1):
        due = due_for(yard, yard.bays[bay].blocked_call)
        if bay != crane.bay and 0 < due < _FURTHEST * head.handling:
            found = (abs(bay - crane.bay) - 2 * _SIGHT * _urgency(head, due), bay)
            if found[0] < first[0]:
                first, second, third = found, first, second
            elif found[0] < second[0]:
                second, third = found, second
            elif found[0] < third[0]:
                third = found
    return first[1], second[1], third[1]


@inner
def own_collection(yard: PortState, workspace: Workspace, but: int) -> int:
    """The first truck in the queue, `but` aside, whose bay no other crane is nearer to; or NONE."""
    k = yard.head.acting
    for c in collections(yard):
        bay = yard.calls[c].bay
        is_own = c != but and can_lift_at(yard, k, bay)
        for j, other in enumerate(workspace.cranes):
            is_own &= j == k or abs(other.spot - bay) >= abs(yard.cranes[k].bay - bay)
        if is_own:
            return c
    return NONE


@inner
def describe_for_trucks(yard: PortState, workspace: Workspace, count: int) -> None:
    """Add to every order what it means for the trucks that have been noticed."""
    head, lift = yard.head, 1 / yard.head.handling
    first = own_collection(yard, workspace, NONE)
    second = NONE if first == NONE else own_collection(yard, workspace, first)
    others_free = earliest = UNLIMITED
    for j, other in enumerate(workspace.cranes):
        others_free = others_free if j == head.acting else min(others_free, other.busy)
    for option in workspace.options[:count]:
        earliest = earliest if option.call == NONE else min(earliest, yard.calls[option.call].latest)
    neglected = _drive_to_work(workspace, count)
    for n, option in enumerate(workspace.options[:count]):
        out = workspace.truck_features[n]
        out.neglects = neglected if option.verb in (PARK, DIG) else 0
        end = lifts_until_free(head, option, workspace.order_features[n], out)
        if option.call != NONE:
            out.after_first = (yard.calls[option.call].latest - earliest) * lift
        elif option.verb == DIG:
            _describe_dig(yard, option, out)
        elif option.verb == LIFT:
            out.for_ship, out.ship_weight = 1, math.log2(head.makespan_weight + 1) / 2
        else:
            out.goes_home = option.bay == workspace.cranes[head.acting].home
        c = second if option.call == first else first
        if c != NONE:
            out.onward = drive_time(head, option.bay, yard.calls[c].bay) * lift
            out.delays_collection = _delay(head, yard.calls[c], end + out.onward)
        place = int(head.deliveries > 0 and option.call == yard.deliveries[0])
        if place < head.deliveries:
            call = yard.calls[yard.deliveries[place]]
            out.delays_delivery = _delay(head, call, end)
            out.strands_delivery = _delay(head, call, min(end, others_free * lift))


@inlined
def _drive_to_work(workspace: Workspace, count: int) -> float:
    """The shortest drive to a lift that waits for nothing, beyond what is usual; or 0 if there is none."""
    least = math.inf
    for n, option in enumerate(workspace.options[:count]):
        order, truck = workspace.order_features[n], workspace.truck_features[n]
        waits = order.blocked + order.truck_wait + order.turn_wait + truck.early + truck.trespass
        if option.verb not in (PARK, DIG) and waits == 0:
            least = min(least, order.drive)
    return 0.0 if least == math.inf else max(least - _USUAL_DRIVE, 0.0)


@inlined
def lifts_until_free(head: Record, option: Record, order: Record, truck: Record) -> float:
    if option.verb == PARK:  # A parked crane is woken at once.
        return 0.0
    if option.verb == DIG:
        return order.drive + order.blocked + head.rehandle_time / head.handling
    wait = max(order.depth, order.truck_wait, order.turn_wait) + truck.digging + truck.early
    return order.drive + order.blocked + wait + 1.0


@inlined
def _delay(head: Record, call: Record, ready: float) -> float:
    """How many lifts longer a truck waits if no crane is ready for it until then."""
    return min(max(ready - max(call.latest - head.tick, 0) / head.handling, 0.0), _MOST)


@inlined
def _describe_dig(yard: PortState, option: Record, out: Record) -> None:
    c = yard.bays[option.bay].blocked_call
    if c != NONE and due_for(yard, c) == option.due:
        out.clears, out.clears_noticed = 1, yard.calls[c].stage != BOOKED
        out.clears_soon, out.clears_late = _urgency(yard.head, option.due), _span(yard.head, option.due)
        out.clears_depth = yard.calls[c].depth - 1
