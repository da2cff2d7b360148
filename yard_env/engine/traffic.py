"""Who gives way to whom (rules 6 to 8).

Steering sets each crane's `goal`, and `clear` if it may lift. It works in points.
"""

from yard_env.compiled import UNLIMITED, Record, Records, inlined
from yard_env.engine.cranes import is_working
from yard_env.engine.motion import point_of


@inlined
def steer(head: Record, cranes: Records, bay_time: int) -> int:
    """Steer all cranes. Returns how many ticks that holds at most."""
    if head.drmg:
        return _steer_drmg(head, cranes, bay_time)
    if len(cranes) == 2:
        _steer_pair(cranes[0], cranes[1], head.gap * bay_time, bay_time)
    else:
        _steer_rail(cranes, head.gap * bay_time, bay_time)
    return UNLIMITED


@inlined
def _steer_pair(left: Record, right: Record, gap: int, bay_time: int) -> None:
    """What `_steer_rail` does to two cranes, the usual number, without its loops."""
    low, high = point_of(left.target, bay_time), point_of(right.target, bay_time)
    overlap = max(low + gap - high, 0)
    yields = overlap * (right.precedence < left.precedence)
    low, high = low - yields, high + overlap - yields
    left.clear, right.clear = yields == 0, yields == overlap
    low, high = (left.point, max(high, left.point + gap)) if left.lifting else (low, high)
    left.goal, right.goal = (min(low, right.point - gap), right.point) if right.lifting else (low, high)


@inlined
def _steer_rail(cranes: Records, gap: int, bay_time: int) -> None:
    """In order of precedence, each crane gets as near its target as those before it leave room for.

    Goals keep their distance, so cranes that all drive towards them at one speed do so too.
    """
    best = -1
    for _ in range(len(cranes)):
        k = next_in_precedence(cranes, best)
        best = cranes[k].precedence
        goal = target = point_of(cranes[k].target, bay_time)
        for j in range(len(cranes)):
            if cranes[j].precedence < best:
                goal = _kept_clear(goal, cranes[j].goal, k - j, gap)
        cranes[k].goal, cranes[k].clear = goal, goal == target
    for j in range(len(cranes)):
        if cranes[j].lifting:  # A lift that has begun stops everybody, whatever their precedence.
            for k in range(len(cranes)):
                cranes[k].goal = _kept_clear(cranes[k].goal, cranes[j].point, k - j, gap)


@inlined
def keeps_its_bay(head: Record, cranes: Records, k: int) -> bool:
    """Whether no crane that has precedence over crane `k` will need the room that it takes at its target."""
    bay, is_kept = cranes[k].target, True
    for j, other in enumerate(cranes):
        if other.precedence < cranes[k].precedence and is_working(other):
            is_kept &= (
                other.target != bay if head.drmg else _kept_clear(bay, other.target, k - j, head.gap) == bay
            )
    return is_kept


@inlined
def next_in_precedence(cranes: Records, after: int) -> int:
    """The crane that has the best precedence beyond `after`."""
    found, best = 0, 2**62
    for k in range(len(cranes)):
        if after < cranes[k].precedence < best:
            found, best = k, cranes[k].precedence
    return found


@inlined
def _kept_clear(goal: int, other: int, cranes_right: int, gap: int) -> int:
    """The place nearest `goal` for the crane that is `cranes_right` cranes right of one at `other`."""
    limit = other + cranes_right * gap
    if cranes_right == 0:
        return limit
    return max(goal, limit) if cranes_right > 0 else min(goal, limit)


@inlined
def _steer_drmg(head: Record, cranes: Records, bay_time: int) -> int:
    """Precedence settles who has a bay; but the large gantry begins no lift that stops the small passing."""
    large, small = cranes[0], cranes[1]
    bay, target = point_of(large.target, bay_time), point_of(small.target, bay_time)
    large.goal, small.goal = bay, target
    if is_working(large) and not small.lifting:
        in_the_way = _passes(small, bay, bay_time) if large.lifting else small.goal == bay
        if in_the_way and (large.lifting or large.precedence < small.precedence):
            has_more_room_right = small.last - large.target > large.target - small.first
            on_right = small.point > bay or (small.point == bay and has_more_room_right)
            small.goal = bay + bay_time if on_right else bay - bay_time
    small.clear = small.goal == target
    if not _passes(small, bay, bay_time):
        large.clear = True
        return UNLIMITED
    until_there = abs(bay - small.point) - (bay_time - 1)
    large.clear = until_there > head.handling
    if large.clear:
        return until_there - 1  # If the lift lasts longer, the small gantry must stop short.
    if small.goal == bay:
        return UNLIMITED
    beyond = bay + bay_time if small.goal > bay else bay - bay_time
    return abs(beyond - small.point)


@inlined
def _passes(crane: Record, bay: int, bay_time: int) -> bool:
    """Whether a gantry will be at the bay at that point on its way to its goal."""
    return min(crane.point, crane.goal) - bay_time < bay < max(crane.point, crane.goal) + bay_time
