"""Asking a network about episodes that are played side by side."""

import numpy as np
import torch
from numpy.typing import NDArray

from yard_agents.precision import plain_torch
from yard_agents.sweeps.features.encoder import Encoded, encode
from yard_agents.sweeps.network import SweepsNetwork
from yard_env import InputError, Instance
from yard_env.model.recipes import Recipe
from yard_env.sim import Simulations


def reward_unit(yards: Instance | Recipe) -> float:
    """The wasted time that the network counts as 1, so that yards of all kinds weigh about the same."""
    weight = max(yards.quay.travel_weight, yards.quay.makespan_weight) if yards.quay else 1
    return 32 * (yards.handling_time / 8) ** 0.5 * (weight or 1)


def evaluate(network: SweepsNetwork, encoded: Encoded) -> tuple[NDArray[np.float32], NDArray[np.float32]]:
    """The log-probability of each slot, and the value, for each row."""
    device = network.stay.weight.device
    with torch.inference_mode(), plain_torch():
        inputs = (torch.from_numpy(array).to(device) for array in (encoded.features, encoded.legal))
        log_probs, values = network(*inputs)
    if not log_probs.isfinite().all():
        raise InputError("the dispatcher's output is not finite; restore its weights, or train it again")
    return log_probs.cpu().numpy(), values[:, 0].cpu().numpy()


def best_actions(network: SweepsNetwork, encoded: Encoded) -> NDArray[np.int64]:
    """The likeliest action for each row."""
    return encoded.actions_at(evaluate(network, encoded)[0].argmax(axis=1))


def encode_rows(simulations: Simulations, rows: NDArray[np.int64]) -> Encoded:
    return encode(simulations.observations[rows], simulations.masks[rows], simulations.shape)
