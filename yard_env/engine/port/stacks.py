"""A bay's stacks (rule 11), and the min-max rule that digs in them. They change when a move begins.

A container is *due* in as many containers as a quay crane will claim before it. With road trucks the unit is
ticks, for the ship's containers too.
"""

from yard_env.base.limits import MAX_ARRIVAL
from yard_env.compiled import NONE, UNLIMITED, Record, inlined, inner
from yard_env.engine.port.state import BOOKED, CLAIMED, PortState, slot_of

NEVER = UNLIMITED - 1
"""When a container that nobody wants is due. An empty stack is due later still."""
_UNSEEN = 2**15 - 1


@inlined
def stack_at(head: Record, bay: int, row: int) -> int:
    """Where in `stacks` the height of a stack stands. Tier n, from 1, follows n items later."""
    return ((bay - 1) * head.rows + row) * (head.tiers + 1)


@inlined
def height_of(yard: PortState, bay: int, row: int) -> int:
    """Return how many containers a stack holds.

    Args:
        yard: The state, from `unpack`.
        bay: The bay, counted from 1.
        row: The row, counted from 0.
    """
    return yard.stacks[stack_at(yard.head, bay, row)]


@inlined
def pile_in(yard: PortState, bay: int, row: int, tier: int) -> int:
    """Return the pile that a container belongs to, or `NONE` if the ship never wanted it.

    Args:
        yard: The state, from `unpack`.
        bay: The bay, counted from 1.
        row: The row, counted from 0.
        tier: The container's tier. The bottom one is 1.
    """
    slot = yard.stacks[stack_at(yard.head, bay, row) + tier]
    return NONE if slot < 0 else yard.bays[bay].pile + slot


@inlined
def call_in(yard: PortState, bay: int, row: int, tier: int) -> int:
    """The call that collects a container, or NONE."""
    return max(slot_of(yard.stacks[stack_at(yard.head, bay, row) + tier]), NONE)


@inlined
def is_on_top(yard: PortState, bay: int, row: int, p: int) -> bool:
    height = height_of(yard, bay, row)
    return height > 0 and pile_in(yard, bay, row, height) == p


@inlined
def can_move(yard: PortState, bay: int, row: int, to_row: int) -> bool:
    """Return whether a row has a top container for which another row of the bay has room.

    Args:
        yard: The state, from `unpack`.
        bay: The bay, counted from 1.
        row: The row to take from, counted from 0.
        to_row: The row to put the container on.
    """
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
def set_down(yard: PortState, bay: int, row: int, collector: int) -> None:
    """Put a container that a truck has brought on a row. `collector` is the call for it, or NONE."""
    base = stack_at(yard.head, bay, row)
    yard.stacks[base] += 1
    yard.stacks[base + yard.stacks[base]] = slot_of(collector)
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
            if stacks[slot] >= 0:
                pile = piles[stacks[slot]]
                pile.cover += pile.seen_at - slot - 1 if pile.seen_at > slot else top - slot
                pile.held, pile.on_top, pile.seen_at = pile.held + 1, pile.on_top + is_top_run, slot
                pile.depth = min(pile.depth, top - slot)
    if yard.head.calls:
        _survey_calls(yard, bay)
    if yard.head.row_time:
        totals.rows_to_lane = _rows_to_lane(yard, bay)


@inner
def _rows_to_lane(yard: PortState, bay: int) -> int:
    total = 0
    for row in range(yard.head.rows):
        base = stack_at(yard.head, bay, row)
        for slot in yard.stacks[base + 1 : base + 1 + yard.stacks[base]]:
            total += (row + 1) * (slot >= 0)
    return total


@inner
def _survey_calls(yard: PortState, bay: int) -> None:
    """Note where the containers for road trucks lie. Here a call is as soon as its latest arrival."""
    totals, calls = yard.bays[bay], yard.calls
    blockers, first, first_blocked = 0, (UNLIMITED, NONE), (UNLIMITED, NONE)
    for row in range(yard.head.rows):
        height, below = height_of(yard, bay, row), (UNLIMITED, NONE)
        for tier in range(1, height + 1):
            c, latest = call_in(yard, bay, row, tier), UNLIMITED
            if c != NONE:
                calls[c].bay, calls[c].row, calls[c].depth, latest = bay, row, height - tier, calls[c].latest
            if latest > below[0]:
                blockers += 1
                first_blocked = below if below[0] < first_blocked[0] else first_blocked
            elif c != NONE:
                below = (latest, c)
        first = below if below[0] < first[0] else first
    yard.head.road_blockers += blockers - totals.road_blockers
    totals.road_blockers, totals.next_call, totals.blocked_call = blockers, first[1], first_blocked[1]


@inner
def least_buried(yard: PortState, bay: int, p: int) -> int:
    """Return the first row in which a container of a pile has the fewest on top, or `NONE`.

    Args:
        yard: The state, from `unpack`.
        bay: The bay, counted from 1.
        p: The index of one of that bay's piles.
    """
    for row in range(yard.head.rows):
        tier = height_of(yard, bay, row) - yard.piles[p].depth
        if tier > 0 and pile_in(yard, bay, row, tier) == p:
            return row
    return NONE


