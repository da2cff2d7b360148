"""All that a run needs to go on, in one safetensors file, so that a kill leaves it whole or as it was."""

from dataclasses import dataclass, field
from pathlib import Path

import torch

from yard_agents.storage import fill, read_tensors, write_tensors
from yard_agents.training.algorithm import NetworkPolicy
from yard_agents.training.curve import Point
from yard_env import InputError

CHECKPOINT = "checkpoint.safetensors"
_MOMENTS = ("step", "exp_avg", "exp_avg_sq")


@dataclass
class Progress:
    """How far a run has come."""

    steps: int = 0
    seconds: float = 0
    curve: list[Point] = field(default_factory=list)

    @property
    def best(self) -> Point | None:
        """The validation whose weights the run keeps."""
        return min(self.curve, key=lambda point: point.against_greedy, default=None)


def save_checkpoint(folder: Path, policy: NetworkPolicy, progress: Progress) -> None:
    tensors = {f"network/{name}": tensor for name, tensor in policy.network.state_dict().items()}
    for index, moments in policy.optimizer.state_dict()["state"].items():
        tensors |= {f"{moment}/{index}": moments[moment] for moment in _MOMENTS}
    tensors["clock"] = torch.tensor([progress.steps, progress.seconds], dtype=torch.float64)
    tensors["curve"] = torch.tensor(progress.curve, dtype=torch.float64)
    write_tensors(folder / CHECKPOINT, tensors)


def load_checkpoint(folder: Path, policy: NetworkPolicy) -> Progress:
    """Restore the network and its optimiser."""
    path = folder / CHECKPOINT
    tensors = read_tensors(path)
    weights = {name.removeprefix("network/"): t for name, t in tensors.items() if name.startswith("network/")}
    fill(policy.network, weights, path)
    try:
        state = {index: {name: tensors[f"{name}/{index}"] for name in _MOMENTS} for index in range(len(weights))}
        policy.optimizer.load_state_dict(policy.optimizer.state_dict() | {"state": state})
        steps, seconds = tensors["clock"].tolist()
        return Progress(int(steps), seconds, [Point(int(row[0]), *row[1:]) for row in tensors["curve"].tolist()])
    except (KeyError, TypeError, ValueError):
        raise InputError(f"{path}: is not a whole checkpoint; restore it, or train again") from None
