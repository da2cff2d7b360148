"""The annealer's inner loop."""

import math

import numpy as np
from numpy.typing import NDArray

from yard_baselines.decoder.plan import Plan, copy_plan, objective
from yard_baselines.search.draft import Draft, edit, keep, undo
from yard_baselines.search.ledger import TRIAL, Ledger, appraise, settle
from yard_baselines.search.order_moves import reorder, reschedule, swap_cranes, turn_round
from yard_baselines.search.stock_moves import exchange, hand_over, redeal
from yard_env.engine.rng import below, uniform
from yard_env.jit import inlined, kernel


@inlined
def _move(draft: Draft, mix, stats) -> bool:
    place = below(draft.stream, len(draft.plan.stages))
    if draft.plan.stages[place].size == 0:
        return False
    edit(draft, place)
    draw = uniform(draft.stream)
    k = 0
    while draw >= mix[k]:
        k += 1
    stats[7, 0] = k
    stats[k, 0] += 1
    if k == 0:
        return exchange(draft, place)
    if k == 1:
        return hand_over(draft, place)
    if k == 2:
        return redeal(draft, place)
    if k == 3:
        return turn_round(draft, place)
    if k == 4:
        return reschedule(draft, place)
    if k == 5:
        return swap_cranes(draft, place)
    return reorder(draft, place)


@kernel
def anneal(
    draft: Draft,
    ledger: Ledger,
    best: Plan,
    scores: NDArray[np.float64],
    mix,
    stats,
    temperature: float,
    iterations: int,
) -> None:
    for _ in range(iterations):
        if draft.edited[0] == 0 and not _move(draft, mix, stats):
            undo(draft)
            continue
        stats[stats[7, 0], 1] += 1
        appraise(draft, ledger)
        total = ledger.totals[TRIAL]
        cost = objective(draft.yard, draft.plan, total.ticks)
        rise = cost + total.strain - scores[0]
        if rise > 0 and (rise > 20 * temperature or uniform(draft.stream) > math.exp(-rise / temperature)):
            undo(draft)
            continue
        stats[stats[7, 0], 2] += 1
        stats[stats[7, 0], 3] += rise < -0.9
        keep(draft)
        settle(ledger)
        scores[0] = cost + total.strain
        if cost < scores[1]:
            scores[1] = cost
            copy_plan(draft.plan, best)
