"""Which part of its zone each crane takes, and in which direction."""

import numpy as np

from yard_baselines.lanes import spot_of
from yard_baselines.plain.sweep.workspace import LEGS, TypeStock, Workspace, count_up_to, pile_of
from yard_baselines.plain.sweep.zones import draw_zones, set_quotas
from yard_env.compiled import Record, Records, inlined, inner
from yard_env.compiled.rng import error

_LEFT_END, _RIGHT_END, _CLOSE_BY = range(3)
_PILES_CLOSE_BY = 2
"""A leg inside the zone begins at one of this many piles on either side of the crane."""
_ROUNDS = 3
_COST_ERROR, _SHARE_ERROR = 8.0, 1.5
"""The most that a randomised sweep is off by: in ticks for a leg, and in containers for a share."""


@inner
def share_out(workspace: Workspace, stock: TypeStock) -> None:
    """Give each lane a zone, a quota and a leg for the job. Each round knows the drives of the one before."""
    job, lanes = workspace.job, workspace.lanes
    for lane in lanes:
        lane.lead_time, lane.quota = max(lane.ready, job.opens), -1
    for _ in range(_ROUNDS):
        moved = draw_zones(stock, lanes, job.handling, job.detour)
        if not (set_quotas(lanes, job.demand, job.handling) or moved):
            break
        _choose_legs(workspace, stock)
        for k in range(len(lanes)):
            lane, leg = lanes[k], workspace.legs[k, lanes[k].choice]
            lane.lead_time = (
                leg.end - (lane.quota + _SHARE_ERROR * error(job.error_seed, -1 - k)) * job.handling
            )
            lane.lead_time += workspace.weights.next_drive * leg.onward


@inlined
def _choose_legs(workspace: Workspace, stock: TypeStock) -> None:
    """The legs that cost least together, counting the time that neighbours would wait for each other."""
    job, lanes, legs, weights = workspace.job, workspace.lanes, workspace.legs, workspace.weights
    choice = 0
    for k in range(len(lanes)):
        lane, choice = lanes[k], 0
        for option in range(LEGS):
            leg, part, rightwards = legs[k, option], option // 2, option % 2 == 0
            low = lane.high - lane.quota if part == _RIGHT_END else lane.low
            if part == _CLOSE_BY:
                low = _best_close_by(weights, job, stock, lane, leg, rightwards)
            _time_leg(weights, job, stock, lane, leg, low, rightwards)
            leg.cost += _COST_ERROR * error(job.error_seed, k * LEGS + option)
            if k:
                clash = weights.clash if lane.quota and lanes[k - 1].quota else 0.0
                _follow(legs[k - 1], leg, job.gap, clash)
            choice = option if leg.cost < legs[k, choice].cost else choice
    for k in range(len(lanes) - 1, -1, -1):
        lanes[k].choice, choice = choice, legs[k, choice].follows


@inlined
def _best_close_by(
    weights: Record, job: Record, stock: TypeStock, lane: Record, leg: Record, rightwards: bool
) -> int:
    """The first container of the cheapest leg that begins with the whole of a pile near the crane."""
    here, best, least = count_up_to(stock.bays, lane.bay), lane.low, np.inf
    for pile in range(max(here - _PILES_CLOSE_BY, 0), min(here + _PILES_CLOSE_BY, len(stock.bays))):
        low = stock.before[pile] if rightwards else stock.before[pile + 1] - lane.quota
        if lane.low < low < lane.high - lane.quota:
            _time_leg(weights, job, stock, lane, leg, low, rightwards)
            if leg.cost < least:
                best, least = low, leg.cost
    return best


@inner
def _time_leg(
    weights: Record, job: Record, stock: TypeStock, lane: Record, leg: Record, low: int, rightwards: bool
) -> None:
    """Time and price the leg over the lane's quota of containers from number `low` on."""
    high = low + lane.quota
    first, last = pile_of(stock, low), pile_of(stock, max(high - 1, low))
    leg.left, leg.right = stock.bays[first], stock.bays[last]
    leg.entry, leg.exit = (leg.left, leg.right) if rightwards else (leg.right, leg.left)
    start = max(lane.ready + abs(leg.entry - lane.bay), job.opens)
    leg.end = start + leg.right - leg.left + lane.quota * job.handling

    at_left = (min(stock.before[first + 1], high) - low) * job.handling
    at_right = (high - max(stock.before[last], low)) * job.handling
    leg.left_from = start if rightwards else leg.end - at_left
    leg.right_from = leg.end - at_right if rightwards else start
    leg.left_until, leg.right_until = leg.left_from + at_left, leg.right_from + at_right

    leg.cost, leg.onward = leg.end - lane.ready, 0
    if lane.next_left:
        to_left, to_right = lane.next_left - leg.exit, leg.exit - lane.next_right
        leg.onward = min(abs(to_left), abs(to_right))
        leg.cost += weights.next_zone * max(to_left, to_right, 0) + weights.next_end * leg.onward
    if (
        low > max(stock.before[first], lane.low)
        if rightwards
        else high < min(stock.before[last + 1], lane.high)
    ):
        leg.cost += weights.split
    if lane.quota < lane.high - lane.low:
        leg.cost += job.wanted_later * _leftover_cost(weights, stock, lane, low, high)


@inlined
def _leftover_cost(weights: Record, stock: TypeStock, lane: Record, low: int, high: int) -> float:
    """What it will cost to come back for the rest of the zone."""
    first = pile_of(stock, lane.low if low > lane.low else high)
    last = pile_of(stock, lane.high - 1 if high < lane.high else low - 1)
    shared = (stock.before[first] < lane.low) + (stock.before[last + 1] > lane.high)
    return weights.leftover * (stock.bays[last] - stock.bays[first]) + weights.left_shared * shared


@inlined
def _follow(neighbours: Records, leg: Record, gap: int, clash: float) -> None:
    """Add the cost of the lanes to the left, with the left neighbour's leg that goes best with this one."""
    least = np.inf
    for option in range(LEGS):
        other = neighbours[option]
        cost, too_close = other.cost, other.right - spot_of(leg.left, 1, gap)
        if too_close > 0:
            overlap = min(other.right_until - leg.left_from, leg.left_until - other.right_from)
            cost += clash * max(overlap + too_close, 0)
        if cost < least:
            leg.follows, least = option, cost
    leg.cost += least
