"""The features that all candidates share: the rules, the crane's own share, its neighbours, the outlook."""

import numpy as np

from yard_agents.sweeps.features.layout import coarse, fine
from yard_agents.sweeps.features.mirrored import CURRENT, NEXT, THIRD
from yard_agents.sweeps.features.zones import inside
from yard_env.compiled import NONE, Record, Records, inlined, inner
from yard_env.sim.plain import UNIT, Observation


@inlined
def describe_rules(out: Record, seen: Observation, team: Records, me: int) -> None:
    overall = seen.overall
    out.choosing, out.handling = overall.choosing, np.log(overall.handling_time * UNIT / 8)
    out.cranes, out.drmg = np.log2(len(team) / 2), overall.drmg
    out.large = overall.drmg * (1 if team[me].index == 0 else -1)
    out.clearance = fine(overall.clearance * UNIT * (1 - overall.drmg))
    out.lookahead, out.buffer_room = overall.buffer_room > 0, fine(overall.buffer_room * UNIT / 4)
    out.delay = fine(4 * overall.delay_chance * overall.delay_ticks / overall.handling_time)
    for member in team:
        if seen.cranes[int(member.index)].rank + overall.lookahead < 0:
            out.opens_in = max(out.opens_in, coarse(2 * member.ready))


@inlined
def describe_plan(out: Record, seen: Observation, ranks: Records) -> None:
    overall = seen.overall
    out.unclaimed, out.unclaimed_fine = (
        coarse(overall.unclaimed * UNIT / 2),
        fine(overall.unclaimed * UNIT / 2),
    )
    out.waste, out.next_waste = coarse(ranks[CURRENT].waste), coarse(ranks[NEXT].waste)
    out.third_waste = coarse(ranks[THIRD].waste)
    out.last_tour, out.next_unclaimed = ranks[NEXT].row == NONE, coarse(overall.next_unclaimed * UNIT / 2)
    for tour in seen.plan:
        rank, spare = tour.rank * UNIT, (tour.stock - tour.unclaimed) * UNIT
        if tour.unclaimed > 0 and rank == CURRENT:
            out.spare, out.spare_fine = coarse(spare / 2), fine(spare)
        elif tour.unclaimed > 0 and tour.type_rank == 0:
            out.repeat_rank = max(out.repeat_rank, 0.5 + 1 / rank)
        if rank == NEXT:
            out.next_spare, out.next_is_same = fine(spare / 8), tour.type_rank == 0


@inlined
def describe_share(out: Record, member: Record, zones: Records, me: int) -> None:
    zone = zones[CURRENT, me]
    out.quota, out.quota_fine = coarse(member.quota), fine(member.quota)
    out.zone, out.zone_fine = coarse(zone.end - zone.start), fine(zone.end - zone.start)
    out.zone_outer, out.zone_inner = coarse(zone.outer), coarse(zone.inner)
    out.next_outer, out.next_inner = coarse(zones[NEXT, me].outer), coarse(zones[NEXT, me].inner)
    out.third_outer, out.third_inner = coarse(zones[THIRD, me].outer), coarse(zones[THIRD, me].inner)


@inner
def describe_neighbour(
    out: Record, seen: Observation, member: Record, mirror: int, piles: Records, zone: Record, later: Record
) -> None:
    crane = seen.cranes[int(member.index)]
    out.present, out.claim, out.repeats, out.parked = 1, crane.claim, crane.repeats, crane.parked
    out.x, out.target = coarse(mirror * crane.offset * UNIT), coarse(mirror * crane.target * UNIT)
    out.rank, out.ready = np.sign(crane.rank), coarse(2 * member.ready)
    out.ready_fine = fine(2 * member.ready / (seen.overall.handling_time * UNIT))
    for pile in piles:
        if pile.x == member.x:
            out.pile, out.pile_beyond_zone = coarse(pile.count), fine(pile.count - inside(pile, zone))
            out.quota_beyond_pile = fine((member.quota - pile.count) / 2)
    out.zone_near, out.zone_far = coarse(zone.outer - member.x), coarse(zone.inner - member.x)
    out.next_near, out.next_far = coarse(later.outer - member.x), coarse(later.inner - member.x)
