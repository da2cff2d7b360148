"""The yards of an environment, laid out for its interface and held to its spaces."""

from typing import Any

from yard_env.base.errors import InputError
from yard_env.engine.shape import Shape
from yard_env.envs.registry import TINY
from yard_env.generators.families import Family, InstanceLike, RecipeLike, family_of, require_system
from yard_env.interfaces.interface import Interface
from yard_env.model.instance import Instance, as_instance
from yard_env.model.recipes import Recipe
from yard_env.sim.source import Source

_MOST_BYTES_KEPT = 2**26


class Supply:
    """Gives the source of each episode. `room` fixes the spaces, whatever recipe comes later."""

    only: Source | None
    """The source of every seed, if they all have the same."""

    def __init__(
        self,
        interface: type[Interface],
        recipe: RecipeLike | None,
        instance: InstanceLike | None,
        sizes: dict[str, Any],
    ) -> None:
        if instance == TINY and not isinstance(
            recipe, str | None
        ):  # The id gave the one, the user the other.
            instance = None
        family, self._interface = family_of(recipe, instance, sizes), interface
        self.room = family.shape()
        self.quay_cranes = self.room.quay_cranes
        """The most of any yard so far."""
        self._use(family, {"recipe": recipe, "instance": instance} | sizes)

    def _use(self, family: Family, arguments: dict[str, Any]) -> None:
        self.family, self.arguments = family, arguments
        self._kept: dict[Instance | Recipe, Source] = {}
        self._bytes_kept = 0
        self.only = self._new_source(family.only) if family.only else None

    def change(self, recipe: RecipeLike | None, instance: InstanceLike | None, sizes: dict[str, Any]) -> None:
        """Supply other yards from now on. Sizes alone are added to those that were given before."""
        if recipe is None and instance is None:
            sizes = self.arguments | sizes
            recipe, instance = sizes.pop("recipe"), sizes.pop("instance")
        family = family_of(recipe, instance, sizes)
        self._require_room(
            family.shape(), "recipe: its largest yard", "make the environment with the largest"
        )
        self._use(family, {"recipe": recipe, "instance": instance} | sizes)

    def source_of(self, seed: int) -> Source:
        """The source of the episode of that seed."""
        if self.only:
            return self.only
        yards = self.family.yards(seed)
        if yards not in self._kept:
            self._require_room(Shape.of(yards), f"recipe: the yard of seed {seed}", "give the largest")
            if self._bytes_kept > _MOST_BYTES_KEPT:
                self._kept, self._bytes_kept = {}, 0
            self._kept[yards] = self._new_source(yards)
            # An instance in Python takes some tens of times the bytes of its memory.
            self._bytes_kept += len(self._kept[yards].template.memory) * (
                32 if isinstance(yards, Instance) else 2
            )
        return self._kept[yards]

    def source_for(self, instance: InstanceLike) -> Source:
        """The source of an instance that `reset` was given."""
        yard = as_instance(instance)
        cure = "make an environment for it with instance=, or with larger"
        self._require_room(Shape.of(yard), f"instance: {yard.name!r}", cure)
        require_system(yard, self.family.system)
        return self._new_source(yard)

    def _new_source(self, yards: Instance | Recipe) -> Source:
        self.quay_cranes = max(self.quay_cranes, Shape.of(yards).quay_cranes)
        return Source(yards, self._interface, self.room, self.family.name)

    def _require_room(self, needed: Shape, subject: str, cure: str) -> None:
        room = self._interface.with_room(self.room).shape
        if needed.gate and not room.gate:
            raise InputError(
                f"{subject} has road trucks, and this environment's spaces have no room for them; "
                "use a Gate or PortGate id, or make the environment with instance="
            )
        needed = needed._replace(trolley=False)  # A yard can be played without those columns.
        for size in self._interface.space_sizes:
            needs, has = getattr(needed, size), getattr(room, size)
            if needs > has:
                raise InputError(
                    f"{subject} does not fit this environment's spaces ({size}: {needs}, not {has}); "
                    f"{cure} sizes"
                )
