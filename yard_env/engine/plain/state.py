"""The state of a yard that has one loading sequence, and whose stock is only counted."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from yard_env.compiled import Record, Records, by_reference, expanded, part_of, record
from yard_env.engine.memory import (
    CRANE_FIELDS,
    EVENT,
    HEAD_FIELDS,
    OTHER_HEAD_FIELDS,
    TOUR_FIELDS,
    Memory,
    new_head,
    new_memory,
)
from yard_env.engine.shape import Shape

_PARTS = ("cranes", "tours", "piles", "kinds", "bays", "openings", "log")

HEAD = record(
    np.int64,
    *HEAD_FIELDS,
    "current",  # the first place that has not ended
    "front",  # the first place with unclaimed demand
    "ahead",  # containers claimed for places after `front`
    "buffered",
    *(f"{part}_at" for part in _PARTS),
    **OTHER_HEAD_FIELDS,
)
CRANE = record(np.int64, *CRANE_FIELDS)
TOUR = record(np.int32, *TOUR_FIELDS)
PILE = record(
    np.int32,
    "bay",  # piles are sorted by it
    "kind",
    "count",  # unclaimed
    "sibling",  # the next pile of the same kind that has any, or NONE
    "draw_weight",  # while a random yard is drawn, how likely it is to get the next container
)
KIND = record(
    np.int32,
    "stock",  # unclaimed
    "place",  # the first that still wants it, or UNLIMITED
    "pile",  # its first pile that has any, or NONE
)
BAY = record(
    np.int32,
    "pile",  # its piles run from here to the next bay's
    "lifts",  # so far, which the next delay depends on
)
_EVENT = EVENT.itemsize


class PlainState(NamedTuple):
    """Named views of the memory of a yard that has no stacks and no quay cranes.

    Bays count from 1. Cranes, piles and kinds are indices from 0. A *kind* is a container type, and a *pile*
    is the containers of one kind in one bay. A sub-tour's *place* is its index in the loading order.
    """

    head: Record
    """One record with the yard's sizes, its rules and its totals, such as `tick` and `acting`."""
    cranes: Records
    """A record for each crane, with its `bay`, and the `verb` and `target` of its order."""
    tours: Records
    """A record for each sub-tour, in loading order, with its `kind`, `count` and `unclaimed`."""
    piles: Records
    """A record for each pile, sorted by bay, with its `bay`, `kind` and unclaimed `count`."""
    kinds: Records
    """A record for each kind, with its unclaimed `stock` and the first `place` that wants it."""
    bays: Records
    """A record for each bay, by its number. Its piles run from its `pile` to that of the next bay."""
    openings: NDArray[np.int64]
    """The engine's own notes for measuring how long cranes are blocked."""
    log: Records
    """The events of the episode. It is empty unless a schedule is being written."""


def allocate(shape: Shape, piles: int, kinds: int, lookahead: int) -> Memory:
    """An empty memory with all its room in use."""
    head = new_head(HEAD, shape, piles, kinds, lookahead)
    sizes = {
        "cranes": shape.cranes * CRANE.itemsize,
        "tours": shape.sub_tours * TOUR.itemsize,
        "piles": piles * PILE.itemsize,
        "kinds": kinds * KIND.itemsize,
        "bays": (shape.bays + 2) * BAY.itemsize,
        "openings": head.opening_room * 8,
        "log": 0,
    }
    return new_memory(head, sizes)


@expanded
def unpack(memory: Memory) -> PlainState:
    """Give names to the parts of a memory, without copying it.

    Args:
        memory: A simulation's `memory`.

    Returns:
        The views. In compiled code they are valid only until the calling function returns.
    """
    head = part_of(memory, 0, 1, HEAD)[0]
    views = PlainState(
        head,
        part_of(memory, head.cranes_at, head.cranes, CRANE),
        part_of(memory, head.tours_at, head.tours, TOUR),
        part_of(memory, head.piles_at, head.piles, PILE),
        part_of(memory, head.kinds_at, head.kind_room, KIND),
        part_of(memory, head.bays_at, head.bay_room + 2, BAY),
        part_of(memory, head.openings_at, head.opening_room, np.int64),
        part_of(memory, head.log_at, (len(memory) - head.log_at) // _EVENT, EVENT),
    )
    return by_reference(views)
