"""Running a port from one decision to the next. Time jumps from event to event."""

import numpy as np

from yard_env.compiled import NONE, UNLIMITED, Record, inlined, inner
from yard_env.compiled.jit import separate
from yard_env.engine.blocking import count_wait_for_lift, count_wait_for_rehandle, ticks_stood
from yard_env.engine.cranes import find_acting, is_working, wake_parked
from yard_env.engine.delays import begin_lift
from yard_env.engine.driving import drive, log, ticks_to_event
from yard_env.engine.motion import LANE, carry, point_of
from yard_env.engine.port.arrivals import let_trucks_come, ticks_to_next_truck
from yard_env.engine.port.calls import depth_for, digs_ahead, is_storing
from yard_env.engine.port.claims import claim, last_open_place, link_kinds
from yard_env.engine.port.quays import deliver, last_load_end, truck_back
from yard_env.engine.port.serving import begin_call, count_turn_time, end_call
from yard_env.engine.port.stacks import (
    height_of,
    is_on_top,
    least_buried,
    min_max,
    most_blocked,
    shift,
    survey,
    weigh,
)
from yard_env.engine.port.state import PortState
from yard_env.engine.traffic import keeps_its_bay, steer
from yard_env.engine.verbs import FREE, WORK


@separate
def begin(yard: PortState, seed: np.int64) -> None:
    """Begin the episode of a port whose rules, cranes, piles, stacks and sub-tours are filled in."""
    head = yard.head
    head.seed = seed
    for call in yard.calls:
        head.unclaimed_weight += call.weight
    _index_piles(yard)
    for tour in yard.tours:
        tour.unclaimed = tour.count
        yard.quays[tour.quay].containers += tour.count
        yard.quays[tour.quay].stop += 1
        yard.kinds[tour.kind].demand += tour.count
    places = 0
    for quay in yard.quays:
        quay.first = quay.current = quay.front = places
        quay.stop = places = places + quay.stop
        quay.capacity = min(head.capacity, quay.trucks - 1)
        head.containers += quay.containers
    for crane in yard.cranes:
        crane.verb, crane.target, crane.pile, crane.row = FREE, crane.bay, NONE, NONE
        crane.call, crane.point = NONE, point_of(crane.bay, head.bay_time)
        crane.last_bay, crane.trolley = crane.bay, LANE
    head.containers += head.calls
    head.unclaimed_calls = head.calls
    head.unclaimed = head.unended = head.containers
    head.allowance = head.containers * head.tiers if head.rows > 1 else 0
    head.ship_bay, head.placed = head.quay_start, 0 if head.chooses_order else head.tours
    link_kinds(yard)
    let_trucks_come(yard)


@inlined
def _index_piles(yard: PortState) -> None:
    for pile in yard.piles:
        yard.kinds[pile.kind].stock += pile.count
        yard.kinds[pile.kind].piles += 1
        yard.bays[pile.bay + 1].pile += 1
    first = 0
    for kind in yard.kinds:
        kind.first, kind.piles, first = first, 0, first + kind.piles
    for p, pile in enumerate(yard.piles):
        kind = yard.kinds[pile.kind]
        yard.holders[kind.first + kind.piles] = p
        kind.piles += 1
    for bay in range(1, yard.head.bay_room + 1):
        yard.bays[bay + 1].pile += yard.bays[bay].pile
        if yard.head.rows:
            survey(yard, bay)


@inlined
def is_over(head: Record) -> bool:
    """Return whether the last lift has ended. The clock then shows the end of the last lift or load.

    Args:
        head: The state's `head`.
    """
    return head.unended == 0


@separate
def run_to_decision(yard: PortState) -> None:
    head = yard.head
    head.at_bay = False
    while not is_over(head) and not find_acting(yard):
        ticks = steer(head, yard.cranes, head.bay_time)
        for k, crane in enumerate(yard.cranes):
            if crane.by_hand and _is_ready(yard, k) and not _has_row(yard, crane):
                head.at_bay, head.acting = True, k
                return
        _advance(yard, ticks)
    if is_over(head):
        _wait_for_loads(yard)


