"""The arguments that the single and the batched environments share, checked."""

from typing import Any

import numpy as np
from gymnasium import spaces

from yard_env.base.errors import InputError
from yard_env.base.files import StrPath
from yard_env.base.limits import MAX_CONTAINERS
from yard_env.engine.shape import Shape
from yard_env.engine.source import Source
from yard_env.engine.views import UNIT
from yard_env.model.instance import Instance, as_instance
from yard_env.model.recipes import SETTINGS, find_recipe
from yard_env.sim.sources import source_of


def make_source(recipe: str | None, instance: Instance | StrPath | None, sizes: dict[str, Any]) -> Source:
    """The recipe's yards, or else the one instance, in spaces that also hold the recipe's yards."""
    if instance is None:
        name = "large" if recipe is None else recipe
        return source_of(find_recipe(name, **sizes), name=name.lower())
    rules = {name: value for name, value in sizes.items() if name in SETTINGS}
    if sizes.keys() - SETTINGS:
        unused = min(sizes.keys() - SETTINGS)
        raise InputError(
            f"{unused}: does not go with an instance; leave it out, or use {', '.join(SETTINGS)}"
        )
    yard = as_instance(instance).replace(**rules) if rules else as_instance(instance)
    if recipe is None:
        return source_of(yard)
    usual = find_recipe(recipe)
    if "system" not in rules:
        _require_system(yard, usual.system)
    return source_of(yard, Shape._make(map(max, Shape.of(yard), Shape.of(usual))))


def spaces_of(source: Source) -> tuple[spaces.Space[Any], spaces.Space[Any]]:
    """The observation space and the action space."""
    most = MAX_CONTAINERS / UNIT
    return spaces.Box(-most, most, (source.observation_size,), np.float32), spaces.Discrete(source.actions)


def source_for_reset(usual: Source, options: dict[str, Any] | None) -> Source:
    """The usual source, unless `reset` was given an instance. Other options are for wrappers to read."""
    if not options or options.get("instance") is None:
        return usual
    yard = as_instance(options["instance"])
    for name, needs, has in zip(Shape._fields, Shape.of(yard), usual.shape, strict=True):
        if needs > has:
            raise InputError(
                f"instance: {yard.name!r} does not fit this environment's spaces ({name}: {needs}, "
                f"not {has}); make an environment for it with instance=, or with larger sizes"
            )
    _require_system(yard, usual.yards.system)
    return source_of(yard, usual.shape)


def _require_system(yard: Instance, system: str) -> None:
    if yard.system != system:
        raise InputError(
            f"instance: {yard.name!r} has system {yard.system!r}, and this environment is for {system!r}; "
            f"use the other environment, or pass system={system!r} to gym.make with instance= to convert it"
        )
