"""The network in the beam search: its probabilities choose a state's children, and its value rates them."""

import math

import numpy as np
from numpy.typing import NDArray

from yard_agents.options.inference import Layers, best_option, evaluate
from yard_agents.options.playing import Buffers, finish
from yard_baselines.general.beam import STEPS, Trajectory, copy_memory, note_step
from yard_baselines.general.planning import FirstPlan, Pass
from yard_baselines.general.rule import cheapest
from yard_baselines.general.state_hash import state_hash
from yard_env.compiled import NONE, Record, Records, by_reference, inner, kernel, record
from yard_env.sim import Memory, Simulation, weighed
from yard_env.sim.options import (
    action_for,
    compiled_view,
    count_blockers,
    describe,
    estimate,
    is_digging,
    list_options,
    new_workspace,
    unit_of,
    unpack_workspace,
)
from yard_env.sim.port import PortState, is_over, take_action, unpack

_BRANCHES = 3
_LEAST_LOG_PROB = -7.0
"""Against the likeliest option's."""
_REGRET = 0.06
"""What a log-probability counts as, in the network's unit."""
_LIKELIEST = record(np.int64, actions=(np.int64, (_BRANCHES,)), regrets=(np.float64, (_BRANCHES,)))
"""A state's likeliest actions, and then NONE."""


class NetworkExpander:
    """Makes the children of the beam's states.

    `waste` is what a container adds to the estimate of the objective, which the value leaves out.
    """

    branches = _BRANCHES

    def __init__(self, simulation: Simulation, weights: Layers, waste: float) -> None:
        self._weights, self._buffers, self._waste = weights, Buffers.of(simulation, weights), waste
        self._likeliest = np.zeros((2, 0), _LIKELIEST)

    def expand(self, parents: Memory, rows: NDArray[np.int64], states: Memory, children: Records) -> int:
        is_first = self._likeliest.shape[1] == 0
        if is_first:
            self._likeliest = np.zeros((2, len(states)), _LIKELIEST)
        old, new = self._likeliest = self._likeliest[::-1]
        return _expand(
            parents, rows, states, children, old, new, is_first, self._weights, self._buffers, self._waste
        )

    def finish(self, start: Simulation) -> Trajectory:
        objective, actions = finish(start, self._weights)
        return Trajectory(objective, actions.tolist())


def network_passes(start: Simulation, weights: Layers, deadline: float = math.inf) -> FirstPlan:
    """One over the whole episode, and two over its end, where the value is least sure.

    The deadline is for the plan without search.
    """
    containers, (objective, actions) = start.instance.containers, finish(start, weights, deadline)
    waste = (objective - _estimate(start.memory.copy(), new_workspace(start.records.head))) / containers
    return Trajectory(objective, actions.tolist()), [
        Pass(NetworkExpander(start, weights, waste), left, share)
        for left, share in ((containers, 0.7), (max(containers // 3, 40), 0.6), (40, 1))
    ]


@kernel
def _estimate(memory: Memory, room: Memory) -> float:
    yard, workspace = unpack(memory), unpack_workspace(room)
    return estimate(yard, workspace, count_blockers(yard, workspace))


@kernel
def _expand(
    parents: Memory,
    rows: NDArray[np.int64],
    states: Memory,
    children: Records,
    old: Records,
    new: Records,
    is_first: bool,
    weights: Layers,
    buffers: Buffers,
    waste: float,
) -> int:
    network, room, count = by_reference(weights), by_reference(buffers), 0
    for row in rows:
        if is_first:
            _evaluate_state(unpack(parents[row]), network, room, children[0], False, old[row])
        for n in range(_BRANCHES):
            if old[row].actions[n] != NONE:
                copy_memory(parents[row], states[count])
                yard, child = unpack(states[count]), children[count]
                child.parent, child.regret, child.steps = row, old[row].regrets[n], 0
                note_step(child, old[row].actions[n])
                take_action(yard, old[row].actions[n])
                predicted = _evaluate_state(yard, network, room, child, True, new[count])
                child.value, child.key = predicted + waste * yard.head.unclaimed, state_hash(yard)
                child.unclaimed, child.over = yard.head.unclaimed, is_over(yard.head)
                count += 1
    return count


@inner
def _evaluate_state(
    yard: PortState, weights: Layers, buffers: Buffers, child: Record, goes_on: bool, likeliest: Record
) -> float:
    """Write a state's likeliest actions, and return the objective that its value predicts.

    If it `goes_on`, forced actions and digging are done first. The value cannot tell one stack from another,
    so at a bay the move that leaves fewest rehandles is made.
    """
    head, workspace = yard.head, unpack_workspace(buffers.workspace)
    count = list_options(yard, workspace)
    while goes_on and count and (count == 1 or is_digging(yard)) and child.steps < STEPS:
        note_step(child, action_for(yard, cheapest(workspace, count)))
        take_action(yard, child.actions[child.steps - 1])
        count = list_options(yard, workspace)
    if count == 0:
        return weighed(head, head.tick, head.quay_travel)
    view, out = compiled_view(buffers.observation, head), by_reference(buffers.activations)
    estimated = estimate(yard, workspace, count_blockers(yard, workspace))
    describe(yard, workspace, view)
    value, top = evaluate(weights, view, count, out), -math.inf
    for n in range(_BRANCHES):
        best = best_option(out, count)
        top = max(top, out.log_probs[best])
        is_likely = n == 0 or out.log_probs[best] - top > _LEAST_LOG_PROB
        likeliest.actions[n] = action_for(yard, workspace.options[best]) if is_likely else NONE
        likeliest.regrets[n] = (top - out.log_probs[best]) * _REGRET * unit_of(head)
        out.log_probs[best] = -math.inf
    return estimated - value * unit_of(head)  # type: ignore[return-value]
