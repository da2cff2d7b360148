"""The decoder: gives each visit of a plan the earliest start that the visits listed before it allow.

Lanes, spots and their conflicts are explained in `yard_baselines.lanes`.
"""

from typing import NamedTuple

import numpy as np

from yard_baselines.lanes import LARGE, SMALL, spot_of
from yard_baselines.plain.decoder.plan import Plan
from yard_baselines.plain.decoder.tables import Tables
from yard_env.compiled import Record, Records, inlined, kernel, record

NEVER = 2**60
"""The makespan of a plan that overfills the buffer."""

# The rows of a DRMG: three lanes, then the large gantry itself, whichever lane it last used.
_LEFT_LANE, _SMALL_LANE, _RIGHT_LANE, _LARGE_ROW = 0, 1, 2, 3

MARK = record(
    end=np.int64,  # the tick at which a visit ends
    spot=np.int32,  # where it is
    previous=np.int32,  # the index of the lane's mark before this one
    low=np.int32,  # the lowest spot of this mark and all before it
    high=np.int32,  # the highest
)
STAGE_TIMES = record(
    opens=np.int64,  # when all sub-tours before this place have ended
    ends=np.int64,  # when the visits listed so far for this place end
    held=np.int64,  # how many of their containers enter the buffer
    driven=np.int64,  # the bays from each visit of the stage back to its crane's last
)


class Timing(NamedTuple):
    """The decoder's memory."""

    marks: Records
    """Where and when visits end. The first `rows` are each lane's latest; older ones follow."""
    times: Records
    """One for each place in the load order, and one for the end."""
    rows: int


def new_timing(yard: Tables, plan: Plan) -> Timing:
    """Memory for plans of this one's size."""
    rows = _LARGE_ROW + 1 if yard.drmg else len(yard.cranes)
    return Timing(np.zeros(rows + len(plan.visits), MARK), np.zeros(len(plan.stages) + 1, STAGE_TIMES), rows)


@kernel
def decode(yard: Tables, timing: Timing, plan: Plan) -> int:
    """Set each visit's `start` and `side`, and return the makespan."""
    rewind(yard, timing)
    clear_times(yard, timing)
    for place in range(len(plan.stages)):
        if not decode_stage(yard, timing, plan, place):
            return NEVER
    return timing.times[len(plan.stages)].opens


@inlined
def clear_times(yard: Tables, timing: Timing) -> None:
    for stage_times in timing.times:
        stage_times.opens, stage_times.ends, stage_times.held, stage_times.driven = yard.opens, 0, 0, 0


@inlined
def rewind(yard: Tables, timing: Timing) -> None:
    """Put the cranes at their starting places."""
    if yard.drmg:
        restart_row(timing, _LEFT_LANE, 0, 0)
        restart_row(timing, _SMALL_LANE, yard.cranes[SMALL].start - _SMALL_LANE, yard.cranes[SMALL].ready)
        restart_row(timing, _RIGHT_LANE, yard.bays, 0)
        restart_row(timing, _LARGE_ROW, yard.cranes[LARGE].start, yard.cranes[LARGE].ready)
    else:
        for k in range(len(yard.cranes)):
            restart_row(timing, k, spot_of(yard.cranes[k].start, k, yard.gap), yard.cranes[k].ready)


@inlined
def restart_row(timing: Timing, row: int, spot: int, end: int) -> None:
    """Give a row one mark and no history."""
    mark = timing.marks[row]
    mark.spot = mark.low = mark.high = spot
    mark.end = end


@inlined
def own_row(yard: Tables, crane: int) -> int:
    """The row that says where the crane is and when it is free."""
    return _LARGE_ROW if yard.drmg and crane == LARGE else crane


