"""What a draft costs, worked out again only where a move has changed it.

Without look-ahead, a stage's length depends only on its visits and on its *entry*: where the cranes last
lifted, and how long before the stage opened. Timing stops once an entry is as it was before the move.

Most moves leave the makespan as it is, so the cost has a second part, the *strain*. It is a few ticks that
favour plans with less driving, fewer visits, and cranes that have time to spare.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from yard_baselines.plain.annealer.editor import Draft
from yard_baselines.plain.decoder.timing import NEVER, clear_gates, decode_stage, own_row, restart_row, rewind
from yard_env.compiled import Records, inlined, record

KEPT, TRIAL = 0, 1

_PER_VISIT, _PER_BAY, _PER_LAST_CRANE = 0.4, 0.25, 1.2
"""Strain, in ticks, before it is divided by the number of cranes."""
_CLOSE = 4.0
"""A crane that finishes this many ticks early counts as half a last one."""

_ENTRY = record(spot=np.int32, idle=np.int32)
_COST = record(ticks=np.int64, strain=np.float64)


class Ledger(NamedTuple):
    """The first index of `entries` and `costs` is KEPT or TRIAL, and the second a place."""

    entries: Records
    costs: Records
    """Each stage's, then the total."""
    timed: NDArray[np.int32]
    """How many stages the trial has timed, then their places."""


def new_ledger(draft: Draft) -> Ledger:
    places = len(draft.plan.stages)
    return Ledger(
        entries=np.zeros((2, places + 1, draft.clock.rows), _ENTRY),
        costs=np.zeros((2, places + 1), _COST),
        timed=np.zeros(places + 1, np.int32),
    )


@inlined
def appraise(draft: Draft, ledger: Ledger) -> tuple[int, float]:
    """The trial's makespan and strain."""
    yard, clock, places = draft.yard, draft.clock, len(draft.plan.stages)
    total = ledger.costs[TRIAL, places]
    ledger.timed[0] = place = 0
    if yard.lookahead:
        clear_gates(yard, clock)
        total.strain = 0
    else:
        ledger.costs[TRIAL, places] = ledger.costs[KEPT, places]
        place = _resume(draft, ledger, 0)
    while place < places:
        gate = clock.gates[place]
        if place == 0:
            rewind(yard, clock)
        if not yard.lookahead:
            gate.opens, gate.ends, gate.driven = yard.opens * (place == 0), 0, 0
        if not decode_stage(yard, clock, draft.plan, place):
            return NEVER, 0.0
        if yard.lookahead:
            total.strain += _toil(draft, place)
        elif _book(draft, ledger, place) and place + 1 < places and not draft.is_edited[place + 1]:
            place = _resume(draft, ledger, place + 1)
            continue
        place += 1
    if yard.lookahead:
        total.ticks = clock.gates[places].opens
        total.strain += _crowding(draft, total.ticks)
    return total.ticks, total.strain


@inlined
def settle(ledger: Ledger) -> None:
    """Make the trial's figures the kept ones."""
    ledger.costs[KEPT, -1] = ledger.costs[TRIAL, -1]
    for index in range(ledger.timed[0]):
        place = ledger.timed[1 + index]
        ledger.costs[KEPT, place] = ledger.costs[TRIAL, place]
        for row in range(ledger.entries.shape[2]):
            ledger.entries[KEPT, place + 1, row] = ledger.entries[TRIAL, place + 1, row]


@inlined
def _resume(draft: Draft, ledger: Ledger, since: int) -> int:
    """Set the clock to the entry of the first edited stage from `since` on, and return its place."""
    place = len(draft.plan.stages)
    for index in range(draft.edited[0]):
        edited = draft.edited[1 + index]
        place = min(place, edited) if edited >= since else place
    for row in range(draft.clock.rows):
        entry = ledger.entries[KEPT, place, row]
        restart_row(draft.clock, row, entry.spot, -entry.idle)
    return place


@inlined
def _book(draft: Draft, ledger: Ledger, place: int) -> bool:
    """Note the cost of a stage timed from tick 0, and set the clock to the next entry. True if unchanged."""
    clock, cost, total = draft.clock, ledger.costs[TRIAL, place], ledger.costs[TRIAL, -1]
    cost.ticks = clock.gates[place + 1].opens
    cost.strain = _crowding(draft, cost.ticks) + _toil(draft, place)
    total.ticks += cost.ticks - ledger.costs[KEPT, place].ticks
    total.strain += cost.strain - ledger.costs[KEPT, place].strain
    ledger.timed[0] += 1
    ledger.timed[ledger.timed[0]] = place
    unchanged = True
    for row in range(clock.rows):
        entry, kept = ledger.entries[TRIAL, place + 1, row], ledger.entries[KEPT, place + 1, row]
        entry.spot = clock.marks[row].spot
        entry.idle = min(cost.ticks - clock.marks[row].end, draft.yard.bays + 1)  # Time to get anywhere.
        unchanged &= (entry.spot == kept.spot) & (entry.idle == kept.idle)
        restart_row(clock, row, entry.spot, -entry.idle)
    return unchanged


@inlined
def _toil(draft: Draft, place: int) -> float:
    visits, driven = draft.plan.stages[place].used, draft.clock.gates[place].driven
    return (_PER_VISIT * visits + _PER_BAY * driven) / len(draft.yard.cranes)


@inlined
def _crowding(draft: Draft, end: int) -> float:
    """Grows with each crane that finishes close to `end`."""
    cranes, crowding = len(draft.yard.cranes), 0.0
    for crane in range(cranes):
        idle = min(end - draft.clock.marks[own_row(draft.yard, crane)].end, draft.yard.bays + 1)
        crowding += _CLOSE / (_CLOSE + max(idle, 0))
    return _PER_LAST_CRANE * crowding / cranes
