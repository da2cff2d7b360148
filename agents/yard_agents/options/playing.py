"""A network's play of a port, in compiled code."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from yard_agents.options.inference import Activations, Layers, best_option, evaluate, new_activations
from yard_baselines.general.rule import played
from yard_env.compiled import by_reference, inlined, kernel
from yard_env.compiled.products import Floats
from yard_env.sim import Memory, Simulation
from yard_env.sim.options import (
    View,
    Workspace,
    action_for,
    compiled_view,
    describe,
    estimate,
    list_options,
    new_observation,
    new_workspace,
    track_blockers,
    unpack_workspace,
)
from yard_env.sim.port import PortState, is_over, take_action, unpack


class Buffers(NamedTuple):
    """The scratch space for playing a port of some sizes."""

    workspace: Memory
    observation: Floats
    activations: Activations

    @classmethod
    def of(cls, simulation: Simulation, weights: Layers) -> "Buffers":
        head = simulation.records.head
        workspace = new_workspace(head)
        options = len(unpack_workspace(workspace).options)
        return cls(workspace, new_observation(head), new_activations(weights, options))


@inlined
def score_options(
    yard: PortState, workspace: Workspace, view: View, network: Layers, out: Activations
) -> int:
    """List the options and return their number. If there is a choice, `out` gets their log-probabilities."""
    handling = yard.head.handling
    yard.head.handling = max(handling, network.least_lift)
    count = list_options(yard, workspace)
    if count > 1:
        estimate(yard, workspace, track_blockers(yard, workspace))
        describe(yard, workspace, view)
        evaluate(network, view, count, out)
    yard.head.handling = handling  # The order is carried out with the true times.
    return count


@kernel
def _play(memory: Memory, weights: Layers, buffers: Buffers, actions: NDArray[np.int64]) -> int:
    """Take the likeliest options until the episode ends or `actions` is full. Returns how many were taken."""
    yard, network, taken = unpack(memory), by_reference(weights), 0
    workspace, view = unpack_workspace(buffers.workspace), compiled_view(buffers.observation, yard.head)
    out = by_reference(buffers.activations)
    while taken < len(actions) and not is_over(yard.head):
        best = best_option(out, score_options(yard, workspace, view, network, out))
        actions[taken] = action_for(yard, workspace.options[best])
        take_action(yard, actions[taken])
        taken += 1
    return taken


def next_action(simulation: Simulation, weights: Layers) -> int:
    """The likeliest action for the decision that a simulation is waiting on."""
    port, action = simulation.as_port(), np.zeros(1, np.int64)
    _play(port.memory.copy(), weights, Buffers.of(port, weights), action)
    return int(action[0])


def finish(
    simulation: Simulation, weights: Layers, deadline: float = math.inf
) -> tuple[float, NDArray[np.int64]]:
    """The objective and the actions of one pass from a simulation, which is left as it is.

    If the deadline ends the pass, the objective is infinite and the actions are those so far.
    """
    buffers = Buffers.of(simulation.as_port(), weights)
    return played(simulation, lambda memory, actions: _play(memory, weights, buffers, actions), deadline)
