"""The sweep rule's answer to one decision, and a whole episode of them."""

import numpy as np
from numpy.typing import NDArray

from yard_baselines.rules.sweep.legs import Job, choose_legs
from yard_baselines.rules.sweep.order import next_sub_tour
from yard_baselines.rules.sweep.sheet import (
    LEGS,
    Sheet,
    Weights,
    error,
    gap_of,
    line_up,
    new_sheet,
    pile_of,
)
from yard_baselines.rules.sweep.zones import draw_zones, set_quotas
from yard_env.engine.actions import action_of, take_action
from yard_env.engine.claims import (
    can_lift_at,
    has_claim,
    is_choosing,
    last_open_place,
    may_park,
    nearest_open_bay,
)
from yard_env.engine.clock import is_over
from yard_env.engine.state import CHOOSE, LIFT, NONE, PARK, UNLIMITED, Memory, Yard, unpack
from yard_env.jit import compiled, inlined, kernel

_HORIZON = 3
"""A crane looks for work in at most this many sub-tours."""


@compiled
def play(memory: Memory, weights: Weights, salts: NDArray[np.uint64], actions: NDArray[np.int64]) -> int:
    """Follow the rule until the episode ends or `actions` is full. Returns how many were taken."""
    yard = unpack(memory)
    sheet = new_sheet(yard, weights, salts)
    for step in range(len(actions)):
        if is_over(yard.head):
            return step
        actions[step] = _decide(yard, sheet)
        take_action(yard, actions[step])
    return len(actions)


@kernel
def _decide(yard: Yard, sheet: Sheet) -> int:
    head = yard.head
    if is_choosing(head):
        return action_of(head, CHOOSE, next_sub_tour(yard, sheet))
    place, bay = _next_stop(yard, sheet)
    if (
        place <= last_open_place(head)
        and can_lift_at(yard, head.acting, bay)
        and not _is_taken(yard, place, bay)
    ):
        return action_of(head, LIFT, bay)
    if not may_park(yard):
        return action_of(head, LIFT, nearest_open_bay(yard, head.acting, bay))
    return action_of(head, PARK, bay)


@inlined
def _next_stop(yard: Yard, sheet: Sheet) -> tuple[int, int]:
    """Share out one sub-tour after another until the acting crane has a leg. Returns its place and entry."""
    head, own = yard.head, _list_lanes(yard, sheet)
    place, opens = head.front, head.tick
    works_ahead = head.lookahead > 0 and head.capacity > 0
    for k, lane in enumerate(sheet.lanes):
        crane = yard.cranes[lane.crane]
        if has_claim(crane) and crane.place < place - head.lookahead * works_ahead:
            opens = max(opens, lane.ready)
    for _ in range(_HORIZON):
        after = _share_out(yard, sheet, place, opens)
        if sheet.lanes[own].quota:
            return place, sheet.legs[own, sheet.lanes[own].choice].entry
        for k, lane in enumerate(sheet.lanes):
            if lane.quota:
                leg = sheet.legs[k, lane.choice]
                lane.bay, lane.ready = leg.exit, leg.end
                opens = opens if works_ahead else max(opens, leg.end)
        place = after
        if place == head.placed or yard.kinds[yard.tours[place].kind].place != place:
            break
    return UNLIMITED, yard.cranes[head.acting].bay


@inlined
def _list_lanes(yard: Yard, sheet: Sheet) -> int:
    """Note where and when each crane will be free, if no lift overruns. Returns the acting crane's lane."""
    head, own = yard.head, 0
    crossed = head.drmg and _side(yard, 0) > _side(yard, 1)
    for k, lane in enumerate(sheet.lanes):
        lane.crane = 1 - k if crossed else k
        crane = yard.cranes[lane.crane]
        lane.first, lane.last, lane.bay, lane.ready = crane.first, crane.last, crane.bay, head.tick
        if crane.lifting:
            lane.ready = max(crane.lift_start + head.handling, head.tick + 1)
        elif has_claim(crane):
            lane.bay, lane.ready = crane.target, head.tick + abs(crane.target - crane.bay) + head.handling
        own = k if lane.crane == head.acting else own
    return own


