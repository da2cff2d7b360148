"""The sizes that fix an environment's spaces, and the numbers of its actions."""

import math
import operator
from functools import cache
from typing import Any, NamedTuple, Self

from yard_env.base.arguments import one_of
from yard_env.base.errors import InputError
from yard_env.model.instance import Instance
from yard_env.model.recipes import Recipe


class Shape(NamedTuple):
    """The sizes that fix the observation and action spaces."""

    bays: int
    cranes: int
    sub_tours: int
    quay: bool

    @classmethod
    def of(cls, yards: Instance | Recipe) -> Self:
        if isinstance(yards, Recipe):
            return cls(yards.length, yards.cranes, yards.sub_tours[1], yards.quay is not None)
        return cls(yards.bays, len(yards.cranes), len(yards.load_plan), yards.quay is not None)

    @property
    def actions(self) -> int:
        """How many there are."""
        return sum(math.prod(sizes) for _, sizes in _verbs(self).values())

    def action(self, verb: str, argument: int) -> int:
        """The action for a verb and its argument."""
        verbs = _verbs(self)
        first, (size,) = verbs[one_of("verb", verb, *verbs)]
        if not 1 <= argument <= size:
            raise InputError(f"{verb}: found {argument!r}; use 1 to {size}")
        return first + int(argument) - 1

    def describe(self, action: int) -> tuple[Any, ...]:
        """The verb of an action, and its argument."""
        number = checked_action(action, self.actions)
        verb, (first, _) = next(item for item in reversed(_verbs(self).items()) if item[1][0] <= number)
        return verb, number - first + 1


def checked_action(action: Any, actions: int) -> int:
    """The action as a plain int, if it is one of so many."""
    try:
        if 0 <= (number := operator.index(action)) < actions:
            return number
    except TypeError:
        pass
    raise InputError(f"action: found {action!r}; use a whole number from 0 to {actions - 1}")


@cache
def _verbs(shape: Shape) -> dict[str, tuple[int, tuple[int, ...]]]:
    """For each verb, its first action and how many values each of its arguments has."""
    arguments: dict[str, tuple[int, ...]] = dict.fromkeys(("work", "lift", "park"), (shape.bays,))
    if shape.quay:
        arguments["choose"] = (shape.sub_tours,)
    verbs, first = {}, 0
    for verb, sizes in arguments.items():
        verbs[verb], first = (first, sizes), first + math.prod(sizes)
    return verbs
