"""The plan that the annealer works on. A move edits a few stages, and is then kept or undone."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from yard_baselines.plain.decoder.plan import VISIT, Plan, copy_stage
from yard_baselines.plain.decoder.tables import Tables
from yard_baselines.plain.decoder.timing import Timing, new_timing
from yard_env.compiled import Records, expanded, inlined, inner, record
from yard_env.compiled.rng import Stream

SCRATCH = 64
"""How many visits a move may set aside. The last is for sorting."""

_USAGE = record(
    spare=np.int32,  # the containers of a pile that no visit takes
    first=np.int32,  # where its visits begin in `visitors`
    visits=np.int32,  # how many it has
)
_LINK = record(
    place=np.int32,  # of a visit's stage
    slot=np.int32,  # its index in the plan's visits
)


class PlanEditor(NamedTuple):
    """A plan, and the indexes that let a move change a little of it quickly."""

    yard: Tables
    timing: Timing
    stream: Stream
    plan: Plan
    kept: Plan
    """The plan as it was before the move."""
    edited: NDArray[np.int32]
    """How many stages the move has edited, then their places."""
    is_edited: NDArray[np.bool_]
    usage: Records
    """One for each pile, as of the kept plan."""
    visitors: NDArray[np.int32]
    """The place of each visit's stage."""
    scratch: Records
    links: Records
    """Where the visits in `scratch` came from."""


def new_editor(yard: Tables, plan: Plan, stream: Stream) -> PlanEditor:
    """It changes `plan` in place. All its stages count as edited, so the first move times them."""
    places, stock = len(plan.stages), yard.piles["stock"]
    usage = np.zeros(len(stock), _USAGE)
    usage["spare"], usage["first"] = stock, stock.cumsum() - stock
    kept = plan.copy()
    kept.stages["used"] = 0
    return PlanEditor(
        yard=yard,
        timing=new_timing(yard, plan),
        stream=stream,
        plan=plan,
        kept=kept,
        edited=np.array([places, *range(places)], np.int32),
        is_edited=np.ones(places, np.bool_),
        usage=usage,
        visitors=np.zeros(stock.sum(), np.int32),
        scratch=np.zeros(SCRATCH, VISIT),
        links=np.zeros(SCRATCH, _LINK),
    )


@inlined
def edit(editor: PlanEditor, place: int) -> None:
    """Call before changing a stage. It sorts the visits by start, so that moves can place others by time."""
    if not editor.is_edited[place]:
        editor.is_edited[place] = True
        editor.edited[0] += 1
        editor.edited[editor.edited[0]] = place
        sort_stage(editor.plan, place, editor.scratch)


@inner
def sort_stage(plan: Plan, place: int, scratch: Records) -> None:
    """List a stage's visits by start."""
    stage, visits = plan.stages[place], plan.visits
    for slot in range(stage.first + 1, stage.first + stage.used):
        if visits[slot - 1].start > visits[slot].start:
            scratch[-1] = visits[slot]
            while slot > stage.first and visits[slot - 1].start > scratch[-1].start:
                visits[slot] = visits[slot - 1]
                slot -= 1
            visits[slot] = scratch[-1]


@inlined
def undo(editor: PlanEditor) -> None:
    """Take the move back."""
    for place in editor.edited[1 : 1 + editor.edited[0]]:
        copy_stage(editor.kept, place, editor.plan, place)
        editor.is_edited[place] = False
    editor.edited[0] = 0


@inlined
def keep(editor: PlanEditor) -> None:
    """Accept the move, and bring `usage` and `visitors` up to date."""
    places = editor.edited[1 : 1 + editor.edited[0]]
    for place in places:
        for visit in visits_of(editor.kept, place):
            usage = editor.usage[visit.pile]
            usage.spare += visit.count
            usage.visits -= 1
            entry = usage.first
            while editor.visitors[entry] != place:
                entry += 1
            editor.visitors[entry] = editor.visitors[usage.first + usage.visits]
    for place in places:
        for visit in visits_of(editor.plan, place):
            usage = editor.usage[visit.pile]
            editor.visitors[usage.first + usage.visits] = place
            usage.spare -= visit.count
            usage.visits += 1
        copy_stage(editor.plan, place, editor.kept, place)
        editor.is_edited[place] = False
    editor.edited[0] = 0


@expanded
def visits_of(plan: Plan, place: int) -> Records:
    stage = plan.stages[place]
    return plan.visits[stage.first : stage.first + stage.used]


@inner
def drop_empty_visits(plan: Plan, place: int) -> None:
    stage, size = plan.stages[place], 0
    for slot in range(stage.first, stage.first + stage.used):
        plan.visits[stage.first + size] = plan.visits[slot]
        size += plan.visits[slot].count > 0
    stage.used = size
