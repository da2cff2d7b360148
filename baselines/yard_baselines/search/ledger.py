"""What a draft costs, worked out again only where a move has changed it.

Without look-ahead, a stage's length depends only on its visits and on its *entry*: where the cranes last
lifted, and how long before the stage opened. Timing stops once an entry is as it was before the move.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from yard_baselines.decoder.timing import decode, decode_stage, own_row, restart_row, rewind
from yard_baselines.decoder.yard import Table, record
from yard_baselines.search.draft import Draft
from yard_env.jit import inlined

KEPT, TRIAL = 0, 1

_ENTRY = record(spot=np.int32, idle=np.int32)
_COST = record(ticks=np.int64, strain=np.float64)


class Ledger(NamedTuple):
    """The first index of `entries`, `costs` and `totals` is KEPT or TRIAL."""

    entries: Table
    costs: Table
    totals: Table
    timed: NDArray[np.int32]


def new_ledger(draft: Draft) -> Ledger:
    places = len(draft.plan.stages)
    return Ledger(
        entries=np.zeros((2, places + 1, draft.clock.rows), _ENTRY),
        costs=np.zeros((2, places), _COST),
        totals=np.zeros(2, _COST),
        timed=np.zeros(places + 1, np.int32),
    )


@inlined
def appraise(draft: Draft, ledger: Ledger) -> None:
    """Work out the trial's totals."""
    total = ledger.totals[TRIAL]
    ledger.timed[0] = 0
    if draft.yard.lookahead:
        total.ticks = decode(draft.yard, draft.clock, draft.plan)
        total.strain = _crowding(draft, total.ticks)
        for place in range(len(draft.plan.stages)):
            total.strain += _effort(draft, place)
        return
    ledger.totals[TRIAL] = ledger.totals[KEPT]
    places = len(draft.plan.stages)
    place = _resume(draft, ledger, 0)
    while place < places:
        settled = _time_stage(draft, ledger, place)
        total.ticks += ledger.costs[TRIAL, place].ticks - ledger.costs[KEPT, place].ticks
        total.strain += ledger.costs[TRIAL, place].strain - ledger.costs[KEPT, place].strain
        ledger.timed[0] += 1
        ledger.timed[ledger.timed[0]] = place
        place += 1
        if settled and place < places and not draft.is_edited[place]:
            place = _resume(draft, ledger, place)


@inlined
def settle(ledger: Ledger) -> None:
    """Make the trial's figures the kept ones."""
    ledger.totals[KEPT] = ledger.totals[TRIAL]
    for place in ledger.timed[1 : 1 + ledger.timed[0]]:
        ledger.costs[KEPT, place] = ledger.costs[TRIAL, place]
        for row in range(ledger.entries.shape[2]):
            ledger.entries[KEPT, place + 1, row] = ledger.entries[TRIAL, place + 1, row]


@inlined
def _resume(draft: Draft, ledger: Ledger, since: int) -> int:
    """Set the clock to the entry of the first edited stage from `since` on, and return its place."""
    place = len(draft.plan.stages)
    for edited in draft.edited[1 : 1 + draft.edited[0]]:
        place = min(place, edited) if edited >= since else place
    if place == 0:
        rewind(draft.yard, draft.clock)
    else:
        for row in range(draft.clock.rows):
            entry = ledger.entries[KEPT, place, row]
            restart_row(draft.clock, row, entry.spot, -entry.idle)
    return place


@inlined
def _time_stage(draft: Draft, ledger: Ledger, place: int) -> bool:
    """Time a stage from tick 0 and set the clock to the next one's entry. True if that is unchanged."""
    clock, cost = draft.clock, ledger.costs[TRIAL, place]
    clock.gates[place].opens = clock.gates[place].ends = clock.gates[place].driven = 0
    decode_stage(draft.yard, clock, draft.plan, place)
    cost.ticks = clock.gates[place + 1].opens
    cost.strain = _crowding(draft, cost.ticks) + _effort(draft, place)
    settled = True
    for row in range(clock.rows):
        entry, kept = ledger.entries[TRIAL, place + 1, row], ledger.entries[KEPT, place + 1, row]
        entry.spot = clock.marks[row].spot
        entry.idle = min(cost.ticks - clock.marks[row].end, draft.yard.bays + 1)  # Time to get anywhere.
        settled &= (entry.spot == kept.spot) & (entry.idle == kept.idle)
        restart_row(clock, row, entry.spot, -entry.idle)
    return settled


@inlined
def _effort(draft: Draft, place: int) -> float:
    return (
        draft.knobs[10] * draft.plan.stages[place].size + draft.knobs[11] * draft.clock.gates[place].driven
    ) / len(draft.yard.cranes)


@inlined
def _crowding(draft: Draft, end: int) -> float:
    """Grows with each crane that finishes close to `end`."""
    cranes, width, crowding = len(draft.yard.cranes), draft.knobs[13], 0.0
    for crane in range(cranes):
        idle = min(end - draft.clock.marks[own_row(draft.yard, crane)].end, draft.yard.bays + 1)
        crowding += width / (width + idle)
    return draft.knobs[12] * width * crowding / cranes
