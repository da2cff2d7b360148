"""What a sweep from a pile is likely to cost the team: in this sub-tour, and when the type comes again."""

from typing import NamedTuple

from yard_agents.sweeps.features.mirrored import HORIZON, THIRD, Scratch
from yard_agents.sweeps.features.zones import share_out
from yard_env.compiled import NONE, Record, Records, inlined, inner

_SLIVER = 0.75
"""Quotas are not whole numbers. Less than this of a container counts as none."""


class Errand(NamedTuple):
    """The sub-tour at `rank`, whose type comes again at `repeat`, and the crane whose sweep is weighed."""

    rank: int
    repeat: int
    me: int
    handling: float


class Costs(NamedTuple):
    """Ticks, summed over the cranes."""

    drive: float
    onward: float
    """From the sweep's end to the crane's next zone."""
    others: float
    """The other cranes' sweeps of what this one leaves them."""
    waste: float
    """Lost in sharing out the stock that all these sweeps leave."""
    links: float
    """The drives to that stock and on from it."""
    total: float


@inner
def sweep_costs(piles: Records, p: int, heading: int, team: Records, job: Errand, scratch: Scratch) -> Costs:
    """The costs if the crane collects its quota from pile `p` on, and each other from its nearest pile on."""
    rest, following = scratch.piles[THIRD, : len(piles)], scratch.zones[job.rank + 1]
    for q, pile in enumerate(piles):
        rest[q].x, rest[q].count = pile.x, pile.count
    drive, end = _collect(rest, p, heading, team[job.me], job.handling, True)
    onward, others = drive_to(following[job.me], end), 0.0
    for k, member in enumerate(team):
        if k != job.me:
            others += _best_sweep(rest, member, following[k], job.handling)
    waste, links = _repeat_costs(rest, team, job, scratch.zones)
    return Costs(drive, onward, others, waste, links, drive + onward + others + waste + links)


@inner
def _collect(
    piles: Records, p: int, heading: int, member: Record, handling: float, takes: bool
) -> tuple[float, float]:
    """The ticks that a sweep loses, and its last `x`. It turns back at the row's end."""
    x, lost, wanted = piles[p].x, 0.0, member.quota
    for step in range(len(piles)):
        q = p + heading * step
        pile = piles[q if 0 <= q < len(piles) else len(piles) - 1 - step if heading > 0 else step]
        if pile.count < _SLIVER or not member.first <= pile.x <= member.last:
            continue
        if wanted < _SLIVER or 2 * wanted * handling < abs(pile.x - x):  # Better left to another crane.
            break
        taken = min(wanted, pile.count)
        lost, x, wanted = lost + abs(pile.x - x), pile.x, wanted - taken
        pile.count -= taken * takes
    return lost + wanted * handling, x


@inlined
def _best_sweep(piles: Records, member: Record, following: Record, handling: float) -> float:
    """Take a crane's quota from its nearest pile on, in the cheaper direction. Returns the ticks lost."""
    p, distance = 0, 1e9
    for q, pile in enumerate(piles):
        if (
            pile.count >= _SLIVER
            and member.first <= pile.x <= member.last
            and abs(pile.x - member.x) < distance
        ):
            p, distance = q, abs(pile.x - member.x)
    if distance == 1e9 or member.quota < _SLIVER:
        return member.quota * handling
    best, least = 0, 1e9
    for heading in (-1, 1):
        lost, end = _collect(piles, p, heading, member, handling, False)
        if lost + drive_to(following, end) < least:
            best, least = heading, lost + drive_to(following, end)
    _collect(piles, p, best, member, handling, True)
    return distance + least


@inlined
def _repeat_costs(rest: Records, team: Records, job: Errand, zones: Records) -> tuple[float, float]:
    kept, before = 0, 0.0
    for pile in rest:
        if pile.count >= _SLIVER:
            rest[kept].x, rest[kept].count, rest[kept].before = pile.x, pile.count, before
            kept, before = kept + 1, before + rest[kept].count
    if job.repeat == NONE or kept == 0:
        return 0.0, 0.0
    waste, links = share_out(rest[:kept], team, job.handling, False, zones[HORIZON]), 0.0
    for k in range(len(team)):
        earlier, zone, later = zones[job.repeat - 1, k], zones[HORIZON, k], zones[job.repeat + 1, k]
        inwards = drive_to(earlier, zone.outer) + drive_to(later, zone.inner)
        links += min(inwards, drive_to(earlier, zone.inner) + drive_to(later, zone.outer))
    return waste * len(team), links


@inlined
def drive_to(zone: Record, x: float) -> float:
    """The drive from `x` into a zone; to one of its ends, if all its stock has to be taken."""
    if zone.loose:
        return max(zone.outer - x, x - zone.inner, 0.0)
    return zone.present * min(abs(x - zone.outer), abs(x - zone.inner))
