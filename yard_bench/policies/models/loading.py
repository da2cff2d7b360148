"""From a stable-baselines3 .zip file to a policy. Only a file that is trusted is ever unpickled."""

import inspect
import json
import pickle
import pkgutil
import re
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import torch
from sb3_contrib.common.maskable.buffers import MaskableDictRolloutBuffer, MaskableRolloutBuffer
from sb3_contrib.common.maskable.policies import MaskableActorCriticPolicy
from stable_baselines3.common.buffers import RolloutBuffer
from stable_baselines3.common.vec_env import VecNormalize

from yard_bench.policies.models.archive import PICKLE, Archive, damaged, in_brief
from yard_bench.policies.models.files import own_statistics_file, statistics_file
from yard_bench.policies.models.playing import ModelPolicy, naming
from yard_bench.policies.models.scaling import Scale, has_scaled, was_normalised
from yard_bench.policies.models.spaces import ModelSpaces
from yard_env import InputError
from yard_env.base.files import read_bytes
from yard_env.envs.fitting import Vectors

_STANDARD = {
    "stable_baselines3.common.policies": ("ActorCriticPolicy", "MultiInputActorCriticPolicy"),
    "stable_baselines3.common.torch_layers": ("FlattenExtractor", "CombinedExtractor"),
    "stable_baselines3.dqn.policies": ("DQNPolicy", "MultiInputPolicy"),
    "sb3_contrib.ars.policies": ("ARSPolicy", "ARSLinearPolicy"),
    "sb3_contrib.common.maskable.policies": (
        "MaskableActorCriticPolicy",
        "MaskableMultiInputActorCriticPolicy",
    ),
    "sb3_contrib.common.recurrent.policies": (
        "RecurrentActorCriticPolicy",
        "RecurrentMultiInputActorCriticPolicy",
    ),
    "sb3_contrib.qrdqn.policies": ("QRDQNPolicy", "MultiInputPolicy"),
    "torch.nn.modules.activation": tuple(torch.nn.modules.activation.__all__),
    "torch.nn.modules.linear": ("Identity",),
    "yard_agents.candidate_policy": ("CandidatePolicy",),
}
"""The classes that a file may name without being trusted."""
_ONLY_FOR_TRAINING = ("optimizer_class", "optimizer_kwargs")
_BUFFER = "rollout_buffer_class"
_OWN = object()
"""Stands for what only unpickling can give."""
_IF_CHANGED = "if you changed its layers after making it, pass the model itself; if not, save it again"
_IF_TRUSTED = "which runs code from it; if you trust its source, add `trust=True`"


def load_model(path: Path, *, trust: bool = False) -> ModelPolicy:
    """The policy in a model's file, on the scale of its training."""
    content = read_bytes(path)
    with naming(path):
        archive = Archive(content)
        spaces = archive.spaces()
        last, original = (archive.observations(key, spaces) for key in ("_last_obs", "_last_original_obs"))
        scale = _scale(path, spaces, last, original, trust)
        network = _network(archive, spaces, *_design(archive, path, trust))
        masked = _was_masked(archive, network, path, trust)
    seen = original if scale.statistics or last is None else last
    return ModelPolicy(str(path), network.predict, spaces, seen, scale, masked=masked, network=network)


def _scale(
    path: Path, spaces: ModelSpaces, last: Vectors | None, original: Vectors | None, trust: bool
) -> Scale:
    """Without a `last` observation the model does not tell its scale, and a file beside it decides."""
    normalised, file = was_normalised(last, original), statistics_file(path)
    if not normalised and (last is not None or file is None):
        return Scale.none(assumed=last is None)
    save = f"save its statistics beside it with env.save({str(file or own_statistics_file(path))!r})"
    if file is None:
        raise InputError(
            f"was trained under VecNormalize; {save}"
            if last is not None
            else "was saved after load(..., env=), which hides whether it was trained under VecNormalize; "
            f"if so, {save}; if not, use the file that was loaded, or load that without env="
        )
    if not trust:
        raise InputError(f"its VecNormalize statistics need {file} to be unpickled, {_IF_TRUSTED}")
    with _unpickling(file):
        normaliser = pickle.loads(read_bytes(file))
    if isinstance(normaliser, VecNormalize) and not normaliser.norm_obs and last is None:
        return Scale.none()
    if not (isinstance(normaliser, VecNormalize) and normaliser.norm_obs):
        other = "" if normalised else ", or move that file away if the model has none"
        raise InputError(f"{file} holds no VecNormalize of observations; {save}{other}")
    scale = Scale.of(normaliser, spaces, f"scaled by {file}")
    if has_scaled(normaliser, last, spaces):
        return scale
    doubt = (
        "cannot be checked against the model" if last is None else "does not match what the model last saw"
    )
    warnings.warn(
        f"{path}: is scaled by {file}, which {doubt}; if that is another run's, {save}", stacklevel=1
    )
    return scale._replace(about=f"{scale.about} (which {doubt})")


