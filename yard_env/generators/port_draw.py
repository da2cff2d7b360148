"""Drawing a random port straight into a memory, so that a batch resets without leaving compiled code.

While it is drawn, the piles are *lots*, each of which says that a bay is meant for a kind, and a slot
holds a kind and not a pile.
"""

import numpy as np

from yard_env.compiled import NONE, Record, Records, inlined, inner, kernel, part_of, record, rng
from yard_env.compiled.rng import Stream
from yard_env.engine.memory import Memory
from yard_env.engine.port.stacks import stack_at
from yard_env.engine.port.state import PortState, unpack
from yard_env.generators.gate_draw import draw_calls
from yard_env.model.recipes import BLOCK_GAP, Recipe

SIZES = record(
    np.int64,
    "block_bays",  # in each block
    "blocks",
    "filled",  # how many bays hold stock
    "lots",  # how many pairs of a bay and a kind that it is meant for
    "capacity",  # of a bay
    "ship_bays",
    "least_containers",
    "most_containers",
    "least_tours",
    "most_tours",
    "stored",  # containers for the road
    "day",
    "window",
    "road_room",  # how many more the block can take at the start
    surplus=np.float64,
    unwanted=np.float64,
    upside_down=np.float64,
)
_CONCENTRATION = 4
"""Of the Dirichlet distribution that the sub-tours' sizes follow."""


def sizes_of(recipe: Recipe) -> Records:
    """A recipe as one record."""
    lots = max(round(recipe.filled * min(recipe.types_per_bay + recipe.mixed, recipe.types)), recipe.types)
    counts = (recipe.bays, recipe.blocks, recipe.filled, lots, recipe.bay_capacity, recipe.ship_bays)
    gate = (recipe.stored if recipe.calls else 0, recipe.day, recipe.window, recipe.road_room)
    shares = (recipe.surplus, recipe.unwanted, recipe.upside_down)
    return np.array([(*counts, *recipe.containers, *recipe.sub_tours, *gate, *shares)], SIZES)