@inlined
def decode_stage(yard: Tables, timing: Timing, plan: Plan, place: int) -> bool:
    """Time one stage and open the next. False if it overfills the buffer."""
    stage, times = plan.stages[place], timing.times
    for slot in range(stage.first, stage.first + stage.used):
        visit = plan.visits[slot]
        own = timing.marks[own_row(yard, visit.crane)]
        large = yard.drmg and visit.crane == LARGE
        lane, spot = visit.crane, spot_of(visit.bay, visit.crane, yard.gap)
        opens = times[max(place + visit.ahead - yard.lookahead, 0)].opens
        start = max(opens, own.end + abs(spot - own.spot))
        times[place].driven += abs(spot - own.spot)
        if yard.has_capacity:
            start = _wait_for_buffer(yard, times, place, visit, start)
            if start == NEVER:
                return False
        if large:
            lane, start = _choose_lane(yard, timing.marks, visit.bay, start)
        else:
            start = _give_way(timing.marks, _LARGE_ROW if yard.drmg else timing.rows, lane, spot, start)
        end = start + visit.count * yard.handling
        _add_mark(timing.marks, timing.rows + slot, lane, spot_of(visit.bay, lane, yard.gap), end)
        own.spot, own.end = spot, end
        visit.start, visit.side = start, _SMALL_LANE - lane if large else 0
        _note_progress(yard, times, place, visit, end)
    times[place + 1].opens = max(times[place].opens, times[place].ends)
    return True


@inlined
def _give_way(marks: Records, lanes: int, lane: int, spot: int, start: int) -> int:
    """The first tick from `start` at which the other lanes have cleared the spot.

    A lane's latest conflicting mark rules, and once a mark is cleared in time so are all before it.
    """
    for other in range(lanes):
        mark = marks[other]
        while mark.high > spot if other < lane else other > lane and mark.low < spot:
            overlap = mark.spot - spot if other < lane else spot - mark.spot
            if overlap > 0 or mark.end + overlap <= start:
                start = max(start, mark.end + overlap)
                break
            mark = marks[mark.previous]
    return start


@inlined
def _choose_lane(yard: Tables, marks: Records, bay: int, start: int) -> tuple[int, int]:
    """The lane in which the large gantry can start soonest, and when. On a tie the small one stays put."""
    left = right = NEVER
    if bay < yard.cranes[SMALL].last:
        left = _give_way(marks, _LARGE_ROW, _LEFT_LANE, bay - _LEFT_LANE, start)
    if bay > yard.cranes[SMALL].first:
        right = _give_way(marks, _LARGE_ROW, _RIGHT_LANE, bay - _RIGHT_LANE, start)
    if left < right or (left == right and bay <= marks[_SMALL_LANE].spot + _SMALL_LANE):
        return _LEFT_LANE, left
    return _RIGHT_LANE, right


@inlined
def _add_mark(marks: Records, spare: int, lane: int, spot: int, end: int) -> None:
    marks[spare] = marks[lane]
    mark = marks[lane]
    mark.spot, mark.end, mark.previous = spot, end, spare
    mark.low, mark.high = min(mark.low, spot), max(mark.high, spot)


@inlined
def _wait_for_buffer(yard: Tables, times: Records, place: int, visit: Record, start: int) -> int:
    """The first tick from `start` at which the visit's lifts, without a break, all find room."""
    room = yard.capacity
    for later in range(place + 1, min(place + 1 + yard.lookahead, len(times))):
        room -= times[later].held
    if visit.ahead and visit.count > room:
        return NEVER
    while times[place].opens > start:
        room = max(room - times[place].held, 0)
        if visit.count > room:
            start = max(start, times[place].opens - room * yard.handling)
        place -= 1
    return start


@inlined
def _note_progress(yard: Tables, times: Records, place: int, visit: Record, end: int) -> None:
    stage_times = times[place + visit.ahead]
    stage_times.ends = max(stage_times.ends, end)
    if visit.ahead:
        stage_times.held += visit.count
    elif visit.start < stage_times.opens:
        stage_times.held += min(visit.count, -((visit.start - stage_times.opens) // yard.handling))
