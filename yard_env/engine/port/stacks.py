"""A bay's stacks (rule 11), and the min-max rule that digs in them. They change when a move begins."""

from yard_env.compiled import NONE, UNLIMITED, Record, inlined, inner
from yard_env.engine.port.state import PortState

NEVER = UNLIMITED - 1
"""When a container is due that nobody wants. An empty stack is due later still."""
_UNSEEN = 2**15 - 1


@inlined
def stack_at(head: Record, bay: int, row: int) -> int:
    """Where in `stacks` the height of a stack stands. Tier n, from 1, follows n items later."""
    return ((bay - 1) * head.rows + row) * (head.tiers + 1)


@inlined
def height_of(yard: PortState, bay: int, row: int) -> int:
    return yard.stacks[stack_at(yard.head, bay, row)]


@inlined
def pile_in(yard: PortState, bay: int, row: int, tier: int) -> int:
    """The pile of a container, or NONE for one that was never wanted."""
    slot = yard.stacks[stack_at(yard.head, bay, row) + tier]
    return NONE if slot == NONE else yard.bays[bay].pile + slot


@inlined
def is_on_top(yard: PortState, bay: int, row: int, p: int) -> bool:
    height = height_of(yard, bay, row)
    return height > 0 and pile_in(yard, bay, row, height) == p


@inlined
def can_move(yard: PortState, bay: int, row: int, to_row: int) -> bool:
    return row != to_row and height_of(yard, bay, row) > 0 and height_of(yard, bay, to_row) < yard.head.tiers


@inner
def shift(yard: PortState, bay: int, row: int, to_row: int) -> None:
    """Move a row's top container to another, or with NONE out of the bay."""
    stacks, source = yard.stacks, stack_at(yard.head, bay, row)
    if to_row != NONE:
        target = stack_at(yard.head, bay, to_row)
        stacks[target] += 1
        stacks[target + stacks[target]] = stacks[source + stacks[source]]
    stacks[source + stacks[source]] = 0
    stacks[source] -= 1
    yard.bays[bay].changes += 1
    survey(yard, bay)


@inner
def survey(yard: PortState, bay: int) -> None:
    """Count what a bay holds, and how each of its piles lies."""
    totals, stacks = yard.bays[bay], yard.stacks
    piles = yard.piles[totals.pile : yard.bays[bay + 1].pile]
    totals.held = totals.buried = 0
    for pile in piles:
        pile.held = pile.cover = pile.on_top = 0
        pile.depth, pile.seen_at = _UNSEEN, NONE
    for row in range(yard.head.rows):
        base = stack_at(yard.head, bay, row)
        top = base + stacks[base]
        totals.held += top - base
        totals.buried += max(top - base - 1, 0)
        is_top_run = True
        for slot in range(top, base, -1):
            is_top_run &= stacks[slot] == stacks[top]
            if stacks[slot] != NONE:
                pile = piles[stacks[slot]]
                pile.cover += pile.seen_at - slot - 1 if pile.seen_at > slot else top - slot
                pile.held, pile.on_top, pile.seen_at = pile.held + 1, pile.on_top + is_top_run, slot
                pile.depth = min(pile.depth, top - slot)


@inner
def least_buried(yard: PortState, bay: int, p: int) -> int:
    """The first row in which a container of the pile has the fewest on top."""
    for row in range(yard.head.rows):
        tier = height_of(yard, bay, row) - yard.piles[p].depth
        if tier > 0 and pile_in(yard, bay, row, tier) == p:
            return row
    return NONE


@inlined
def due_of(yard: PortState, p: int, own: int) -> int:
    """How many containers a quay crane will claim before one of a pile. `own` is the asking crane's."""
    if p == NONE:
        return NEVER
    pile, due = yard.piles[p], NEVER
    if pile.held - pile.count > (p == own):
        return 0  # Another crane is on its way.
    for q, quay in enumerate(yard.quays):
        place = yard.wants[pile.kind * len(yard.quays) + q]
        if place != UNLIMITED:
            due = min(due, max(yard.tours[place].before - quay.claimed, 0))
    return due


@inner
def weigh(yard: PortState, bay: int, own: int) -> None:
    """Set `due` in each of a bay's piles, for the functions below."""
    for p in range(yard.bays[bay].pile, yard.bays[bay + 1].pile):
        yard.piles[p].due = due_of(yard, p, own)


@inlined
def due_in(yard: PortState, bay: int, row: int, tier: int) -> int:
    p = pile_in(yard, bay, row, tier)
    return NEVER if p == NONE else yard.piles[p].due


@inlined
def soonest_in(yard: PortState, bay: int, row: int, height: int) -> int:
    """When a stack is due, up to a height: when its soonest container is."""
    soonest = UNLIMITED
    for tier in range(1, height + 1):
        soonest = min(soonest, due_in(yard, bay, row, tier))
    return soonest


@inner
def min_max(yard: PortState, bay: int, row: int) -> int:
    """Where to put a row's top container, or NONE if all other rows are full.

    It is the soonest stack that is due no sooner than the container, or failing that the latest.
    """
    due = due_in(yard, bay, row, height_of(yard, bay, row))
    best, least = NONE, 2**62
    for other in range(yard.head.rows):
        if can_move(yard, bay, row, other):
            soonest = soonest_in(yard, bay, other, height_of(yard, bay, other))
            regret = soonest if soonest >= due else 2**32 - int(soonest)
            if regret < least:
                best, least = other, regret
    return best


@inner
def most_blocked(yard: PortState, bay: int) -> int:
    """The row of the soonest container that lies under a later one, the least buried first; or NONE."""
    best, least = NONE, (NEVER, 0)
    for row in range(yard.head.rows):
        height, latest = height_of(yard, bay, row), 0
        for tier in range(height, 0, -1):
            due = due_in(yard, bay, row, tier)
            if due < latest and (due, height - tier) < least:
                best, least = row, (due, height - tier)
            latest = max(latest, due)
    return best
