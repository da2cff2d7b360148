"""A shortlist's observation: a row for each choice, and then a few columns about the whole."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from yard_env.compiled import UNLIMITED, Record, Records, inlined, inner, part_of, record
from yard_env.engine.motion import drive_time, points_to, stop_at
from yard_env.engine.port.claims import is_choosing, pile_at, wanted_at
from yard_env.engine.port.state import PortState
from yard_env.interfaces.parts import Parts
from yard_env.interfaces.shortlist.choices import (
    CHOICES,
    NO_KEY,
    WAIT,
    bay_of,
    inward,
    offset_of,
    seat_of,
    shortlist,
    stands_for,
)
from yard_env.interfaces.shortlist.outlook import (
    busy_for,
    excess,
    in_hand,
    loading_left,
    overlap,
    spot_of,
    turn_comes,
    way_clears,
)

CHOICE_ROW = record(
    np.float32,
    "waits",  # whether the choice is to wait
    "travel",  # of the quay crane, to a sub-tour that could be loaded next
    "drive",
    "blocked",  # the wait for other cranes
    "held_up",  # the wait at the bay for a truck or for earlier sub-tours
    "spare_dig",  # the digging, the more the more stock the type has to spare
    "step_in",  # the drive away from the crane's own end of the row
    "crowd",  # how close the nearest crane will be
    "rival",  # how much sooner another crane could be there
    "run",  # how many containers a visit could take
    "share",  # the pile's share of its type's stock
    "portion",  # the run's share of what the sub-tour needs
    "pressing",  # whether the pile holds more than one crane's share of the work
    "beyond",  # the share of the stock that lies nearer to the crane's own end
    "outermost",  # whether none does
    "ahead",  # whether it is for a later sub-tour than the current one
    "behind",  # its quay crane's end against the mean of all
    "in_hand",  # the loading that its quay crane has in hand or on order
)
OVERALL = record(np.float32, "choosing", "progress", "tour_left", "spare")
PARTS: Parts = ((CHOICE_ROW, (CHOICES,)), (OVERALL, ()))
LIMIT = 8
"""No number is further from 0."""
_ROWS = CHOICES * len(CHOICE_ROW)


class ShortlistObservation(NamedTuple):
    """Named views of an observation, or of a batch of them: `view.choices.drive`, `view.overall.progress`."""

    choices: Records
    overall: Records


@inner
def observe(yard: PortState, observation: NDArray[np.float32]) -> None:
    """Write the observation into a vector of zeros."""
    head = yard.head
    rows, overall = part_of(observation, 0, CHOICES, CHOICE_ROW), part_of(observation, _ROWS, 1, OVERALL)[0]
    overall.choosing, overall.progress = is_choosing(yard), 1 - head.unclaimed / head.containers
    for quay in yard.quays:
        if quay.containers:  # One that has none has no sub-tour either.
            tour = yard.tours[quay.front]
            overall.tour_left += tour.unclaimed / tour.count / len(yard.quays)
            overall.spare += (1 - tour.unclaimed / max(yard.kinds[tour.kind].stock, 1)) / len(yard.quays)
    keys, waiting_bay = shortlist(yard)
    for n, row in enumerate(rows):
        choice = stands_for(keys, waiting_bay, n)
        if choice == WAIT:
            row.waits, row.drive = 1, _root(head, points_to(head, yard.cranes[head.acting], waiting_bay))
        elif is_choosing(yard):
            row.travel = _root(head, abs(offset_of(keys[choice])))
        elif keys[choice] != NO_KEY:
            _write_visit(yard, bay_of(yard, keys[choice]), seat_of(keys[choice]), row)
    for n in range(_ROWS):
        observation[n] = _within(observation[n], -LIMIT, LIMIT)


@inner
def _write_visit(yard: PortState, bay: int, q: int, out: Record) -> None:
    head, pile, quay = yard.head, yard.piles[pile_at(yard, bay, q)], yard.quays[q]
    place, kind, here = wanted_at(yard, pile.kind, q), yard.kinds[pile.kind], yard.cranes[head.acting].bay
    wanted, side = yard.tours[place].unclaimed, inward(yard)
    stop = stop_at(head, yard.cranes[head.acting], bay)
    drive, dig, run = (
        points_to(head, yard.cranes[head.acting], bay),
        pile.depth * head.rehandle_time,
        min(pile.count, wanted),
    )
    arrival = max(drive, way_clears(yard, bay))
    out.drive, out.blocked = _root(head, drive + stop), _root(head, arrival - drive)
    out.held_up = _root(head, max(turn_comes(yard, place) - arrival - dig, 0))
    out.spare_dig = _root(head, dig) * np.sqrt(1 - wanted / kind.stock)
    out.step_in = 2 * (bay - here) * side * head.cranes / head.bays
    room, rival = UNLIMITED, UNLIMITED
    for j, crane in enumerate(yard.cranes):
        if j != head.acting:
            room = min(room, -overlap(yard, j, bay))
            rival = min(rival, busy_for(yard, crane) + drive_time(head, spot_of(crane), bay))
    out.crowd, out.rival = (
        _within(2 - room / 2, 0, 2),
        _within((arrival + stop - rival) / head.handling, -2, 2),
    )
    out.run, out.share, out.portion = np.sqrt(run), 2 * pile.count / kind.stock, 2 * run / wanted
    out.pressing, beyond = _within(excess(yard, pile) + 3, 0, 3), 0
    for p in yard.holders[kind.first : kind.first + kind.piles]:
        beyond += yard.piles[p].count * ((yard.piles[p].bay - bay) * side < 0)
    out.beyond, out.outermost, out.ahead = 2 * beyond / kind.stock, beyond == 0, place > quay.front
    mean = 0.0
    for other in yard.quays:
        mean += loading_left(head, other) / len(yard.quays)
    out.behind = (loading_left(head, quay) - mean) / head.handling / 2
    out.in_hand = in_hand(head, quay) / head.handling / 2


@inner
def _root(head: Record, ticks: int) -> float:
    return root(ticks / head.handling)


@inlined
def root(lifts: float) -> float:
    """A time as it is shown: 1 for a quarter of a lift, 2 for a lift, 4 for four."""
    return 2 * np.sqrt(lifts)


@inner
def _within(value: float, low: int, high: int) -> float:
    return min(max(value, low), high)
