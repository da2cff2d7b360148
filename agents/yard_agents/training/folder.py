"""What a run's folder is to hold, settled before any work begins."""

import os
import shutil
from pathlib import Path
from typing import Any

from yard_agents.families import Network, with_family
from yard_agents.settings import Settings
from yard_agents.storage import MANIFEST, SHIPPED, WEIGHTS, Manifest, load_network
from yard_agents.training.checkpoint import CHECKPOINT
from yard_agents.training.mix import batches_of
from yard_env import InputError, Instance
from yard_env.base.errors import argument
from yard_env.base.files import StrPath
from yard_env.envs.registry import find_id
from yard_env.model.instance import as_instance


def open_run(
    folder: Path,
    env_id: str,
    settings: Settings | None,
    seed: int | None,
    instance: Instance | StrPath | None,
    start_from: StrPath | None,
    resume: bool,
    overwrite: bool,
) -> Manifest:
    """Begin a run in the folder, or find the one to resume if the arguments agree. Returns its manifest."""
    if "Shortlist" in (env_id := find_id(env_id)):
        raise InputError(
            f"{env_id}: is for stock learners, such as stable-baselines3's PPO; "
            f"a dispatcher finds its own candidates, so train it on {env_id.replace('Shortlist', '')}"
        )
    given: dict[str, Any] = {
        "env_id": env_id,
        "settings": settings,
        "seed": seed,
        "instance": instance and as_instance(instance).model_dump(mode="json", exclude_none=True),
        "start_from": start_from and os.fspath(start_from),
    }
    given = {name: value for name, value in given.items() if value is not None}
    if resume and not is_begun(folder) and any((folder / name).exists() for name in (WEIGHTS, CHECKPOINT)):
        raise InputError(f"{folder}: has lost its {MANIFEST}; restore it, or train again in a new folder")
    if not (resume and is_begun(folder)):
        manifest = Manifest.from_dict({"seed": 0, "settings": Settings()} | given)
        manifest = manifest.replace(settings=_completed(manifest))
        _claim_folder(folder, manifest, overwrite=overwrite)
        return manifest
    stored = Manifest.load(folder / MANIFEST)
    _refuse_changes(folder, stored, given)
    if (folder / WEIGHTS).exists() and not (folder / CHECKPOINT).exists():
        raise InputError(
            f"{folder}: has no {CHECKPOINT} to resume; start a new run from it with `start_from=`"
        )
    return stored


def _completed(manifest: Manifest) -> Settings:
    """The settings, with the network and the width that the yards and the starting weights call for."""
    start = starting_network(manifest) if manifest.start_from else None
    shapes = [batch.shape for batch in batches_of(manifest, 1)]
    settings = with_family(manifest.settings, manifest.env_id, shapes, start)
    return settings.replace(width=start.width) if start else settings


def _refuse_changes(folder: Path, stored: Manifest, given: dict[str, Any]) -> None:
    """A resumed run keeps its arguments and settings. Those that are given again must be the same."""
    settings, known = given.get("settings", Settings()), dict(stored) | dict(stored.settings)
    chosen = {name: value for name, value in settings if name in settings.model_fields_set}
    for name, value in (given | chosen).items():
        if name != "settings" and value not in (None, known[name]):
            was = f" ({known[name]})" if isinstance(known[name], int | float | str) else ""
            raise InputError(
                f"{folder}: was begun with another value for {name}{was}; give the same, "
                f"or train on in a new folder with {argument('start_from', str(folder))}"
            )


def is_begun(folder: Path) -> bool:
    return (folder / MANIFEST).is_file()


def starting_network(manifest: Manifest) -> Network:
    """The network that `start_from` names."""
    name = manifest.start_from or ""
    network = load_network(name if Path(name).is_dir() or not (SHIPPED / name).is_dir() else SHIPPED / name)
    if manifest.settings.width not in (None, network.width):
        raise InputError(f"{name}: has width {network.width}; leave the width out of the settings")
    return network


def _claim_folder(folder: Path, manifest: Manifest, *, overwrite: bool) -> None:
    """Begin a run in a new or empty folder. With `overwrite`, in place of an earlier run too."""
    batches_of(manifest, 1)  # Bad sizes must fail before anything is written or removed.
    if manifest.start_from and Path(manifest.start_from).resolve() == folder.resolve():
        raise InputError(f"{folder}: is also the folder to start from; train into another")
    if is_begun(folder):
        if not overwrite:
            raise InputError(
                f"{folder}: holds a run; go on with `resume=True`, or replace it with `overwrite=True`"
            )
        for name in ("curve.csv", "curve.png", WEIGHTS, CHECKPOINT):  # The likeliest to be open go first.
            try:
                (folder / name).unlink(missing_ok=True)
            except OSError as error:
                raise InputError(f"{folder / name}: cannot be removed ({error.strerror}); close it") from None
        shutil.rmtree(folder / "tensorboard", ignore_errors=True)
    elif folder.is_dir() and any(folder.iterdir()):
        raise InputError(f"{folder}: holds files that no run has made; choose a new or empty folder")
    manifest.save(folder / MANIFEST, overwrite=True)
