"""A network's play of a port, in compiled code."""

import math
import time
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from yard_agents.port.encoder import encode, list_choices
from yard_agents.port.judge import Activations, Layers, judge, new_activations
from yard_agents.port.layout import View, new_view
from yard_baselines.port.board import Board, new_board
from yard_baselines.port.moves import by_hand
from yard_baselines.port.rule import played
from yard_env.compiled import Record, by_reference, inlined, kernel
from yard_env.sim import Memory, Simulation
from yard_env.sim.port import is_over, take_action, unpack


class Desk(NamedTuple):
    """The scratch space for any port with one block size."""

    board: Board
    seen: View
    activations: Activations

    @classmethod
    def of(cls, simulation: Simulation, weights: Layers) -> "Desk":
        board = new_board(simulation)
        view = new_view(simulation, board)
        return cls(board, view, new_activations(weights, view))


@inlined
def unit_of(head: Record) -> float:
    """How much of the objective the network counts as 1: what it comes to if one crane loses two lifts."""
    return 2 * head.handling * max(head.makespan_weight, head.travel_weight, 1e-9) / head.cranes


@kernel
def _play(memory: Memory, weights: Layers, desk: Desk, actions: NDArray[np.int64]) -> int:
    """Take the likeliest options until the episode ends or `actions` is full. Returns how many were taken."""
    yard, network, taken = unpack(memory), by_reference(weights), 0
    board, view, out = by_reference(desk.board), by_reference(desk.seen), by_reference(desk.activations)
    while taken < len(actions) and not is_over(yard.head):
        count, best = list_choices(yard, board), 0
        if count > 1:
            encode(yard, board, count, view)
            judge(network, view, count, out)
            for n in range(1, count):
                best = n if out.log_chances[n] > out.log_chances[best] else best
        actions[taken] = by_hand(yard, board.options[best])
        take_action(yard, actions[taken])
        taken += 1
    return taken


def next_action(simulation: Simulation, weights: Layers) -> int:
    """The likeliest action for the decision that a simulation is waiting on."""
    port, action = simulation.as_port(), np.zeros(1, np.int64)
    _play(port.memory.copy(), weights, Desk.of(port, weights), action)
    return int(action[0])


def finish(
    simulation: Simulation, weights: Layers, deadline: float = math.inf
) -> tuple[float, NDArray[np.int64]]:
    """The objective and the actions of one pass from a simulation, which is left as it is.

    If the deadline ends the pass, the objective is infinite and the actions are those so far.
    """
    desk = Desk.of(simulation.as_port(), weights)

    def play(memory: Memory, actions: NDArray[np.int64]) -> int:
        return _play(memory, weights, desk, actions) if time.perf_counter() < deadline else 0

    return played(simulation, play)
