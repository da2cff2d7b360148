"""What it costs a crane to collect its quota in one sweep from a pile, now and when the type comes again."""

from typing import NamedTuple

from yard_agents.features.zones import inside
from yard_env.engine.state import NONE, Record, Records
from yard_env.jit import inlined, kernel


class Costs(NamedTuple):
    """The bays driven in the sweep, onward to the next zone, and later for what is left in the zone."""

    drive: float
    onward: float
    later: float
    total: float


@kernel
def sweep_costs(
    piles: Records, p: int, heading: int, quota: float, zones: Records, rank: int, repeat: int
) -> Costs:
    """`zones` are the crane's, by rank. The piles are for `rank`, and their type comes again at `repeat`."""
    q, wanted = p, quota
    while wanted > piles[q].count + 0.5 and 0 <= q + heading < len(piles):
        wanted -= piles[q].count
        q += heading
    drive = abs(piles[q].x - piles[p].x)
    if wanted > piles[q].count + 0.5:  # The piles ran out: the crane has to turn back.
        drive = 2 * drive + wanted - piles[q].count
    outer, inner = _left_in(
        piles, zones[rank], min(p, q), max(p, q), q if wanted < piles[q].count - 0.5 else NONE
    )
    later = max(inner - outer, 0.0)
    if repeat != NONE and outer <= inner:
        before, after = zones[repeat - 1], zones[repeat + 1]
        later += min(
            drive_to(before, outer) + drive_to(after, inner), drive_to(before, inner) + drive_to(after, outer)
        )
    onward = drive_to(zones[rank + 1], piles[q].x)
    return Costs(drive, onward, later, drive + onward + later)


@inlined
def _left_in(piles: Records, zone: Record, first: int, last: int, part_full: int) -> tuple[float, float]:
    """The `x` of the outermost and innermost piles of the zone that a sweep from `first` to `last` leaves."""
    outer, inner = 1e9, -1e9
    for p, pile in enumerate(piles):
        if inside(pile, zone) > 0.5 and (p == part_full or not first <= p <= last):
            outer, inner = min(outer, pile.x), pile.x
    return outer, inner


@inlined
def drive_to(zone: Record, x: float) -> float:
    """The drive from `x` into a zone; to one of its ends, if all its stock has to be taken."""
    if zone.loose:
        return max(zone.outer - x, x - zone.inner, 0.0)
    return zone.present * min(abs(x - zone.outer), abs(x - zone.inner))
