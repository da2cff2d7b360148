"""The sweep rule's answer to one decision, and a whole episode of them."""

import numpy as np
from numpy.typing import NDArray

from yard_baselines.lanes import conflicts
from yard_baselines.plain.sweep.legs import share_out
from yard_baselines.plain.sweep.order import next_sub_tour
from yard_baselines.plain.sweep.workspace import TypeStock, Workspace, list_stock, pile_of
from yard_baselines.plain.sweep.zones import draw_zones
from yard_env.compiled import NONE, UNLIMITED, Record, Records, expanded, inlined, inner, kernel
from yard_env.sim import Memory
from yard_env.sim.plain import (
    CHOOSE,
    LIFT,
    PARK,
    PlainState,
    action_of,
    can_lift_at,
    is_choosing,
    is_over,
    is_working,
    last_open_place,
    may_park,
    nearest_open_bay,
    take_action,
    unpack,
)

_ROOMY_BUFFER = 30
"""A smaller buffer evens out less of an imbalance."""


@kernel
def play(memory: Memory, workspace: Workspace, actions: NDArray[np.int64]) -> int:
    """Follow the rule until the episode ends or `actions` is full. Returns how many were taken."""
    yard, steps = unpack(memory), 0
    head = yard.head
    while steps < len(actions) and not is_over(head):
        if is_choosing(head):
            verb, argument = CHOOSE, next_sub_tour(head, yard.tours, workspace.weights, workspace.error_seeds)
        else:
            verb, argument = _order(yard, workspace)
        actions[steps] = action_of(head, verb, argument)
        take_action(yard, actions[steps])
        steps += 1
    return steps


@expanded
def _order(yard: PlainState, workspace: Workspace) -> tuple[int, int]:
    """Lift at the next stop if that is allowed now; else park there."""
    head = yard.head
    place, bay = _next_stop(yard, workspace)
    is_open = place <= last_open_place(head) and can_lift_at(yard, head.acting, bay)
    if is_open and not _is_taken(head, yard.cranes, place, bay):
        return LIFT, bay
    return (PARK, bay) if may_park(yard) else (LIFT, nearest_open_bay(yard, head.acting, bay))


@expanded
def _next_stop(yard: PlainState, workspace: Workspace) -> tuple[int, int]:
    """Share out one sub-tour after another until the acting crane has a leg. Returns its place and entry."""
    head, lanes, job = yard.head, workspace.lanes, workspace.job
    own, place = _list_lanes(yard, lanes, job), head.front
    stop = UNLIMITED, lanes[own].bay
    for step in range(len(workspace.shares)):
        shares, after = workspace.shares[step], _place_after(head, yard.tours, place)
        if not _still_hold(shares, head, job, lanes, place):
            _share_job(yard, workspace, shares, place, after)
        waives = NONE
        if shares[own].quota:
            entry = shares[own].entry
            if not _is_taken(head, yard.cranes, place, entry) or after > last_open_place(head):
                return place, entry
            stop, waives = (place, entry), own  # To work ahead is better than to wait.
        _skip_job(head, job, lanes, shares, waives)
        place = after
        if place == head.placed or yard.kinds[yard.tours[place].kind].place != place:
            break
    return stop


@inlined
def _list_lanes(yard: PlainState, lanes: Records, job: Record) -> int:
    """Note where and when each crane is free, if no lift overruns. Returns the acting crane's lane."""
    head, cranes = yard.head, yard.cranes
    crossed = head.drmg and _is_large_on_right(yard)
    job.opens, job.handling, job.gap = head.tick, head.handling, 1 if head.drmg else head.gap
    for k in range(len(lanes)):
        lane, crane = lanes[k], cranes[1 - k if crossed else k]
        lane.first, lane.last, lane.bay, lane.ready = crane.first, crane.last, crane.bay, head.tick
        if crane.lifting:
            lane.ready = max(crane.lift_start + head.handling, head.tick + 1)
        elif is_working(crane):
            lane.bay, lane.ready = crane.target, head.tick + abs(crane.target - crane.bay) + head.handling
        if is_working(crane) and crane.place + _lookahead(head) < head.front:
            job.opens = max(job.opens, lane.ready)
    return 1 - head.acting if crossed else head.acting


@inlined
def _is_large_on_right(yard: PlainState) -> bool:
    """The gantries keep their sides, unless stock that only one can reach lies on the other's side alone."""
    large, small = yard.cranes[0], yard.cranes[1]
    needed_left = needed_right = False
    p = yard.kinds[yard.tours[yard.head.front].kind].pile
    while p != NONE:
        bay, p = yard.piles[p].bay, yard.piles[p].sibling
        needed_left |= bay < small.first or bay > large.last
        needed_right |= bay > small.last or bay < large.first
    return needed_right if needed_left != needed_right else _next_bay(large) > _next_bay(small)


