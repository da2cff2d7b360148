"""The arguments that the single and the batched environments share, checked."""

from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np
from gymnasium import spaces
from numpy.typing import NDArray

from yard_env.base.arguments import flag, one_of, refuse_unknown
from yard_env.base.errors import InputError
from yard_env.base.files import StrPath
from yard_env.base.limits import MAX_CONTAINERS
from yard_env.engine.shape import Shape
from yard_env.engine.source import Source
from yard_env.engine.views import UNIT
from yard_env.envs.origin import Origin
from yard_env.model.instance import Instance, as_instance
from yard_env.model.recipes import SETTINGS, Recipe, find_recipe
from yard_env.sim.sources import shortlist_source_of, source_of

InstanceSource: TypeAlias = Instance | StrPath | Mapping[str, Any]
"""A yard, its file, or the content of its file."""
RENDER_MODES = ["ansi", "rgb_array", "human"]
_ARGUMENTS = (
    *("recipe", "instance", "shortlist", "reward", "illegal"),
    *("same_info", "dict_observation", "render_mode"),
)


class Setup:
    """Where an environment's yards come from, and how it pays and shows them."""

    def __init__(
        self,
        recipe: str | None,
        instance: InstanceSource | None,
        sizes: dict[str, Any],
        reward: str,
        illegal: str,
        same_info: bool,
        dict_observation: bool | Sequence[str],
        shortlist: bool,
    ) -> None:
        refuse_unknown(sizes, (*Recipe.model_fields, *_ARGUMENTS))
        self.wasted = one_of("reward", reward, "objective", "wasted") == "wasted"
        self.strict = one_of("illegal", illegal, "nearest", "raise") == "raise"
        self.same_info, self.keys = flag("same_info", same_info), keys_of(dict_observation)
        self.shortlist, source = flag("shortlist", shortlist), _make_source(recipe, instance, sizes)
        self.source = shortlist_source_of(source.yards, source.name) if self.shortlist else source

    def spaces(self, keys: Sequence[str] | None = None) -> tuple[spaces.Space[Any], spaces.Space[Any]]:
        """The observation space, by default with the environment's own keys, and the action space."""
        source, keys = self.source, self.keys if keys is None else keys
        vector, actions = vector_space(source.observation_size), spaces.Discrete(source.actions)
        # Both are marked, as a wrapper that makes a new observation space keeps the action space.
        Origin("shortlist" if self.shortlist else "flat", source.shape, source.name).mark(vector, actions)
        mask = spaces.Box(0, 1, (source.actions,), np.int8)
        return spaces.Dict({keys[0]: vector, keys[1]: mask}) if keys else vector, actions

    def shown(self, observation: NDArray[np.float32], mask: NDArray[np.int8]) -> Any:
        """One observation or a batch of them, in the form that was asked for."""
        return {self.keys[0]: observation, self.keys[1]: mask.copy()} if self.keys else observation

    def view(self, shown: Any) -> Any:
        return self.source.view(shown[self.keys[0]] if self.keys and isinstance(shown, Mapping) else shown)

    def source_for(self, instance: InstanceSource | None) -> Source:
        """The usual source, or that of an instance which `reset` was given."""
        if instance is None:
            return self.source
        yard = as_instance(instance)
        if self.shortlist:  # Its spaces hold a yard of any size.
            _require_system(yard, self.source.yards.system)
            return shortlist_source_of(yard)
        for name, needs, has in zip(Shape._fields, Shape.of(yard), self.source.shape, strict=True):
            if needs > has:
                raise InputError(
                    f"instance: {yard.name!r} does not fit this environment's spaces ({name}: {needs}, "
                    f"not {has}); make an environment for it with instance=, or with larger sizes"
                )
        _require_system(yard, self.source.yards.system)
        return source_of(yard, self.source.shape)


def vector_space(size: int) -> spaces.Box:
    """The space of an observation of so many numbers."""
    return spaces.Box(-MAX_CONTAINERS / UNIT, MAX_CONTAINERS / UNIT, (size,), np.float32)


def keys_of(dict_observation: Any) -> tuple[str, ...]:
    """The names of the vector and the mask in an observation; none if it is the vector alone."""
    if isinstance(dict_observation, bool | np.bool_):
        return ("observation", "action_mask") if dict_observation else ()
    match dict_observation:
        case [str(vector), str(mask)] if vector != mask:
            return vector, mask
    raise InputError(
        f'dict_observation: found {dict_observation!r}; use True, or two keys such as ("obs", "mask")'
    )


def _make_source(recipe: str | None, instance: InstanceSource | None, sizes: dict[str, Any]) -> Source:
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


def _require_system(yard: Instance, system: str) -> None:
    if yard.system != system:
        raise InputError(
            f"instance: {yard.name!r} has system {yard.system!r}, and this environment is for {system!r}; "
            f"use the other environment, or pass system={system!r} to gym.make with instance= to convert it"
        )
