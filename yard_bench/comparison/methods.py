"""A row of the table is a method: one policy, or several training runs that stand for it together."""

import glob
import os
import re
from collections.abc import Sequence
from contextlib import suppress
from typing import TypeAlias

from yard_bench.policies.names import PolicySource, is_own_code, label_of, seed_folders, tidy_name
from yard_bench.policies.own import locate
from yard_env import InputError
from yard_env.base.files import StrPath

MAX_TRAINING_RUNS = 1_000

MethodSource: TypeAlias = "PolicySource | Sequence[PolicySource]"
"""A policy, a list of its training runs, or a name that stands for several."""


def labelled(source: MethodSource) -> tuple[str, MethodSource]:
    """What a method is called, and the method. A name may begin with `LABEL=`."""
    if isinstance(source, Sequence) and not isinstance(source, str):
        raise InputError('policies: several runs need a name; give a dict such as {"mine": [first, second]}')
    if not isinstance(source, str | os.PathLike):
        return label_of(source), source
    if _is_one_policy(source):
        return tidy_name(source), source
    name = os.fspath(source).strip()
    label, _, rest = name.partition("=")
    return (label.strip(), rest) if label and rest and not _matches(name.partition("+")[0]) else (name, name)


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
    name = os.fspath(source).strip()
    if _is_one_policy(source):
        return [source]
    if found := seed_folders(name):
        return [*found]
    if found := _matches(name):
        return [run for path in found for run in seed_folders(path) or [path]]
    if "+" in name:
        return _expanded(name.split("+"))
    if "*" in name:
        raise InputError(f"policy {name}: no file or folder matches; check the pattern")
    return [source]


def _matches(pattern: str) -> list[str]:
    """The paths that a name with `*` stands for, with seed-2 before seed-10."""
    paths = glob.glob("*".join(map(glob.escape, pattern.strip().split("*"))))  # noqa: PTH207
    return sorted(paths, key=lambda path: re.sub(r"\d+", lambda digits: digits[0].zfill(20), path))


def _is_one_policy(source: StrPath) -> bool:
    with suppress(InputError):
        name = tidy_name(source)
        return not ("+" in name and is_own_code(name) and locate(name).module)  # No module has a plus.
    return False
