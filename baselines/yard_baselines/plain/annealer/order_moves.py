"""Moves that change the order of the work. Each returns False if it came to nothing."""

from yard_baselines.plain.annealer.draws import any_slot, chance
from yard_baselines.plain.annealer.editor import PlanEditor, edit, sort_stage, visits_of
from yard_baselines.plain.decoder.plan import swap_stages
from yard_baselines.plain.decoder.tables import can_lift
from yard_env.compiled import inlined, inner
from yard_env.compiled.rng import below

_ALL_CRANES = -1
_EVER = 2**60


@inner
def _mirror(editor: PlanEditor, place: int, crane: int, first: int, last: int) -> None:
    """Run backwards in time those of a crane's visits in a stage that start from `first` to `last`."""
    visits, handling = visits_of(editor.plan, place), editor.yard.handling
    begin, end = last, first
    for visit in visits:
        if (crane == _ALL_CRANES or visit.crane == crane) and first <= visit.start <= last:
            begin, end = min(begin, visit.start), max(end, visit.start + visit.count * handling)
    for visit in visits:
        if (crane == _ALL_CRANES or visit.crane == crane) and first <= visit.start <= last:
            visit.start = begin + end - visit.start - visit.count * handling
    sort_stage(editor.plan, place, editor.scratch)


@inlined
def _run_end(editor: PlanEditor, place: int, persistence: float) -> int:
    """The end of a random run of stages from `place`, all of them marked as edited."""
    stop = place + 1
    while stop < len(editor.plan.stages) and chance(editor.stream, persistence):
        edit(editor, stop)
        stop += 1
    return stop


@inner
def turn_round(editor: PlanEditor, place: int) -> bool:
    """Reverse part of a crane's route in a stage, or whole routes in a run of stages."""
    plan, stream = editor.plan, editor.stream
    one, other = plan.visits[any_slot(editor, place)], plan.visits[any_slot(editor, place)]
    crane = _ALL_CRANES if chance(stream, 0.15) else one.crane
    if one.start < other.start and chance(stream, 0.5):
        _mirror(editor, place, crane, one.start, other.start)
    else:
        for stage in range(place, _run_end(editor, place, 0.4)):
            _mirror(editor, stage, crane, -_EVER, _EVER)
    return True


@inlined
def reschedule(editor: PlanEditor, place: int) -> bool:
    """List a visit just before or after another of its stage."""
    one, other = any_slot(editor, place), any_slot(editor, place)
    editor.plan.visits[one].start = editor.plan.visits[other].start + (1 if one < other else -1)
    sort_stage(editor.plan, place, editor.scratch)
    return one != other


@inner
def swap_cranes(editor: PlanEditor, place: int) -> bool:
    """Let two neighbouring cranes trade their work, from some visit to the end of a run of stages."""
    plan, stream = editor.plan, editor.stream
    left = below(stream, len(editor.yard.cranes) - 1)
    since = plan.visits[any_slot(editor, place)].start if below(stream, 2) else -_EVER
    for stage in range(place, _run_end(editor, place, 0.9 if below(stream, 2) else 0.5)):
        for visit in visits_of(plan, stage):
            if left <= visit.crane <= left + 1 and (stage > place or visit.start >= since):
                visit.crane = 2 * left + 1 - visit.crane
                if not can_lift(editor.yard, visit.crane, visit.bay):
                    return False
    return True


@inner
def _reverse_stages(editor: PlanEditor, first: int, stop: int) -> None:
    for place in range(first, stop):
        _mirror(editor, place, _ALL_CRANES, -_EVER, _EVER)
    for step in range((stop - first) // 2):
        swap_stages(editor.plan, first + step, stop - 1 - step)


@inner
def reorder(editor: PlanEditor, place: int) -> bool:
    """Change the load order: run some stages backwards in time, or let two runs of stages trade places."""
    plan, stream = editor.plan, editor.stream
    stop = _run_end(editor, place + 1, 0.8 if below(stream, 2) else 0.4)
    if stop > len(plan.stages):
        return False
    edit(editor, place + 1)
    for stage in range(max(place - editor.yard.lookahead, 0), stop):
        for visit in visits_of(plan, stage):
            if visit.ahead and stage + visit.ahead >= place:
                return False
    _reverse_stages(editor, place, stop)
    middle = place + 1 + below(stream, stop - place - 1)
    if below(stream, 2):
        _reverse_stages(editor, place, middle)
    if below(stream, 2):
        _reverse_stages(editor, middle, stop)
    return True
