"""All that a run needs to go on, in one safetensors file, so that a kill leaves it whole or as it was.

From version 2 on it has a copy of the best weights, and a digest of itself.
"""

import hashlib
import sys
from contextlib import suppress
from pathlib import Path

import torch

from yard_agents.families import Learner
from yard_agents.storage import WEIGHTS, fill, load_network, read_tensors, write_tensors
from yard_agents.training.curve import Point
from yard_agents.training.progress import Progress
from yard_env import InputError

CHECKPOINT = "checkpoint.safetensors"
_FORMAT = "yard-checkpoint/2"


def save_checkpoint(folder: Path, learner: Learner, progress: Progress) -> None:
    tensors = {f"network/{name}": tensor for name, tensor in learner.network.state_dict().items()}
    for name, weights in learner.network.named_parameters():
        tensors |= {f"{name}/{key}": moment for key, moment in learner.optimizer.state[weights].items()}
    tensors["clock"] = torch.tensor([progress.total, progress.steps, progress.seconds], dtype=torch.float64)
    tensors["curve"] = torch.tensor(progress.curve, dtype=torch.float64)
    if progress.best:
        tensors |= {f"best/{name}": tensor for name, tensor in read_tensors(folder / WEIGHTS).items()}
    write_tensors(folder / CHECKPOINT, tensors | {"digest": _digest(tensors)}, _FORMAT)


def load_checkpoint(folder: Path, learner: Learner) -> Progress:
    """Restore the network, its optimiser, and the folder's weights if those are damaged."""
    path = folder / CHECKPOINT
    tensors = read_tensors(path)
    if "digest" in tensors and tensors.pop("digest").tolist() != _digest(tensors).tolist():
        raise InputError(f"{path}: is damaged; restore it, or train again")
    fill(learner.network, _under("network", tensors), path)
    try:
        for name, weights in learner.network.named_parameters():
            learner.optimizer.state[weights] = {
                key: moment.reshape(() if key == "step" else weights.shape).to(weights)
                for key, moment in _under(name, tensors).items()
            }
        total, steps, seconds = tensors["clock"].tolist()
        curve = [Point(int(row[0]), *row[1:]) for row in tensors["curve"].tolist()]
        progress = Progress(int(total), int(steps), seconds, curve)
    except (KeyError, RuntimeError, TypeError, ValueError):
        raise InputError(f"{path}: is not a whole checkpoint; restore it, or train again") from None
    if best := _under("best", tensors):
        _restore_weights(folder / WEIGHTS, best)
    if progress.best:
        load_network(folder)  # A run must not end in success if its folder does not play.
    return progress


def _restore_weights(path: Path, best: dict[str, torch.Tensor]) -> None:
    with suppress(InputError):
        if torch.equal(_digest(read_tensors(path)), _digest(best)):
            return
    write_tensors(path, best)
    print(
        f"Note: {path} was missing or differed from the checkpoint's copy, and is restored", file=sys.stderr
    )


def _digest(tensors: dict[str, torch.Tensor]) -> torch.Tensor:
    digest = hashlib.sha256()
    for name, tensor in sorted(tensors.items()):
        digest.update(name.encode() + tensor.detach().cpu().flatten().view(torch.uint8).numpy().tobytes())
    return torch.tensor(list(digest.digest()), dtype=torch.uint8)


def _under(group: str, tensors: dict[str, torch.Tensor]) -> dict[str, torch.Tensor]:
    return {
        name.partition("/")[2]: tensor for name, tensor in tensors.items() if name.startswith(f"{group}/")
    }