@inlined
def _next_bay(crane: Record) -> int:
    return crane.target if is_working(crane) else crane.bay


@inlined
def _lookahead(head: Record) -> int:
    return head.lookahead if head.capacity else 0


@inlined
def _place_after(head: Record, tours: Records, place: int) -> int:
    """A job is a sub-tour and any of its type straight after it."""
    after = place
    while after < head.placed and (tours[after].kind == tours[place].kind or not tours[after].unclaimed):
        after += 1
    return after


@inlined
def _still_hold(shares: Records, head: Record, job: Record, lanes: Records, place: int) -> bool:
    """Whether the job was shared out before, with the same stock and lanes."""
    for k in range(len(lanes)):
        share, lane = shares[k], lanes[k]
        if (share.first, share.last, share.bay, share.ready) != (lane.first, lane.last, lane.bay, lane.ready):
            return False
    was = shares[0]
    return (was.place, was.opens, was.unclaimed, was.placed) == (
        place,
        job.opens,
        head.unclaimed,
        head.placed,
    )


@inlined
def _share_job(yard: PlainState, workspace: Workspace, shares: Records, place: int, after: int) -> None:
    head, lanes, job = yard.head, workspace.lanes, workspace.job
    _describe_job(yard.tours, place, after, job)
    _mark_next_zones(yard, after, lanes, workspace.stock_space)
    stock = list_stock(yard.piles, yard.kinds[yard.tours[place].kind], workspace.stock_space)
    _price_job(head, job, workspace.weights, stock.before[-1], after)
    job.error_seed = workspace.error_seeds[yard.tours[place].number]
    share_out(workspace, stock)
    for k in range(len(lanes)):
        share, lane, leg = shares[k], lanes[k], workspace.legs[k, lanes[k].choice]
        share.first, share.last, share.bay, share.ready = lane.first, lane.last, lane.bay, lane.ready
        share.place, share.opens, share.unclaimed, share.placed = (
            place,
            job.opens,
            head.unclaimed,
            head.placed,
        )
        share.quota, share.entry, share.exit, share.end = lane.quota, leg.entry, leg.exit, leg.end


@inlined
def _describe_job(tours: Records, place: int, after: int, job: Record) -> None:
    job.demand = 0
    for tour in tours[place:after]:
        job.demand += tour.unclaimed
    job.later = -job.demand
    while place != UNLIMITED:
        place, job.later = tours[place].sequel, job.later + tours[place].unclaimed


@inlined
def _price_job(head: Record, job: Record, weights: Record, containers: int, after: int) -> None:
    """Set the weights that depend on the stock of the job's type."""
    job.wanted_later = job.later / max(containers - job.demand, 1)
    job.detour = weights.detour_early if containers > job.demand else weights.detour
    if head.lookahead and after < head.tours:
        job.detour += weights.detour_ahead * min(head.capacity / _ROOMY_BUFFER, 1.0)


@inlined
def _mark_next_zones(yard: PlainState, place: int, lanes: Records, stock_space: TypeStock) -> None:
    """Note the ends of each lane's zone for the sub-tour at `place`; 0 if it has none."""
    for lane in lanes:
        lane.next_left, lane.next_right, lane.lead_time = 0, 0, 0.0
    if place < yard.head.placed:
        stock = list_stock(yard.piles, yard.kinds[yard.tours[place].kind], stock_space)
        draw_zones(stock, lanes, yard.head.handling, 0.0)
        for lane in lanes:
            if lane.low < lane.high:
                lane.next_left = stock.bays[pile_of(stock, lane.low)]
                lane.next_right = stock.bays[pile_of(stock, lane.high - 1)]


@inlined
def _skip_job(head: Record, job: Record, lanes: Records, shares: Records, waives: int) -> None:
    """Move each lane to the end of its leg, but for one that `waives` its share."""
    for k in range(len(lanes)):
        if shares[k].quota and k != waives:
            lanes[k].bay, lanes[k].ready = shares[k].exit, shares[k].end
            job.opens = job.opens if _lookahead(head) else max(job.opens, shares[k].end)


@inner
def _is_taken(head: Record, cranes: Records, place: int, bay: int) -> bool:
    """Whether a crane that is no further on in the sequence is in the way. To take turns would waste time."""
    for k in range(len(cranes)):
        crane = cranes[k]
        blocks = crane.target == bay if head.drmg else conflicts(crane.target, bay, k - head.acting, head.gap)
        if blocks and is_working(crane) and crane.place <= place:
            return True
    return False
