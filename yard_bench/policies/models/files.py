"""Where a model's files are. Nothing here reads them."""

import os
import re
import zipfile
from pathlib import Path


def is_model(name: str) -> bool:
    """Whether a policy's name points to a model's file. `save` adds no .zip to a name that has a dot."""
    if name.lower().endswith(".zip"):
        return not os.path.isdir(name)  # noqa: PTH112 - Path.is_dir raises on an overlong name.
    return not name.lower().endswith(".py") and os.path.isfile(name) and zipfile.is_zipfile(name)  # noqa: PTH113


def own_statistics_file(model: Path) -> Path:
    """Where a model's `VecNormalize` file is best saved."""
    return model.with_name(f"{_stem(model)}.pkl")


def statistics_file(model: Path) -> Path | None:
    """The `VecNormalize` file whose name and place say that it is this model's."""
    folder, stem = model.parent, _stem(model)
    checkpoint = re.sub(r"_(\d+_steps)$", r"_vecnormalize_\1", stem)  # As `CheckpointCallback` names it.
    places = [folder / f"{checkpoint}.pkl", folder / f"{stem}_vecnormalize.pkl", own_statistics_file(model)]
    if checkpoint == stem:  # A run of RL Zoo has one, for its last model and its best.
        runs = (each.with_suffix("") for each in folder.glob("*.zip") if stem in (each.stem, "best_model"))
        places += [run / "vecnormalize.pkl" for run in runs]
    if len(list(folder.glob("*.[zZ][iI][pP]"))) == 1:
        places += [folder / "vecnormalize.pkl", folder / "vec_normalize.pkl"]
    return next(filter(os.path.isfile, places), None)


def _stem(model: Path) -> str:
    return model.name[:-4] if model.suffix.lower() == ".zip" else model.name
