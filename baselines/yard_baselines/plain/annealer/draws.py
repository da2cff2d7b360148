"""The random choices that moves are made of. Their odds were tuned on generated yards."""

from yard_baselines.plain.annealer.editor import Draft, edit, visits_of
from yard_env.compiled import Record, inlined
from yard_env.compiled.rng import Stream, below, uniform


@inlined
def chance(stream: Stream, probability: float) -> bool:
    return uniform(stream) < probability


@inlined
def amount(stream: Stream, most: int) -> int:
    """All, one, or a number between with the small ones likelier."""
    draw = uniform(stream)
    if draw < 0.4:
        return most
    return 1 if draw < 0.65 else 1 + int(most * uniform(stream) ** 2)


@inlined
def any_slot(draft: Draft, place: int) -> int:
    """The slot of a random visit of a stage; of an empty stage, its first."""
    stage = draft.plan.stages[place]
    return stage.first + below(draft.stream, stage.used)


@inlined
def nearby_pile(draft: Draft, place: int, visit: Record) -> int:
    """A pile of the visit's type: near its own, or at or near another that its stage visits."""
    stream = draft.stream
    tour = draft.yard.tours[draft.plan.stages[place + visit.ahead].tour]
    pile = draft.plan.visits[any_slot(draft, place)].pile
    same_type = tour.first_pile <= pile < tour.first_pile + tour.piles
    if same_type and pile != visit.pile and chance(stream, 0.3):
        return pile
    if not same_type or chance(stream, 0.5):
        pile = visit.pile
    step = 1
    while step < tour.piles and chance(stream, 0.4):
        step += 1
    pile += step if chance(stream, 0.5) else -step
    return min(max(pile, tour.first_pile), tour.first_pile + tour.piles - 1)


@inlined
def visitor(draft: Draft, pile: int) -> tuple[int, int]:
    """The place and slot of a random visit to a pile that has one. Its stage is marked as edited."""
    usage = draft.usage[pile]
    place = draft.visitors[usage.first + below(draft.stream, usage.visits)]
    edit(draft, place)
    stage, slot = draft.plan.stages[place], any_slot(draft, place)
    while draft.plan.visits[slot].pile != pile:
        slot = slot + 1 if slot + 1 < stage.first + stage.used else stage.first
    return place, slot


@inlined
def other_crane(draft: Draft, crane: int) -> int:
    """A neighbour, or now and then any crane."""
    cranes = len(draft.yard.cranes)
    if cranes > 2 and chance(draft.stream, 0.2):
        return below(draft.stream, cranes)
    if crane == 0:
        return min(1, cranes - 1)
    return crane - 1 if crane == cranes - 1 or chance(draft.stream, 0.5) else crane + 1


@inlined
def nearest_crane(draft: Draft, place: int, bay: int) -> int:
    """The crane that works nearest to a bay in a stage. The parity of the starts breaks ties."""
    crane, least = 0, 2**30
    for visit in visits_of(draft.plan, place):
        distance = 2 * abs(visit.bay - bay) + visit.start % 2
        if distance < least:
            crane, least = visit.crane, distance
    return crane
