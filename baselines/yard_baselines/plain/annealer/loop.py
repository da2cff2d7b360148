"""The annealer's inner loop."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from yard_baselines.plain.annealer.costs import CostCache, keep_costs, trial_cost
from yard_baselines.plain.annealer.editor import PlanEditor, edit, keep, undo
from yard_baselines.plain.annealer.order_moves import reorder, reschedule, swap_cranes, turn_round
from yard_baselines.plain.annealer.share_moves import cascade, hand_over
from yard_baselines.plain.annealer.stock_moves import exchange, redeal
from yard_baselines.plain.decoder.plan import Plan, copy_plan, objective
from yard_baselines.plain.decoder.tables import Tables
from yard_baselines.plain.decoder.timing import NEVER
from yard_env.compiled import expanded, kernel
from yard_env.compiled.rng import below, uniform

CURRENT, BEST = 0, 1
"""The scores: the kept plan's objective plus penalty, and the best plan's objective."""

_HOPELESS = 12
"""A rise of this many temperatures is never accepted."""


class MoveShares(NamedTuple):
    """Each move is made if a uniform draw is under its number and over the one before."""

    exchange: float
    redeal: float
    hand_over: float
    cascade: float
    turn_round: float
    reschedule: float
    swap_cranes: float
    reorder: float


def shares_for(yard: Tables) -> MoveShares:
    """How often to make each move."""
    cranes = len(yard.cranes)
    weights = MoveShares(
        exchange=40,
        redeal=28 if cranes <= 3 else 14,
        hand_over=25 if yard.lookahead else 14,
        cascade=12 * (cranes > 1),
        turn_round=10,
        reschedule=5,
        swap_cranes=(4 if yard.drmg else 0.5) * (cranes > 1),
        reorder=50 * yard.has_quay,
    )
    return MoveShares._make((np.cumsum(weights) / sum(weights)).tolist())


@kernel
def anneal(
    editor: PlanEditor,
    cache: CostCache,
    best: Plan,
    scores: NDArray[np.float64],
    shares: MoveShares,
    focus: int,
    temperature: float,
    moves: int,
) -> None:
    """Try moves that begin in the first `focus` stages. A new editor's first move is to stay as it is."""
    for _ in range(moves):
        cost = penalised = math.inf
        if editor.edited[0] or _move(editor, shares, below(editor.stream, focus)):
            makespan, penalty = trial_cost(editor, cache)
            if makespan < NEVER:
                cost = objective(editor.yard, editor.plan, makespan)
                penalised = cost + penalty * editor.yard.makespan_weight
        if cost < scores[BEST]:
            scores[BEST] = cost
            copy_plan(editor.plan, best)
        rise = (penalised - scores[CURRENT]) / temperature
        if rise <= 0 or (rise < _HOPELESS and uniform(editor.stream) < math.exp(-rise)):
            scores[CURRENT] = penalised
            keep(editor)
            keep_costs(cache)
        else:
            undo(editor)


@expanded
def _move(editor: PlanEditor, shares: MoveShares, place: int) -> bool:
    """Make a random move. False if it came to nothing."""
    edit(editor, place)
    draw = uniform(editor.stream)
    if editor.plan.stages[place].used == 0:
        return False
    if draw < shares.exchange:
        return exchange(editor, place)
    if draw < shares.redeal:
        return redeal(editor, place)
    if draw < shares.hand_over:
        return hand_over(editor, place)
    if draw < shares.cascade:
        return cascade(editor, place)
    if draw < shares.turn_round:
        return turn_round(editor, place)
    if draw < shares.reschedule:
        return reschedule(editor, place)
    if draw < shares.swap_cranes:
        return swap_cranes(editor, place)
    return reorder(editor, place)
