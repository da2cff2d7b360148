"""The yards that a run trains on: a mix of families, each with its share."""

from pathlib import Path
from typing import Any

import gymnasium as gym

from yard_agents.storage import Manifest
from yard_env import BatchedYardEnv, InputError, Instance

_SOURCES = ("recipe", "instance")


def yards_of(manifest: Manifest) -> list[dict[str, Any]]:
    """For each family, the arguments that give an environment its yards."""
    families = manifest.settings.yards
    if manifest.instance:
        return [{"instance": Instance.from_dict(manifest.instance)} | family.sizes for family in families]
    own = {key: value for key, value in gym.spec(manifest.env_id).kwargs.items() if key in _SOURCES}
    recipes = [_instances_in(family.folder) if family.folder else family.recipe for family in families]
    return [
        ({"recipe": recipe} if recipe else own) | family.sizes
        for recipe, family in zip(recipes, families, strict=True)
    ]


def _instances_in(folder: str) -> list[Instance]:
    if not (files := sorted(Path(folder).glob("*.json"))):
        raise InputError(f"settings: yards, folder: {folder} holds no .json file; give a folder of instances")
    return list(map(Instance.load, files))


def batches_of(manifest: Manifest, total: int) -> list[BatchedYardEnv]:
    """A batched environment for each family, with at least one copy each and `total` in all."""
    batches, copies = [], manifest.settings.copies(total)
    for number, (arguments, count) in enumerate(zip(yards_of(manifest), copies, strict=True), 1):
        try:
            batches.append(BatchedYardEnv(count, **arguments))
        except InputError as error:
            raise InputError(f"settings: yards, item {number}: {error}") from None
    return batches
