"""The rest of the plan: each coming sub-tour shared out among the cranes, and sums for the value head."""

from yard_agents.sweeps.features.choices import ship_route, travel_price
from yard_agents.sweeps.features.mirrored import HORIZON, NEXT, THIRD, Scratch, type_rank_at
from yard_agents.sweeps.features.zones import gather, share_out
from yard_env.compiled import NONE, Record, Records, inlined, inner
from yard_env.sim.plain import UNIT, Observation

_TICKS = 64
"""The unit of the sums."""


@inner
def share_coming(seen: Observation, team: Records, mirror: int, scratch: Scratch) -> None:
    """Fill in the zones and the waste of each rank within the horizon, for all the stock of its type."""
    handling = float(seen.overall.handling_time * UNIT)
    for rank in range(HORIZON):
        type_rank, entry, zones = (
            type_rank_at(seen.plan, scratch.ranks, rank),
            scratch.ranks[rank],
            scratch.zones,
        )
        if rank <= NEXT or rank == type_rank:
            piles = gather(seen.bays, rank, mirror, scratch.piles[min(rank, THIRD)])
            entry.waste = share_out(piles, team, handling, rank == 0, zones[rank])
        for k in range(len(team)):
            zone = zones[rank, k]
            if rank > NEXT and rank != type_rank:
                like = zones[rank - 1 if type_rank == NONE else type_rank, k]
                zone.outer, zone.inner = like.outer, like.inner
            zone.present = type_rank != NONE
            zone.loose = zone.present and _has_spare(seen.plan[int(entry.row)])


@inlined
def _has_spare(tour: Record) -> bool:
    return tour.stock > tour.unclaimed


@inner
def describe_outlook(out: Record, seen: Observation, cranes: int, scratch: Scratch) -> None:
    overall, handling = seen.overall, seen.overall.handling_time * UNIT
    _sum_spans(out, seen, cranes, scratch.ranks)
    _sum_coming(out, seen, cranes, scratch)
    for tour in seen.plan:
        out.delays += tour.unclaimed * overall.delay_chance * overall.delay_ticks * 2 / cranes
        if tour.rank > 0:
            out.uneven += -tour.unclaimed * UNIT % cranes / cranes * handling / _TICKS
    out.tours = overall.sub_tours_left * 4
    out.quay_travel = min(travel_price(seen), 1.0) * ship_route(seen, 0.0) * 2 / _TICKS


@inlined
def _sum_spans(out: Record, seen: Observation, cranes: int, ranks: Records) -> None:
    for bay, row in enumerate(seen.bays):
        if row.later > 0:
            rank = ranks[int(row.later_rank * UNIT)]
            rank.first, rank.last = bay if rank.first == NONE else rank.first, bay
    for rank in ranks:
        out.spans += (rank.last - rank.first) / cranes / _TICKS


@inlined
def _sum_coming(out: Record, seen: Observation, cranes: int, scratch: Scratch) -> None:
    for rank in range(NEXT, HORIZON):
        entry, zones = scratch.ranks[rank], scratch.zones[rank]
        if entry.row == NONE:
            continue
        out.loose_waste += entry.waste * zones[0].loose / _TICKS
        out.fixed_waste += entry.waste * (1 - zones[0].loose) / _TICKS
        longest = 0.0
        for k in range(cranes * (seen.plan[int(entry.row)].settled > 0)):
            drive = _drive_between(scratch.zones[rank - 1, k], zones[k])
            out.mean_links, longest = out.mean_links + drive / cranes / _TICKS, max(longest, drive)
        out.longest_links += longest / _TICKS


@inlined
def _drive_between(a: Record, b: Record) -> float:
    """The mean of the shortest drive between two zones and the drive between their middles."""
    return (
        max(a.outer - b.inner, b.outer - a.inner, 0.0) + abs(a.outer + a.inner - b.outer - b.inner) / 2
    ) / 2
