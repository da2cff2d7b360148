"""Who gives way to whom (rules 6 to 8). Steering sets each crane's `goal`, and `clear` if it may lift."""

from yard_env.compiled import UNLIMITED, Record, Records, inlined
from yard_env.engine.cranes import is_working


@inlined
def steer(head: Record, cranes: Records) -> int:
    """Steer all cranes. Returns how many ticks that holds at most."""
    if head.drmg:
        return _steer_drmg(head, cranes)
    if len(cranes) == 2:
        _steer_pair(cranes[0], cranes[1], head.gap)
    else:
        _steer_rail(head, cranes)
    return UNLIMITED


@inlined
def _steer_pair(left: Record, right: Record, gap: int) -> None:
    """What `_steer_rail` does to two cranes, the usual number, without its loops."""
    overlap = max(left.target + gap - right.target, 0)
    yields = overlap * (right.precedence < left.precedence)
    low, high = left.target - yields, right.target + overlap - yields
    left.clear, right.clear = yields == 0, yields == overlap
    low, high = (left.bay, max(high, left.bay + gap)) if left.lifting else (low, high)
    left.goal, right.goal = (min(low, right.bay - gap), right.bay) if right.lifting else (low, high)


@inlined
def _steer_rail(head: Record, cranes: Records) -> None:
    """In order of precedence, each crane gets as near its target as those before it leave room for.

    Goals keep their distance, so cranes that all drive towards them at one speed do so too.
    """
    best = -1
    for _ in range(len(cranes)):
        k = next_in_precedence(cranes, best)
        best, goal = cranes[k].precedence, cranes[k].target
        for j in range(len(cranes)):
            if cranes[j].precedence < best:
                goal = _kept_clear(goal, cranes[j].goal, k - j, head.gap)
        cranes[k].goal, cranes[k].clear = goal, goal == cranes[k].target
    for j in range(len(cranes)):
        if cranes[j].lifting:  # A lift that has begun stops everybody, whatever their precedence.
            for k in range(len(cranes)):
                cranes[k].goal = _kept_clear(cranes[k].goal, cranes[j].bay, k - j, head.gap)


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
    """The bay nearest `goal` for the crane that is `cranes_right` places right of one at bay `other`."""
    limit = other + cranes_right * gap
    if cranes_right == 0:
        return limit
    return max(goal, limit) if cranes_right > 0 else min(goal, limit)


@inlined
def _steer_drmg(head: Record, cranes: Records) -> int:
    """Precedence settles who has a bay; but the large gantry begins no lift that stops the small passing."""
    large, small = cranes[0], cranes[1]
    large.goal, small.goal = large.target, small.target
    bay = large.target
    if is_working(large) and not small.lifting:
        in_the_way = _passes(small, bay) if large.lifting else small.goal == bay
        if in_the_way and (large.lifting or large.precedence < small.precedence):
            on_right = small.bay > bay or (small.bay == bay and small.last - bay > bay - small.first)
            small.goal = bay + 1 if on_right else bay - 1
    small.clear = small.goal == small.target
    if not _passes(small, bay):
        large.clear = True
        return UNLIMITED
    distance = abs(bay - small.bay)
    large.clear = distance > head.handling
    if large.clear:
        return distance - 1  # If the lift overruns, the small gantry must stop short.
    return UNLIMITED if small.goal == bay else distance + 1


@inlined
def _passes(crane: Record, bay: int) -> bool:
    return min(crane.bay, crane.goal) <= bay <= max(crane.bay, crane.goal)
