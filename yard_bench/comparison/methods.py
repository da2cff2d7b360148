"""A row of the table is a method: one policy, or several training runs that stand for it together.

In text, `,` separates methods, `=` ends a label and `+` joins training runs, unless they are part of the path
of a policy that is there.
"""

import glob
import os
import re
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import TypeAlias

from yard_bench.policies.models.files import is_model
from yard_bench.policies.names import PolicySource, label_of, seed_folders, stripped, tidy_name
from yard_env import InputError

MAX_TRAINING_RUNS = 1_000
_MAX_PATH_LENGTH = 4_096

MethodSource: TypeAlias = "PolicySource | Sequence[PolicySource]"
"""A policy, a list of its training runs, or a name that stands for several."""


def listed(text: str) -> list[str]:
    """The methods in a list with commas."""
    return [name for name in _split(text, ",") if name.strip()]


def labelled(source: MethodSource) -> tuple[str, MethodSource]:
    """What a method is called, and the method. A name may begin with `LABEL=`."""
    if isinstance(source, Sequence) and not isinstance(source, str):
        raise InputError('policies: several runs need a name; give a dict such as {"mine": [first, second]}')
    if not isinstance(source, str | os.PathLike):
        return label_of(source), source
    name = os.fspath(source)
    label, *rest = _split(name, "=")
    if label and any(rest):
        return label.strip(), "=".join(rest)
    if _split(name, "+") == [name]:
        with suppress(InputError):  # It may stand for several runs.
            return tidy_name(source), source
    return stripped(name), name


def training_runs(label: str, source: MethodSource) -> dict[str, PolicySource]:
    """The policies of a method, by name. Those that have none are numbered."""
    runs, seen = {}, set()
    for number, run in enumerate(_expanded(source), 1):
        name = tidy_name(run) if isinstance(run, str | os.PathLike) else None
        if (identity := os.path.realpath(name) if name else id(run)) in seen:
            raise InputError(f"policy {label}: {name or f'run {number}'} stands twice in it; remove one")
        seen.add(identity)
        runs[name or f"run {number}"] = run
    if not 1 <= len(runs) <= MAX_TRAINING_RUNS:
        raise InputError(f"policy {label}: has {len(runs):,} runs; give 1 to {MAX_TRAINING_RUNS:,}")
    return runs


def _expanded(source: MethodSource) -> list[PolicySource]:
    if not isinstance(source, str | os.PathLike):
        return (
            [run for each in source for run in _expanded(each)] if isinstance(source, Sequence) else [source]
        )
    if len(parts := _split(os.fspath(source), "+")) > 1:
        return _expanded(parts)
    with suppress(InputError):
        tidy_name(source)
        return [source]
    name = stripped(os.fspath(source))
    if found := _matches(name):
        return [run for path in found for run in seed_folders(path) or [path]]
    if "*" in name:
        raise InputError(f"policy {name}: no file or folder matches; check the pattern")
    return [source]


def _split(text: str, separator: str) -> list[str]:
    """Split text at a separator, but not inside the path of a policy."""
    ends = [mark.start() for mark in re.finditer("[,=+]", text)] + [len(text)]
    pieces, piece_start, start = [], 0, 0
    while start <= len(text):
        nearest, *further = (end for end in ends if end >= start)
        possible = (end for end in reversed(further) if end - start <= _MAX_PATH_LENGTH)
        end = next((end for end in possible if _is_stored_policy(text[start:end])), nearest)
        if end == len(text) or text[end] == separator:
            pieces.append(text[piece_start:end])
            piece_start = end + 1
        start = end + 1
    return pieces


def _is_stored_policy(name: str) -> bool:
    """Whether a name is the path of code, a model or a trained folder, or a pattern for such paths."""
    name = stripped(name)
    code = name.rpartition(":")[0] if re.search(r":[\w.]+$", name) else ""
    for path in [name, code, f"{code}.py"] if code else [name]:
        if os.path.isfile(path) and (path.lower().endswith(".py") or is_model(path)):  # noqa: PTH113
            return True
    return any(
        is_model(path) or seed_folders(path) or os.path.lexists(Path(path, "dispatcher.json"))
        for path in _matches(name)
    )


def _matches(pattern: str) -> list[str]:
    """The paths that a name stands for, with seed-2 before seed-10. A `*` in it stands for any letters."""
    if os.path.lexists(pattern):
        return [pattern]
    paths = []
    if "*" in pattern:
        with suppress(ValueError):  # No path holds a null character.
            paths = glob.glob("*".join(map(glob.escape, pattern.split("*"))))  # noqa: PTH207
    return sorted(paths, key=lambda path: re.sub(r"\d+", lambda digits: digits[0].zfill(20), path))