@inlined
def _is_ready(yard: PortState, k: int) -> bool:
    """Whether a crane is at the bay of its order, and may begin to dig or to lift there."""
    head, crane = yard.head, yard.cranes[k]
    is_there = crane.point == point_of(crane.target, head.bay_time)
    if not (is_working(crane) and not crane.lifting and is_there and crane.clear):
        return False
    return head.dig_ahead != 0 or _may_dig_now(yard, k)


@inner
def _may_dig_now(yard: PortState, k: int) -> bool:
    """Without `dig_ahead`, a crane digs only once nobody can come between its rehandles and its lift.

    No older claim may need its bay, and it must not have to wait for a younger one. That holds if every
    container of earlier sub-tours has been claimed, or else if the lift could begin now and keeps its place
    in the buffer. The best claim always meets both, so there is still no deadlock.
    """
    crane = yard.cranes[k]
    if depth_for(yard, crane) == 0:
        return True
    needs_no_other = not _works_ahead(yard, crane) or _has_its_turn(yard, crane)
    return needs_no_other and keeps_its_bay(yard.head, yard.cranes, k)


@inlined
def _works_ahead(yard: PortState, crane: Record) -> bool:
    """Whether containers of earlier sub-tours than the crane's are still unclaimed."""
    return crane.pile != NONE and crane.place > yard.quays[yard.tours[crane.place].quay].front


@inlined
def _has_its_turn(yard: PortState, crane: Record) -> bool:
    """Whether the sequence and the buffer allow the crane's lift for the ship."""
    quay = yard.quays[yard.tours[crane.place].quay]
    has_room = crane.reserves or quay.buffered + quay.reserved < quay.capacity
    return crane.place <= quay.current + (yard.head.lookahead if has_room else 0)


@inlined
def _has_row(yard: PortState, crane: Record) -> bool:
    """Whether it was told a stack for its lift, and no other crane has changed that since."""
    return crane.row != NONE and can_lift_in(yard, crane, crane.row)


@inlined
def can_lift_in(yard: PortState, crane: Record, row: int) -> bool:
    """Whether a crane at its bay can make the lift that it was sent for from this row, or onto it."""
    if is_storing(yard, crane):
        return height_of(yard, crane.bay, row) < yard.head.tiers
    if crane.call != NONE:
        return yard.calls[crane.call].row == row and yard.calls[crane.call].depth == 0
    return crane.pile != NONE and is_on_top(yard, crane.bay, row, crane.pile)


@inlined
def _advance(yard: PortState, ticks: int) -> None:
    """Begin what may begin, drive until something changes, and end what is due."""
    head, cranes = yard.head, yard.cranes
    for k, crane in enumerate(cranes):
        if _is_ready(yard, k):
            ticks = min(ticks, _try_to_begin(yard, k) if crane.call == NONE else _try_to_serve(yard, k))
        ticks = ticks_to_event(head, crane, ticks)
    if head.calls:
        ticks = min(ticks, ticks_to_next_truck(yard))
        count_turn_time(head, ticks)
    drive(yard, ticks, head.bay_time)
    for crane in cranes:
        if crane.heading:
            crane.ready = head.tick
        elif crane.lifting and crane.lift_end == head.tick:
            _end(yard, crane)
    if head.calls:
        let_trucks_come(yard)


@inlined
def _try_to_begin(yard: PortState, k: int) -> int:
    """Dig for the crane's container, or lift it. Returns the wait for its truck, if that is all it lacks."""
    head, crane = yard.head, yard.cranes[k]
    if yard.piles[crane.pile].depth > 0:
        row = least_buried(yard, crane.bay, crane.pile)
        weigh(yard, crane.bay, crane.pile)
        begin_rehandle(yard, k, row, min_max(yard, crane.bay, row))
        return UNLIMITED
    tour = yard.tours[crane.place]
    quay, back = yard.quays[tour.quay], truck_back(yard, tour.quay, yard.quays[tour.quay].started)
    if back < 0 or not _has_its_turn(yard, crane):
        return UNLIMITED
    if back > head.tick:
        return back - head.tick
    count_wait_for_lift(yard, k, tour.quay)
    head.truck_wait += max(back - crane.ready, 0)
    quay.buffered += crane.place > quay.current
    quay.reserved, crane.reserves = quay.reserved - crane.reserves, False
    head.peak_buffer = max(head.peak_buffer, quay.buffered)
    quay.started, tour.started = quay.started + 1, tour.started + 1
    if head.rows:
        crane.row = crane.row if crane.by_hand else least_buried(yard, crane.bay, crane.pile)
        shift(yard, crane.bay, crane.row, NONE)
    begin_lift(yard, crane, carry(head, crane, crane.row if head.rows else LANE, LANE))
    log(yard, k, crane.lift_end, tour.number, crane.row + 1, 0)
    crane.row = NONE
    return UNLIMITED


