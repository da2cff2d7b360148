"""Which part of its zone each crane takes, and in which direction."""

from typing import NamedTuple

import numpy as np

from yard_baselines.rules.sweep.sheet import LEGS, Row, Sheet, count_up_to, error, pile_of
from yard_env.engine.state import Record
from yard_env.jit import inlined, kernel

_CLOSE_BY = 2
"""A leg inside the zone begins at one of this many piles on either side of the crane."""


class Job(NamedTuple):
    """A sub-tour to be shared out."""

    opens: int
    """The tick from which it may be lifted."""
    handling: int
    gap: int
    wanted_later: float
    """The share of what it leaves that later sub-tours will take."""
    next_end: float
    """The weight of the drive to an end of the next zone."""
    salt: np.uint64
    noise: float


@kernel
def choose_legs(sheet: Sheet, row: Row, job: Job) -> None:
    """Give each lane the leg that costs least, counting the time that neighbours would wait for each other."""
    lanes, legs = sheet.lanes, sheet.legs
    for k, lane in enumerate(lanes):
        for option in range(LEGS):
            leg, rightwards = legs[k, option], option % 2 == 0
            if option < 4:
                _lay(
                    sheet, row, job, lane, leg, lane.low if option < 2 else lane.high - lane.quota, rightwards
                )
            else:
                _lay_close_by(sheet, row, job, lane, leg, rightwards)
            leg.cost += job.noise * error(job.salt, k * LEGS + option)
            if k:
                _follow(sheet, job, k, leg)
    choice = 0
    for option in range(LEGS):
        if legs[-1, option].cost < legs[-1, choice].cost:
            choice = option
    for k in range(len(lanes) - 1, -1, -1):
        lanes[k].choice, choice = choice, legs[k, choice].follows


@inlined
def _lay_close_by(sheet: Sheet, row: Row, job: Job, lane: Record, leg: Record, rightwards: bool) -> None:
    """The cheapest leg that begins with the whole of a pile near the crane."""
    here, best, least = count_up_to(row.bays, lane.bay), lane.low, np.inf
    if lane.quota < lane.high - lane.low:
        for pile in range(max(here - _CLOSE_BY, 0), min(here + _CLOSE_BY, len(row.bays))):
            low = row.before[pile] if rightwards else row.before[pile + 1] - lane.quota
            if lane.low < low < lane.high - lane.quota:
                _lay(sheet, row, job, lane, leg, low, rightwards)
                if leg.cost < least:
                    best, least = low, leg.cost
    _lay(sheet, row, job, lane, leg, best, rightwards)


@kernel
def _lay(sheet: Sheet, row: Row, job: Job, lane: Record, leg: Record, low: int, rightwards: bool) -> None:
    """Time and price the leg over the lane's quota of containers from number `low` on."""
    weights, high = sheet.weights, low + lane.quota
    first, last = pile_of(row, low), pile_of(row, max(high - 1, low))
    leg.left, leg.right = row.bays[first], row.bays[last]
    leg.entry, leg.exit = (leg.left, leg.right) if rightwards else (leg.right, leg.left)
    approach, span = abs(leg.entry - lane.bay), leg.right - leg.left
    leg.start = max(lane.ready + approach, job.opens)
    leg.end = leg.start + span + lane.quota * job.handling

    at_left = (min(row.before[first + 1], high) - low) * job.handling
    at_right = (high - max(row.before[last], low)) * job.handling
    leg.left_from = leg.start if rightwards else leg.end - at_left
    leg.right_from = leg.end - at_right if rightwards else leg.start
    leg.left_until, leg.right_until = leg.left_from + at_left, leg.right_from + at_right

    late = leg.start - max(lane.ready, job.opens)
    leg.cost = late + weights.early_drive * (approach - late) + span
    to_left, to_right = lane.next_left - leg.exit, leg.exit - lane.next_right
    if lane.next_left:
        leg.cost += weights.next_zone * max(to_left, to_right, 0)
        leg.cost += job.next_end * min(abs(to_left), abs(to_right))
    if job.wanted_later and lane.quota < lane.high - lane.low:
        leg.cost += job.wanted_later * _leftover_cost(sheet, row, lane, low, high)


@inlined
def _leftover_cost(sheet: Sheet, row: Row, lane: Record, low: int, high: int) -> float:
    """What it will cost to come back for the rest of the zone."""
    first = pile_of(row, lane.low if low > lane.low else high)
    last = pile_of(row, lane.high - 1 if high < lane.high else low - 1)
    shared = (row.before[first] < lane.low) + (row.before[last + 1] > lane.high)
    return sheet.weights.leftover * (row.bays[last] - row.bays[first]) + sheet.weights.left_shared * shared


@inlined
def _follow(sheet: Sheet, job: Job, k: int, leg: Record) -> None:
    """Add the cost of the lanes to the left, with the legs that go best with this one."""
    least, both_work = np.inf, sheet.lanes[k].quota > 0 and sheet.lanes[k - 1].quota > 0
    for option in range(LEGS):
        other = sheet.legs[k - 1, option]
        cost, too_close = other.cost, other.right + job.gap - leg.left
        if both_work and too_close > 0:
            overlap = min(other.right_until - leg.left_from, leg.left_until - other.right_from)
            cost += sheet.weights.clash * max(overlap + too_close, 0)
        if cost < least:
            leg.follows, least = option, cost
    leg.cost += least
