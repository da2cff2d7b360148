"""The annealer's inner loop."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from yard_baselines.plain.annealer.costs import Ledger, appraise, settle
from yard_baselines.plain.annealer.editor import Draft, edit, keep, undo
from yard_baselines.plain.annealer.order_moves import reorder, reschedule, swap_cranes, turn_round
from yard_baselines.plain.annealer.share_moves import cascade, hand_over
from yard_baselines.plain.annealer.stock_moves import exchange, redeal
from yard_baselines.plain.decoder.plan import Plan, copy_plan, objective
from yard_baselines.plain.decoder.tables import Tables
from yard_baselines.plain.decoder.timing import NEVER
from yard_env.compiled import expanded, kernel
from yard_env.compiled.rng import below, uniform

CURRENT, BEST = 0, 1
"""The scores: the kept plan's objective plus strain, and the best plan's objective."""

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


def mix_for(yard: Tables) -> MoveShares:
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
    draft: Draft,
    ledger: Ledger,
    best: Plan,
    scores: NDArray[np.float64],
    mix: MoveShares,
    focus: int,
    temperature: float,
    moves: int,
) -> None:
    """Try moves that begin in the first `focus` stages. A new draft's first move is to stay as it is."""
    for _ in range(moves):
        cost = strained = math.inf
        if draft.edited[0] or _move(draft, mix, below(draft.stream, focus)):
            makespan, strain = appraise(draft, ledger)
            if makespan < NEVER:
                cost = objective(draft.yard, draft.plan, makespan)
                strained = cost + strain * draft.yard.makespan_weight
        if cost < scores[BEST]:
            scores[BEST] = cost
            copy_plan(draft.plan, best)
        rise = (strained - scores[CURRENT]) / temperature
        if rise <= 0 or (rise < _HOPELESS and uniform(draft.stream) < math.exp(-rise)):
            scores[CURRENT] = strained
            keep(draft)
            settle(ledger)
        else:
            undo(draft)


@expanded
def _move(draft: Draft, mix: MoveShares, place: int) -> bool:
    """Make a random move. False if it came to nothing."""
    edit(draft, place)
    draw = uniform(draft.stream)
    if draft.plan.stages[place].used == 0:
        return False
    if draw < mix.exchange:
        return exchange(draft, place)
    if draw < mix.redeal:
        return redeal(draft, place)
    if draw < mix.hand_over:
        return hand_over(draft, place)
    if draw < mix.cascade:
        return cascade(draft, place)
    if draw < mix.turn_round:
        return turn_round(draft, place)
    if draw < mix.reschedule:
        return reschedule(draft, place)
    if draw < mix.swap_cranes:
        return swap_cranes(draft, place)
    return reorder(draft, place)
