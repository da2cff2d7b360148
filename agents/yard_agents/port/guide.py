"""The network as a beam's guide: its chances choose the children, and its value rates them."""

import math

import numpy as np
from numpy.typing import NDArray

from yard_agents.port.encoder import encode, list_choices
from yard_agents.port.judge import Layers, judge
from yard_agents.port.playing import Desk, finish, unit_of
from yard_baselines.port.beam import STEPS, Course, copy_block, note_step
from yard_baselines.port.board import Board, new_board
from yard_baselines.port.estimate import digest, estimate
from yard_baselines.port.moves import by_hand
from yard_baselines.port.options import is_digging
from yard_baselines.port.planning import Opening, Pass
from yard_baselines.port.rule import cheapest
from yard_env.compiled import NONE, Record, Records, by_reference, inner, kernel, record
from yard_env.sim import Memory, Simulation, weighed
from yard_env.sim.port import Port, is_over, take_action, unpack

_BRANCHES = 3
_LEAST_LOG_CHANCE = -7.0
"""Against the likeliest option's."""
_REGRET = 0.06
"""What a log-chance counts as, in the network's unit."""
_OPINION = record(np.int64, actions=(np.int64, (_BRANCHES,)), regrets=(np.float64, (_BRANCHES,)))
"""A state's likeliest actions, and then NONE."""


class NetworkGuide:
    """`waste` is what a container adds to the estimate of the objective, which the value leaves out."""

    branches = _BRANCHES

    def __init__(self, simulation: Simulation, weights: Layers, waste: float) -> None:
        self._weights, self._desk, self._waste = weights, Desk.of(simulation, weights), waste
        self._opinions = np.zeros((2, 0), _OPINION)

    def expand(self, parents: Memory, rows: NDArray[np.int64], states: Memory, children: Records) -> int:
        is_first = self._opinions.shape[1] == 0
        if is_first:
            self._opinions = np.zeros((2, len(states)), _OPINION)
        old, new = self._opinions = self._opinions[::-1]
        return _expand(
            parents, rows, states, children, old, new, is_first, self._weights, self._desk, self._waste
        )

    def finish(self, start: Simulation) -> Course:
        objective, actions = finish(start, self._weights)
        return Course(objective, actions.tolist())


def network_passes(start: Simulation, weights: Layers, deadline: float = math.inf) -> Opening:
    """One over the whole episode, and two over its end, where the value is least sure.

    The deadline is for the plan without search.
    """
    containers, (objective, actions) = start.instance.containers, finish(start, weights, deadline)
    waste = (objective - _estimate(start.memory.copy(), new_board(start))) / containers
    return Course(objective, actions.tolist()), [
        Pass(NetworkGuide(start, weights, waste), left, share)
        for left, share in ((containers, 0.7), (max(containers // 3, 40), 0.6), (40, 1))
    ]


@kernel
def _estimate(memory: Memory, board: Board) -> float:
    return estimate(unpack(memory), by_reference(board), False)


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
    desk: Desk,
    waste: float,
) -> int:
    network, room, count = by_reference(weights), by_reference(desk), 0
    for row in rows:
        if is_first:
            _consider(unpack(parents[row]), network, room, children[0], False, old[row])
        for n in range(_BRANCHES):
            if old[row].actions[n] != NONE:
                copy_block(parents[row], states[count])
                yard, child = unpack(states[count]), children[count]
                child.parent, child.regret, child.steps = row, old[row].regrets[n], 0
                note_step(child, old[row].actions[n])
                take_action(yard, old[row].actions[n])
                promise = _consider(yard, network, room, child, True, new[count])
                child.value, child.key = promise + waste * yard.head.unclaimed, digest(yard)
                child.unclaimed, child.over = yard.head.unclaimed, is_over(yard.head)
                count += 1
    return count


@inner
def _consider(
    yard: Port, weights: Layers, desk: Desk, child: Record, goes_on: bool, opinion: Record
) -> float:
    """Write the opinion of a state, if it `goes_on` after forced actions and digging. Returns its promise.

    The value cannot tell one stack from another, so at a bay the move that leaves fewest rehandles is made.
    """
    head, board = yard.head, by_reference(desk.board)
    count = 0 if is_over(head) else list_choices(yard, board)
    while goes_on and count and (count == 1 or is_digging(yard)) and child.steps < STEPS:
        note_step(child, by_hand(yard, cheapest(board, count)))
        take_action(yard, child.actions[child.steps - 1])
        count = 0 if is_over(head) else list_choices(yard, board)
    if count == 0:
        return weighed(head, head.tick, head.quay_travel)
    view, out = by_reference(desk.seen), by_reference(desk.activations)
    estimated = encode(yard, board, count, view)
    value, top = judge(weights, view, count, out), -math.inf
    for n in range(_BRANCHES):
        best = 0
        for option in range(1, count):
            best = option if out.log_chances[option] > out.log_chances[best] else best
        top = max(top, out.log_chances[best])
        is_likely = n == 0 or out.log_chances[best] - top > _LEAST_LOG_CHANCE
        opinion.actions[n] = by_hand(yard, board.options[best]) if is_likely else NONE
        opinion.regrets[n] = (top - out.log_chances[best]) * _REGRET * unit_of(head)
        out.log_chances[best] = -math.inf
    return estimated - value * unit_of(head)  # type: ignore[return-value]
