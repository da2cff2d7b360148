"""The random choices that moves are made of. Their odds were tuned on generated yards."""

from yard_baselines.plain.annealer.editor import PlanEditor, edit, visits_of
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
def any_slot(editor: PlanEditor, place: int) -> int:
    """The slot of a random visit of a stage; of an empty stage, its first."""
    stage = editor.plan.stages[place]
    return stage.first + below(editor.stream, stage.used)


@inlined
def nearby_pile(editor: PlanEditor, place: int, visit: Record) -> int:
    """A pile of the visit's type: near its own, or at or near another that its stage visits."""
    stream = editor.stream
    tour = editor.yard.tours[editor.plan.stages[place + visit.ahead].tour]
    pile = editor.plan.visits[any_slot(editor, place)].pile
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
def visitor(editor: PlanEditor, pile: int) -> tuple[int, int]:
    """The place and slot of a random visit to a pile that has one. Its stage is marked as edited."""
    usage = editor.usage[pile]
    place = editor.visitors[usage.first + below(editor.stream, usage.visits)]
    edit(editor, place)
    stage, slot = editor.plan.stages[place], any_slot(editor, place)
    while editor.plan.visits[slot].pile != pile:
        slot = slot + 1 if slot + 1 < stage.first + stage.used else stage.first
    return place, slot


@inlined
def other_crane(editor: PlanEditor, crane: int) -> int:
    """A neighbour, or now and then any crane."""
    cranes = len(editor.yard.cranes)
    if cranes > 2 and chance(editor.stream, 0.2):
        return below(editor.stream, cranes)
    if crane == 0:
        return min(1, cranes - 1)
    return crane - 1 if crane == cranes - 1 or chance(editor.stream, 0.5) else crane + 1


@inlined
def nearest_crane(editor: PlanEditor, place: int, bay: int) -> int:
    """The crane that works nearest to a bay in a stage. The parity of the starts breaks ties."""
    crane, least = 0, 2**30
    for visit in visits_of(editor.plan, place):
        distance = 2 * abs(visit.bay - bay) + visit.start % 2
        if distance < least:
            crane, least = visit.crane, distance
    return crane
