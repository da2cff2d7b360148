"""What Gymnasium expects of any environment: a spec that is JSON, and its own generator."""

import json
import os
from dataclasses import fields, replace
from enum import Enum
from typing import Any

from gymnasium.envs.registration import EnvSpec

from yard_env.base.documents import Document, Model
from yard_env.base.limits import DRAWN_SEEDS
from yard_env.generators.seeds import next_seed


class Conventions:
    """A base class, to stand before Gymnasium's."""

    _spec: EnvSpec | None = None
    np_random: Any
    _np_random_seed: Any

    @property
    def spec(self) -> EnvSpec | None:
        """Gymnasium's record of the id and the arguments, if `gymnasium.make` made this environment."""
        return self._spec

    @spec.setter
    def spec(self, spec: EnvSpec | None) -> None:
        if spec is not None and not all(map(_is_json, spec.kwargs.values())):
            spec = _WritableSpec(
                **{each.name: getattr(spec, each.name) for each in fields(spec) if each.init}
            )
        self._spec = spec

    def _seeds_after(self, last: list[int], count: int) -> list[int]:
        """The seeds for a reset that has none. They follow from the last, unless `np_random` has been set."""
        if last and self._np_random_seed != -1:
            return list(map(next_seed, last))
        return self.np_random.integers(DRAWN_SEEDS, size=count).tolist()


class _WritableSpec(EnvSpec):
    """It writes instances, rules, paths and NumPy's values as plain data, which `gym.make` takes too."""

    def to_json(self) -> str:
        return EnvSpec.to_json(replace(self, kwargs=json.loads(json.dumps(self.kwargs, default=_as_data))))


def _is_json(value: Any) -> bool:
    try:
        json.dumps(value)
    except TypeError:
        return False
    return True


def _as_data(value: Any) -> Any:
    match value:
        case Document():
            return value.to_dict()
        case Model():
            return value.model_dump(mode="json")
        case os.PathLike():
            return os.fspath(value)
        case Enum():
            return value.value
    if hasattr(value, "tolist"):
        return value.tolist()
    raise TypeError(f"an argument of type {type(value).__name__} cannot be written as JSON")
