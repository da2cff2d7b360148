"""Sharing a sub-tour's stock among the cranes, in the mirrored yard that `layout` describes."""

import numpy as np

from yard_env.compiled import Record, Records, expanded, inlined, inner, record
from yard_env.sim.plain import UNIT

PILE = record(np.float64, "bay", "x", "count", "before", "appeal")
"""`before` is the stock in the piles further out."""
MEMBER = record(np.float64, "index", "x", "ready", "first", "last", "quota")
"""A crane: where and when it will have lifted the container that it has claimed, and its reach."""
ZONE = record(np.float64, "start", "end", "outer", "inner", "present", "loose")
"""A stretch of stock, counted from the outermost container, and the `x` of its two ends.

It is `present` if there is such a sub-tour, and `loose` if that need not take all of it.
"""

_BISECTIONS = 12


@expanded
def gather(bays: Records, type_rank: int, mirror: int, space: Records) -> Records:
    """The piles of the type that is first wanted at `type_rank`, outermost first."""
    return space[: _write_piles(bays, type_rank, mirror, space)]


@inner
def _write_piles(bays: Records, type_rank: int, mirror: int, piles: Records) -> int:
    found, before = 0, 0.0
    for step in range(len(bays)):
        bay = step if mirror > 0 else len(bays) - 1 - step
        row = bays[bay]
        later = row.later * (row.later_rank * UNIT == type_rank)
        count = UNIT * (row.current if type_rank == 0 else row.next if type_rank == 1 else later)
        if count > 0:
            pile = piles[found]
            pile.bay, pile.x, pile.count, pile.before = bay, mirror * row.offset * UNIT, count, before
            found, before = found + 1, before + count
    return found


@inlined
def stock_in(piles: Records) -> float:
    return piles[-1].before + piles[-1].count if len(piles) else 0.0


@inlined
def route(x: float, outer: float, inner: float) -> float:
    """The shortest drive from `x` that visits both ends."""
    return min(abs(x - outer), abs(x - inner)) + inner - outer


@inner
def share_out(piles: Records, team: Records, handling: float, from_here: bool, zones: Records) -> float:
    """Give each crane a zone so that all finish soonest. Returns the ticks beyond an even share of handling.

    `from_here` counts each crane's present work and its drive to the zone.
    """
    stock, late = stock_in(piles), 1.0
    even = early = stock * handling / len(team)
    for member in team:
        late = max(late, member.ready + abs(member.x))
    if len(piles):
        late += stock * handling + 3 * (abs(piles[0].x) + abs(piles[-1].x))
    for _ in range(_BISECTIONS):
        middle = (early + late) / 2
        if _fill_zones(piles, team, handling, from_here, middle, zones) < stock:
            early = middle
        else:
            late = middle
    _fill_zones(piles, team, handling, from_here, late, zones)
    return late - even


@inner
def _fill_zones(
    piles: Records, team: Records, handling: float, from_here: bool, deadline: float, zones: Records
) -> float:
    """From the outside in, each crane takes what it can lift by the deadline. Returns how many are taken."""
    p, taken = 0, 0.0
    for k, member in enumerate(team):
        zone = zones[k]
        zone.start = zone.end = taken
        zone.outer = zone.inner = piles[min(p, len(piles) - 1)].x if len(piles) else member.x
        while p < len(piles) and member.first <= piles[p].x <= member.last:
            x, whole = piles[p].x, piles[p].before + piles[p].count
            lead = member.ready + route(member.x, zone.outer, x) if from_here else x - zone.outer
            possible = zone.start + (deadline - lead) / handling
            if possible > taken:
                zone.inner = x
                zone.end = taken = min(possible, whole)
            if possible < whole:
                break
            p += 1
    return taken


@inlined
def inside(pile: Record, zone: Record) -> float:
    """How many of a pile's containers are in a zone."""
    return max(min(pile.before + pile.count, zone.end) - max(pile.before, zone.start), 0.0)
