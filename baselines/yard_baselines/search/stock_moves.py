"""Moves that change who takes which containers. Each returns False if it came to nothing."""

from yard_baselines.decoder.plan import insert_visit
from yard_baselines.decoder.yard import Row, can_lift
from yard_baselines.search.draft import SCRATCH, Draft, any_slot, drop_empty_visits, edit, visits_of
from yard_baselines.search.routing import add_visit, bay_after, bay_before
from yard_env.engine.rng import below, uniform
from yard_env.jit import inlined, kernel


@inlined
def _nearby_pile(draft: Draft, place: int, visit: Row) -> int:
    """A pile of the visit's type: next to its own, or at or next to another that its stage visits."""
    stream = draft.stream
    tour = draft.yard.tours[draft.plan.stages[place + visit.ahead].tour]
    pile = draft.plan.visits[any_slot(draft, place)].pile
    inside = tour.first_pile <= pile < tour.first_pile + tour.piles
    if inside and pile != visit.pile and uniform(stream) < draft.knobs[0]:
        return pile
    if not inside or uniform(stream) < draft.knobs[1]:
        pile = visit.pile
    step = 1
    while step < tour.piles and uniform(stream) < draft.knobs[2]:
        step += 1
    pile += step if below(stream, 2) else -step
    return min(max(pile, tour.first_pile), tour.first_pile + tour.piles - 1)


@inlined
def _visitor(draft: Draft, pile: int) -> tuple[int, int]:
    """The place and slot of a random visit to a pile that has one."""
    usage = draft.usage[pile]
    place = draft.visitors[usage.first + below(draft.stream, usage.visits)]
    edit(draft, place)
    stage, slot = draft.plan.stages[place], any_slot(draft, place)
    while draft.plan.visits[slot].pile != pile:
        slot = slot + 1 if slot + 1 < stage.first + stage.size else stage.first
    return place, slot


@inlined
def _other_crane(draft: Draft, crane: int) -> int:
    """A neighbour, or now and then any crane."""
    cranes = len(draft.yard.cranes)
    if cranes > 2 and uniform(draft.stream) < 0.2:
        return below(draft.stream, cranes)
    if crane == 0 or crane == cranes - 1:
        return min(1, cranes - 1) if crane == 0 else crane - 1
    return crane - 1 + 2 * below(draft.stream, 2)


@inlined
def _nearest_crane(draft: Draft, place: int, bay: int) -> int:
    """The crane that works nearest to a bay in a stage."""
    crane, least = 0, 1e9
    for visit in visits_of(draft.plan, place):
        distance = abs(visit.bay - bay) * 2 + (visit.start & 1)
        if distance < least:
            crane, least = visit.crane, distance
    return crane


@inlined
def _amount(draft: Draft, most: int) -> int:
    """All, one, or a number between with the small ones likelier."""
    draw = uniform(draft.stream)
    if draw < draft.knobs[3]:
        return most
    if draw < draft.knobs[3] + draft.knobs[4]:
        return 1
    return 1 + int(most * uniform(draft.stream) ** 2)


@kernel
def hand_over(draft: Draft, place: int) -> bool:
    """Give all or part of a visit to another crane, or do it in another stage or at another time."""
    yard, plan, stream = draft.yard, draft.plan, draft.stream
    visit, new = plan.visits[any_slot(draft, place)], draft.scratch[0]
    new.crane, new.pile, new.bay, new.ahead = visit.crane, visit.pile, visit.bay, visit.ahead
    new.count = _amount(draft, visit.count)
    visit.count -= new.count
    drop_empty_visits(plan, place)
    restaged = yard.lookahead > 0 and uniform(stream) < draft.knobs[5]
    if restaged:
        home = place + new.ahead
        new.ahead = (new.ahead + 1 + below(stream, yard.lookahead)) % (min(yard.lookahead, home) + 1)
        place = home - new.ahead
        edit(draft, place)
    if uniform(stream) < (0.2 if restaged else 0.9):
        new.crane = _other_crane(draft, new.crane)
    if uniform(stream) >= draft.knobs[6]:
        return add_visit(yard, plan, place, new)
    if plan.stages[place].size == plan.stages[place].room or not can_lift(yard, new.crane, new.bay):
        return False
    insert_visit(plan, place, new, plan.visits[any_slot(draft, place)].start - below(stream, 2))
    return True


