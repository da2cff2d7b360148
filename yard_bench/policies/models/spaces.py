"""What a model expects to be shown: which spaces, and on which scale."""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from yard_env import InputError
from yard_env.envs.fitting import WRAPPED, Vectors, is_unscaled
from yard_env.envs.options import vector_space

_BOX = re.compile(r"(?:'([^']*)': )?(Box\([^()]*\(([\d, ]*)\), \w+\))")


class ModelSpaces(NamedTuple):
    """The sizes of a model's spaces. With a dict observation, `keys` name the vector and the mask."""

    size: int
    actions: int
    keys: tuple[str, ...] = ()

    @classmethod
    def read(cls, observations: str, actions: str) -> Self:
        """From the spaces as Gymnasium prints them, which is how a model's file holds them too."""
        count, boxes = re.fullmatch(r"Discrete\((\d{1,7})\)", actions), _BOX.findall(observations)
        mask = f"Box(0, 1, ({count and count[1]},), int8)"
        boxes.sort(key=lambda box: box[1] == mask)
        keys = tuple(key for key, _, _ in boxes) if observations.startswith("Dict") else ()
        if count and boxes and (size := re.fullmatch(r"(\d{1,7}),", boxes[0][2])):
            expected = [repr(vector_space(int(size[1]))), *[mask] * bool(keys)]
            if [text for _, text, _ in boxes] == expected and observations.count("(") == 2 + 3 * bool(keys):
                return cls(int(size[1]), int(count[1]), keys)
        shown = " ".join(observations.split())[:120]
        raise InputError(f"its spaces, {shown} and {actions[:40]}, are those of no YardCrane id; {WRAPPED}")

    def vectors(self, batch: Any) -> Vectors | None:
        """The vectors in a batch of observations, if there is one of the right size."""
        batch = batch.get(self.keys[0]) if self.keys and isinstance(batch, Mapping) else batch
        fits = isinstance(batch, np.ndarray) and batch.size and batch.size % self.size == 0
        return batch.astype(np.float32).reshape(-1, self.size) if fits else None


class Scale(NamedTuple):
    """What a `VecNormalize` does to observations, by key; the key of a plain vector is None."""

    statistics: dict[str | None, tuple[NDArray[np.float64], NDArray[np.float64]]]
    clip: float

    @classmethod
    def of(cls, normaliser: Any, spaces: ModelSpaces) -> Self:
        running = normaliser.obs_rms if isinstance(normaliser.obs_rms, dict) else {None: normaliser.obs_rms}
        sizes = dict(zip(spaces.keys or (None,), (spaces.size, spaces.actions), strict=False))
        if any(each.mean.shape != (sizes.get(key),) for key, each in running.items()):
            raise InputError(f"its VecNormalize has other spaces than it has; use its own, or {WRAPPED}")
        statistics = {key: (s.mean.copy(), np.sqrt(s.var + normaliser.epsilon)) for key, s in running.items()}
        return cls(statistics, normaliser.clip_obs)

    def applied(self, key: str | None, values: NDArray) -> NDArray:
        if key not in self.statistics:
            return values
        mean, deviation = self.statistics[key]
        return np.clip((values - mean) / deviation, -self.clip, self.clip).astype(np.float32)


def was_normalised(last: Vectors | None, original: Vectors | None) -> bool:
    """From the observation that a model last saw, and the original that it may have kept beside that.

    `VecNormalize` leaves an original, but so does every DQN, and so does one that scales only the rewards.
    """
    if last is not None and is_unscaled(last):
        return False
    innermost = last if original is None else original
    if innermost is not None and not is_unscaled(innermost):
        raise InputError(f"what it last saw is no observation of a YardCrane id; {WRAPPED}")
    return original is not None
