"""What a comparison records of a policy: which weights it has, and how it was played."""

import hashlib
import sys
from typing import Any

from yard_baselines.policy import Policy
from yard_bench.policies.function import FunctionPolicy
from yard_bench.policies.models.playing import ModelPolicy
from yard_bench.policies.names import is_ours
from yard_bench.policies.options import OptionsPolicy
from yard_env import Instance


def weights_digest(policy: Policy, instance: Instance) -> str | None:
    """The SHA-256 of the weights with which a policy has solved a yard, if they can be known."""
    if digest_for := getattr(policy, "digest_for", None):  # A dispatcher knows that of its file.
        return digest_for(instance)
    network: Any = policy
    if isinstance(policy, ModelPolicy):
        network = policy.network
    elif isinstance(policy, FunctionPolicy | OptionsPolicy):
        network = getattr(policy.function, "__self__", policy.function)
    torch = sys.modules.get("torch")
    if not (torch and isinstance(network, torch.nn.Module)):
        return None
    tensors = [
        tensor.detach().cpu().to_dense().flatten().contiguous().view(torch.uint8).numpy()
        for tensor in (*network.parameters(), *network.buffers())
        if not torch.nn.parameter.is_lazy(tensor)
    ]
    return hashlib.sha256(b"".join(tensors)).hexdigest() if tensors else None


def how_played(policy: Policy, instance: Instance) -> str | None:
    """What a reader of the table must know of how a policy has solved a yard. It follows "was played"."""
    if isinstance(policy, ModelPolicy):
        return policy.played(instance)
    solve = type(policy).solve
    if instance.is_stochastic and not (is_ours(solve) or solve is OptionsPolicy.solve):
        hidden = "arrivals" if instance.delay is None else "delays"
        return f"by its own `solve`, which is given the seed of the {hidden} and so can foresee them"
    return None
