"""A stable-baselines3 .zip file, read without running anything in it.

Its `data` is JSON. What JSON cannot hold stands there as a pickle, beside a description in plain text.
"""

import base64
import io
import json
import pickle
import pickletools
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import torch

from yard_bench.policies.models.spaces import ModelSpaces
from yard_env import InputError
from yard_env.base.limits import MAX_FILE_BYTES
from yard_env.envs.fitting import Vectors
from yard_env.envs.origin import ATTRIBUTE

PICKLE = ":serialized:"
_DATA, _WEIGHTS = "data", "policy.pth"


class Archive:
    """The description and the weights in a model's file."""

    def __init__(self, content: bytes) -> None:
        with damaged("the archive"), zipfile.ZipFile(io.BytesIO(content)) as archive:
            # Some browsers unpack a download. Packed again, it has a folder inside.
            folders = [
                name.removesuffix(_WEIGHTS) for name in archive.namelist() if Path(name).name == _WEIGHTS
            ]
            if len(folders) != 1 or folders[0] + _DATA not in archive.namelist():
                raise InputError("is cut short, or holds no stable-baselines3 model; give what `save` wrote")
            text, weights = (_unpacked(archive, folders[0] + name) for name in (_DATA, _WEIGHTS))
        with damaged(_DATA):
            self.data: dict[str, Any] = dict(json.loads(text))
            if self.data["action_space"][":type:"].startswith("<class 'gym."):
                raise InputError(
                    "was saved by stable-baselines3 1.x, with the spaces of the old gym, which no YardCrane "
                    "id has; train a model on such an id with stable-baselines3 2"
                )
        self.weights = _tensors(weights)

    def spaces(self) -> ModelSpaces:
        with damaged(_DATA):
            observations, actions = self.data["observation_space"], self.data["action_space"]
            origin = actions.get(ATTRIBUTE) or observations.get(ATTRIBUTE)
            return ModelSpaces.read(_printed(observations), _printed(actions), origin)

    def operands(self, key: str) -> list[Any]:
        """The strings, numbers and bytes that stand in an entry's pickle. This only takes it apart."""
        with damaged(f"{_DATA}, {key}"):
            return [value for _, value, _ in pickletools.genops(self._pickle(key)) if value is not None]

    def observations(self, key: str, spaces: ModelSpaces) -> Vectors | None:
        """The vectors of a stored batch, which are the longest bytes of a fitting size in its pickle."""
        if not self.data.get(key):
            return None
        arrays = (value for value in self.operands(key) if isinstance(value, bytes | bytearray))
        values = max((each for each in arrays if len(each) % (4 * spaces.size) == 0), key=len, default=b"")
        return spaces.vectors(np.frombuffer(values, "<f4"))

    def unpickled(self, key: str) -> Any:
        """An entry as Python has it. This runs whatever the file says."""
        entry = self.data[key]
        return pickle.loads(self._pickle(key)) if isinstance(entry, dict) and PICKLE in entry else entry

    def _pickle(self, key: str) -> bytes:
        return base64.b64decode(self.data[key][PICKLE])


@contextmanager
def damaged(part: str) -> Iterator[None]:
    """Blame the file for whatever goes wrong in reading a part of it."""
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        raise InputError(f"{part} is damaged ({in_brief(error)}); copy or save the model again") from None


def in_brief(error: Exception) -> str:
    return " ".join(f"{type(error).__name__}: {error}".split())[:160]


def _unpacked(archive: zipfile.ZipFile, name: str) -> bytes:
    _refuse_over_limit(name, archive.getinfo(name).file_size)
    with archive.open(name) as member:
        return member.read(MAX_FILE_BYTES)


def _refuse_over_limit(name: str, size: int) -> None:
    if size > MAX_FILE_BYTES:
        raise InputError(
            f"{name} unpacks to over the limit of {MAX_FILE_BYTES // 2**20} MB; use a smaller network"
        )


def _tensors(content: bytes) -> dict[str, torch.Tensor]:
    with damaged(_WEIGHTS), zipfile.ZipFile(io.BytesIO(content)) as inner, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        _refuse_over_limit(_WEIGHTS, sum(member.file_size for member in inner.infolist()))
        try:
            tensors = dict(torch.load(io.BytesIO(content), map_location="cpu", weights_only=True))
        except pickle.UnpicklingError:
            raise InputError(f"{_WEIGHTS} holds more than weights; save the model again") from None
        _refuse_over_limit(_WEIGHTS, sum(tensor.numel() for tensor in tensors.values()))
        if not all(tensor.isfinite().all() for tensor in tensors.values()):
            raise InputError("holds weights that are not finite; train it again, with a lower learning rate")
    return tensors


def _printed(space: dict[str, Any]) -> str:
    """A space as Gymnasium prints it."""
    kind = space[":type:"].strip("<'>").rpartition(".")[2]
    if kind == "Box":
        low, high = _bound(space["low"]), _bound(space["high"])
        return f"Box({low}, {high}, {tuple(space['_shape'])}, {space['dtype']})"
    if kind == "Dict":
        return f"Dict({space['spaces']})"
    return f"Discrete({space['n']})" if kind == "Discrete" and int(space["start"]) == 0 else kind


def _bound(array: str) -> str:
    """The one value of a printed array, if it has only one."""
    values = set(map(float, re.findall(r"-?(?:inf|\d[\d.e+-]*)", array)))
    return str(*values) if len(values) == 1 else "[...]"
