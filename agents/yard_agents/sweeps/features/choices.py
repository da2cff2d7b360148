"""The candidates when the next sub-tour is to be chosen: those whose ship-bays are nearest."""

import numpy as np
from numpy.typing import NDArray

from yard_agents.sweeps.features.layout import VERBS, coarse
from yard_agents.sweeps.features.mirrored import Scratch, type_rank_at
from yard_agents.sweeps.features.zones import gather, route, stock_in
from yard_env.compiled import NONE, Records, inlined, inner
from yard_env.sim.plain import CHOOSE, UNIT, Observation


@inner
def list_choices(seen: Observation, scratch: Scratch, rows: Records, actions: NDArray[np.int64]) -> None:
    """Fill `rows` and their `actions`, comparing each sub-tour with the last one settled."""
    plan, previous = seen.plan, NONE
    for rank in range(len(plan)):
        if scratch.ranks[rank].row != NONE and plan[int(scratch.ranks[rank].row)].settled:
            previous = type_rank_at(plan, scratch.ranks, rank)
    first, middle, last = _extent(gather(seen.bays, previous, 1, scratch.piles[0]))
    if previous == NONE:
        for crane in seen.cranes:
            last = max(last, crane.offset * UNIT)
        middle = last / 2
    price, least, listed = travel_price(seen), ship_route(seen, 0.0), -1.0
    for n, row in enumerate(rows):
        index, listed = _next_nearest(plan, listed)
        if index == NONE:
            return
        tour, offset = plan[index], plan[index].ship_offset * UNIT
        own_first, own_middle, own_last = _extent(
            gather(seen.bays, int(tour.type_rank * UNIT), 1, scratch.piles[0])
        )
        row.is_tour, row.same_type = 1, tour.type_rank * UNIT == previous
        row.ship_distance = coarse(4 * price * abs(offset))
        row.ship_detour = coarse(4 * price * (abs(offset) + ship_route(seen, offset) - least))
        row.share, row.odd, row.count = (
            tour.unclaimed / tour.stock,
            tour.unclaimed * UNIT % 2,
            coarse(tour.unclaimed * UNIT),
        )
        row.shift_ends = coarse(abs(own_first - first) + abs(own_last - last))
        row.shift_middle, row.span = coarse(2 * abs(own_middle - middle)), coarse(own_last - own_first)
        actions[n * VERBS] = CHOOSE * len(seen.bays) + index


@inlined
def travel_price(seen: Observation) -> float:
    """What a ship-bay of quay travel costs in ticks of makespan, up to 16."""
    return seen.overall.travel_share / max(1 - seen.overall.travel_share, 1 / 16)


@inner
def ship_route(seen: Observation, start: float) -> float:
    """The least quay travel through the unsettled sub-tours, from `start` ship-bays away."""
    low = high = start
    for tour in seen.plan:
        if tour.unclaimed > 0 and not tour.settled:
            low, high = min(low, tour.ship_offset * UNIT), max(high, tour.ship_offset * UNIT)
    if not seen.overall.returns:
        return route(start, low, high)
    home = seen.overall.return_offset * UNIT
    return high - low + min(start - low + abs(high - home), high - start + abs(low - home))


@inlined
def _next_nearest(plan: Records, after: float) -> tuple[int, float]:
    """The unsettled sub-tour that follows the key `after`, by ship distance and then number; and its key."""
    best, least = NONE, np.inf
    for index, tour in enumerate(plan):
        key = abs(tour.ship_offset) * UNIT + index / len(plan)
        if tour.unclaimed > 0 and not tour.settled and after < key < least:
            best, least = index, key
    return best, least


@inlined
def _extent(piles: Records) -> tuple[float, float, float]:
    """The `x` of the first, the median and the last container."""
    for pile in piles:
        if 2 * (pile.before + pile.count) >= stock_in(piles):
            return piles[0].x, pile.x, piles[-1].x
    return 0.0, 0.0, 0.0
