"""When road trucks come (rule 13), and when that is revealed.

An arrival is drawn only when it could be the next one. Until its notice it stands in the heap `hidden` and
nowhere else, so code that leaves that heap alone cannot foresee it.
"""

import numpy as np

from yard_env.base.limits import MAX_CALLS
from yard_env.compiled import UNLIMITED, Record, inlined, inner, rng
from yard_env.engine import delays
from yard_env.engine.blocking import ticks_stood
from yard_env.engine.cranes import wake_parked
from yard_env.engine.port.calls import join_queue
from yard_env.engine.port.stacks import survey
from yard_env.engine.port.state import NOTICED, PortState

_APART_FROM_DELAYS = np.uint64(2**63)


@inner
def let_trucks_come(yard: PortState) -> None:
    """Give notice of the arrivals that are near enough, and let in the trucks that arrive now."""
    head = yard.head
    _draw_next(yard)
    while head.noticed < head.calls and yard.hidden[0] // MAX_CALLS <= head.tick + head.notice:
        arrival, c = divmod(_pop(yard), MAX_CALLS)
        _give_notice(yard, c, arrival)
        _draw_next(yard)
    while head.arrived < head.noticed and yard.calls[yard.notices[head.arrived]].latest <= head.tick:
        _let_in(yard, yard.notices[head.arrived])


@inlined
def ticks_to_next_truck(yard: PortState) -> int:
    """How long until the next notice or arrival."""
    head, ticks = yard.head, UNLIMITED
    if head.noticed < head.calls:
        ticks = yard.hidden[0] // MAX_CALLS - head.notice - head.tick
    if head.arrived < head.noticed:
        ticks = min(ticks, yard.calls[yard.notices[head.arrived]].latest - head.tick)
    return ticks


@inner
def open_bookings(yard: PortState) -> tuple[int, int]:
    """How many trucks could be noticed at any moment, and in how many ticks more can. Both are public."""
    head = yard.head
    horizon = head.tick + head.notice
    opened = bookings_open_by(yard, horizon)
    return opened - head.noticed, yard.calls[opened].opens - horizon if opened < head.calls else 0


@inner
def bookings_open_by(yard: PortState, tick: int) -> int:
    """How many calls have a window that begins by then."""
    low, high = 0, yard.head.calls
    while low < high:
        middle = (low + high) >> 1
        low, high = (middle + 1, high) if yard.calls[middle].opens <= tick else (low, middle)
    return low


@inner
def redraw(yard: PortState, seed: int) -> None:
    """Draw again every delay and arrival that has not been seen, so that a search cannot foresee them.

    Args:
        yard: The state, which is changed in place.
        seed: The seed of the new draws. Each arrival falls within what is left of its window.
    """
    head = yard.head
    delays.redraw(yard, seed)
    for size in range(head.drawn - head.noticed):
        c = yard.hidden[size] % MAX_CALLS
        earliest = max(yard.calls[c].opens, head.tick + head.notice + 1)
        _push(yard, size, _arrival(head, yard.calls[c], earliest) * MAX_CALLS + c)
    _draw_next(yard)


@inlined
def _arrival(head: Record, call: Record, earliest: int) -> int:
    bits = rng.mix(rng.mix(np.uint64(head.seed)) + _APART_FROM_DELAYS + np.uint64(call.number - 1))
    return int(earliest) + int(rng.to_unit(bits) * (call.latest - earliest + 1))


@inner
def _draw_next(yard: PortState) -> None:
    """Draw until the heap is sure to hold the next arrival. Calls are in the order in which windows open."""
    head = yard.head
    while head.drawn < head.calls:
        call, size = yard.calls[head.drawn], head.drawn - head.noticed
        if size and call.opens > yard.hidden[0] // MAX_CALLS:
            return
        _push(yard, size, _arrival(head, call, call.opens) * MAX_CALLS + head.drawn)
        head.drawn += 1


@inlined
def _give_notice(yard: PortState, c: int, arrival: int) -> None:
    head, call = yard.head, yard.calls[c]
    call.latest, call.stage = arrival, NOTICED
    yard.notices[head.noticed] = c
    head.noticed += 1
    if call.brings or call.bay:  # Else it joins the queue when its container has been stored.
        join_queue(yard, c)
    if call.bay:
        survey(yard, call.bay)
    wake_parked(yard)


@inlined
def _let_in(yard: PortState, c: int) -> None:
    head, call = yard.head, yard.calls[c]
    head.arrived += 1
    head.waiting += 1
    head.waiting_weight += call.weight
    for k, crane in enumerate(yard.cranes):
        yard.stood_at_arrival[c * head.cranes + k] = ticks_stood(head, crane)
    if call.stage == NOTICED:
        wake_parked(yard)


@inlined
def _push(yard: PortState, size: int, item: int) -> None:
    """Add an item to the heap, which has so many."""
    heap, index = yard.hidden, size
    while index and heap[(index - 1) // 2] > item:
        heap[index] = heap[(index - 1) // 2]
        index = (index - 1) // 2
    heap[index] = item


@inlined
def _pop(yard: PortState) -> int:
    """Take the least item from the heap."""
    heap, size = yard.hidden, yard.head.drawn - yard.head.noticed - 1
    least, last, index = heap[0], heap[size], 0
    while 2 * index + 1 < size:
        child = 2 * index + 1
        child += child + 1 < size and heap[child + 1] < heap[child]
        if heap[child] >= last:
            break
        heap[index], index = heap[child], child
    heap[index] = last
    return least