@kernel
def draw(memory: Memory, recipe: Records, stream: Stream) -> None:
    """Fill in the piles, stacks, sub-tours and calls of a memory that has only its rules and its cranes."""
    sizes, head = recipe[0], unpack(memory).head
    containers = _between(stream, sizes.least_containers, sizes.most_containers)
    head.tours = _between(stream, sizes.least_tours, sizes.most_tours) if containers else 0
    yard = unpack(memory)
    if containers:
        _deal_tours(yard, sizes, containers, stream)
        _deal_lots(yard, sizes, stream)
    extra = round(containers * sizes.surplus)
    for _ in range(extra):
        yard.kinds[rng.below(stream, len(yard.kinds))].stock += 1
    unwanted = round(containers * sizes.unwanted) if head.rows else 0
    stock, for_road = containers + extra + unwanted, sizes.stored
    while stock + for_road:
        if for_road and rng.below(stream, stock + for_road) < for_road:
            put_in_bay(yard, any_bay_with_room(yard, sizes, stream), NONE, stream)
            for_road -= 1
        else:
            _put(yard, sizes, _take_kind(yard.kinds, rng.below(stream, stock)), stream)
            stock -= 1
    head.piles = gather_stacks(yard) if head.rows else _gather_lots(yard, sizes.lots)
    for kind in yard.kinds:
        kind.first = kind.piles = 0
    if head.calls:
        pool = part_of(memory, head.scratch_at, (head.workspace_at - head.scratch_at) // 4, np.int32)
        draw_calls(yard, sizes, pool, stream)


@inlined
def _between(stream: Stream, least: int, most: int) -> int:
    return least + rng.below(stream, most - least + 1)


@inner
def _deal_tours(yard: PortState, sizes: Record, containers: int, stream: Stream) -> None:
    """Give each quay crane an equal share of sub-tours and containers. Every kind is wanted."""
    tours, kinds, quays = yard.tours, len(yard.kinds), len(yard.quays)
    for place, tour in enumerate(tours):
        other = tours[rng.below(stream, place + 1)]
        tour.kind, other.kind = other.kind, place if place < kinds else rng.below(stream, kinds)
        tour.number = place + 1
        tour.ship_bay = _between(stream, 1, sizes.ship_bays) if yard.head.chooses_order else 0
    first = 0
    for q in range(quays):
        own = tours[first : first + (len(tours) + quays - 1 - q) // quays]
        first += len(own)
        _share_out(own, (containers + quays - 1 - q) // quays, stream)
        for tour in own:
            tour.quay = q
            yard.kinds[tour.kind].stock += tour.count


@inlined
def _share_out(tours: Records, containers: int, stream: Stream) -> None:
    """One for each, and the rest by Pólya's urn, which is the same as by chances drawn from a Dirichlet."""
    for tour in tours:
        tour.count = 1
    for dealt in range(containers - len(tours)):
        ball = rng.below(stream, _CONCENTRATION * len(tours) + dealt)
        for tour in tours:
            ball -= _CONCENTRATION + tour.count - 1
            if ball < 0:
                tour.count += 1
                break


@inner
def _deal_lots(yard: PortState, sizes: Record, stream: Stream) -> None:
    """Choose the filled bays, and share them evenly among the kinds."""
    lots, kinds = yard.piles[: sizes.lots], len(yard.kinds)
    bays, chosen = sizes.block_bays * sizes.blocks, 0
    for index in range(bays):
        if rng.below(stream, bays - index) < sizes.filled - chosen:
            for lot in lots[chosen * len(lots) // sizes.filled : (chosen + 1) * len(lots) // sizes.filled]:
                lot.bay = _bay_at(sizes, index)
            chosen += 1
    for index in range(len(lots)):  # Kind n has the lots that stand at n, n + kinds, ... in `holders`.
        other = rng.below(stream, index + 1)
        yard.holders[index], yard.holders[other] = yard.holders[other], index
    for index in range(len(lots)):
        lots[yard.holders[index]].kind = index % kinds


@inlined
def _take_kind(kinds: Records, container: int) -> int:
    """The kind of one of the containers that are still to be put; NONE for one that is unwanted."""
    for index, kind in enumerate(kinds):
        if container < kind.stock:
            kind.stock -= 1
            return index
        container -= kind.stock
    return NONE


@inner
def _put(yard: PortState, sizes: Record, kind: int, stream: Stream) -> None:
    """Into a bay that is meant for the kind, or else any filled one, and there on a stack that has room."""
    head, kinds = yard.head, len(yard.kinds)
    lot, choices = NONE, 0
    for index in range(kind if kind != NONE else sizes.lots, sizes.lots, kinds):
        if yard.bays[yard.piles[yard.holders[index]].bay].held < sizes.capacity:
            choices += 1
            lot = yard.holders[index] if rng.below(stream, choices) == 0 else lot
    if lot == NONE and sizes.stored:  # The road's containers may have taken all the room in the filled bays.
        put_in_bay(yard, any_bay_with_room(yard, sizes, stream), kind, stream)
        return
    while lot == NONE or yard.bays[yard.piles[lot].bay].held == sizes.capacity:
        lot = rng.below(stream, sizes.lots)
    if head.rows:
        put_in_bay(yard, yard.piles[lot].bay, kind, stream)
    else:
        yard.piles[lot].count += 1


@inlined
def _bay_at(sizes: Record, index: int) -> int:
    """The bay of that index, if the gaps between blocks are not counted."""
    return 1 + index + BLOCK_GAP * (index // sizes.block_bays)


@inner
def any_bay_with_room(yard: PortState, sizes: Record, stream: Stream) -> int:
    while True:
        bay = _bay_at(sizes, rng.below(stream, sizes.block_bays * sizes.blocks))
        if yard.bays[bay].held < sizes.capacity:
            return bay


@inner
def put_in_bay(yard: PortState, bay: int, kind: int, stream: Stream) -> None:
    head = yard.head
    yard.bays[bay].held += 1
    stack = stack_at(head, bay, rng.below(stream, head.rows))
    while yard.stacks[stack] == head.tiers:
        stack = stack_at(head, bay, rng.below(stream, head.rows))
    yard.stacks[stack] += 1
    yard.stacks[stack + yard.stacks[stack]] = kind


@inner
def _gather_lots(yard: PortState, lots: int) -> int:
    """Turn the lots into piles, one for each kind in a bay. Returns how many there are."""
    piles = 0
    for lot in yard.piles[:lots]:
        bay, kind, count = lot.bay, lot.kind, lot.count
        if count:
            piles = _add(yard, piles, bay, kind, count)
    return piles


@inner
def gather_stacks(yard: PortState) -> int:
    """Make the piles of the stacks, and let each slot name its pile. Returns how many there are."""
    head, piles = yard.head, 0
    for bay in range(1, head.bays + 1):
        first = piles
        for row in range(head.rows):
            stack = stack_at(head, bay, row)
            for slot in range(stack + 1, stack + 1 + yard.stacks[stack]):
                kind = yard.stacks[slot]
                if kind != NONE:
                    piles = _add(yard, piles, bay, kind, 1)
                    yard.stacks[slot] = yard.kinds[kind].first - first
    return piles


@inlined
def _add(yard: PortState, piles: int, bay: int, kind: int, count: int) -> int:
    """Add containers to the kind's latest pile, or to a new one if that is in another bay."""
    latest = yard.kinds[kind]
    if latest.piles != bay:
        latest.piles, latest.first, piles = bay, piles, piles + 1
        pile = yard.piles[latest.first]
        pile.bay, pile.kind, pile.count = bay, kind, 0
    yard.piles[latest.first].count += count
    return piles
