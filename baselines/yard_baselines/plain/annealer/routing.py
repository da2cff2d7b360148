"""Where in a crane's route a new visit goes."""

from yard_baselines.plain.annealer.editor import visits_of
from yard_baselines.plain.decoder.plan import Plan, insert_visit
from yard_baselines.plain.decoder.tables import Tables, can_lift
from yard_env.compiled import Record, inlined, inner

ANYWHERE = 0
"""In place of a bay: the crane has no work nearby in the load order."""

_HORIZON = 3
"""How many stages away to look for where a crane comes from and goes to."""
# A drive between two stages counts for less than one inside a stage, because the crane may be idle then.
_INNER, _OUTER = 4, 3


@inlined
def bay_before(yard: Tables, plan: Plan, place: int, crane: int) -> int:
    """Where the crane comes from when a stage begins."""
    for earlier in range(place - 1, max(place - 1 - _HORIZON, -1), -1):
        stage = plan.stages[earlier]
        for slot in range(stage.first + stage.used - 1, stage.first - 1, -1):
            if plan.visits[slot].crane == crane:
                return plan.visits[slot].bay
    return yard.cranes[crane].start if place <= _HORIZON else ANYWHERE


@inlined
def bay_after(plan: Plan, place: int, crane: int) -> int:
    """Where the crane goes when a stage is over."""
    for later in range(place + 1, min(place + 1 + _HORIZON, len(plan.stages))):
        for visit in visits_of(plan, later):
            if visit.crane == crane:
                return visit.bay
    return ANYWHERE


@inlined
def _detour(origin: int, out: int, bay: int, back: int, goal: int) -> int:
    """The extra drive by way of `bay`, whose two legs have the weights `out` and `back`."""
    out, back = out * (origin != ANYWHERE), back * (goal != ANYWHERE)
    return out * abs(bay - origin) + back * abs(goal - bay) - min(out, back) * abs(goal - origin)


@inner
def add_visit(yard: Tables, plan: Plan, place: int, new: Record) -> bool:
    """Join `new` to a like visit, or put it where it adds least to its crane's drive. False if neither."""
    stage = plan.stages[place]
    for visit in visits_of(plan, place):
        if visit.pile == new.pile and visit.crane == new.crane and visit.ahead == new.ahead:
            visit.count += new.count
            return True
    if stage.used == stage.room or not can_lift(yard, new.crane, new.bay):
        return False
    origin, weight = bay_before(yard, plan, place, new.crane), _OUTER
    free = start = plan.visits[stage.first].start
    least = 2**30
    for visit in visits_of(plan, place):
        if visit.crane == new.crane:
            detour = _detour(origin, weight, new.bay, _INNER, visit.bay)
            if detour < least:
                least, start = detour, min(free, visit.start - 1)
            origin, weight = visit.bay, _INNER
            free = visit.start + visit.count * yard.handling + abs(new.bay - origin)
    if least > 0 and _detour(origin, weight, new.bay, _OUTER, bay_after(plan, place, new.crane)) < least:
        start = free
    insert_visit(plan, place, new, start)
    return True
