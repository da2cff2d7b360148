"""A yard's whole state, held in one block of bytes and read through named records.

One block is one argument to compiled code, a copy of it is a copy of the episode, and a batch is a matrix.
Bays count from 1. Cranes, piles and kinds (container types) are indices from 0. A sub-tour's *place* is its
index in the loading order, which is how `Yard.tours` is sorted.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from yard_env.compiled import Record, Records, expanded, record

Memory = NDArray[np.uint8]

WORK, LIFT, PARK, CHOOSE = range(4)
"""The verbs of an order. The first two claim containers; the last puts a sub-tour next in the order."""
FREE, WOKEN = 4, 5
"""In place of a verb: the crane awaits an order, because its last has ended or because it was parked."""


HEAD = record(
    np.int64,
    # How many records the block has room for, and how many are in use.
    *("bay_room", "crane_room", "tour_room", "pile_room", "kind_room", "tours", "piles", "cranes"),
    # The rules. `gap` is the least distance between rail cranes; `capacity` is the buffer's.
    *("bays", "handling", "drmg", "gap", "lookahead", "capacity", "delay_ticks", "seed"),
    *("quay", "quay_start", "quay_returns", "containers"),
    "tick",
    "acting",  # the crane that is asked next
    "current",  # the first place that has not ended
    "front",  # the first place with unclaimed demand
    "placed",  # how many places are settled; later sub-tours wait in the load plan's order
    "unclaimed",
    "ahead",  # containers claimed for places after `front`
    "buffered",
    "tickets",  # orders and claims so far, to tell older from younger
    "ship_bay",  # where the last settled sub-tour leaves the quay crane
    *("quay_travel", "lifts", "lifting_ticks", "driving_ticks", "peak_buffer", "illegal", "logged"),
    delay_chance=np.float64,
    travel_weight=np.float64,
    makespan_weight=np.float64,
)
CRANE = record(
    np.int64,
    *("bay", "first", "last"),  # where it is, and its reach
    *("verb", "target", "place", "pile"),  # its order, and the container that it has claimed
    "precedence",  # the lower has right of way
    "lifting",
    *("lift_start", "lift_end"),  # policies must not read the end: it gives a delay away
    "goal",  # where it drives, having made way for others
    "clear",  # whether no other crane has a better right to its target
    "heading",
)
TOUR = record(
    np.int32,
    "number",  # its position in the load plan, from 1
    *("kind", "count", "ship_bay", "unclaimed", "started", "ended"),
    "sequel",  # the next place that wants the same kind, or UNLIMITED
)
PILE = record(
    np.int32,
    *("bay", "kind", "count"),  # unclaimed stock, sorted by bay
    "sibling",  # the next pile of the same kind that has any, or NONE
    "weight",  # only for drawing a random yard
    "padding",
)
KIND = record(
    np.int32,
    "stock",
    "place",  # the first that still wants it, or UNLIMITED
    "pile",  # its first pile that has any, or NONE
    "padding",  # to 8 bytes, so that what follows in the block is aligned
)
BAY = record(np.int32, "pile", "lifts")  # its piles run from `pile` to the next bay's
EVENT = record(np.int64, "tick", "crane", "bay", "number", "end")  # a lift, or with number 0 a waypoint

_HEAD, _CRANE, _TOUR, _PILE, _KIND, _BAY = (r.itemsize for r in (HEAD, CRANE, TOUR, PILE, KIND, BAY))


class Room(NamedTuple):
    """The largest yard that a block can hold."""

    bays: int
    cranes: int
    tours: int
    piles: int
    kinds: int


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


def allocate(room: Room) -> Memory:
    """An empty block with all its room in use."""
    size = room.cranes * _CRANE + room.tours * _TOUR + room.piles * _PILE + room.kinds * _KIND
    memory = np.zeros(_HEAD + size + (room.bays + 2) * _BAY, np.uint8)
    head = head_of(memory)
    head.bay_room, head.crane_room, head.tour_room, head.pile_room, head.kind_room = room
    head.cranes, head.tours, head.piles = room.cranes, room.tours, room.piles
    return memory


def head_of(memory: Memory) -> Record:
    """The head of a block, for Python code."""
    return memory[:_HEAD].view(HEAD)[0]


def heads_of(memories: Memory) -> Records:
    """The heads of a batch of blocks."""
    return memories[:, :_HEAD].view(HEAD)[:, 0]


@expanded
def unpack(memory: Memory) -> Yard:
    """The views of a block, for compiled code."""
    head = memory[:_HEAD].view(HEAD)[0]
    tours = _HEAD + head.crane_room * _CRANE
    piles = tours + head.tour_room * _TOUR
    kinds = piles + head.pile_room * _PILE
    bays = kinds + head.kind_room * _KIND
    log = bays + (head.bay_room + 2) * _BAY
    return Yard(
        head,
        memory[_HEAD : _HEAD + head.cranes * _CRANE].view(CRANE),
        memory[tours : tours + head.tours * _TOUR].view(TOUR),
        memory[piles : piles + head.piles * _PILE].view(PILE),
        memory[kinds:bays].view(KIND),
        memory[bays:log].view(BAY),
        memory[log:].view(EVENT),
    )


def views(memory: Memory) -> Yard:
    """The views of a block, for Python code."""
    return getattr(unpack, "py_func", unpack)(memory)  # There is none with NUMBA_DISABLE_JIT.
