"""What the single and the batched environment both offer."""

from typing import Any

from yard_env.envs.conventions import Conventions
from yard_env.envs.setup import Setup
from yard_env.generators.families import InstanceLike, RecipeLike


class CommonEnv(Conventions):
    """A base class, to stand before Gymnasium's."""

    _setup: Setup

    @property
    def recipe(self) -> RecipeLike | None:
        """The argument of that name. To set it is to call `set_recipe`."""
        return self._setup.supply.arguments["recipe"]

    @recipe.setter
    def recipe(self, recipe: RecipeLike) -> None:
        self.set_recipe(recipe)

    def set_recipe(
        self, recipe: RecipeLike | None = None, *, instance: InstanceLike | None = None, **sizes: Any
    ) -> None:
        """Draw the yards of later episodes otherwise, as for a curriculum. Running episodes go on.

        The arguments are as for a new environment. A recipe or an instance replaces all that was said of the
        yards before, and sizes alone change just those sizes.

        Raises:
            InputError: If the new yards do not fit the spaces, which stay as they are.
        """
        self._setup.supply.change(recipe, instance, sizes)
