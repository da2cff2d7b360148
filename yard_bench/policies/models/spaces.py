"""The spaces that a model expects to be shown."""

import ast
import re
from collections.abc import Mapping
from typing import Any, NamedTuple, Self

import numpy as np
from gymnasium.spaces import Box, Dict, Discrete

from yard_env import InputError
from yard_env.envs.fitting import WRAPPED, Vectors
from yard_env.envs.options import vector_space
from yard_env.envs.origin import Origin

_KEY = r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*\""""
_BOX = r"Box\([^()]*\(([\d, ]*)\), \w+\)"
_TWO_BOXES = re.compile(rf"Dict\(\{{?({_KEY}): ({_BOX}), ({_KEY}): ({_BOX})\}}?\)")


class ModelSpaces(NamedTuple):
    """The sizes of a model's spaces. With a dict observation, `keys` name the vector and the mask."""

    size: int
    actions: int
    keys: tuple[str, ...] = ()
    mask_first: bool = False
    """The order in the `Dict`, which is the order of the network's inputs."""
    origin: Origin | None = None
    """What they say of their environment. Those of yard-env 0.1 say nothing."""

    @classmethod
    def read(cls, observations: str, actions: str, origin: str | None) -> Self:
        """From the spaces as Gymnasium prints them, which is how a model's file holds them too."""
        count = re.fullmatch(r"Discrete\((\d{1,7})\)", actions)
        mask, vector, keys, mask_first = f"Box(0, 1, ({count and count[1]},), int8)", observations, [], False
        if (parts := _TWO_BOXES.fullmatch(observations)) and mask in (parts[2], parts[5]):
            keys, mask_first = [ast.literal_eval(parts[1]), ast.literal_eval(parts[4])], parts[2] == mask
            vector, keys = (parts[5], keys[::-1]) if mask_first else (parts[2], keys)
        size = re.search(r"\((\d{1,7}),\)", vector)
        if count and size and vector == repr(vector_space(int(size[1]))):
            return cls(
                int(size[1]), int(count[1]), (*keys,), mask_first, Origin.read(origin) if origin else None
            )
        shown = " ".join(observations.split())[:120]
        raise InputError(f"its spaces, {shown} and {actions[:40]}, are those of no YardCrane id; {WRAPPED}")

    def build(self) -> tuple[Box | Dict, Discrete]:
        """The observation space and the action space."""
        vector, actions = vector_space(self.size), Discrete(self.actions)
        if self.origin:
            self.origin.mark(vector, actions)
        if not self.keys:
            return vector, actions
        parts = [(self.keys[0], vector), (self.keys[1], Box(0, 1, (self.actions,), np.int8))]
        return Dict(parts[::-1] if self.mask_first else parts), actions  # Gymnasium keeps a list's order.

    def vectors(self, batch: Any) -> Vectors | None:
        """The vectors in a batch of observations, if there is one of the right size."""
        batch = batch.get(self.keys[0]) if self.keys and isinstance(batch, Mapping) else batch
        fits = isinstance(batch, np.ndarray) and batch.size and batch.size % self.size == 0
        return batch.astype(np.float32).reshape(-1, self.size) if fits else None
