"""The candidates of a crane's decision: the most promising piles of the current and the next sub-tour."""

import numpy as np
from numpy.typing import NDArray

from yard_agents.sweeps.features.layout import CANDIDATES, VERBS, coarse, fine
from yard_agents.sweeps.features.mirrored import NEXT, Scratch, repeat_of
from yard_agents.sweeps.features.sweeps import Errand, drive_to, sweep_costs
from yard_agents.sweeps.features.zones import inside, route
from yard_env.compiled import NONE, Record, Records, inlined, inner
from yard_env.sim.plain import LIFT, PARK, UNIT, WORK, Observation

MOST_CURRENT = CANDIDATES - 4
"""The rest of the list is kept for the next sub-tour."""
_FAR = 32.0  # Stands for the distance to a pile that is not there.


@inner
def shortlist(
    seen: Observation,
    mask: NDArray[np.int8],
    scratch: Scratch,
    piles: Records,
    team: Records,
    me: int,
    rank: int,
    rows: Records,
    actions: NDArray[np.int64],
) -> tuple[int, float]:
    """Fill `rows` and their `actions` with usable piles: the ends of the crane's zone, then the nearest.

    The piles are those of the sub-tour at `rank`. Returns how many rows are filled, and the least cost.
    """
    bays, is_next, zones = len(seen.bays), rank == NEXT, scratch.zones[:, me]
    job = Errand(
        rank, repeat_of(seen.plan, scratch.ranks, rank), me, float(seen.overall.handling_time * UNIT)
    )
    zone, n = zones[rank], 0
    demand = UNIT * (seen.overall.next_unclaimed if is_next else seen.overall.unclaimed)
    for pile in piles:
        bay = int(pile.bay)
        usable = mask[WORK * bays + bay] or (is_next and mask[PARK * bays + bay])
        listed = is_next and seen.bays[bay].current > 0
        pile.appeal = (usable and not listed) * _appeal(pile, zone)
    for row in rows:
        p = _most_appealing(piles)
        if p == NONE:
            break
        pile, bay = piles[p], int(piles[p].bay)
        pile.appeal = 0
        row.is_current, row.is_next, row.workable = not is_next, is_next, mask[WORK * bays + bay]
        row.also_next, row.claimed = seen.bays[bay].next > 0, seen.bays[bay].claimed
        _describe_stock(row, pile, zone, demand, team[me].quota - abs(pile.x) / job.handling)
        _describe_drives(row, piles, p, zone, zones[rank + 1])
        _describe_sweeps(row, piles, p, team, job, scratch)
        _describe_place(row, pile.x, seen.overall, team, me)
        if row.workable:
            actions[n * VERBS + WORK] = WORK * bays + bay
            if min(pile.count, demand) > 1:
                actions[n * VERBS + LIFT] = LIFT * bays + bay
        if row.also_next and pile.x != 0 and mask[PARK * bays + bay]:
            actions[n * VERBS + PARK] = PARK * bays + bay
        n += 1
    return n, _compare_costs(rows[:n]) / len(team)


@inlined
def _appeal(pile: Record, zone: Record) -> float:
    is_end = pile.x == zone.outer or pile.x == zone.inner
    return (3 if inside(pile, zone) > 0.5 else 1) / (abs(pile.x) + 1) + is_end


@inlined
def _most_appealing(piles: Records) -> int:
    best, most = NONE, 0.0
    for p, pile in enumerate(piles):
        if pile.appeal > most:
            best, most = p, pile.appeal
    return best


@inlined
def _describe_stock(row: Record, pile: Record, zone: Record, demand: float, quota: float) -> None:
    mine, before, after = inside(pile, zone), pile.before - zone.start, zone.end - pile.before - pile.count
    row.count, row.count_fine = coarse(pile.count), fine(pile.count - 1)
    row.beyond_demand, row.beyond_quota = fine((pile.count - demand) / 2), fine((pile.count - quota) / 2)
    row.mine, row.mine_fine, row.theirs_fine = coarse(mine), fine(mine), fine(pile.count - mine)
    row.before, row.before_fine = coarse(before), fine(before)
    row.after, row.after_fine = coarse(after), fine(after)


@inlined
def _describe_drives(row: Record, piles: Records, p: int, zone: Record, later: Record) -> None:
    x = piles[p].x
    row.gap_outer = coarse(2 * (x - piles[p - 1].x if p > 0 else _FAR))
    row.gap_inner = coarse(2 * (piles[p + 1].x - x if p + 1 < len(piles) else _FAR))
    row.detour = coarse(2 * (abs(x) + route(x, zone.outer, zone.inner) - route(0.0, zone.outer, zone.inner)))
    row.to_later_outer, row.to_later_inner = coarse(later.outer - x), coarse(later.inner - x)


@inlined
def _describe_sweeps(
    row: Record, piles: Records, p: int, team: Records, job: Errand, scratch: Scratch
) -> None:
    """The cheaper of the two sweeps from the pile, and the other. Leaves the cost in `regret`."""
    best = sweep_costs(piles, p, -1, team, job, scratch)
    other = sweep_costs(piles, p, 1, team, job, scratch)
    row.sweep_heading = np.sign(best.total - other.total)
    if row.sweep_heading > 0:
        best, other = other, best
    row.sweep_drive, row.sweep_onward = coarse(2 * best.drive), coarse(2 * best.onward)
    row.sweep_others, row.sweep_waste = coarse(best.others), coarse(best.waste)
    row.sweep_links = coarse(best.links)
    row.other_drive, row.other_cost = coarse(other.drive), coarse(other.total - best.total)
    row.regret = abs(piles[p].x) + best.total
    if job.repeat != NONE:
        zones = scratch.zones[:, job.me]
        row.from_before_repeat = coarse(2 * drive_to(zones[job.repeat - 1], piles[p].x))
        row.to_after_repeat = coarse(2 * drive_to(zones[job.repeat + 1], piles[p].x))


@inlined
def _compare_costs(rows: Records) -> float:
    """Turn each cost into how much it exceeds the least, which is returned."""
    least = np.inf if len(rows) else 0.0
    for row in rows:
        least = min(least, row.regret)
    for row in rows:
        row.regret, row.regret_fine = coarse(row.regret - least), fine((row.regret - least) / 4)
    return least


@inlined
def _describe_place(row: Record, x: float, overall: Record, team: Records, me: int) -> None:
    row.x, row.distance, row.distance_log = coarse(2 * x), coarse(2 * abs(x)), np.log1p(abs(x)) / 2
    row.here, row.distance_in_lifts = x == 0, fine(abs(x) / (overall.handling_time * UNIT))
    gap = 1 + overall.clearance * UNIT * (1 - overall.drmg) - 0.5
    row.past_inner_crane = fine(x + gap - team[me + 1].x) if me + 1 < len(team) else -1.5
    row.past_outer_crane = fine(team[me - 1].x + gap - x) if me > 0 else -1.5