def _was_masked(archive: Archive, network: Any, path: Path, trust: bool) -> bool:
    """A network that takes masks may also serve an algorithm that gives none. Only its buffer tells which."""
    if "action_masks" not in inspect.signature(network.predict).parameters:
        return False
    if type(network).__module__ == MaskableActorCriticPolicy.__module__ or not archive.data.get(_BUFFER):
        return True
    module = next((word for word in archive.operands(_BUFFER) if isinstance(word, str)), None)
    if module in (RolloutBuffer.__module__, MaskableRolloutBuffer.__module__):
        return module == MaskableRolloutBuffer.__module__
    if not trust:
        raise InputError(f"its {_BUFFER} is no standard one and must be unpickled, {_IF_TRUSTED}")
    with _unpickling(path):
        return issubclass(archive.unpickled(_BUFFER), MaskableRolloutBuffer | MaskableDictRolloutBuffer)


def _design(archive: Archive, path: Path, trust: bool) -> tuple[Any, dict[str, Any]]:
    """The policy's class and its arguments."""
    with damaged("data"):
        names = [word for word in archive.operands("policy_class") if isinstance(word, str)]
        stored = archive.data.get("policy_kwargs") or {}
        arguments = {k: value for k, value in stored.items() if k[0] != ":" and k not in _ONLY_FOR_TRAINING}
        found = {"policy_class": _standard(*names) if len(names) == 2 else _OWN}
        found |= {key: _value(value) if PICKLE in stored else value for key, value in arguments.items()}
    own = [key for key, value in found.items() if value is _OWN]
    if own and not trust:
        raise InputError(f"its {own[0]} is no standard one and must be unpickled, {_IF_TRUSTED}")
    if own:
        with _unpickling(path):
            return archive.unpickled("policy_class"), archive.unpickled("policy_kwargs")
    _refuse_unbacked(arguments, archive.weights)
    return found.pop("policy_class"), found


def _standard(module: str, name: str) -> Any:
    return pkgutil.resolve_name(f"{module}:{name}") if name in _STANDARD.get(module, ()) else _OWN


def _value(stored: Any) -> Any:
    """Beside a pickle, what JSON cannot hold stands as it is printed."""
    if not isinstance(stored, str):
        return stored
    named = re.fullmatch(r"<class '([\w.]+)\.(\w+)'>", stored)
    return _standard(*named.groups()) if named else _OWN


def _refuse_unbacked(arguments: dict[str, Any], weights: dict[str, torch.Tensor]) -> None:
    """Layers that the weights could not fill are not built, as they might fill the memory."""
    sizes = [int(word) for word in re.findall(r"(?<![\w.])\d+", json.dumps(arguments))]
    widest = max((max(tensor.shape, default=0) for tensor in weights.values()), default=0)
    if len(sizes) > len(weights) or max(sizes, default=0) > widest:
        raise InputError(f"data describes a larger network than policy.pth holds; {_IF_CHANGED}")


def _network(archive: Archive, spaces: ModelSpaces, kind: Any, arguments: dict[str, Any]) -> Any:
    with damaged("the network"), torch.random.fork_rng(devices=[]):
        takes = inspect.signature(kind).parameters
        rate = () if kind.__module__ == "sb3_contrib.ars.policies" else (lambda _: 0.0,)
        if "optimizer_class" in takes:  # Making torch's first optimiser takes seconds.
            arguments["optimizer_class"] = _no_optimiser
        network = kind(*spaces.build(), *rate, **arguments)
        try:
            network.load_state_dict(archive.weights)
        except RuntimeError:
            raise InputError(f"data describes another network than policy.pth holds; {_IF_CHANGED}") from None
    return network


def _no_optimiser(*_: Any, **__: Any) -> None:
    return None


@contextmanager
def _unpickling(file: Path) -> Iterator[None]:
    """A pickle may name the user's own modules, here or beside the file."""
    sys.path += [
        str(folder) for folder in (Path.cwd(), file.absolute().parent) if str(folder) not in sys.path
    ]
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        raise InputError(
            f"{file.name} cannot be unpickled ({in_brief(error)}); "
            "put the modules that it names beside it, or save it again"
        ) from None
