"""Loads and trucks (rule 12). A load is timed as soon as it has its place in the quay crane's order."""

from yard_env.compiled import UNLIMITED, Record, inlined
from yard_env.engine.blocking import note_opening
from yard_env.engine.port.state import PortState


@inlined
def truck_back(yard: PortState, q: int, lift: int) -> int:
    """Find when the truck for one of a quay crane's lifts is back in the yard.

    Args:
        yard: The state, from `unpack`.
        q: The quay crane, counted from 0.
        lift: Which of its lifts, counted from 0. The lift must not have begun.

    Returns:
        The tick, or -1 if the time of that truck's previous load is not known yet.
    """
    quay = yard.quays[q]
    if lift < quay.trucks:
        return 0
    if lift - quay.trucks >= quay.loads:
        return -1
    return yard.returns[q * yard.head.truck_room + lift % quay.trucks]


@inlined
def deliver(yard: PortState, place: int) -> None:
    """A lift for this place ends now: time its load, and those of the buffer that were waiting for it."""
    q = yard.tours[place].quay
    quay = yard.quays[q]
    yard.tours[place].ended += 1
    yard.head.unended -= 1
    _time_loads(yard, quay, q)
    if yard.head.unended == yard.head.calls - yard.head.served:  # Only road trucks are left.
        yard.head.ship_end = last_load_end(yard)


@inlined
def last_load_end(yard: PortState) -> int:
    """The end of the last load that has been timed."""
    end = 0
    for quay in yard.quays:
        end = max(end, quay.free)
    return end


@inlined
def _time_loads(yard: PortState, quay: Record, q: int) -> None:
    while quay.current < quay.stop:
        tour = yard.tours[quay.current]
        while quay.loads < tour.before + tour.ended:
            _load(yard, quay, q)
        if tour.ended < tour.count:
            return
        quay.current += 1
        if quay.current < quay.stop:
            quay.buffered -= yard.tours[quay.current].started
        if quay.current + yard.head.lookahead < quay.stop:
            note_opening(yard, q, quay.current + yard.head.lookahead)


@inlined
def _load(yard: PortState, quay: Record, q: int) -> None:
    quay.free = max(quay.free, yard.head.tick + quay.trip) + quay.cycle
    if quay.trucks != UNLIMITED:
        yard.returns[q * yard.head.truck_room + quay.loads % quay.trucks] = quay.free + quay.trip
    quay.loads += 1
