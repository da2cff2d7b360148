"""What the edited plan costs, worked out again only where a move has changed it.

Without look-ahead, a stage's length depends only on its visits and on its *entry*: where the cranes last
lifted, and how long before the stage opened. Timing stops once an entry is as it was before the move.

Most moves leave the makespan as it is, so the cost has a second part, a *penalty*. It is a few ticks that
favour plans with less driving, fewer visits, and cranes that have time to spare.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from yard_baselines.plain.annealer.editor import PlanEditor
from yard_baselines.plain.decoder.timing import NEVER, clear_times, decode_stage, own_row, restart_row, rewind
from yard_env.compiled import Records, inlined, record

KEPT, TRIAL = 0, 1

_PER_VISIT, _PER_BAY, _PER_LAST_CRANE = 0.4, 0.25, 1.2
"""The penalty, in ticks, before it is divided by the number of cranes."""
_CLOSE = 4.0
"""A crane that finishes this many ticks early counts as half a last one."""

_ENTRY = record(
    spot=np.int32,  # where a lane's latest visit was
    idle=np.int32,  # the ticks from its end until the stage opens
)
_COST = record(
    ticks=np.int64,  # the stage's length
    penalty=np.float64,  # see above
)


class CostCache(NamedTuple):
    """Each stage's entry and cost. The first index of both is KEPT or TRIAL, and the second a place."""

    entries: Records
    costs: Records
    """Each stage's, then the total."""
    timed: NDArray[np.int32]
    """How many stages the trial has timed, then their places."""


def new_cost_cache(editor: PlanEditor) -> CostCache:
    places = len(editor.plan.stages)
    return CostCache(
        entries=np.zeros((2, places + 1, editor.timing.rows), _ENTRY),
        costs=np.zeros((2, places + 1), _COST),
        timed=np.zeros(places + 1, np.int32),
    )


@inlined
def trial_cost(editor: PlanEditor, cache: CostCache) -> tuple[int, float]:
    """The trial's makespan and penalty."""
    yard, timing, places = editor.yard, editor.timing, len(editor.plan.stages)
    total = cache.costs[TRIAL, places]
    cache.timed[0] = place = 0
    if yard.lookahead:
        clear_times(yard, timing)
        total.penalty = 0
    else:
        cache.costs[TRIAL, places] = cache.costs[KEPT, places]
        place = _resume(editor, cache, 0)
    while place < places:
        stage_times = timing.times[place]
        if place == 0:
            rewind(yard, timing)
        if not yard.lookahead:
            stage_times.opens, stage_times.ends, stage_times.driven = yard.opens * (place == 0), 0, 0
        if not decode_stage(yard, timing, editor.plan, place):
            return NEVER, 0.0
        if yard.lookahead:
            total.penalty += _work_penalty(editor, place)
        elif _note_cost(editor, cache, place) and place + 1 < places and not editor.is_edited[place + 1]:
            place = _resume(editor, cache, place + 1)
            continue
        place += 1
    if yard.lookahead:
        total.ticks = timing.times[places].opens
        total.penalty += _finish_penalty(editor, total.ticks)
    return total.ticks, total.penalty


@inlined
def keep_costs(cache: CostCache) -> None:
    """Make the trial's figures the kept ones."""
    cache.costs[KEPT, -1] = cache.costs[TRIAL, -1]
    for index in range(cache.timed[0]):
        place = cache.timed[1 + index]
        cache.costs[KEPT, place] = cache.costs[TRIAL, place]
        for row in range(cache.entries.shape[2]):
            cache.entries[KEPT, place + 1, row] = cache.entries[TRIAL, place + 1, row]


@inlined
def _resume(editor: PlanEditor, cache: CostCache, since: int) -> int:
    """Set the timing to the entry of the first edited stage from `since` on, and return its place."""
    place = len(editor.plan.stages)
    for index in range(editor.edited[0]):
        edited = editor.edited[1 + index]
        place = min(place, edited) if edited >= since else place
    for row in range(editor.timing.rows):
        entry = cache.entries[KEPT, place, row]
        restart_row(editor.timing, row, entry.spot, -entry.idle)
    return place


@inlined
def _note_cost(editor: PlanEditor, cache: CostCache, place: int) -> bool:
    """Note the cost of a stage timed from tick 0, and set the timing to the next entry. True if unchanged."""
    timing, cost, total = editor.timing, cache.costs[TRIAL, place], cache.costs[TRIAL, -1]
    cost.ticks = timing.times[place + 1].opens
    cost.penalty = _finish_penalty(editor, cost.ticks) + _work_penalty(editor, place)
    total.ticks += cost.ticks - cache.costs[KEPT, place].ticks
    total.penalty += cost.penalty - cache.costs[KEPT, place].penalty
    cache.timed[0] += 1
    cache.timed[cache.timed[0]] = place
    unchanged = True
    for row in range(timing.rows):
        entry, kept = cache.entries[TRIAL, place + 1, row], cache.entries[KEPT, place + 1, row]
        entry.spot = timing.marks[row].spot
        entry.idle = min(cost.ticks - timing.marks[row].end, editor.yard.bays + 1)  # Time to get anywhere.
        unchanged &= (entry.spot == kept.spot) & (entry.idle == kept.idle)
        restart_row(timing, row, entry.spot, -entry.idle)
    return unchanged


@inlined
def _work_penalty(editor: PlanEditor, place: int) -> float:
    """Grows with a stage's visits and driving."""
    visits, driven = editor.plan.stages[place].used, editor.timing.times[place].driven
    return (_PER_VISIT * visits + _PER_BAY * driven) / len(editor.yard.cranes)


@inlined
def _finish_penalty(editor: PlanEditor, end: int) -> float:
    """Grows with each crane that finishes close to `end`."""
    cranes, closeness = len(editor.yard.cranes), 0.0
    for crane in range(cranes):
        idle = min(end - editor.timing.marks[own_row(editor.yard, crane)].end, editor.yard.bays + 1)
        closeness += _CLOSE / (_CLOSE + max(idle, 0))
    return _PER_LAST_CRANE * closeness / cranes
