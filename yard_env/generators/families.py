"""The yards that an environment plays: what its arguments `recipe`, `instance` and the sizes stand for."""

import itertools
import math
import random
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeAlias

from yard_env.base.arguments import plain, refuse_unknown
from yard_env.base.errors import InputError
from yard_env.base.files import StrPath
from yard_env.engine.shape import Shape
from yard_env.model.instance import Instance, as_instance
from yard_env.model.recipes import DRAWN_SIZES, RECIPES, SETTINGS, Recipe, find_recipe

InstanceLike: TypeAlias = Instance | StrPath | Mapping[str, Any]
"""A yard, its file, or the content of its file."""
RecipeLike: TypeAlias = str | Recipe | Mapping[str, Any] | Sequence[InstanceLike] | Callable[[int], Instance]
"""A key of `RECIPES`, a recipe or its fields, a list of yards, or a function from a seed to a yard."""

_SPANS = ("containers", "sub_tours")
"""The sizes that a recipe draws from a range itself."""
_MOST_CORNERS = 256
_PROBES = 32


class Family(ABC):
    """For each seed an instance, or a recipe with fixed sizes that draws one."""

    name = ""
    """That of the recipe, which the yards that it draws are named after."""
    only: Instance | Recipe | None = None
    """What `yards` gives, if that is the same for every seed."""
    system: str | None = None
    """That of all its yards, if this is known."""

    @abstractmethod
    def yards(self, seed: int) -> Instance | Recipe: ...

    @abstractmethod
    def shape(self) -> Shape:
        """The smallest that has room for each of its yards."""


class Fixed(Family):
    """One instance or recipe, with the room of `shape` too."""

    only: Instance | Recipe

    def __init__(self, only: Instance | Recipe, name: str = "", shape: Shape | None = None) -> None:
        self.only, self.name, self.system = only, name, only.system
        self._shape = Shape.holding([Shape.of(only), shape or Shape.of(only)])

    def yards(self, seed: int) -> Instance | Recipe:
        return self.only

    def shape(self) -> Shape:
        return self._shape


class Ranged(Family):
    """A recipe, some of whose sizes each seed draws from a range."""

    def __init__(
        self, recipe: Recipe, name: str, sizes: dict[str, Any], ranges: dict[str, tuple[Any, Any]]
    ) -> None:
        self._recipe, self.name, self._sizes = recipe, name, sizes
        usual = _drawn_sizes(name, sizes | ranges)
        ranges = {size: (values[0], values[-1]) for size, values in usual.items()} | ranges
        self._ranges = {size: _checked_range(size, *ranges[size]) for size in sorted(ranges)}
        self._steps = {size: values.step for size, values in usual.items()}
        # Sizes that do not go together are found now, and not in the middle of training.
        corners = [self._with(dict(zip(self._ranges, ends, strict=True))) for ends in self._corners()]
        self._shape, self.system = Shape.holding(map(Shape.of, corners)), corners[0].system

    def _corners(self) -> list[tuple[Any, ...]]:
        # Without rows a yard has no stacks, so the tightest that has some is a corner too.
        ends = [
            (0, 1, most) if (size, least) == ("rows", 0) and most else (least, most)
            for size, (least, most) in self._ranges.items()
        ]
        if math.prod(map(len, ends)) <= _MOST_CORNERS:
            return list(itertools.product(*ends))
        chance = random.Random(0)
        some = (tuple(map(chance.choice, ends)) for _ in range(_MOST_CORNERS))
        return [*zip(*self._ranges.values(), strict=True), *some]

    def _with(self, drawn: dict[str, Any]) -> Recipe:
        try:
            return self._recipe.replace(**self._sizes, **drawn)
        except InputError as error:
            sizes = ", ".join(f"{size}={value}" for size, value in drawn.items())
            raise InputError(f"{error} (the ranges allow {sizes})") from None

    def yards(self, seed: int) -> Recipe:
        # Of Python's draws, only `random` is promised to stay the same from version to version.
        chance, drawn = random.Random(f"sizes {seed}"), {}
        for size, (least, most) in self._ranges.items():
            share = chance.random()
            if isinstance(least, int):
                values = range(least, most + 1, self._steps.get(size, 1))
                drawn[size] = values[int(share * len(values))]
            else:
                drawn[size] = least + share * (most - least)
        return self._with(drawn)

    def shape(self) -> Shape:
        return self._shape


def _drawn_sizes(name: str, given: Mapping[str, Any]) -> dict[str, range]:
    return {size: values for size, values in DRAWN_SIZES.get(name, {}).items() if size not in given}


def _checked_range(size: str, least: Any, most: Any) -> tuple[Any, Any]:
    number = float if Recipe.model_fields[size].annotation is float else int
    ends = plain(least), plain(most)
    if not all(isinstance(end, int | number) and not isinstance(end, bool) for end in ends):
        kind = "numbers" if number is float else "whole numbers"
        raise InputError(f"{size}: found {ends!r}; a range is two {kind}, the least and the most")
    if not ends[0] <= ends[1]:
        raise InputError(f"{size}: give the least before the most")
    return number(ends[0]), number(ends[1])


