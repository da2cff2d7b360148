"""Moves that change which piles the sub-tours draw on. Each returns False if it came to nothing."""

from yard_baselines.plain.annealer.draws import (
    amount,
    any_slot,
    chance,
    nearby_pile,
    nearest_crane,
    other_crane,
    visitor,
)
from yard_baselines.plain.annealer.editor import SCRATCH, Draft, drop_empty_visits, visits_of
from yard_baselines.plain.annealer.routing import add_visit, bay_after, bay_before
from yard_env.compiled import inlined, inner
from yard_env.compiled.rng import below

_LONGEST_RING = 6
_MOST_PARCELS = SCRATCH - 2

_Route = tuple[int, int, int]
"""One crane's visits in one stage for one sub-tour: (place, crane, ahead)."""


@inner
def exchange(draft: Draft, place: int) -> bool:
    """Pass containers round a ring of visits: each gives some up and takes as many from the next one's pile.

    The ring may also end at a pile with stock to spare.
    """
    size, most = _draw_ring(draft, place)
    count = amount(draft.stream, most)
    for index in range(size):
        draft.plan.visits[draft.links[index].slot].count -= count
        draft.scratch[index].count = count
    for index in range(size):
        drop_empty_visits(draft.plan, draft.links[index].place)
    for index in range(size):
        if not add_visit(draft.yard, draft.plan, draft.links[index].place, draft.scratch[index]):
            return False
    return size > 0


@inlined
def _draw_ring(draft: Draft, place: int) -> tuple[int, int]:
    """Put a ring's visits in `links` and new ones in `scratch`. Returns its size and the most it can pass."""
    plan, stream = draft.plan, draft.stream
    slot = any_slot(draft, place)
    first_pile, most = plan.visits[slot].pile, plan.visits[slot].count
    for index in range(_LONGEST_RING):
        visit = plan.visits[slot]
        closing = index == _LONGEST_RING - 1 or (index > 0 and chance(stream, 0.45))
        pile = first_pile if closing else nearby_pile(draft, place, visit)
        draft.scratch[index] = visit
        link, new, usage = draft.links[index], draft.scratch[index], draft.usage[pile]
        link.place, link.slot, new.pile, new.bay = place, slot, pile, draft.yard.piles[pile].bay
        if pile == visit.pile == first_pile:
            break
        if pile == visit.pile:
            new.crane = other_crane(draft, visit.crane)
        elif chance(stream, 0.7):
            new.crane = nearest_crane(draft, place, new.bay)
        if pile == first_pile:
            return index + 1, most
        if usage.spare and (usage.visits == 0 or chance(stream, 0.7)):
            return index + 1, min(most, usage.spare)
        if usage.visits == 0:
            break
        place, slot = visitor(draft, pile)
        for earlier in range(index + 1):
            if draft.links[earlier].slot == slot:
                return 0, 0
        most = min(most, plan.visits[slot].count)
    return 0, 0


@inner
def redeal(draft: Draft, place: int) -> bool:
    """Pool the containers of two routes of one type, and give one route the left part and one the right."""
    plan, stream = draft.plan, draft.stream
    visit = plan.visits[any_slot(draft, place)]
    pile = nearby_pile(draft, place, visit)
    if draft.usage[pile].visits == 0:
        return False
    other_place, slot = visitor(draft, pile)
    other = plan.visits[slot]
    left, right = (place, visit.crane, visit.ahead), (other_place, other.crane, other.ahead)
    if left == right:
        return False
    same_tour = place + visit.ahead == other_place + other.ahead
    in_rail_order = same_tour and visit.crane != other.crane and not draft.yard.drmg
    if visit.crane > other.crane if in_rail_order else chance(stream, 0.5):
        left, right = right, left
    size, left_count = _collect(draft, left, 0)
    size, right_count = _collect(draft, right, size)
    if same_tour:
        shift = min(max(below(stream, 5) - 2, -left_count), right_count)
        left_count, right_count = left_count + shift, right_count - shift
    return _deal(draft, left, size, 0, left_count) and _deal(draft, right, size, left_count, right_count)


@inner
def _collect(draft: Draft, route: _Route, size: int) -> tuple[int, int]:
    """Move a route's visits to the `size` parcels in `scratch`, by pile. Returns the size and count added."""
    (place, crane, ahead), parcels, count = route, draft.scratch, 0
    for visit in visits_of(draft.plan, place):
        if visit.crane == crane and visit.ahead == ahead and size < _MOST_PARCELS:
            index = size
            while index and parcels[index - 1].pile > visit.pile:
                parcels[index] = parcels[index - 1]
                index -= 1
            parcels[index] = visit
            count, size, visit.count = count + visit.count, size + 1, 0
    drop_empty_visits(draft.plan, place)
    return size, count


@inner
def _deal(draft: Draft, route: _Route, size: int, skip: int, count: int) -> bool:
    """Give a route `count` containers of the parcels, after the first `skip`, in its direction of travel."""
    (place, crane, ahead), yard, plan, new = route, draft.yard, draft.plan, draft.scratch[_MOST_PARCELS]
    backward = 0 < bay_after(plan, place, crane) < bay_before(yard, plan, place, crane)
    if backward:
        skip = -skip - count
        for index in range(size):
            skip += draft.scratch[index].count
    for step in range(size):
        parcel = draft.scratch[size - 1 - step if backward else step]
        new.count = min(parcel.count, skip + count) - max(skip, 0)
        new.crane, new.ahead, new.pile, new.bay = crane, ahead, parcel.pile, parcel.bay
        if new.count > 0 and not add_visit(yard, plan, place, new):
            return False
        skip -= parcel.count
    return True
