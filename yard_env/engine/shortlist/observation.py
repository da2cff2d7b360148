"""A shortlist's observation: a row for each choice, and then a few columns about the whole."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from yard_env.compiled import UNLIMITED, Record, Records, inner, part_of, record
from yard_env.engine.port.claims import is_choosing, pile_at, wanted_at
from yard_env.engine.port.state import Port
from yard_env.engine.shortlist.choices import (
    CHOICES,
    WAIT,
    bay_of,
    inward,
    offset_of,
    seat_of,
    shortlist,
    stands_for,
)
from yard_env.engine.shortlist.outlook import (
    busy_for,
    in_hand,
    loading_left,
    overlap,
    spot_of,
    turn_comes,
    way_clears,
)
from yard_env.engine.views import Parts

CHOICE_ROW = record(
    np.float32,
    *("waits", "drive", "blocked", "wait", "spare_dig", "run", "share", "beyond", "step_in"),
    *("crowd", "rival", "behind", "in_hand", "travel"),
)
OVERALL = record(np.float32, "choosing", "progress", "tour_left", "spare")
PARTS: Parts = ((CHOICE_ROW, (CHOICES,)), (OVERALL, ()))
_ROWS = CHOICES * len(CHOICE_ROW)


class ShortlistObservation(NamedTuple):
    """Named views of an observation, or of a batch of them: `view.choices.drive`, `view.overall.progress`."""

    choices: Records
    overall: Records


@inner
def observe(yard: Port, observation: NDArray[np.float32]) -> None:
    """Write the observation into a vector of zeros."""
    head = yard.head
    rows, overall = part_of(observation, 0, CHOICES, CHOICE_ROW), part_of(observation, _ROWS, 1, OVERALL)[0]
    overall.choosing, overall.progress = is_choosing(yard), 1 - head.unclaimed / head.containers
    for quay in yard.quays:
        tour = yard.tours[quay.front]
        overall.tour_left += tour.unclaimed / tour.count / len(yard.quays)
        overall.spare += (1 - tour.unclaimed / max(yard.kinds[tour.kind].stock, 1)) / len(yard.quays)
    keys, waiting_bay = shortlist(yard)
    for n, row in enumerate(rows):
        choice = stands_for(keys, waiting_bay, n)
        if choice == WAIT:
            row.waits = 1
        elif is_choosing(yard):
            row.travel = abs(offset_of(keys[choice])) / head.handling
        elif keys[choice] != UNLIMITED:
            _write_lift(yard, bay_of(yard, keys[choice]), seat_of(keys[choice]), row)


@inner
def _write_lift(yard: Port, bay: int, q: int, out: Record) -> None:
    head, pile, quay = yard.head, yard.piles[pile_at(yard, bay, q)], yard.quays[q]
    k, lift = head.acting, 1 / head.handling
    place, kind, here = wanted_at(yard, pile.kind, q), yard.kinds[pile.kind], yard.cranes[k].bay
    wanted = yard.tours[place].unclaimed
    drive, dig = abs(bay - here), pile.depth * head.rehandle_time
    arrival = max(drive, way_clears(yard, bay))
    out.drive, out.blocked = np.sqrt(drive * lift), np.sqrt((arrival - drive) * lift)
    start = max(turn_comes(yard, place), arrival + dig)
    out.wait = np.sqrt((start - arrival - dig) * lift)
    out.spare_dig = np.sqrt(dig * lift * (1 - wanted / kind.stock))
    out.run, out.share = np.sqrt(min(pile.count, wanted)) / 2, pile.count / kind.stock
    out.step_in = (bay - here) * inward(yard) * head.cranes / head.bays
    for p in yard.holders[kind.first : kind.first + kind.piles]:
        other = yard.piles[p]
        out.beyond += other.count / kind.stock * ((other.bay - bay) * inward(yard) < 0)
    room, rival = UNLIMITED, UNLIMITED
    for j, crane in enumerate(yard.cranes):
        if j != k:
            room = min(room, -overlap(yard, j, bay))
            rival = min(rival, busy_for(yard, crane) + abs(spot_of(crane) - bay))
    out.crowd, out.rival = min(max(4 - room, 0), 4) / 4, min(max((arrival - rival) * lift, -2), 2) / 2
    mean = 0.0
    for other in yard.quays:
        mean += loading_left(head, other) / len(yard.quays)
    out.behind = min(max((loading_left(head, quay) - mean) * lift / 4, -3), 3)
    out.in_hand = in_hand(head, quay) * lift / 4
