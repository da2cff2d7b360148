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
from yard_baselines.plain.annealer.editor import SCRATCH, PlanEditor, drop_empty_visits, visits_of
from yard_baselines.plain.annealer.routing import add_visit, bay_after, bay_before
from yard_env.compiled import inlined, inner
from yard_env.compiled.rng import below

_LONGEST_RING = 6
_MOST_POOLED = SCRATCH - 2

_Route = tuple[int, int, int]
"""One crane's visits in one stage for one sub-tour: (place, crane, ahead)."""


@inner
def exchange(editor: PlanEditor, place: int) -> bool:
    """Pass containers round a ring of visits: each gives some up and takes as many from the next one's pile.

    The ring may also end at a pile with stock to spare.
    """
    size, most = _draw_ring(editor, place)
    count = amount(editor.stream, most)
    for index in range(size):
        editor.plan.visits[editor.links[index].slot].count -= count
        editor.scratch[index].count = count
    for index in range(size):
        drop_empty_visits(editor.plan, editor.links[index].place)
    for index in range(size):
        if not add_visit(editor.yard, editor.plan, editor.links[index].place, editor.scratch[index]):
            return False
    return size > 0


@inlined
def _draw_ring(editor: PlanEditor, place: int) -> tuple[int, int]:
    """Put a ring's visits in `links` and new ones in `scratch`. Returns its size and the most it can pass."""
    plan, stream = editor.plan, editor.stream
    slot = any_slot(editor, place)
    first_pile, most = plan.visits[slot].pile, plan.visits[slot].count
    for index in range(_LONGEST_RING):
        visit = plan.visits[slot]
        closing = index == _LONGEST_RING - 1 or (index > 0 and chance(stream, 0.45))
        pile = first_pile if closing else nearby_pile(editor, place, visit)
        editor.scratch[index] = visit
        link, new, usage = editor.links[index], editor.scratch[index], editor.usage[pile]
        link.place, link.slot, new.pile, new.bay = place, slot, pile, editor.yard.piles[pile].bay
        if pile == visit.pile == first_pile:
            break
        if pile == visit.pile:
            new.crane = other_crane(editor, visit.crane)
        elif chance(stream, 0.7):
            new.crane = nearest_crane(editor, place, new.bay)
        if pile == first_pile:
            return index + 1, most
        if usage.spare and (usage.visits == 0 or chance(stream, 0.7)):
            return index + 1, min(most, usage.spare)
        if usage.visits == 0:
            break
        place, slot = visitor(editor, pile)
        for earlier in range(index + 1):
            if editor.links[earlier].slot == slot:
                return 0, 0
        most = min(most, plan.visits[slot].count)
    return 0, 0


@inner
def redeal(editor: PlanEditor, place: int) -> bool:
    """Pool the containers of two routes of one type, and give one route the left part and one the right."""
    plan, stream = editor.plan, editor.stream
    visit = plan.visits[any_slot(editor, place)]
    pile = nearby_pile(editor, place, visit)
    if editor.usage[pile].visits == 0:
        return False
    other_place, slot = visitor(editor, pile)
    other = plan.visits[slot]
    left, right = (place, visit.crane, visit.ahead), (other_place, other.crane, other.ahead)
    if left == right:
        return False
    same_tour = place + visit.ahead == other_place + other.ahead
    in_rail_order = same_tour and visit.crane != other.crane and not editor.yard.drmg
    if visit.crane > other.crane if in_rail_order else chance(stream, 0.5):
        left, right = right, left
    size, left_count = _collect(editor, left, 0)
    size, right_count = _collect(editor, right, size)
    if same_tour:
        shift = min(max(below(stream, 5) - 2, -left_count), right_count)
        left_count, right_count = left_count + shift, right_count - shift
    return _deal(editor, left, size, 0, left_count) and _deal(editor, right, size, left_count, right_count)


@inner
def _collect(editor: PlanEditor, route: _Route, size: int) -> tuple[int, int]:
    """Add a route's visits to the `size` that `scratch` has, by pile. Returns the size and their count."""
    (place, crane, ahead), pooled, count = route, editor.scratch, 0
    for visit in visits_of(editor.plan, place):
        if visit.crane == crane and visit.ahead == ahead and size < _MOST_POOLED:
            index = size
            while index and pooled[index - 1].pile > visit.pile:
                pooled[index] = pooled[index - 1]
                index -= 1
            pooled[index] = visit
            count, size, visit.count = count + visit.count, size + 1, 0
    drop_empty_visits(editor.plan, place)
    return size, count


@inner
def _deal(editor: PlanEditor, route: _Route, size: int, skip: int, count: int) -> bool:
    """Give a route `count` of the pooled containers, after the first `skip`, in its direction of travel."""
    (place, crane, ahead), yard, plan, new = route, editor.yard, editor.plan, editor.scratch[_MOST_POOLED]
    backward = 0 < bay_after(plan, place, crane) < bay_before(yard, plan, place, crane)
    if backward:
        skip = -skip - count
        for index in range(size):
            skip += editor.scratch[index].count
    for step in range(size):
        visit = editor.scratch[size - 1 - step if backward else step]
        new.count = min(visit.count, skip + count) - max(skip, 0)
        new.crane, new.ahead, new.pile, new.bay = crane, ahead, visit.pile, visit.bay
        if new.count > 0 and not add_visit(yard, plan, place, new):
            return False
        skip -= visit.count
    return True
