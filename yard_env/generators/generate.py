"""Seeded random yards."""

from typing import Any

from yard_env.base.arguments import checked_seed
from yard_env.model.instance import Instance
from yard_env.model.recipes import Recipe


def generate(recipe: str | Recipe = "large", seed: int = 0, **sizes: Any) -> Instance:
    """Draw a random yard. The same arguments always give the same yard.

    It is the yard that an environment with this recipe plays after `reset(seed=seed)`.

    Args:
        recipe: The kind of yard: a name in `RECIPES`, such as "rail" or "port", or a `Recipe` of your own.
        seed: A whole number from 0 to 2**64 - 1.
        **sizes: Fields of `Recipe` to change, such as `bays=90`. A pair, as in `cranes=(2, 6)`, is a range
            from which each yard draws the size.

    Returns:
        The yard.

    Raises:
        InputError: If the recipe is unknown, or no yard can have these sizes.

    Example:
        >>> from yard_env import generate
        >>> yard = generate("rail", seed=1, bays=30, cranes=3)
        >>> yard.bays, len(yard.cranes)
        (30, 3)
    """
    from yard_env.generators.families import family_of  # These load numba.
    from yard_env.generators.templates import template_of

    family, seed = family_of(recipe, None, sizes), checked_seed(seed)
    return template_of(family.yards(seed), name=family.name).instance(seed)
