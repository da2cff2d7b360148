"""The plan that the annealer works on. A move edits a few stages, and is then kept or undone."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from yard_baselines.plain.decoder.plan import VISIT, Plan, copy_stage
from yard_baselines.plain.decoder.tables import Tables
from yard_baselines.plain.decoder.timing import Clock, new_clock
from yard_env.compiled import Records, expanded, inlined, inner, record
from yard_env.compiled.rng import Stream

SCRATCH = 64
"""How many visits a move may set aside. The last is for sorting."""

_USAGE = record(spare=np.int32, first=np.int32, visits=np.int32)
_LINK = record(place=np.int32, slot=np.int32)


class Draft(NamedTuple):
    """A plan, and the books that let a move change a little of it quickly."""

    yard: Tables
    clock: Clock
    stream: Stream
    plan: Plan
    kept: Plan
    """The plan as it was before the move."""
    edited: NDArray[np.int32]
    """How many stages the move has edited, then their places."""
    is_edited: NDArray[np.bool_]
    usage: Records
    """For each pile of the kept plan: its spare stock, and where in `visitors` its visits are."""
    visitors: NDArray[np.int32]
    """The place of each visit's stage."""
    scratch: Records
    links: Records
    """Where the visits in `scratch` came from."""


def new_draft(yard: Tables, plan: Plan, stream: Stream) -> Draft:
    """A draft that edits `plan` in place. All its stages count as edited, so the first move times them."""
    places, stock = len(plan.stages), yard.piles["stock"]
    usage = np.zeros(len(stock), _USAGE)
    usage["spare"], usage["first"] = stock, stock.cumsum() - stock
    kept = plan.copy()
    kept.stages["used"] = 0
    return Draft(
        yard=yard,
        clock=new_clock(yard, plan),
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
def edit(draft: Draft, place: int) -> None:
    """Call before changing a stage. It sorts the visits by start, so that moves can place others by time."""
    if not draft.is_edited[place]:
        draft.is_edited[place] = True
        draft.edited[0] += 1
        draft.edited[draft.edited[0]] = place
        sort_stage(draft.plan, place, draft.scratch)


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
def undo(draft: Draft) -> None:
    """Take the move back."""
    for place in draft.edited[1 : 1 + draft.edited[0]]:
        copy_stage(draft.kept, place, draft.plan, place)
        draft.is_edited[place] = False
    draft.edited[0] = 0


@inlined
def keep(draft: Draft) -> None:
    """Accept the move, and bring the books of the piles up to date."""
    places = draft.edited[1 : 1 + draft.edited[0]]
    for place in places:
        for visit in visits_of(draft.kept, place):
            usage = draft.usage[visit.pile]
            usage.spare += visit.count
            usage.visits -= 1
            entry = usage.first
            while draft.visitors[entry] != place:
                entry += 1
            draft.visitors[entry] = draft.visitors[usage.first + usage.visits]
    for place in places:
        for visit in visits_of(draft.plan, place):
            usage = draft.usage[visit.pile]
            draft.visitors[usage.first + usage.visits] = place
            usage.spare -= visit.count
            usage.visits += 1
        copy_stage(draft.plan, place, draft.kept, place)
        draft.is_edited[place] = False
    draft.edited[0] = 0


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
