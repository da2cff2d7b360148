"""`ppo-search` with road trucks: the network's likeliest orders, each rolled out in imagined futures."""

import math

from yard_agents.options.inference import Layers, best_option, evaluate
from yard_agents.options.playing import Buffers
from yard_baselines.general.elimination import Elimination
from yard_baselines.general.weights import tuned_rule
from yard_env.compiled import Records, by_reference, kernel
from yard_env.sim import Memory, Simulation
from yard_env.sim.options import (
    action_for,
    compiled_view,
    count_blockers,
    describe,
    estimate,
    is_digging,
    list_options,
    unpack_workspace,
)
from yard_env.sim.port import unpack

_LEAST_LOG_PROB = -6.0
"""Against the likeliest option's."""
_REGRET = 0.04
"""What a log-probability counts as, in lifts."""


class NetworkElimination(Elimination):
    """The roll-outs follow `priority`, which is ten times as quick as the network."""

    def __init__(self, simulation: Simulation, weights: Layers) -> None:
        super().__init__(simulation, tuned_rule(simulation.instance))
        self._weights, self._buffers = weights, Buffers.of(simulation, weights)

    def write_picks(self, memory: Memory, picks: Records) -> int:
        return _likeliest(memory, self._weights, self._buffers, picks)


@kernel
def _likeliest(memory: Memory, weights: Layers, buffers: Buffers, picks: Records) -> int:
    yard, workspace = unpack(memory), unpack_workspace(buffers.workspace)
    view, out = compiled_view(buffers.observation, yard.head), by_reference(buffers.activations)
    count = list_options(yard, workspace)
    estimate(yard, workspace, count_blockers(yard, workspace))
    describe(yard, workspace, view)
    evaluate(by_reference(weights), view, count, out)
    log_probs = out.log_probs
    top = log_probs[best_option(out, count)]
    # A roll-out is too short to tell one stack from another, so at a bay the network decides alone.
    most = 1 if is_digging(yard) else len(picks)
    for n in range(most):
        best = best_option(out, count)
        if log_probs[best] - top < _LEAST_LOG_PROB:
            return n
        picks[n].action = action_for(yard, workspace.options[best])
        picks[n].regret = (top - log_probs[best]) * _REGRET * yard.head.handling
        log_probs[best] = -math.inf
    return most
