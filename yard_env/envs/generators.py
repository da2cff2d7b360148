"""Seeded random yards."""

from typing import Any

from yard_env.base.arguments import checked_seed
from yard_env.model.instance import Instance
from yard_env.model.recipes import find_recipe


def generate(recipe: str = "large", seed: int = 0, **sizes: Any) -> Instance:
    """The yard that a recipe draws for `seed`: the same that an environment's `reset(seed=seed)` plays.

    `recipe` is a key of `RECIPES`, and `sizes` are fields of `Recipe`, such as `bays=90, cranes=3`.
    """
    from yard_env.sim.sources import source_of  # Loads numba.

    return source_of(find_recipe(recipe, **sizes), name=recipe.lower()).instance(checked_seed(seed))
