"""Running a yard from one decision to the next. Time jumps from event to event."""

import numpy as np

from yard_env.compiled import NONE, Record, inlined, inner
from yard_env.engine.blocking import count_wait_for_lift, note_opening, ticks_stood
from yard_env.engine.cranes import find_acting, is_working, park, wake_parked
from yard_env.engine.delays import begin_lift
from yard_env.engine.driving import drive, log, ticks_to_event
from yard_env.engine.plain.claims import claim, is_open, link_kinds, pile_at
from yard_env.engine.plain.state import PlainState
from yard_env.engine.traffic import steer
from yard_env.engine.verbs import FREE, PARK, WORK


@inner
def begin(yard: PlainState, seed: np.int64) -> None:
    """Begin the episode of a yard whose rules, cranes, piles and sub-tours are filled in."""
    head = yard.head
    head.seed = seed
    for kind in yard.kinds:
        kind.pile = NONE
    for p in range(len(yard.piles) - 1, -1, -1):
        pile, kind = yard.piles[p], yard.kinds[yard.piles[p].kind]
        kind.stock, kind.pile, pile.sibling = kind.stock + pile.count, p, kind.pile
        yard.bays[pile.bay + 1].pile += 1
    for bay in range(1, len(yard.bays)):
        yard.bays[bay].pile += yard.bays[bay - 1].pile
    for tour in yard.tours:
        tour.unclaimed = tour.count
        head.containers += tour.count
    for crane in yard.cranes:
        crane.verb, crane.target, crane.point = FREE, crane.bay, crane.bay
    head.unclaimed, head.ship_bay = head.containers, head.quay_start
    head.placed = 0 if head.chooses_order else head.tours
    link_kinds(yard)


@inlined
def is_over(head: Record) -> bool:
    """Return whether the last lift has ended.

    Args:
        head: The state's `head`.
    """
    return head.current == head.tours


@inlined
def obey(yard: PlainState, verb: int, bay: int) -> None:
    """Carry out a legal order to a crane, and run to the next decision."""
    head = yard.head
    crane = yard.cranes[head.acting]
    if verb == PARK:
        park(head, crane, bay)
    else:
        crane.verb, crane.target = verb, bay
        claim(yard, crane, pile_at(yard, bay))
        wake_parked(yard)
    while not is_over(head) and not find_acting(yard):
        _run_until_free(yard)


@inlined
def _run_until_free(yard: PlainState) -> None:
    """Begin the lifts that may begin, drive until something changes, end those that are due, and repeat."""
    head, cranes, is_free = yard.head, yard.cranes, False
    while not is_free:
        ticks = steer(head, cranes, 1)
        for k, crane in enumerate(cranes):
            if _may_start(head, crane):
                _start_lift(yard, k)
            ticks = ticks_to_event(head, crane, ticks)
        drive(yard, ticks, 1)
        for crane in cranes:
            if crane.lift_end == head.tick and crane.lifting:
                _end_lift(yard, crane)
                is_free |= crane.verb == FREE


@inlined
def _may_start(head: Record, crane: Record) -> bool:
    is_ready = is_working(crane) & (crane.bay == crane.target) & (crane.clear > crane.lifting)
    if not is_ready or crane.place > head.current + head.lookahead:
        return False
    return crane.place == head.current or head.buffered < head.capacity


@inlined
def _start_lift(yard: PlainState, k: int) -> None:
    head, crane = yard.head, yard.cranes[k]
    begin_lift(yard, crane, 0)
    count_wait_for_lift(yard, k, 0)
    head.buffered += crane.place > head.current
    head.peak_buffer = max(head.peak_buffer, head.buffered)
    yard.tours[crane.place].started += 1
    log(yard, k, crane.lift_end, yard.tours[crane.place].number, 0, 0)


@inlined
def _end_lift(yard: PlainState, crane: Record) -> None:
    head, tour, pile = yard.head, yard.tours[crane.place], yard.piles[crane.pile]
    crane.lifting, crane.stood = False, ticks_stood(head, crane)
    tour.ended += 1
    while not is_over(head) and yard.tours[head.current].ended == yard.tours[head.current].count:
        head.current += 1
        if not is_over(head):
            head.buffered -= yard.tours[head.current].started
        if head.current + head.lookahead < head.tours:
            note_opening(yard, 0, head.current + head.lookahead)
    if crane.verb == WORK and tour.unclaimed > 0 and is_open(yard, pile):
        claim(yard, crane, crane.pile)
    else:
        crane.verb = FREE
        wake_parked(yard)
