"""The scale of a model's observations: whether it was trained under `VecNormalize`, and what that does."""

from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from yard_bench.policies.models.spaces import ModelSpaces
from yard_env import InputError
from yard_env.envs.fitting import WRAPPED, Vectors, is_unscaled

_TOLERANCE = 1e-5
"""A little more than the rounding of float32."""


class Scale(NamedTuple):
    """What a `VecNormalize` does to observations, by key; the key of a plain vector is None."""

    statistics: dict[str | None, tuple[NDArray[np.float64], NDArray[np.float64]]]
    clip: float
    about: str
    """In words, for the note under a table."""

    @classmethod
    def none(cls, *, assumed: bool = False) -> Self:
        return cls({}, 0, "unscaled (assumed)" if assumed else "unscaled")

    @classmethod
    def of(cls, normaliser: Any, spaces: ModelSpaces, about: str) -> Self:
        running = _running_statistics(normaliser)
        shapes = {key: box.shape for key, box in spaces.parts.items()}
        if any(each.mean.shape != shapes.get(key) for key, each in running.items()):
            raise InputError(f"its VecNormalize has other spaces than it has; use its own, or {WRAPPED}")
        statistics = {key: (s.mean.copy(), np.sqrt(s.var + normaliser.epsilon)) for key, s in running.items()}
        return cls(statistics, normaliser.clip_obs, about)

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


def has_scaled(normaliser: Any, last: Vectors | None, spaces: ModelSpaces) -> bool:
    """Whether it was this very `VecNormalize` that gave a model its `last` observations."""
    running = _running_statistics(normaliser).get(spaces.main_key)
    newest = spaces.vectors(normaliser.old_obs)
    if last is None or running is None or newest is None or last.shape != newest.shape:
        return False
    new_mean, new_variance = running.mean.ravel(), running.var.ravel()
    scaled = (newest - new_mean) / np.sqrt(new_variance + normaliser.epsilon)
    if np.allclose(scaled.clip(-normaliser.clip_obs, normaliser.clip_obs), last, atol=_TOLERANCE):
        return True
    # A callback saves when the statistics are one step ahead of the model, so take that step out again.
    if (count := running.count - len(newest)) < 1:
        return False
    mean = (running.count * new_mean - newest.sum(axis=0, dtype=float)) / count
    squares = running.count * (new_variance + new_mean**2) - (newest.astype(float) ** 2).sum(axis=0)
    variance = np.maximum(squares / count - mean**2, 0)
    # Only a column of zeros and ones has this variance. Scaled back, it must hold zeros and ones again.
    is_flag = (variance > 0.01) & np.isclose(variance, mean * (1 - mean), atol=1e-3 / count)
    restored = last * np.sqrt(variance + normaliser.epsilon) + mean
    flags = restored[is_flag & (np.abs(last) < normaliser.clip_obs)]
    return flags.size > 0 and np.allclose(flags, flags.round(), atol=_TOLERANCE)


def _running_statistics(normaliser: Any) -> dict[str | None, Any]:
    return normaliser.obs_rms if isinstance(normaliser.obs_rms, dict) else {None: normaliser.obs_rms}
