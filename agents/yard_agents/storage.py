"""A trained dispatcher on disk: a JSON manifest and safetensors weights. Neither can run code."""

import hashlib
from pathlib import Path
from typing import Annotated, Any, ClassVar

import safetensors.torch
import torch
from pydantic import Field
from safetensors import SafetensorError

from yard_agents.families import Network, network_like
from yard_agents.precision import plain_torch
from yard_agents.settings import Settings
from yard_env import InputError
from yard_env.base.documents import Document, Whole
from yard_env.base.files import StrPath, atomic_path, read_bytes
from yard_env.base.limits import MAX_SEED
from yard_env.sim.plain import OBSERVATION_VERSION

MANIFEST, WEIGHTS = "dispatcher.json", "weights.safetensors"
SHIPPED = Path(__file__).parent / "shipped"
_WEIGHTS_FORMAT = "yard-weights/1"


class Manifest(Document):
    """How a dispatcher is trained: all that is needed to train it again."""

    FORMAT: ClassVar[str] = "yard-dispatcher/1"
    NEWEST: ClassVar[int] = 3

    env_id: str
    observation_version: Whole = OBSERVATION_VERSION
    seed: Annotated[Whole, Field(ge=0, le=MAX_SEED)]
    start_from: str | None = None
    """The dispatcher whose weights it began with."""
    instance: dict[str, Any] | None = None
    """The one yard that it is specialised on."""
    settings: Settings

    @property
    def format_version(self) -> int:
        settings = self.settings
        if (
            settings.discount
            or settings.siblings
            or settings.columns
            or any(family.folder for family in settings.yards)
        ):
            return 3
        return 1 if settings.network is None else 2


def load_network(folder: StrPath) -> Network:
    """The network of a trained folder."""
    folder = Path(folder)
    if not (folder / MANIFEST).exists():
        raise InputError(f"{folder}: has no {MANIFEST}; give a folder that `yard train` has made")
    manifest = Manifest.load(folder / MANIFEST)
    if manifest.observation_version != OBSERVATION_VERSION:
        raise InputError(
            f"{folder / MANIFEST}: observation_version: it was trained on version "
            f"{manifest.observation_version}, and these environments give version {OBSERVATION_VERSION}; "
            "upgrade yard-env, or train it again"
        )
    tensors = read_tensors(folder / WEIGHTS)
    with plain_torch(), torch.device("cpu"), torch.random.fork_rng(devices=[]):  # New layers draw weights.
        network = network_like(manifest.settings, tensors)
    fill(network, tensors, folder / WEIGHTS)
    return network


def digest_of(folder: StrPath) -> str:
    """The SHA-256 of a trained folder's weights file."""
    return hashlib.sha256(read_bytes(Path(folder, WEIGHTS))).hexdigest()


def fill(network: Network, tensors: dict[str, torch.Tensor], path: Path) -> None:
    """Put the tensors that were read from `path` into the network."""
    expected = {name: (tensor.shape, tensor.dtype) for name, tensor in network.state_dict().items()}
    if {name: (tensor.shape, tensor.dtype) for name, tensor in tensors.items()} != expected:
        raise InputError(
            f"{path}: holds another network than {MANIFEST} describes; restore it, or train again"
        )
    if not all(tensor.isfinite().all() for tensor in tensors.values()):
        raise InputError(f"{path}: holds weights that are not finite; restore it, or train again")
    network.load_state_dict(tensors)


def read_tensors(path: Path) -> dict[str, torch.Tensor]:
    try:
        return safetensors.torch.load(read_bytes(path))
    except (SafetensorError, KeyError, RuntimeError) as error:
        raise InputError(
            f"{path}: is not a whole safetensors file ({error}); restore it, or train again"
        ) from None


def write_tensors(path: Path, tensors: dict[str, torch.Tensor], format_name: str = _WEIGHTS_FORMAT) -> None:
    on_cpu = {name: tensor.detach().cpu().contiguous() for name, tensor in tensors.items()}
    with atomic_path(path, overwrite=True) as scratch:
        scratch.write_bytes(safetensors.torch.save(on_cpu, {"format": format_name}))
