"""All that a run needs to go on, in one safetensors file, so that a kill leaves it whole or as it was."""

from pathlib import Path

import torch

from yard_agents.storage import fill, read_tensors, write_tensors
from yard_agents.training.curve import Point
from yard_agents.training.learner import Learner
from yard_agents.training.progress import Progress
from yard_env import InputError

CHECKPOINT = "checkpoint.safetensors"


def save_checkpoint(folder: Path, learner: Learner, progress: Progress) -> None:
    tensors = {f"network/{name}": tensor for name, tensor in learner.network.state_dict().items()}
    for name, weights in learner.network.named_parameters():
        tensors |= {f"{name}/{key}": moment for key, moment in learner.optimizer.state[weights].items()}
    tensors["clock"] = torch.tensor([progress.total, progress.steps, progress.seconds], dtype=torch.float64)
    tensors["curve"] = torch.tensor(progress.curve, dtype=torch.float64)
    write_tensors(folder / CHECKPOINT, tensors)


def load_checkpoint(folder: Path, learner: Learner) -> Progress:
    """Restore the network and its optimiser."""
    path = folder / CHECKPOINT
    tensors = read_tensors(path)
    fill(learner.network, _under("network", tensors), path)
    try:
        for name, weights in learner.network.named_parameters():
            learner.optimizer.state[weights] = {
                key: moment.reshape(() if key == "step" else weights.shape).to(weights)
                for key, moment in _under(name, tensors).items()
            }
        total, steps, seconds = tensors["clock"].tolist()
        curve = [Point(int(row[0]), *row[1:]) for row in tensors["curve"].tolist()]
        return Progress(int(total), int(steps), seconds, curve)
    except (KeyError, RuntimeError, TypeError, ValueError):
        raise InputError(f"{path}: is not a whole checkpoint; restore it, or train again") from None


def _under(group: str, tensors: dict[str, torch.Tensor]) -> dict[str, torch.Tensor]:
    return {
        name.partition("/")[2]: tensor for name, tensor in tensors.items() if name.startswith(f"{group}/")
    }