class Listed(Family):
    """A user's instances. A seed gives the one at its remainder, so seeds in a row go through them all."""

    def __init__(self, instances: Sequence[InstanceLike], rules: dict[str, Any]) -> None:
        if not instances:
            raise InputError("recipe: the list is empty; give at least one instance")
        self._instances = []
        for index, each in enumerate(instances):
            try:
                self._instances.append(_under(rules, as_instance(each)))
            except InputError as error:
                raise InputError(f"recipe[{index}]: {error}") from None

    def yards(self, seed: int) -> Instance:
        return self._instances[seed % len(self._instances)]

    def shape(self) -> Shape:
        return Shape.holding(map(Shape.of, self._instances))


class Called(Family):
    """A user's function from a seed to an instance. `room` holds sizes that its yards may have."""

    def __init__(self, function: Callable[[int], Any], rules: dict[str, Any], room: dict[str, Any]) -> None:
        self._function, self._rules = function, rules
        self._label = f"recipe: the function {getattr(function, '__name__', None) or repr(function)}"
        self._room: dict[str, Any] = {size: _most(size, value) for size, value in room.items()}

    def yards(self, seed: int) -> Instance:
        try:
            found = self._function(seed)
        except Exception as error:
            problem = f"{type(error).__name__}: {error}"
            raise InputError(f"{self._label} failed for seed {seed} ({problem})") from error
        if not isinstance(found, Instance):
            raise InputError(
                f"{self._label} gave a {type(found).__name__} for seed {seed}; let it return an Instance"
            )
        try:
            return _under(self._rules, found)
        except InputError as error:
            raise InputError(f"{self._label}, for seed {seed}: {error}") from None

    def shape(self) -> Shape:
        """Nothing says how large its yards can be, so this has room for those of the first few seeds."""
        seen = Shape.holding(Shape.of(self.yards(seed)) for seed in range(_PROBES))
        return Shape.holding([seen, seen._replace(**self._room)])


def _most(size: str, value: Any) -> int:
    most = value[-1] if _is_pair(value) else value
    return max(_checked_range(size, most, most))


def _is_pair(value: Any) -> bool:
    return isinstance(value := plain(value), tuple | list) and len(value) == 2


def _under(rules: dict[str, Any], instance: Instance) -> Instance:
    return instance.replace(**rules) if rules else instance


def family_of(recipe: RecipeLike | None, instance: InstanceLike | None, sizes: dict[str, Any]) -> Family:
    """The family of an environment's arguments. Given both, it is `instance` with the room of `recipe`."""
    refuse_unknown(sizes, Recipe.model_fields)
    if instance is not None:
        return _one_instance(instance, recipe, sizes)
    if callable(recipe):
        room = {size: sizes[size] for size in sizes.keys() & set(Shape._fields) - set(SETTINGS)}
        return Called(recipe, _rules_in(sizes, "a function", room), room)
    if isinstance(recipe, Sequence) and not isinstance(recipe, str):
        return Listed(recipe, _rules_in(sizes, "a list of instances"))
    found, name = _named_recipe("large" if recipe is None else recipe)
    ranges = {size: plain(value) for size, value in sizes.items() if _is_pair(value) and size not in _SPANS}
    fixed = {size: value for size, value in sizes.items() if size not in ranges}
    if ranges or _drawn_sizes(name, sizes):
        return Ranged(found, name, fixed, ranges)
    return Fixed(found.replace(**fixed), name)


def _named_recipe(recipe: Any) -> tuple[Recipe, str]:
    if isinstance(recipe, str):
        return find_recipe(recipe), recipe.lower()
    if isinstance(recipe, Mapping) and "format" not in recipe:  # As a spec's JSON holds a recipe.
        recipe = Recipe.from_dict(recipe, "recipe")
    if not isinstance(recipe, Recipe):
        cure = "give one yard as instance=" if isinstance(recipe, Instance | Mapping) else _WAYS
        raise InputError(f"recipe: found a {type(recipe).__name__}; {cure}")
    return recipe, next((name for name, known in RECIPES.items() if known == recipe), "recipe")


_WAYS = "give a recipe's name, a Recipe, a list of instances, or a function from a seed to an Instance"


def _rules_in(sizes: dict[str, Any], given: str, others: Any = ()) -> dict[str, Any]:
    """The rules among the sizes. Yards that are already made take no other size."""
    for size in sorted(sizes.keys() - {*SETTINGS, *others}):
        raise InputError(f"{size}: does not go with {given}; leave it out, or use {', '.join(SETTINGS)}")
    return {size: value for size, value in sizes.items() if size in SETTINGS}


def _one_instance(instance: InstanceLike, recipe: RecipeLike | None, sizes: dict[str, Any]) -> Fixed:
    rules = _rules_in(sizes, "an instance")
    yard = _under(rules, as_instance(instance))
    if recipe is None:
        return Fixed(yard)
    if not isinstance(recipe, str | Recipe | Mapping):
        raise InputError("instance: does not go with a list or a function as recipe; give one of the two")
    usual = _named_recipe(recipe)[0]
    if "system" not in rules:
        require_system(yard, usual.system)
    return Fixed(yard, shape=Shape.of(usual))


def require_system(yard: Instance, system: str | None) -> None:
    if system not in (None, yard.system):
        raise InputError(
            f"instance: {yard.name!r} has system {yard.system!r}, and this environment is for {system!r}; "
            f"use the other environment, or pass system={system!r} to gym.make with instance= to convert it"
        )
