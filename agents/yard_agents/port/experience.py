"""Playing with the network's own chances, and writing down what PPO learns from."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from yard_agents.port.judge import Layers, judge
from yard_agents.port.playing import Buffers
from yard_env.compiled import Records, by_reference, inlined, kernel, record, rng
from yard_env.compiled.products import Floats
from yard_env.sim import Memory
from yard_env.sim.options import (
    DISCOUNT,
    action_for,
    compiled_view,
    describe,
    estimate,
    list_options,
    track_blockers,
    unit_of,
    unpack_workspace,
)
from yard_env.sim.port import take_action, unpack

DECISION = record(
    np.int64,
    *("options", "cranes", "quays"),  # how many rows it has
    "choice",
    "claimed",  # containers, up to the next decision
    **dict.fromkeys(("log_chance", "value", "next_value", "reward", "advantage"), np.float64),
    goes_on=np.int64,  # whether the next in the tape follows from it
)
FILL = record(np.int64, "decisions", "options", "cranes", "quays")


class Tape(NamedTuple):
    """Decisions one after another, with their rows."""

    decisions: Records
    options: Floats
    cranes: Floats
    quays: Floats
    wholes: Floats
    fill: Records
    """One record: how much of each is in use."""


@kernel
def explore(
    memory: Memory, weights: Layers, buffers: Buffers, stream: rng.Stream, tape: Tape, stop: int
) -> bool:
    """Add decisions until the tape has `stop`, or the episode ends, which it returns.

    A reward is how much the estimate of the objective has fallen, so the rewards sum to a constant less that.
    """
    yard, network, fill = unpack(memory), by_reference(weights), tape.fill[0]
    workspace, view = unpack_workspace(buffers.workspace), compiled_view(buffers.observation, yard.head)
    out = by_reference(buffers.activations)
    head, first, before, unclaimed = yard.head, fill.decisions, 0.0, 0
    while True:
        count = list_options(yard, workspace)
        if count == 1:
            take_action(yard, action_for(yard, workspace.options[0]))
            continue
        after = estimate(yard, workspace, track_blockers(yard, workspace))
        if count:
            describe(yard, workspace, view)
        value = judge(network, view, count, out) if count else 0.0
        if fill.decisions > first:
            last = tape.decisions[fill.decisions - 1]
            last.reward, last.claimed = (before - after) / unit_of(head), unclaimed - head.unclaimed
            last.next_value, last.goes_on = value, count > 0 and fill.decisions < stop
        if count == 0 or fill.decisions == stop:
            return count == 0
        decision, before, unclaimed = tape.decisions[fill.decisions], after, head.unclaimed
        decision.options, decision.cranes, decision.quays = count, len(view.cranes), len(view.quay_cranes)
        decision.choice = _draw(out.log_chances[:count], stream)
        decision.log_chance, decision.value = out.log_chances[decision.choice], value
        fill.options = _append(view.options[:count], tape.options, fill.options)
        fill.cranes = _append(view.cranes, tape.cranes, fill.cranes)
        fill.quays = _append(view.quay_cranes, tape.quays, fill.quays)
        fill.decisions = _append(view.overall.reshape((1, len(view.overall))), tape.wholes, fill.decisions)
        take_action(yard, action_for(yard, workspace.options[decision.choice]))


@inlined
def _draw(log_chances: Floats, stream: rng.Stream) -> int:
    left = rng.uniform(stream)
    for n in range(len(log_chances)):
        left -= math.exp(log_chances[n])
        if left < 0:
            return n
    return len(log_chances) - 1


@inlined
def _append(rows: Floats, matrix: Floats, fill: int) -> int:
    for n in range(len(rows)):
        source, target = rows[n], matrix[fill + n]
        for column in range(len(source)):
            target[column] = source[column]
    return fill + len(rows)


@kernel
def find_advantages(decisions: Records, usual: NDArray[np.float64], gae_lambda: float) -> None:
    """Generalised advantage estimation. `usual` is each decision's mean reward for a container, left out."""
    later = 0.0
    for n in range(len(decisions) - 1, -1, -1):
        each = decisions[n]
        discount = DISCOUNT**each.claimed
        surprise = each.reward - usual[n] * each.claimed + discount * each.next_value - each.value
        each.advantage = later = surprise + discount * gae_lambda * later * each.goes_on
