"""Drawing a random yard straight into a memory, so that a batch resets without leaving compiled code."""

import numpy as np

from yard_env.compiled import Record, Records, inlined, inner, kernel, record, rng
from yard_env.compiled.rng import Stream
from yard_env.engine.memory import Memory
from yard_env.engine.order import swap_tours
from yard_env.engine.plain.state import PlainState, unpack
from yard_env.model.recipes import BLOCK_GAP, Recipe

SIZES = record(
    np.int64,
    "block_bays",  # in each block
    "blocks",
    "filled",  # how many bays hold stock
    "ship_bays",
    "least_containers",
    "most_containers",
    "least_tours",
    "most_tours",
    mixed=np.float64,
    surplus=np.float64,
)
_LIGHTEST, _HEAVIEST = 500, 1500  # Piles, and the sub-tours of a type, differ in size by up to this ratio.


def sizes_of(recipe: Recipe) -> Records:
    """A recipe as one record."""
    counts = (recipe.bays, recipe.blocks, recipe.filled, recipe.ship_bays)
    return np.array([(*counts, *recipe.containers, *recipe.sub_tours, recipe.mixed, recipe.surplus)], SIZES)


@kernel
def draw(memory: Memory, recipe: Records, stream: Stream) -> None:
    """Fill in the piles and sub-tours of a memory that has only its rules and cranes."""
    yard, sizes = unpack(memory), recipe[0]
    containers = sizes.least_containers + rng.below(
        stream, sizes.most_containers - sizes.least_containers + 1
    )
    yard.head.tours = sizes.least_tours
    for _ in range(sizes.most_tours - sizes.least_tours):  # With 10 to 15, each of 5 types has 2 or 3.
        yard.head.tours += rng.below(stream, 2)
    yard.head.piles = _place_piles(yard, sizes, containers - yard.head.tours + len(yard.kinds), stream)
    yard = unpack(memory)
    _deal_tours(yard, containers, stream)
    _scatter(yard.piles, round(containers * sizes.surplus), stream)
    for place in range(len(yard.tours) - 1, 0, -1):
        swap_tours(yard.tours[place], yard.tours[rng.below(stream, place + 1)])
    for place, tour in enumerate(yard.tours):
        tour.number = place + 1
        if yard.head.chooses_order:
            tour.ship_bay = 1 + rng.below(stream, sizes.ship_bays)


@inlined
def _weight(stream: Stream) -> int:
    return _LIGHTEST + rng.below(stream, _HEAVIEST - _LIGHTEST)


@inner
def _place_piles(yard: PlainState, sizes: Record, most: int, stream: Stream) -> int:
    """Choose the filled bays and their kinds, every kind at least once. Returns the number of piles."""
    kinds, bays = len(yard.kinds), sizes.block_bays * sizes.blocks
    to_fill = min(sizes.filled, most)
    spare, unseen, count = most - to_fill, kinds, 0
    for index in range(bays):
        if rng.below(stream, bays - index) >= to_fill:
            continue
        bay = 1 + index + BLOCK_GAP * (index // sizes.block_bays)
        kind = rng.below(stream, kinds)
        if rng.below(stream, to_fill) < unseen:  # This bay is one of those kept for a kind each.
            while yard.kinds[kind].place:
                kind = rng.below(stream, kinds)
            yard.kinds[kind].place, unseen = True, unseen - 1
        to_fill -= 1
        second = kinds > 1 and spare > 0 and rng.uniform(stream) < sizes.mixed
        spare -= second
        for _ in range(1 + second):
            pile = yard.piles[count]
            pile.bay, pile.kind, pile.count, pile.draw_weight = bay, kind, 1, _weight(stream)
            kind = (kind + 1 + rng.below(stream, kinds - 1)) % kinds
            count += 1
    return count


@inner
def _scatter(piles: Records, containers: int, stream: Stream) -> None:
    """Add containers to piles drawn in proportion to their weights."""
    while containers > 0:
        pile = piles[rng.below(stream, len(piles))]
        lands = rng.below(stream, _HEAVIEST) < pile.draw_weight
        pile.count += lands
        containers -= lands


@inner
def _deal_tours(yard: PlainState, containers: int, stream: Stream) -> None:
    """Stock the piles with `containers`, and cut each kind's share into its sub-tours."""
    kinds, tours, piles = len(yard.kinds), yard.tours, yard.piles
    for place in range(kinds, len(tours)):  # A kind needs a container for each of its sub-tours.
        p = rng.below(stream, len(piles))
        while piles[p].kind != place % kinds:
            p = rng.below(stream, len(piles))
        piles[p].count += 1
    _scatter(piles, containers - len(piles) - len(tours) + kinds, stream)
    for kind in range(kinds):
        spare = weight = 0
        for pile in piles:
            spare += pile.count * (pile.kind == kind)
        for tour in tours[kind::kinds]:
            tour.kind, tour.count = kind, _weight(stream)
            spare, weight = spare - 1, weight + tour.count
        for tour in tours[kind::kinds]:
            share = spare * tour.count // weight
            spare, weight = spare - share, weight - tour.count
            tour.count = 1 + share