@inlined
def _side(yard: Yard, k: int) -> int:
    """Rises from left to right: by a gantry's range, or with like ranges by its bay."""
    crane = yard.cranes[k]
    return (crane.first + crane.last) * yard.head.bays + (crane.target if has_claim(crane) else crane.bay)


@kernel
def _share_out(yard: Yard, sheet: Sheet, place: int, opens: int) -> int:
    """Set zones, quotas and legs for a sub-tour and any of its type straight after. Returns the next place."""
    head, weights, lanes = yard.head, sheet.weights, sheet.lanes
    kind, after, demand = yard.tours[place].kind, place, 0
    while after < head.placed and (yard.tours[after].kind == kind or not yard.tours[after].unclaimed):
        demand, after = demand + yard.tours[after].unclaimed, after + 1
    next_end = _mark_next_zones(yard, sheet, after)
    row = line_up(yard, sheet, kind)
    left = row.before[-1] - demand
    later = _demand_from(yard, kind, place) - demand
    salt = sheet.salts[yard.tours[place].number]
    job = Job(opens, head.handling, gap_of(head), later / max(left, 1), next_end, salt, 8.0)
    detour = weights.detour_part if left else weights.detour
    if head.lookahead and head.capacity:
        detour += weights.detour_ahead
    for lane in lanes:
        lane.lead_time = max(lane.ready, opens)
    for _ in range(2):  # The second round knows how far each crane has to drive.
        draw_zones(row, lanes, head.handling, detour)
        set_quotas(lanes, demand, head.handling)
        choose_legs(sheet, row, job)
        for k, lane in enumerate(lanes):
            leg = sheet.legs[k, lane.choice]
            lane.lead_time = leg.end - lane.quota * head.handling
            if lane.next_left:
                lane.lead_time += weights.x1 * max(lane.next_left - leg.exit, leg.exit - lane.next_right, 0)
                lane.lead_time += weights.x2 * min(
                    abs(lane.next_left - leg.exit), abs(leg.exit - lane.next_right)
                )
            lane.lead_time += head.handling * error(salt, -1 - k)
    return after


@inlined
def _demand_from(yard: Yard, kind: int, place: int) -> int:
    """What the sub-tours of a type still need, from its first one at `place` on."""
    demand = 0
    while place != UNLIMITED:
        demand, place = demand + yard.tours[place].unclaimed, yard.tours[place].repeat
    return demand


@inlined
def _mark_next_zones(yard: Yard, sheet: Sheet, place: int) -> float:
    """Note each lane's zone for the sub-tour at `place`. Returns the weight of the drive to an end of it."""
    for lane in sheet.lanes:
        lane.next_left = lane.next_right = 0
        lane.lead_time = 0
    if place == yard.head.placed:
        return 0.0
    row = line_up(yard, sheet, yard.tours[place].kind)
    draw_zones(row, sheet.lanes, yard.head.handling, 0.0)
    for lane in sheet.lanes:
        if lane.low < lane.high:
            lane.next_left = row.bays[pile_of(row, lane.low)]
            lane.next_right = row.bays[pile_of(row, lane.high - 1)]
    is_emptied = yard.tours[place].unclaimed == row.before[-1]
    return sheet.weights.next_end if is_emptied else sheet.weights.next_end_part


@inlined
def _is_taken(yard: Yard, place: int, bay: int) -> bool:
    """Whether a crane that is no further on in the sequence is in the way. To take turns would waste time."""
    head = yard.head
    for k, crane in enumerate(yard.cranes):
        if has_claim(crane) and crane.place <= place:
            apart = k - head.acting
            if crane.target == bay or (not head.drmg and (crane.target - bay - apart * head.gap) * apart < 0):
                return True
    return False
