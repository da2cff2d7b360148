"""The settings of a training run, and the TOML file that holds them."""

import tomllib
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from yard_env import InputError, Recipe
from yard_env.base.documents import Model, Number, Whole
from yard_env.base.errors import suggest
from yard_env.base.files import StrPath, read_text
from yard_env.sim.options import OPTION_ROWS

_FORMAT = "yard-training/1"
_MAX_ROLLOUT = 2**20
_FOR_OPTIONS = {
    "steps": 4_000_000,
    "envs": 256,
    "rollout": 32,
    "learning_rate": 0.02,
    "entropy": 0.08,
    "gae_lambda": 0.95,
}
_FOR_ROAD_TRUCKS = {"steps": 10_000_000, "discount": 0.97, "learning_rate": 0.008, "entropy": 0.04}
_WITH_SIBLINGS = {"envs": 512, "batch": 2048, "siblings": 8}
"""For road trucks too. These must fit each other, so a run that sets `envs` has none of them."""
_Share = Annotated[Number, Field(ge=0, le=1)]


class Family(Model):
    """A part of the training mix: the environment's yards, with other sizes, or other yards."""

    share: Annotated[Number, Field(gt=0, le=1000)] = 1
    recipe: str | None = None
    folder: str | None = None
    """Of instance files, in place of a recipe."""
    sizes: dict[str, Any] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _names_sizes(self) -> Self:
        if self.recipe and self.folder:
            raise ValueError("folder: does not go with recipe; give one of the two")
        for name in sorted(self.sizes.keys() - Recipe.model_fields.keys()):
            raise ValueError(f"sizes: unknown key {name!r}; {suggest(name, Recipe.model_fields)}")
        return self


class Settings(Model):
    """How to train. The rate and the entropy bonus fall in a straight line to 0."""

    network: Literal["sweeps", "options"] | None = None
    """By default that of the weights to start from, or else "options" for a port or an Options id."""
    steps: Annotated[Whole, Field(ge=1, le=10**12)] = 2_000_000
    envs: Annotated[Whole, Field(ge=2, le=16_384)] = 512
    rollout: Annotated[Whole, Field(ge=1, le=4096)] = 16
    """Steps of each environment between updates."""
    batch: Annotated[Whole, Field(ge=2, le=_MAX_ROLLOUT)] = 1024
    epochs: Annotated[Whole, Field(ge=1, le=100)] = 1
    learning_rate: Annotated[Number, Field(gt=0, le=1)] = 0.01
    entropy: _Share = 0.12
    gae_lambda: _Share = 0.8
    discount: Annotated[Number, Field(gt=0, le=1)] | None = None
    """For each container that is claimed, with the network "options". By default 0.99."""
    siblings: Annotated[Whole, Field(ge=1, le=64)] | None = None
    """With the network "options", so many copies begin each rollout alike, and are each other's baseline."""
    columns: tuple[str, ...] | None = None
    """With the network "options", the only columns of an option that it reads. It then sees nothing else."""
    clip: Annotated[Number, Field(gt=0, le=1)] = 0.2
    lift_cost: _Share = 0.05
    """Ticks charged in training for each `lift`, so that `work` is preferred where both do the same."""
    width: Annotated[Whole, Field(ge=4, le=1024)] | None = None
    """By default 64, or that of the weights to start from."""
    bfloat16: bool = False
    """Faster on processors that have it, and far slower on the others."""
    validations: Annotated[Whole, Field(ge=1, le=10_000)] = 20
    validation_yards: Annotated[Whole, Field(ge=1, le=10_000)] = 64
    yards: tuple[Family, ...] = Field(default=(Family(),), min_length=1, max_length=64)

    @model_validator(mode="after")
    def _fits(self) -> Self:
        steps = self.envs * self.rollout
        if steps > _MAX_ROLLOUT:
            raise ValueError(f"rollout: envs × rollout is {steps:,}; keep it to {_MAX_ROLLOUT:,}")
        if steps % self.batch:
            raise ValueError(f"batch: found {self.batch}; it must divide envs × rollout, which is {steps:,}")
        for name in sorted(set(self.columns or ()) - set(known := OPTION_ROWS[True, True].names)):
            raise ValueError(f"columns: unknown column {name!r}; {suggest(name, known)}")
        if self.envs % (siblings := self.siblings or 1):
            raise ValueError(f"siblings: found {siblings}; it must divide envs, which is {self.envs:,}")
        if self.envs < siblings * len(self.yards):
            raise ValueError(
                f"envs: each family of yards needs its own; use at least {siblings * len(self.yards)}"
            )
        return self

    def copies(self, total: int) -> list[int]:
        """So many copies, shared among the families of `yards`, with at least one for each."""
        ends = np.cumsum([0, *(family.share for family in self.yards)])
        cuts = np.round(ends / ends[-1] * max(total - len(self.yards), 0)).astype(int)
        return (1 + np.diff(cuts)).tolist()

    def for_options(self, *, road_trucks: bool = False) -> Self:
        """The same for the network "options", with its own defaults for what has not been set."""
        given = {name: getattr(self, name) for name in self.model_fields_set}
        defaults = _FOR_OPTIONS
        if road_trucks:
            defaults = defaults | _FOR_ROAD_TRUCKS | ({} if "envs" in given else _WITH_SIBLINGS)
        return self.from_dict(defaults | given | {"network": "options"})

    @classmethod
    def load(cls, path: StrPath) -> Self:
        """Read a TOML file. What it leaves out keeps its default."""
        try:
            fields = _in_lower_case(tomllib.loads(read_text(path)))
        except (tomllib.TOMLDecodeError, RecursionError) as error:
            raise InputError(f"{path}: not valid TOML ({error}); mend the text there") from None
        if str(fields.pop("format", _FORMAT)).strip().lower() != _FORMAT:
            raise InputError(f"{path}: format: is not '{_FORMAT}'; check the file, or upgrade yard-env")
        return cls.from_dict(fields, path)


def _in_lower_case(value: Any) -> Any:
    if isinstance(value, dict):
        return {key.strip().lower(): _in_lower_case(item) for key, item in value.items()}
    return list(map(_in_lower_case, value)) if isinstance(value, list) else value
