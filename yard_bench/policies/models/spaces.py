"""The spaces that a model expects to be shown."""

import ast
import math
import re
from collections.abc import Mapping
from typing import Any, NamedTuple, Self

import numpy as np
from gymnasium.spaces import Box, Dict, Discrete
from numpy.typing import NDArray

from yard_env import InputError
from yard_env.envs.fitting import WRAPPED, Vectors, vector_space
from yard_env.envs.origin import Origin

_KEY = r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*\""""
_BOX = re.compile(r"Box\((-?[\d.]+), ([\d.]+), (\((?:\d{1,7},? ?){1,3}\)), (float32|int8)\)")
_PART = re.compile(rf"({_KEY}): ({_BOX.pattern})")
_MAX_NUMBERS = 10**7


class ModelSpaces(NamedTuple):
    """A model's spaces."""

    parts: dict[str | None, Box]
    """The arrays of an observation, in the order of the network's inputs. A plain vector's key is None."""
    actions: int
    origin: Origin | None = None
    """What they say of their environment. Those of yard-env 0.1 say nothing."""

    @classmethod
    def read(cls, observations: str, actions: str, mark: str | None) -> Self:
        """From the spaces as Gymnasium prints them, which is how a model's file holds them too."""
        count, parts = re.fullmatch(r"Discrete\(([1-9]\d{0,6})\)", actions), _parts(observations)
        if count and parts:
            spaces = cls(parts, int(count[1]), Origin.read(mark) if mark else None)
            arrays = [box for key, box in parts.items() if not spaces.is_mask(key)]
            is_known = arrays == [vector_space(spaces.size)] or (arrays and spaces.has_named_arrays)
            if (
                is_known and len(parts) <= len(arrays) + 1
            ):  # Of two arrays like a mask, one is something else.
                return spaces
        shown = " ".join(observations.split())[:120]
        raise InputError(f"its spaces, {shown} and {actions[:40]}, are those of no YardCrane id; {WRAPPED}")

    @property
    def has_named_arrays(self) -> bool:
        """Whether its environment itself shows a dict of arrays, and not one vector."""
        return None not in self.parts and self.origin is not None and not self.origin.shows_vector

    @property
    def main_key(self) -> str | None:
        """The key of the largest array, from which the scale of an observation is told."""
        return max(self.parts, key=lambda key: math.prod(self.parts[key].shape))

    @property
    def size(self) -> int:
        """How many numbers that array has."""
        return math.prod(self.parts[self.main_key].shape)

    def is_mask(self, key: str | None) -> bool:
        return (self.parts[key].shape, self.parts[key].dtype) == ((self.actions,), np.int8)

    def build(self) -> tuple[Box | Dict, Discrete]:
        """The observation space and the action space."""
        named = [(key, box) for key, box in self.parts.items() if key is not None]
        observations = Dict(named) if named else self.parts[None]  # Gymnasium keeps a list's order.
        actions = Discrete(self.actions)
        if self.origin:
            self.origin.mark(observations, actions, *self.parts.values())
        return observations, actions

    def arranged(self, observation: Any, mask: NDArray) -> dict[str | None, NDArray]:
        """What an environment shows, under the model's keys."""
        arrays: dict[str | None, Any] = {}
        for key, box in self.parts.items():
            own = observation.get(key) if isinstance(observation, Mapping) else observation
            arrays[key] = mask if self.is_mask(key) else own
            if np.shape(arrays[key]) != box.shape:
                raise InputError(f"its environment shows no {key!r} of the shape {box.shape}; {WRAPPED}")
        return arrays

    def vectors(self, batch: Any) -> Vectors | None:
        """The largest array of each observation in a batch, flattened, if there is one of the right size."""
        batch = batch.get(self.main_key) if isinstance(batch, Mapping) else batch
        fits = isinstance(batch, np.ndarray) and batch.size and batch.size % self.size == 0
        return batch.astype(np.float32).reshape(-1, self.size) if fits else None


def _parts(printed: str) -> dict[str | None, Box] | None:
    """The boxes of a printed `Box` or `Dict`, if it holds nothing else."""
    texts: dict[str | None, str] = {None: printed}
    if re.fullmatch(r"Dict\(\{?(, )*\}?\)", _PART.sub("", printed)):
        texts = {ast.literal_eval(part[1]): part[2] for part in _PART.finditer(printed)}
    parts, numbers = {}, 0
    for key, text in texts.items():
        if not (box := _BOX.fullmatch(text)):
            return None
        low, high, shape = map(ast.literal_eval, box.groups()[:3])
        if (numbers := numbers + math.prod(shape)) > _MAX_NUMBERS:
            return None
        parts[key] = Box(low, high, shape, np.dtype(box[4]).type)
    return parts
