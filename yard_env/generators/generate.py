"""Seeded random yards."""

from typing import Any

from yard_env.base.arguments import checked_seed
from yard_env.model.instance import Instance
from yard_env.model.recipes import Recipe


def generate(recipe: str | Recipe = "large", seed: int = 0, **sizes: Any) -> Instance:
    """The yard that a recipe draws for a seed: the same that an environment's `reset(seed=seed)` plays.

    Args:
        recipe: A key of `RECIPES`, or a `Recipe`.
        seed: A whole number from 0 to 2**64 - 1.
        sizes: Fields of `Recipe`, such as `bays=90`. A pair, as in `cranes=(2, 6)`, is a range to draw from.

    Raises:
        InputError: If the recipe is unknown, or no yard has these sizes.
    """
    from yard_env.generators.families import family_of  # These load numba.
    from yard_env.generators.templates import template_of

    family, seed = family_of(recipe, None, sizes), checked_seed(seed)
    return template_of(family.yards(seed), name=family.name).instance(seed)