@inlined
def due_of(yard: PortState, p: int, own: int) -> int:
    """When the next container of a pile is due. `own` is the asking crane's pile."""
    if p == NONE:
        return NEVER
    pile, due = yard.piles[p], NEVER
    if pile.held - pile.count > (p == own):
        return 0  # Another crane is on its way.
    for q, quay in enumerate(yard.quays):
        place = yard.wants[pile.kind * len(yard.quays) + q]
        if place != UNLIMITED:
            due = min(due, max(yard.tours[place].before - quay.claimed, 0))
    return due if due == NEVER else min(due * yard.head.pace, MAX_ARRIVAL)


@inlined
def due_for(yard: PortState, c: int) -> int:
    """When the container of a call is due: at the middle of what is left of its window, or at its arrival."""
    if c == NONE:
        return NEVER
    head, call = yard.head, yard.calls[c]
    if call.stage == CLAIMED:
        return 0
    earliest = min(max(call.opens, head.tick + head.notice + 1), call.latest)
    return max((earliest + call.latest) // 2 - head.tick, 0) + 1


@inlined
def is_uncertain(yard: PortState, c: int) -> bool:
    """Whether a call's truck may yet come at any of several ticks."""
    return c != NONE and yard.calls[c].stage == BOOKED and yard.calls[c].opens < yard.calls[c].latest


@inner
def weigh(yard: PortState, bay: int, own: int) -> None:
    """Work out when each pile of a bay is due.

    Call this before `due_in`, `soonest_in`, `min_max` or `most_blocked`. A container is *due* in as many
    containers as a quay crane will claim before it. With road trucks the unit is ticks.

    Args:
        yard: The state. This sets `due` in each of the bay's piles.
        bay: The bay, counted from 1.
        own: The pile from which the asking crane has claimed a container, or `NONE`.
    """
    for p in range(yard.bays[bay].pile, yard.bays[bay + 1].pile):
        yard.piles[p].due = due_of(yard, p, own)


@inlined
def due_in(yard: PortState, bay: int, row: int, tier: int) -> int:
    """Return how soon a container is due, or `NEVER`. Call `weigh` first.

    Args:
        yard: The state, from `unpack`.
        bay: The bay, counted from 1.
        row: The row, counted from 0.
        tier: The container's tier. The bottom one is 1.
    """
    slot = yard.stacks[stack_at(yard.head, bay, row) + tier]
    return due_for(yard, slot_of(slot)) if slot < 0 else yard.piles[yard.bays[bay].pile + slot].due


@inlined
def soonest_in(yard: PortState, bay: int, row: int, height: int) -> int:
    """Return how soon the first container of a stack is due. Call `weigh` first.

    Args:
        yard: The state, from `unpack`.
        bay: The bay, counted from 1.
        row: The row, counted from 0.
        height: How many containers to look at, from the bottom. With 0 the result is `UNLIMITED`.
    """
    soonest = UNLIMITED
    for tier in range(1, height + 1):
        soonest = min(soonest, due_in(yard, bay, row, tier))
    return soonest


@inner
def min_max(yard: PortState, bay: int, row: int) -> int:
    """Choose where to put a row's top container, by the min-max rule. Call `weigh` first.

    The rule takes the soonest stack that is due no sooner than the container. If there is no such stack, it
    takes the one that is due latest.

    Args:
        yard: The state, from `unpack`.
        bay: The bay, counted from 1.
        row: The row to take from, counted from 0.

    Returns:
        The row to put it on, or `NONE` if `row` is empty or all the others are full.
    """
    height = height_of(yard, bay, row)
    if height == 0:
        return NONE
    due = due_in(yard, bay, row, height) + is_uncertain(yard, call_in(yard, bay, row, height))
    return _best_stack(yard, bay, due, row)


@inlined
def row_to_store(yard: PortState, bay: int, collector: int) -> int:
    """The same for a container that a truck brings. Trucks of one window may come in any order."""
    return _best_stack(yard, bay, due_for(yard, collector) + is_uncertain(yard, collector), NONE)


@inner
def _best_stack(yard: PortState, bay: int, due: int, barred: int) -> int:
    best, least = NONE, 2**62
    for row in range(yard.head.rows):
        height = height_of(yard, bay, row)
        if row != barred and height < yard.head.tiers:
            soonest = soonest_in(yard, bay, row, height)
            regret = soonest if soonest >= due else 2**32 - int(soonest)
            if regret < least:
                best, least = row, regret
    return best


@inner
def most_blocked(yard: PortState, bay: int) -> int:
    """Find the soonest container of a bay that lies under a later one. Call `weigh` first.

    Args:
        yard: The state, from `unpack`.
        bay: The bay, counted from 1.

    Returns:
        Its row, or `NONE` if there is no such container. Ties go to the least buried.
    """
    best, least = NONE, (NEVER, 0)
    for row in range(yard.head.rows):
        height, latest = height_of(yard, bay, row), 0
        for tier in range(height, 0, -1):
            due = due_in(yard, bay, row, tier)
            if due < latest and (due, height - tier) < least:
                best, least = row, (due, height - tier)
            latest = max(latest, due)
    return best
