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
_FOR_ROAD_TRUCKS = {"steps": 5_000_000, "discount": 0.97, "learning_rate": 0.008, "entropy": 0.04}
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
    """The settings of a training run, for `train`.

    The defaults shown are those of the network "sweeps". For the network "options", a field that you leave
    out gets the default that `for_options` gives it.

    Raises:
        InputError: If a field is unknown or out of range, or the sizes do not fit each other.

    Example:
        >>> from yard_agents import Settings
        >>> settings = Settings(steps=500_000, yards=[{"share": 3}, {"share": 1, "sizes": {"cranes": 3}}])
        >>> settings.for_options().envs
        256
    """

    network: Literal["sweeps", "options"] | None = None
    """Which network to train: "sweeps", which knows only the thesis's problems, or "options".

    By default it is that of the weights to start from, or else "options" for a port or an Options id.
    """
    steps: Annotated[Whole, Field(ge=1, le=10**12)] = 2_000_000
    """How many decisions to learn from."""
    envs: Annotated[Whole, Field(ge=2, le=16_384)] = 512
    """How many environments run side by side."""
    rollout: Annotated[Whole, Field(ge=1, le=4096)] = 16
    """How many steps each environment takes between updates."""
    batch: Annotated[Whole, Field(ge=2, le=_MAX_ROLLOUT)] = 1024
    """The size of a minibatch. It must divide `envs` × `rollout`."""
    epochs: Annotated[Whole, Field(ge=1, le=100)] = 1
    """How many passes an update makes over each rollout."""
    learning_rate: Annotated[Number, Field(gt=0, le=1)] = 0.01
    """The learning rate at the start. It falls in a straight line to 0."""
    entropy: _Share = 0.12
    """The weight of the entropy bonus at the start. It falls in a straight line to 0."""
    gae_lambda: _Share = 0.8
    """The λ of generalised advantage estimation (GAE)."""
    discount: Annotated[Number, Field(gt=0, le=1)] | None = None
    """For the network "options", the discount for each container claimed. By default it is 0.99."""
    siblings: Annotated[Whole, Field(ge=1, le=64)] | None = None
    """For the network "options", how many copies begin a rollout alike, as each other's baseline."""
    columns: tuple[str, ...] | None = None
    """For the network "options", the only columns of an option that it reads. It sees nothing else."""
    clip: Annotated[Number, Field(gt=0, le=1)] = 0.2
    """The clip range of PPO's clipped objective."""
    lift_cost: _Share = 0.05
    """The ticks charged in training for each `lift`, so that `work` wins where both do the same."""
    width: Annotated[Whole, Field(ge=4, le=1024)] | None = None
    """The width of the network. By default it is 64, or that of the weights to start from."""
    bfloat16: bool = False
    """Whether to compute in bfloat16. It is faster on processors that have it, and far slower on others."""
    validations: Annotated[Whole, Field(ge=1, le=10_000)] = 20
    """How many times in a run the network is scored on the validation yards."""
    validation_yards: Annotated[Whole, Field(ge=1, le=10_000)] = 64
    """How many validation yards there are."""
    yards: tuple[Family, ...] = Field(default=(Family(),), min_length=1, max_length=64)
    """The mix of yards to train on. By default these are the environment's own.

    Give a dict for each kind. Its `share` is its weight in the mix. It may name another `recipe`, change some
    `sizes`, or name a `folder` of instance files.
    """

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
        """Return how many environments each kind in `yards` gets. Each gets at least one.

        Args:
            total: How many environments there are in all.
        """
        ends = np.cumsum([0, *(family.share for family in self.yards)])
        cuts = np.round(ends / ends[-1] * max(total - len(self.yards), 0)).astype(int)
        return (1 + np.diff(cuts)).tolist()

    def for_options(self, *, road_trucks: bool = False) -> Self:
        """Return these settings for the network "options", with its own defaults for what is not set.

        Args:
            road_trucks: Whether to use the defaults for yards with road trucks.
        """
        given = {name: getattr(self, name) for name in self.model_fields_set}
        defaults = _FOR_OPTIONS
        if road_trucks:
            defaults = defaults | _FOR_ROAD_TRUCKS | ({} if "envs" in given else _WITH_SIBLINGS)
        return self.from_dict(defaults | given | {"network": "options"})

    @classmethod
    def load(cls, path: StrPath) -> Self:
        """Read settings from a TOML file. Whatever the file leaves out keeps its default.

        Args:
            path: The file.

        Returns:
            The settings.

        Raises:
            InputError: If the file cannot be read, is not valid TOML, or holds an invalid setting.
        """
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