@inner
def _try_to_serve(yard: PortState, k: int) -> int:
    """The same for a road truck. The crane may dig before the truck is there, whose arrival is an event."""
    crane = yard.cranes[k]
    call = yard.calls[crane.call]
    if call.depth > 0:
        weigh(yard, crane.bay, NONE)
        begin_rehandle(yard, k, call.row, min_max(yard, crane.bay, call.row))
    elif call.latest <= yard.head.tick:
        begin_call(yard, k)
    return UNLIMITED


@inner
def begin_rehandle(yard: PortState, k: int, row: int, to_row: int) -> None:
    head, crane = yard.head, yard.cranes[k]
    crane.lifting = crane.rehandling = True
    ticks = head.rehandle_time + carry(head, crane, row, to_row)
    crane.lift_start = head.tick
    crane.lift_end = crane.on_time = head.tick + ticks
    head.rehandles += 1
    head.rehandle_ticks += ticks
    if not (head.dig_ahead or crane.reserves) and _works_ahead(yard, crane):
        crane.reserves = True
        yard.quays[yard.tours[crane.place].quay].reserved += 1
    count_wait_for_rehandle(head, crane)
    shift(yard, crane.bay, row, to_row)
    log(yard, k, crane.lift_end, 0, row + 1, to_row + 1)


@inlined
def leave_to_rule(yard: PortState, k: int) -> None:
    """Let the min-max rule do the rest of the crane's order. Digging ahead, that may be nothing."""
    crane = yard.cranes[k]
    crane.by_hand, crane.row = False, NONE
    if digs_ahead(crane):
        weigh(yard, crane.bay, NONE)
        row = most_blocked(yard, crane.bay)
        to_row = NONE if row == NONE else min_max(yard, crane.bay, row)
        if to_row == NONE:
            _set_free(yard, crane)
        else:
            begin_rehandle(yard, k, row, to_row)


@inlined
def _end(yard: PortState, crane: Record) -> None:
    was_rehandle = crane.rehandling
    crane.lifting = crane.rehandling = False
    crane.ready, crane.stood = yard.head.tick, ticks_stood(yard.head, crane)
    if digs_ahead(crane):
        _set_free(yard, crane)
    elif was_rehandle:
        return
    elif crane.call != NONE:
        end_call(yard, crane.call)
        _set_free(yard, crane)
    else:
        deliver(yard, crane.place)
        tour = yard.tours[crane.place]
        is_open = crane.place <= last_open_place(yard.head, yard.quays[tour.quay])
        if crane.verb == WORK and tour.unclaimed > 0 and yard.piles[crane.pile].count > 0 and is_open:
            claim(yard, crane, crane.pile, tour.quay)
        else:
            _set_free(yard, crane)


@inlined
def _set_free(yard: PortState, crane: Record) -> None:
    crane.verb, crane.pile, crane.call, crane.by_hand = FREE, NONE, NONE, False
    wake_parked(yard)


@inlined
def _wait_for_loads(yard: PortState) -> None:
    head, makespan = yard.head, max(yard.head.tick, last_load_end(yard))
    for k, crane in enumerate(yard.cranes):
        if crane.heading:
            crane.heading = 0
            log(yard, k, 0, 0, 0, 0)
        if crane.lifting:
            head.lifting_ticks += min(crane.lift_end, makespan) - head.tick
    head.tick = makespan
