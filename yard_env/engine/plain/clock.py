"""Running a yard from one decision to the next. Time jumps from event to event."""

import numpy as np

from yard_env.compiled import NONE, UNLIMITED, Record, inlined, inner, rng
from yard_env.engine.plain.claims import claim, has_claim, is_open, link_kinds, pile_at, settle, take_ticket
from yard_env.engine.plain.state import CHOOSE, FREE, PARK, WOKEN, WORK, Yard
from yard_env.engine.traffic import steer_drmg, steer_rail


@inner
def begin(yard: Yard, seed: int) -> None:
    """Open the books on a yard whose rules, cranes, piles and sub-tours are filled in."""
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
        crane.verb, crane.target = FREE, crane.bay
    head.unclaimed, head.ship_bay = head.containers, head.quay_start
    head.placed = 0 if head.quay else head.tours
    link_kinds(yard)


@inlined
def is_over(head: Record) -> bool:
    """Whether the last lift has ended."""
    return head.current == head.tours


@inlined
def obey(yard: Yard, verb: int, argument: int) -> None:
    """Carry out a legal order, and run to the next decision. `argument` is a bay, or for CHOOSE a place."""
    head = yard.head
    if verb == CHOOSE:
        settle(yard, argument)
        return
    crane = yard.cranes[head.acting]
    if verb == PARK:
        _park(head, crane, argument)
    else:
        crane.verb, crane.target = verb, argument
        claim(yard, crane, pile_at(yard, argument))
        _wake_parked(yard)
    while not is_over(head) and not _find_acting(yard):
        _advance(yard)


@inlined
def _park(head: Record, crane: Record, bay: int) -> None:
    """A parked crane gives way to every claim; one that merely stays, to other parked cranes too."""
    crane.verb, crane.target = PARK, bay
    take_ticket(head, crane, head.tours + (bay == crane.bay))


@inlined
def _wake_parked(yard: Yard) -> None:
    for crane in yard.cranes:
        if crane.verb == PARK:
            crane.verb = WOKEN


@inlined
def _find_acting(yard: Yard) -> bool:
    """Choose the crane to ask: free before woken, left before right. Once all is claimed, they just stay."""
    head, acting = yard.head, NONE
    for k, crane in enumerate(yard.cranes):
        if crane.verb >= FREE and head.unclaimed == 0:
            _park(head, crane, crane.bay)
        elif crane.verb >= FREE and (acting == NONE or crane.verb < yard.cranes[acting].verb):
            acting = k
    head.acting = max(acting, 0)
    return acting != NONE


@inlined
def _advance(yard: Yard) -> None:
    """Begin the lifts that may begin, drive until something changes, and end the lifts that are due."""
    head, cranes = yard.head, yard.cranes
    ticks = UNLIMITED
    if head.drmg:
        ticks = steer_drmg(head, cranes)
    else:
        steer_rail(head, cranes)
    for k, crane in enumerate(cranes):
        if has_claim(crane) and not crane.lifting and _may_start(head, crane):
            _start_lift(yard, k)
        if crane.lifting:
            ticks = min(ticks, crane.lift_end - head.tick)
        elif crane.goal != crane.bay:
            ticks = min(ticks, abs(crane.goal - crane.bay))
    for k, crane in enumerate(cranes):
        heading = np.sign(crane.goal - crane.bay)
        if heading != crane.heading:
            crane.heading = heading
            _log(yard, k, 0, 0)
        crane.bay += heading * ticks
        head.driving_ticks += abs(heading) * ticks
        head.lifting_ticks += crane.lifting * ticks
    head.tick += ticks
    for crane in cranes:
        if crane.lifting and crane.lift_end == head.tick:
            _end_lift(yard, crane)


@inlined
def _may_start(head: Record, crane: Record) -> bool:
    if crane.bay != crane.target or not crane.clear or crane.place > head.current + head.lookahead:
        return False
    return crane.place == head.current or head.buffered < head.capacity


@inlined
def _start_lift(yard: Yard, k: int) -> None:
    head, crane = yard.head, yard.cranes[k]
    crane.lifting, crane.lift_start, crane.lift_end = True, head.tick, head.tick + head.handling
    if head.delay_chance > 0:
        place = np.uint64(crane.bay * 2**32 + yard.bays[crane.bay].lifts)
        if rng.to_unit(rng.mix(rng.mix(np.uint64(head.seed)) + place)) < head.delay_chance:
            crane.lift_end += head.delay_ticks
        yard.bays[crane.bay].lifts += 1
    head.lifts += 1
    head.buffered += crane.place > head.current
    head.peak_buffer = max(head.peak_buffer, head.buffered)
    yard.tours[crane.place].started += 1
    _log(yard, k, yard.tours[crane.place].number, crane.lift_end)


@inlined
def _end_lift(yard: Yard, crane: Record) -> None:
    head, tour, pile = yard.head, yard.tours[crane.place], yard.piles[crane.pile]
    crane.lifting = False
    tour.ended += 1
    while not is_over(head) and yard.tours[head.current].ended == yard.tours[head.current].count:
        head.current += 1
        if not is_over(head):
            head.buffered -= yard.tours[head.current].started
    if crane.verb == WORK and tour.unclaimed > 0 and is_open(yard, pile):
        claim(yard, crane, crane.pile)
    else:
        crane.verb = FREE
        _wake_parked(yard)


@inlined
def _log(yard: Yard, k: int, number: int, end: int) -> None:
    if yard.head.logged < len(yard.log):
        event = yard.log[yard.head.logged]
        event.tick, event.crane, event.bay = yard.head.tick, k, yard.cranes[k].bay
        event.number, event.end = number, end
    yard.head.logged += 1
