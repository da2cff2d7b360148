"""An observation read into the mirrored yard: the cranes in order, and the sub-tours by rank."""

from typing import NamedTuple

import numpy as np

from yard_agents.sweeps.features.zones import MEMBER, PILE, ZONE
from yard_env.compiled import NONE, Records, inlined, inner, record
from yard_env.sim.plain import UNIT, Observation

CURRENT, NEXT, THIRD = range(3)

HORIZON = 14
"""How many sub-tours, from the current one on, are shared out among the cranes."""

RANK = record(np.float64, "row", "first", "last", "waste")
"""A rank's row of the plan; and for a type first wanted there, its end bays and the ticks its zones lose."""


class Scratch(NamedTuple):
    """Working space for one observation at a time."""

    team: Records
    piles: Records
    """A row each for CURRENT and NEXT, and one for any other use."""
    zones: Records
    """A row for each rank and one to spare, a column for each crane."""
    ranks: Records


def new_scratch(bays: int, cranes: int, sub_tours: int) -> Scratch:
    piles, zones = np.zeros((3, bays), PILE), np.zeros((HORIZON + 1, cranes), ZONE)
    return Scratch(np.zeros(cranes, MEMBER), piles, zones, np.zeros(sub_tours + HORIZON, RANK))


@inner
def line_up(seen: Observation, team: Records) -> tuple[int, int, int]:
    """Fill in the team, outermost first. Returns its size, the acting crane's index in it, and the mirror."""
    size = acting = me = 0
    for k, crane in enumerate(seen.cranes):
        size += crane.present > 0
        acting += k * (crane.acting > 0)
    swapped = seen.overall.drmg > 0 and seen.cranes[0].target > seen.cranes[1].target
    place = 1 - acting if swapped else acting
    mirror = -1 if 2 * place > size - 1 else 1
    for k in range(size):
        place = 1 - k if swapped else k
        place = place if mirror > 0 else size - 1 - place
        crane, member = seen.cranes[k], team[place]
        member.index, member.x = k, mirror * UNIT * (crane.target if crane.claim else crane.offset)
        member.ready = (
            crane.claim * UNIT * (abs(crane.target - crane.offset) + max(crane.lift_left, 1 / UNIT))
        )
        member.first = UNIT * min(mirror * crane.first, mirror * crane.last)
        member.last = UNIT * max(mirror * crane.first, mirror * crane.last)
        if crane.acting:
            me = place
    return size, me, mirror


@inlined
def set_quotas(team: Records, demand: float, handling: float) -> None:
    """What each crane would lift of `demand` if none had to drive further."""
    ticks = demand * handling
    for member in team:
        ticks += member.ready
    for member in team:
        member.quota = min(max((ticks / len(team) - member.ready) / handling, 0.0), demand)


@inlined
def index_plan(plan: Records, ranks: Records) -> None:
    """Note each rank's row of the plan, or NONE."""
    for rank in ranks:
        rank.row, rank.first, rank.last, rank.waste = NONE, NONE, NONE, 0
    for n, row in enumerate(plan):
        if row.unclaimed > 0:
            ranks[int(row.rank * UNIT)].row = n


@inlined
def type_rank_at(plan: Records, ranks: Records, rank: int) -> int:
    """The rank at which the type of the sub-tour at `rank` is first wanted, or NONE."""
    return NONE if ranks[rank].row == NONE else int(plan[int(ranks[rank].row)].type_rank * UNIT)


@inlined
def repeat_of(plan: Records, ranks: Records, rank: int) -> int:
    """The next rank within the horizon that wants the same type as `rank`, or NONE."""
    for later in range(rank + 1, HORIZON - 1):
        if ranks[later].row != NONE and type_rank_at(plan, ranks, later) == type_rank_at(plan, ranks, rank):
            return later
    return NONE
