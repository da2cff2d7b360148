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


def statistics_file(model: Path) -> Path | None:
    """The `VecNormalize` file that is surely this model's."""
    folder, stem = model.parent, model.name[:-4] if model.suffix.lower() == ".zip" else model.name
    checkpoint = re.sub(r"_(\d+_steps)$", r"_vecnormalize_\1", stem)  # As `CheckpointCallback` names it.
    places = [folder / f"{name}.pkl" for name in (checkpoint, f"{stem}_vecnormalize", stem)]
    if checkpoint == stem:  # A run of RL Zoo has one, for its last model and its best.
        runs = (each.with_suffix("") for each in folder.glob("*.zip") if stem in (each.stem, "best_model"))
        places += [run / "vecnormalize.pkl" for run in runs]
    if len(list(folder.glob("*.[zZ][iI][pP]"))) == 1:
        places += [folder / "vecnormalize.pkl", folder / "vec_normalize.pkl"]
    return next(filter(os.path.isfile, places), None)
