"""The sizes that fix an environment's spaces, and the numbers of its actions."""

import math
import operator
from collections.abc import Iterable
from functools import cache
from itertools import accumulate
from typing import Any, NamedTuple, Self

from yard_env.base.arguments import one_of, plain
from yard_env.base.errors import InputError
from yard_env.engine.verbs import ACTION_ORDER, Verb
from yard_env.model.instance import Instance
from yard_env.model.recipes import Recipe

COLLECTIONS, DELIVERIES = 16, 8
"""To how many of the first road trucks in each queue a crane may be sent."""

Verbs = dict[str, tuple[int, tuple[int, ...]]]
"""For each verb, its first action and how many values each of its arguments has."""


class Shape(NamedTuple):
    """The sizes that fix the observation and action spaces, and so the number of each action.

    You meet it as `simulation.shape`, mostly for its methods `action` and `describe`.
    """

    bays: int
    """How many bays there is room for."""
    cranes: int
    """How many yard cranes there is room for."""
    sub_tours: int
    """How many sub-tours there is room for."""
    quay: bool
    """Whether the order of the sub-tours is a decision."""
    quay_cranes: int = 0
    """How many quay cranes: 0 for the thesis's problems, and at least 1 with stacks or motion."""
    rows: int = 0
    """How many stacks a bay has, or 0 without stacks."""
    tiers: int = 0
    """How high a stack can be."""
    gate: bool = False
    """Whether there are road trucks."""
    trolley: bool = False
    """Whether the choice of row matters most in digging: the trolley takes time, or `dig_ahead` is false."""

    @classmethod
    def of(cls, yards: Instance | Recipe) -> Self:
        """Return the smallest shape that has room for a yard, or for all yards of a recipe.

        Args:
            yards: The yard or the recipe.
        """
        if isinstance(yards, Recipe):
            plain = (yards.length, yards.cranes, yards.most_sub_tours, yards.quay is not None)
            quay_cranes, stacking = yards.quay_cranes, yards.stacking
        else:
            plain = (yards.bays, len(yards.cranes), len(yards.load_plan), yards.quay is not None)
            quay_cranes, stacking = len(yards.quay_cranes or ()), yards.stacking
        if not stacking:
            return cls(*plain, max(quay_cranes, int(yards.motion is not None)))
        trolley = not stacking.dig_ahead or bool(yards.motion and yards.motion.row_time)
        return cls(*plain, max(quay_cranes, 1), stacking.rows, stacking.tiers, bool(yards.calls), trolley)

    @classmethod
    def holding(cls, shapes: Iterable["Shape"]) -> Self:
        """Return the smallest shape that has room for each of several.

        Args:
            shapes: The shapes to hold.
        """
        return cls._make(map(max, zip(*shapes, strict=True)))

    @property
    def verbs(self) -> Verbs:
        """For each verb, its first action and how many values each of its arguments can have."""
        return _verbs(self)

    @property
    def first_actions(self) -> dict[int, int]:
        """For each verb of the engine, by number, where its actions begin, even if it has none."""
        counts = (math.prod(_arguments(self)[verb]) for verb in ACTION_ORDER)
        return dict(zip(ACTION_ORDER, accumulate(counts, initial=0), strict=False))

    @property
    def actions(self) -> int:
        """How many actions there are."""
        return sum(math.prod(sizes) for _, sizes in self.verbs.values())

    def action(self, verb: str, argument: int = 1, second: int = 1) -> int:
        """Return the number of an action, as in `shape.action("park", 4)`.

        Args:
            verb: A verb such as "work", "lift" or "park".
            argument: Its first argument, such as a bay. All arguments count from 1.
            second: Its second argument, if it has one, such as the quay crane in a port.

        Raises:
            InputError: If these yards have no such verb, or an argument is out of range.
        """
        verbs = self.verbs
        first, sizes = verbs[one_of("verb", verb, *verbs)]
        size, second_size = (*sizes, 1, 1)[:2]
        for value, most in ((argument, size), (second, second_size)):
            if plain(value) not in range(1, most + 1):
                raise InputError(f"{verb}: found {value!r}; use 1 to {most}")
        return first + (int(second) - 1) * size + int(argument) - 1

    def describe(self, action: int) -> tuple[Any, ...]:
        """Return the verb of an action and its arguments, such as `("park", 4)`.

        Args:
            action: The action's number.

        Raises:
            InputError: If there is no action of that number.
        """
        number = checked_action(action, self.actions)
        verb, (first, sizes) = next(item for item in reversed(self.verbs.items()) if item[1][0] <= number)
        second, argument = divmod(number - first, math.prod(sizes[:1]))
        return verb, *(argument + 1, second + 1)[: len(sizes)]


def checked_action(action: Any, actions: int) -> int:
    """The action as a plain int, if it is one of so many."""
    try:
        if 0 <= (number := operator.index(action)) < actions:
            return number
    except TypeError:
        pass
    raise InputError(f"action: found {action!r}; use a whole number from 0 to {actions - 1}")


@cache
def _arguments(shape: Shape) -> dict[int, tuple[int, ...]]:
    """How many values each argument of each verb has. One that has none leaves its verb without actions."""
    claim = (shape.bays, shape.quay_cranes) if shape.quay_cranes else (shape.bays,)
    absent = (0,)
    return {
        Verb.WORK: claim,
        Verb.LIFT: claim,
        Verb.PARK: (shape.bays,),
        Verb.PICK: claim if shape.rows else absent,
        Verb.DIG: (shape.bays,) if shape.rows else absent,
        Verb.TAKE: (shape.rows,),
        Verb.MOVE: (shape.rows, shape.rows),
        Verb.AUTO: () if shape.rows else absent,
        Verb.CHOOSE: (shape.sub_tours,) if shape.quay else absent,
        Verb.PUT: (shape.rows,) if shape.gate else absent,
        Verb.COLLECT: (COLLECTIONS,) if shape.gate else absent,
        Verb.COLLECT_BY_HAND: (COLLECTIONS,) if shape.gate else absent,
        Verb.STORE: (shape.bays, DELIVERIES) if shape.gate else absent,
        Verb.STORE_BY_HAND: (shape.bays, DELIVERIES) if shape.gate else absent,
    }


@cache
def _verbs(shape: Shape) -> Verbs:
    arguments = _arguments(shape)
    return {
        Verb(verb).name.lower(): (first, arguments[verb])
        for verb, first in shape.first_actions.items()
        if all(arguments[verb])
    }
