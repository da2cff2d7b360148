"""Moves that share a sub-tour's containers out differently. Each returns False if it came to nothing."""

from yard_baselines.plain.annealer.draws import amount, any_slot, chance, other_crane
from yard_baselines.plain.annealer.editor import PlanEditor, drop_empty_visits, edit
from yard_baselines.plain.annealer.routing import add_visit
from yard_baselines.plain.decoder.plan import Plan, insert_visit
from yard_baselines.plain.decoder.tables import can_lift
from yard_env.compiled import inlined, inner
from yard_env.compiled.rng import below


@inner
def hand_over(editor: PlanEditor, place: int) -> bool:
    """Give all or part of a visit to another crane, or do it in another stage or at another time."""
    yard, plan, stream = editor.yard, editor.plan, editor.stream
    slot = any_slot(editor, place)
    editor.scratch[0] = plan.visits[slot]
    new = editor.scratch[0]
    new.count = amount(stream, new.count)
    plan.visits[slot].count -= new.count
    drop_empty_visits(plan, place)
    restaged = yard.lookahead > 0 and chance(stream, 0.5)
    if restaged:
        home = place + new.ahead
        new.ahead = (new.ahead + 1 + below(stream, yard.lookahead)) % (min(yard.lookahead, home) + 1)
        place = home - new.ahead
        edit(editor, place)
    if chance(stream, 0.2 if restaged else 0.9):
        new.crane = other_crane(editor, new.crane)
    if chance(stream, 0.85):
        return add_visit(yard, plan, place, new)
    if plan.stages[place].used == plan.stages[place].room or not can_lift(yard, new.crane, new.bay):
        return False
    insert_visit(plan, place, new, plan.visits[any_slot(editor, place)].start - below(stream, 2))
    return True


@inner
def cascade(editor: PlanEditor, place: int) -> bool:
    """Let each crane of a row pass as many containers to the next, from the edge of its zone."""
    plan, stream, new, cranes = editor.plan, editor.stream, editor.scratch[0], len(editor.yard.cranes)
    giver, step, count = plan.visits[any_slot(editor, place)].crane, 2 * below(stream, 2) - 1, 0
    if not 0 <= giver + step < cranes:
        step = -step
    while 0 <= giver + step < cranes and (count == 0 or chance(stream, 0.6)):
        edge = _edge(plan, place, giver, step)
        editor.scratch[0] = plan.visits[edge]
        if count == 0:
            count = 1 if chance(stream, 0.6) else amount(stream, new.count)
        giver, count = giver + step, min(count, new.count)
        new.crane, new.count = giver, count
        plan.visits[edge].count -= count
        drop_empty_visits(plan, place)
        if not add_visit(editor.yard, plan, place, new):
            return False
    return count > 0


@inlined
def _edge(plan: Plan, place: int, crane: int, direction: int) -> int:
    """The slot of the crane's visit that lies furthest in a direction. It must have one."""
    stage, edge = plan.stages[place], -1
    for slot in range(stage.first, stage.first + stage.used):
        visit = plan.visits[slot]
        if visit.crane == crane and (edge < 0 or (visit.bay - plan.visits[edge].bay) * direction > 0):
            edge = slot
    return edge
