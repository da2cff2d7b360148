"""The block of a yard that has one loading sequence, and whose stock is only counted."""

from typing import NamedTuple

import numpy as np

from yard_env.compiled import Record, Records, by_reference, expanded, part_of, record
from yard_env.engine.block import CRANE_FIELDS, EVENT, HEAD_FIELDS, HEAD_WEIGHTS, TOUR_FIELDS, Memory
from yard_env.engine.shape import Shape

HEAD = record(
    np.int64,
    *HEAD_FIELDS,
    "current",  # the first place that has not ended
    "front",  # the first place with unclaimed demand
    "ahead",  # containers claimed for places after `front`
    "buffered",
    **HEAD_WEIGHTS,
)
CRANE = record(np.int64, *CRANE_FIELDS)
TOUR = record(np.int32, *TOUR_FIELDS)
PILE = record(
    np.int32,
    *("bay", "kind", "count"),  # unclaimed stock, sorted by bay
    "sibling",  # the next pile of the same kind that has any, or NONE
    "weight",  # only for drawing a random yard
    "padding",  # to 8 bytes, so that what follows in the block is aligned
)
KIND = record(
    np.int32,
    "stock",
    "place",  # the first that still wants it, or UNLIMITED
    "pile",  # its first pile that has any, or NONE
    "padding",
)
BAY = record(np.int32, "pile", "lifts")  # its piles run from `pile` to the next bay's

_HEAD, _CRANE, _TOUR, _PILE, _KIND, _BAY = (r.itemsize for r in (HEAD, CRANE, TOUR, PILE, KIND, BAY))
_EVENT = EVENT.itemsize


class Yard(NamedTuple):
    """Views of one block."""

    head: Record
    cranes: Records
    tours: Records
    piles: Records
    kinds: Records
    bays: Records
    log: Records
    """Whatever follows in the block. Empty, unless a schedule is being written."""


def allocate(shape: Shape, piles: int, kinds: int) -> Memory:
    """An empty block with all its room in use."""
    size = shape.cranes * _CRANE + shape.sub_tours * _TOUR + piles * _PILE + kinds * _KIND
    memory = np.zeros(_HEAD + size + (shape.bays + 2) * _BAY, np.uint8)
    head = memory[:_HEAD].view(HEAD)[0]
    head.cranes = head.crane_room = shape.cranes
    head.tours = head.tour_room = shape.sub_tours
    head.piles = head.pile_room = piles
    head.bay_room, head.kind_room = shape.bays, kinds
    return memory


@expanded
def unpack(memory: Memory) -> Yard:
    """The views of a block."""
    head = part_of(memory, 0, 1, HEAD)[0]
    tours = _HEAD + head.crane_room * _CRANE
    piles = tours + head.tour_room * _TOUR
    kinds = piles + head.pile_room * _PILE
    bays = kinds + head.kind_room * _KIND
    log = bays + (head.bay_room + 2) * _BAY
    views = Yard(
        head,
        part_of(memory, _HEAD, head.cranes, CRANE),
        part_of(memory, tours, head.tours, TOUR),
        part_of(memory, piles, head.piles, PILE),
        part_of(memory, kinds, head.kind_room, KIND),
        part_of(memory, bays, head.bay_room + 2, BAY),
        part_of(memory, log, (len(memory) - log) // _EVENT, EVENT),
    )
    return by_reference(views)
