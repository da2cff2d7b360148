"""Policies by name: the built-in ones, trained folders, models' files, and a user's own code."""

from __future__ import annotations

import importlib
import os
import re
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from yard_bench.policies import own
from yard_bench.policies.models.files import is_model
from yard_env.base.errors import InputError, MissingExtraError, require_extra, suggest
from yard_env.base.files import StrPath

if TYPE_CHECKING:
    from yard_baselines.policy import Policy

PolicySource: TypeAlias = "StrPath | Policy | Callable[..., Any] | own.Predictor"
"""A policy's name or path, a `Policy` or a subclass of it, a function from env to action, or a model."""


class BuiltIn(NamedTuple):
    """Where a built-in policy lives, what it does, and the extra that it needs."""

    module: str
    class_name: str
    about: str
    extra: str | None = None


_RULES, _THESIS, _SEARCH = (f"yard_baselines.{part}" for part in ("rules", "thesis", "search"))

BUILT_IN = {
    "random": BuiltIn(_RULES, "Random", "any legal action, all equally likely"),
    "fcfs": BuiltIn(_RULES, "Fcfs", "road trucks in order of arrival"),
    "greedy": BuiltIn(_RULES, "Greedy", "the thesis's dispatching rules"),
    "priority": BuiltIn(_RULES, "Priority", "our best plain rule for the port and the gate"),
    "sweep": BuiltIn(_RULES, "Sweep", "our best plain rule for the thesis's problems"),
    "sweep-search": BuiltIn(_RULES, "SweepSearch", "the best of many randomised sweeps"),
    "qysh": BuiltIn(_RULES, "Qysh", "the thesis's heuristic for quay and yard cranes"),
    "sa": BuiltIn(_THESIS, "SimulatedAnnealing", "the thesis's simulated annealing"),
    "tabu": BuiltIn(_THESIS, "TabuSearch", "the thesis's tabu search"),
    "ga": BuiltIn(_THESIS, "GeneticAlgorithm", "the thesis's genetic algorithm"),
    "search": BuiltIn(_SEARCH, "Search", "our best planner"),
    "replan": BuiltIn(_SEARCH, "Replanner", "search, planning again as the future unfolds"),
    "exact": BuiltIn("yard_baselines.exact", "Exact", "CP-SAT, optimal on small yards", "exact"),
    "ppo": BuiltIn("yard_agents", "Dispatcher", "one pass of the trained dispatcher", "agents"),
    "ppo-search": BuiltIn("yard_agents", "DispatcherSearch", "a search led by the dispatcher", "agents"),
}
_EXTRA_MODULES = {"exact": ("ortools",), "agents": ("torch", "safetensors", "sb3_contrib")}


def load_policy(source: PolicySource, *, trust: bool = False) -> Policy:
    """Turn a name, a file, a function or a model into a `Policy`.

    Args:
        source: Text can be a built-in policy's name, a folder that `yard train` has made, a stable-baselines3
            .zip file, `module:attribute` or `file.py:attribute`. The last two run that code. You may also
            give a `Policy` or a subclass of it, a function from an environment to an action, or a model that
            has `predict`.
        trust: Whether a .zip file may be unpickled if it cannot be read otherwise. That runs code from it.

    Returns:
        The policy. A built-in one has its default settings.

    Raises:
        InputError: If the source is unknown or cannot be loaded.
        MissingExtraError: If the policy needs an extra that is not installed.

    Example:
        >>> from yard_bench import load_policy
        >>> type(load_policy("sa")).__name__
        'SimulatedAnnealing'
    """
    if not isinstance(source, str | os.PathLike):
        return own.as_policy(source, label_of(source))
    name = tidy_name(source)
    if name in BUILT_IN:
        module, class_name, _, _ = BUILT_IN[name]
        return getattr(importlib.import_module(module), class_name)()
    if is_own_code(name):
        return own.load(name)
    if is_model(name):
        from yard_bench.policies.models.loading import load_model

        return load_model(Path(name), trust=trust)
    return importlib.import_module("yard_agents").Dispatcher(Path(name))


def tidy_name(source: StrPath) -> str:
    """A policy's name as it is meant, or an error if it names nothing usable. No code is run."""
    name = stripped(os.fspath(source))
    if name.lower() in BUILT_IN and isinstance(source, str):
        _require(BUILT_IN[name.lower()].extra, f"the policy {name.lower()}")
        return name.lower()
    if runs := seed_folders(name):
        raise InputError(f"{name}: holds the runs of several seeds; name one of them, such as {runs[0]}")
    if name and os.path.isdir(name):  # noqa: PTH112 - Path.is_dir raises on an overlong name.
        _require("agents", f"the trained policy {name}")
    elif is_model(name):
        if not os.path.isfile(name):  # noqa: PTH113
            raise InputError(f"policy {name}: there is no such file; check the path")
        _require("agents", f"the model {name}")
    elif is_own_code(name):
        own.locate(name)
    else:
        saved = os.path.isfile(f"{name}.zip")  # noqa: PTH113
        cure = f"did you mean '{name}.zip'?" if saved else suggest(name.lower(), BUILT_IN)
        raise InputError(
            f"unknown policy {name!r}; {cure} "
            "(your own is a trained folder, a model's .zip file, module:attribute or file.py:attribute)"
        )
    return f"./{name}" if name.lower() in BUILT_IN else name


def stripped(name: str) -> str:
    """A name without the spaces around it, unless they are part of a path."""
    return name if os.path.lexists(name) or os.path.lexists(name.rpartition(":")[0]) else name.strip()


def seed_folders(name: str) -> list[str]:
    """The runs in a folder that `yard train --seeds` has made, unless it is a run itself."""
    with suppress(OSError, ValueError):
        if "dispatcher.json" not in (inside := os.listdir(name)):  # noqa: PTH208
            seeds = sorted((int(each[5:]), each) for each in inside if re.fullmatch(r"seed-\d+", each))
            return [str(Path(name, each)) for _, each in seeds]
    return []


def is_own_code(name: str) -> bool:
    """Whether a name points to a user's Python code rather than to a built-in policy or trained weights."""
    is_weights = os.path.isdir(name) or is_model(name)  # noqa: PTH112
    return (":" in name or name.lower().endswith(".py")) and not is_weights


def is_ours(code: Any) -> bool:
    """Whether a class or a function is part of a built-in policy."""
    return getattr(code, "__module__", "").startswith(("yard_baselines.", "yard_agents."))


def label_of(source: PolicySource) -> str:
    """What a policy is called in tables and messages."""
    if isinstance(source, str | os.PathLike):
        return tidy_name(source)
    return getattr(source, "__name__", type(source).__name__)


def missing_extra(name: str) -> str | None:
    """How to install what a built-in policy lacks, or None if it can run."""
    try:
        tidy_name(name)
    except MissingExtraError as error:
        return str(error)
    return None


def _require(extra: str | None, feature: str) -> None:
    if extra:
        require_extra(extra, feature, *_EXTRA_MODULES[extra])
