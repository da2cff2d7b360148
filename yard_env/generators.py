"""Seeded random yards."""

import operator
from typing import Any

from yard_env.errors import InputError
from yard_env.instance import Instance
from yard_env.limits import MAX_SEED
from yard_env.recipes import find_recipe


def generate(recipe: str = "large", seed: int = 0, **sizes: Any) -> Instance:
    """The yard that a recipe draws for `seed`: the same that an environment's `reset(seed=seed)` plays.

    `recipe` is a key of `RECIPES`, and `sizes` are fields of `Recipe`, such as `bays=90, cranes=3`.
    """
    from yard_env.engine.source import Source  # Loads numba.

    return Source.from_recipe(find_recipe(recipe, **sizes), recipe.lower()).instance(checked_seed(seed))


def checked_seed(seed: Any) -> int:
    """The seed as a plain int, if it is one that compiled code and schedule files can hold."""
    if not hasattr(seed, "__index__") or not 0 <= operator.index(seed) <= MAX_SEED:
        raise InputError(f"seed: found {seed!r}; use a whole number from 0 to {MAX_SEED}")
    return operator.index(seed)