@kernel
def exchange(draft: Draft, place: int) -> bool:
    """Pass containers round a ring of visits: each gives some up and takes as many from the next one's pile.

    The ring may also end at a pile with stock to spare.
    """
    plan, stream, ring = draft.plan, draft.stream, draft.scratch
    slot = any_slot(draft, place)
    first_pile, most, size = plan.visits[slot].pile, plan.visits[slot].count, 0
    while True:
        visit = plan.visits[slot]
        closing = size == 5 or (size > 0 and uniform(stream) < draft.knobs[7])
        pile = first_pile if closing else _nearby_pile(draft, place, visit)
        ring[size] = visit
        link, usage = ring[size], draft.usage[pile]
        link.start, link.side, link.pile, link.bay = slot, place, pile, draft.yard.piles[pile].bay
        if uniform(stream) < draft.knobs[8]:
            link.crane = _nearest_crane(draft, place, link.bay)
        size += 1
        if pile == visit.pile:
            if size == 1 or pile == first_pile:
                return False
            link.crane = _other_crane(draft, visit.crane)
        if pile == first_pile:
            break
        if usage.spare and (usage.visits == 0 or uniform(stream) < 0.7):
            most = min(most, usage.spare)
            break
        place, slot = _visitor(draft, pile)
        for earlier in ring[:size]:
            if earlier.start == slot:
                return False
        most = min(most, plan.visits[slot].count)
    count = _amount(draft, most)
    for link in ring[:size]:
        plan.visits[link.start].count -= count
        link.count = count
    for link in ring[:size]:
        drop_empty_visits(plan, link.side)
    for link in ring[:size]:
        if not add_visit(draft.yard, plan, link.side, link):
            return False
    return True


@inlined
def _collect(draft: Draft, place: int, crane: int, ahead: int, size: int) -> tuple[int, int]:
    """Move a route's containers to the `size` parcels in the scratch, by pile. Returns the parcels and count."""
    parcels, count = draft.scratch, 0
    for visit in visits_of(draft.plan, place):
        if visit.crane == crane and visit.ahead == ahead and size < SCRATCH - 2:
            index = size
            while index and parcels[index - 1].pile > visit.pile:
                parcels[index] = parcels[index - 1]
                index -= 1
            parcels[index] = visit
            count, size, visit.count = count + visit.count, size + 1, 0
    drop_empty_visits(draft.plan, place)
    return size, count


@kernel
def _deal(draft: Draft, place: int, crane: int, ahead: int, size: int, skip: int, count: int) -> bool:
    """Give a route `count` containers of the parcels, after the first `skip`, in its direction of travel."""
    yard, plan, new = draft.yard, draft.plan, draft.scratch[SCRATCH - 2]
    backward = 0 < bay_after(plan, place, crane) < bay_before(yard, plan, place, crane)
    if backward:
        skip = -skip - count
        for parcel in draft.scratch[:size]:
            skip += parcel.count
    for step in range(size):
        parcel = draft.scratch[size - 1 - step if backward else step]
        new.count = min(parcel.count, skip + count) - max(skip, 0)
        new.crane, new.ahead, new.pile, new.bay = crane, ahead, parcel.pile, parcel.bay
        if new.count > 0 and not add_visit(yard, plan, place, new):
            return False
        skip -= parcel.count
    return True


@kernel
def redeal(draft: Draft, place: int) -> bool:
    """Pool the containers of two routes of one type, and give one route the left part and one the right."""
    plan, stream = draft.plan, draft.stream
    visit = plan.visits[any_slot(draft, place)]
    pile = _nearby_pile(draft, place, visit)
    if draft.usage[pile].visits == 0:
        return False
    other_place, slot = _visitor(draft, pile)
    left, right = (
        (place, visit.crane, visit.ahead),
        (other_place, plan.visits[slot].crane, plan.visits[slot].ahead),
    )
    if left == right:
        return False
    if below(stream, 2):
        left, right = right, left
    same_tour = left[0] + left[2] == right[0] + right[2]
    if same_tour and left[1] > right[1] and not draft.yard.drmg:
        left, right = right, left
    size, left_count = _collect(draft, left[0], left[1], left[2], 0)
    size, right_count = _collect(draft, right[0], right[1], right[2], size)
    if same_tour:
        shift = below(stream, 5) - 2
        shift = min(max(shift, -left_count), right_count)
        left_count, right_count = left_count + shift, right_count - shift
    return _deal(draft, left[0], left[1], left[2], size, 0, left_count) and _deal(
        draft, right[0], right[1], right[2], size, left_count, right_count
    )
