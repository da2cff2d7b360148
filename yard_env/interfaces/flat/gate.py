"""With road trucks, a port's observation goes on with the trucks that have been noticed, and the bookings.

Times are in ticks and, like counts and distances, divided by `UNIT`. No arrival is shown before its notice.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from yard_env.compiled import NONE, Record, Records, inlined, inner, part_of, record
from yard_env.engine.port.arrivals import open_bookings
from yard_env.engine.port.calls import collections, deliveries, room_in
from yard_env.engine.port.stacks import due_for
from yard_env.engine.port.state import PortState
from yard_env.engine.shape import COLLECTIONS, DELIVERIES, Shape
from yard_env.interfaces.flat import port
from yard_env.interfaces.flat.port import scaled
from yard_env.interfaces.flat.shared import SCALE
from yard_env.interfaces.parts import Parts

GATE = record(
    np.float32,
    "notice",
    "ship_weight",
    "unclaimed",  # calls
    "waiting",  # trucks that have arrived
    "open_bookings",  # trucks that could be noticed at any moment
    "next_window",  # how soon more can
)
TRUCK_ROW = record(
    np.float32,
    "present",
    "brings",
    "arrives_in",  # below 0 if it is waiting
    "weight",
    "offset",  # of the bay of the container that it collects
    "depth",  # how many lie on that
    "due",  # when the container that it brings will be collected, or 0 for never
)
BOOKING_ROW = record(
    np.float32,
    "room",  # for more containers
    "due",  # when the next truck will collect here, or 0 for never
    "blocked_due",  # the same for a container that lies under one that stays longer
)
_GATE, _TRUCK, _BOOKING = map(len, (GATE, TRUCK_ROW, BOOKING_ROW))


class GateObservation(NamedTuple):
    """Named views of an observation, or of a batch: a port's, and `view.collections.depth` and so on."""

    overall: Records
    cranes: Records
    quay_cranes: Records
    plan: Records
    bays: Records
    stock: Records
    stacks: Records
    gate: Records
    collections: Records
    """The queue of trucks that collect: row 0 is truck 1 of the action `collect`."""
    deliveries: Records
    """The same for `store`."""
    served: Records
    """For each crane, the truck that it has been sent to."""
    bookings: Records
    """A row per bay."""


def parts_of(shape: Shape) -> Parts:
    trucks = ((TRUCK_ROW, (rows,)) for rows in (COLLECTIONS, DELIVERIES, shape.cranes))
    return (*port.parts_of(shape), (GATE, ()), *trucks, (BOOKING_ROW, (shape.bays,)))


@inner
def observe(yard: PortState, observation: NDArray[np.float32]) -> None:
    """Write the observation into a vector of zeros."""
    head = yard.head
    port.observe(yard, observation)
    rows = COLLECTIONS + DELIVERIES + head.crane_room
    bookings_at = len(observation) - head.bay_room * _BOOKING
    trucks_at = bookings_at - rows * _TRUCK
    _write_gate(yard, part_of(observation, trucks_at - _GATE, 1, GATE)[0])
    trucks = part_of(observation, trucks_at, rows, TRUCK_ROW)
    for n, c in enumerate(collections(yard)):
        _write_truck(yard, c, trucks[n])
    for n, c in enumerate(deliveries(yard)):
        _write_truck(yard, c, trucks[COLLECTIONS + n])
    for k, crane in enumerate(yard.cranes):
        if crane.call != NONE:
            _write_truck(yard, crane.call, trucks[COLLECTIONS + DELIVERIES + k])
    for index, out in enumerate(part_of(observation, bookings_at, head.bays * (head.calls > 0), BOOKING_ROW)):
        bay = yard.bays[index + 1]
        out.room = room_in(yard, index + 1) * SCALE
        out.due, out.blocked_due = _due(yard, bay.next_call), _due(yard, bay.blocked_call)


@inlined
def _write_gate(yard: PortState, out: Record) -> None:
    head, (booked, ticks) = yard.head, open_bookings(yard)
    out.notice, out.ship_weight = scaled(head.notice), scaled(int(head.makespan_weight))
    out.unclaimed, out.waiting = head.unclaimed_calls * SCALE, head.waiting * SCALE
    out.open_bookings, out.next_window = booked * SCALE, scaled(ticks)


@inlined
def _write_truck(yard: PortState, c: int, out: Record) -> None:
    head, call = yard.head, yard.calls[c]
    out.present, out.brings, out.weight = 1, call.brings, scaled(call.weight)
    out.arrives_in = scaled(call.latest - head.tick) - scaled(head.tick - call.latest)
    if call.brings:
        out.due = _due(yard, call.collector)
    else:
        out.offset, out.depth = (call.bay - yard.cranes[head.acting].bay) * SCALE, call.depth * SCALE


@inlined
def _due(yard: PortState, c: int) -> np.float32:
    return np.float32(0) if c == NONE else scaled(max(due_for(yard, c), 1))
