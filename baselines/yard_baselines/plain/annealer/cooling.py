"""The annealer's outer loop: rounds that each heat the best plan so far and cool it again."""

import math
import time
from collections.abc import Iterator, Sequence
from itertools import cycle

import numpy as np

from yard_baselines.plain.annealer.costs import new_cost_cache
from yard_baselines.plain.annealer.editor import new_editor
from yard_baselines.plain.annealer.effort import Effort, round_length, seconds_per_move
from yard_baselines.plain.annealer.loop import CURRENT, anneal, shares_for
from yard_baselines.plain.decoder.plan import Plan
from yard_baselines.plain.decoder.tables import Tables
from yard_baselines.plain.decoder.timing import decode, new_timing
from yard_env.compiled.rng import Stream

FRESH = (1.0, 1.0, 2.0, 0.5)
GENTLE = (0.5, 1.0, 1.0, 2.0)
"""How hot successive rounds begin, in units of `usual_temperature`. A gentle start keeps a plan's outline."""

_COOL = 0.2
"""Where cooling ends, in the same units. A short quench follows."""
_QUENCH_FROM, _QUENCH = 0.92, 0.2
_GROWTH = 1.05
"""Each round is this much longer than the last, so that long runs also search deeper."""
_STRETCH = 1.6
"""A round takes all that is left, if that is under this many times its length."""
_STEPS, _LEAST_STEP, _STEP_SECONDS = 40, 250, 0.001
"""The temperature falls, and the time is read, in short steps."""


def improve(
    yard: Tables, plan: Plan, effort: Effort, stream: Stream, heats: Sequence[float], focus: int | None = None
) -> Plan:
    """The best plan found from `plan`, decoded. With `focus`, moves begin only in that many first stages."""
    best, scores = plan.copy(), np.full(2, np.inf)
    shares, unit = shares_for(yard), usual_temperature(yard)
    focus = min(focus or len(plan.stages), len(plan.stages))
    for heat, (length, deadline) in zip(cycle(heats), _rounds(yard, effort)):
        editor = new_editor(yard, best.copy(), stream)
        cache, scores[CURRENT] = new_cost_cache(editor), np.inf
        for progress, moves in _steps(yard, length, deadline):
            anneal(editor, cache, best, scores, shares, focus, unit * _temperature(heat, progress), moves)
    decode(yard, new_timing(yard, best), best)
    return best


def usual_temperature(yard: Tables) -> float:
    """About what a poor choice of bay costs: more where piles are far apart, less with many cranes."""
    spacing = (np.ptp(yard.piles["bay"]) + 1) / max(yard.tours["piles"].mean(), 2)
    ticks = max(0.92 * spacing**0.8 * (2 / max(len(yard.cranes), 1.5)) ** 1.2, 1.0)
    return float(ticks * (yard.makespan_weight or yard.travel_weight or 1))


def _temperature(heat: float, progress: float) -> float:
    if progress < _QUENCH_FROM:
        return heat * (_COOL / heat) ** (progress / _QUENCH_FROM)
    return _COOL * _QUENCH ** ((progress - _QUENCH_FROM) / (1 - _QUENCH_FROM))


def _rounds(yard: Tables, effort: Effort) -> Iterator[tuple[int, float]]:
    """The moves and the deadline of each round."""
    left, length, pace = effort.moves(yard), round_length(yard), seconds_per_move(yard)
    while left and (seconds := effort.seconds_left) > 0:
        if left < _STRETCH * length or seconds < _STRETCH * length * pace:
            length = left
        yield length, effort.deadline
        if effort.deadline < math.inf:
            pace = (seconds - effort.seconds_left) / length
        left, length = left - length, round(length * _GROWTH)


def _steps(yard: Tables, length: int, deadline: float) -> Iterator[tuple[float, int]]:
    """How far the round has got, by moves or by time, and how many moves to make before asking again."""
    size = min(max(length // _STEPS, _LEAST_STEP), math.ceil(_STEP_SECONDS / seconds_per_move(yard)))
    began = time.perf_counter()
    for done in range(0, length, size):
        if (now := time.perf_counter()) >= deadline:
            return
        yield (
            max((done + size / 2) / max(length, size), (now - began) / (deadline - began)),
            min(size, length - done),
        )
