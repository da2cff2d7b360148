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
        """The `recipe` argument that is in force. Setting it calls `set_recipe`."""
        return self._setup.supply.arguments["recipe"]

    @recipe.setter
    def recipe(self, recipe: RecipeLike) -> None:
        self.set_recipe(recipe)

    def set_recipe(
        self, recipe: RecipeLike | None = None, *, instance: InstanceLike | None = None, **sizes: Any
    ) -> None:
        """Change the yards of later episodes, as for a curriculum. Running episodes go on.

        A recipe or an instance replaces everything that was said about the yards before. Sizes alone change
        just those sizes.

        Args:
            recipe: The yards to draw from, as for a new environment.
            instance: One yard to play in every episode instead.
            **sizes: Fields of `Recipe` to change, such as `cranes=3`.

        Raises:
            InputError: If the new yards do not fit the spaces, which cannot change.
        """
        self._setup.supply.change(recipe, instance, sizes)
