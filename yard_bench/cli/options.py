"""The options that several commands share, and checks on what they read and where they write."""

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

from yard_env import Delay, InputError, Instance, Motion
from yard_env.base.files import refuse_overwrite

Force = Annotated[bool, typer.Option("--force", help="Overwrite existing files.")]
Trust = Annotated[
    bool, typer.Option("--trust", help="Unpickle a model's .zip file if need be. That runs code from it.")
]
Seed = Annotated[
    int, typer.Option(metavar="N", help="The seed of the policy's chances, the delays and the arrivals.")
]
Seeds = Annotated[int, typer.Option(metavar="N", help="How many seeds to run, from --seed upwards.")]
TimeLimit = Annotated[
    float | None,
    typer.Option(metavar="SECONDS", help="Time for each yard, start-up excluded. Default: a fixed effort."),
]
Timeout = Annotated[
    float | None,
    typer.Option(
        metavar="SECONDS", help="Fail a policy after this long on a yard. Default: see the manual's protocol."
    ),
]
Delays = Annotated[
    str | None,
    typer.Option(
        metavar="P,TICKS[-MOST]", help="Make each lift TICKS longer with chance P; or from TICKS to MOST."
    ),
]
Jobs = Annotated[int, typer.Option(metavar="N", help="Processes to run at once; -1 for one a core.")]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Run on the Dask cluster that has this scheduler.")
]


def parse_delay(text: str) -> Delay:
    """The delay that `--delay P,TICKS` or `--delay P,LEAST-MOST` gives."""
    parts = text.split(",")
    if len(parts) != 2:
        raise InputError(f"--delay: found {text!r}; give a chance and a length, such as 0.1,16 or 0.1,5-40")
    least, _, most = (part.strip() for part in parts[1].partition("-"))
    ticks = (least, most) if least and most else parts[1].strip()
    return Delay.from_dict({"probability": parts[0].strip(), "ticks": ticks}, "--delay")


def parse_motion(text: str) -> Motion:
    """The times that `--motion BAY,STOP,ROW` gives."""
    parts = [part.strip() for part in text.split(",")]
    if len(parts) != len(Motion.model_fields):
        raise InputError(
            f"--motion: found {text!r}; give the ticks of a bay, a stop and a row, such as 1,11,0"
        )
    return Motion.from_dict(dict(zip(Motion.model_fields, parts, strict=True)), "--motion")


def read_instances(files: Iterable[Path]) -> dict[Path, Instance]:
    """Each file's yard, once. What is made of it is named by the file's stem, so no other may share that."""
    instances: dict[Path, Instance] = {}
    by_stem: dict[str, Path] = {}
    for file in files:
        instance, first = Instance.load(file), by_stem.setdefault(file.stem, file)
        if instances.setdefault(first, instance) != instance:
            raise InputError(f"{file}: its result would overwrite that of {first}; rename one of the two")
    return instances


@contextmanager
def removed_on_failure(path: Path | None) -> Iterator[None]:
    """For an output that is written before the others: if it is new, it does not stay without them."""
    is_new = path is not None and not os.path.lexists(path)
    try:
        yield
    except InputError:
        if path and is_new:
            path.unlink(missing_ok=True)
        raise


def check_outputs(*paths: Path | None, overwrite: bool) -> None:
    """Fail now, rather than after long work, if a file could not be written."""
    seen = set()
    for path in filter(None, paths):
        if (real := os.path.realpath(path)) in seen:
            raise InputError(f"{path}: is given for two outputs; use another name for one of them")
        seen.add(real)
        if not overwrite:
            refuse_overwrite(path)
        if os.path.isdir(path):  # noqa: PTH112 - Path.is_dir raises on an overlong name.
            raise InputError(f"{path}: is a folder; give a file name")
        folder = next(filter(os.path.lexists, path.absolute().parents))
        if not (folder.is_dir() and os.access(folder, os.W_OK)):
            raise InputError(f"{path}: cannot be written, as {folder} is no writable folder; choose another")
