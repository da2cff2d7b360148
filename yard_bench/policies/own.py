"""Finding a user's own policy in a Python file or module."""

from __future__ import annotations

import importlib
import importlib.util
import inspect
import os
import sys
import sysconfig
import traceback
from collections.abc import Callable
from importlib.machinery import PathFinder, SourceFileLoader
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

from yard_env.base.errors import InputError, YardError, suggest

if TYPE_CHECKING:
    from yard_baselines.policy import Policy

_DEFAULT_ATTRIBUTES = ("policy", "act")
_OUR_PACKAGES = {"yard_env", "yard_baselines", "yard_agents", "yard_bench"}


class Predictor(Protocol):
    """A model, as stable-baselines3 has them."""

    @property
    def predict(self) -> Callable[..., Any]: ...


class Location(NamedTuple):
    """Where a policy's code is. `module` is set if it is to be imported by name."""

    file: Path | None
    module: str | None
    attribute: str


def locate(name: str) -> Location:
    """Find the code of `module:attribute`, `file.py:attribute` or `file.py` without running it."""
    where, _, attribute = (name, "", "") if name.lower().endswith(".py") else name.rpartition(":")
    file = Path(where if where.lower().endswith(".py") else f"{where}.py")
    if os.path.isfile(file):  # noqa: PTH113 - Path.is_file raises on an overlong name.
        return Location(file.absolute(), None, attribute)
    if where.lower().endswith(".py"):
        raise InputError(f"policy {name}: there is no file {where}; check the path")
    package, *inner = where.split(".")
    spec = package.isidentifier() and (
        PathFinder.find_spec(package, [str(Path.cwd())]) or importlib.util.find_spec(package)
    )
    if not spec:
        raise InputError(f"policy {name}: there is no module {where!r} here or installed; check the name")
    stems = (Path(folder, *inner) for folder in spec.submodule_search_locations or ())
    files = [file for stem in stems for file in (stem / "__init__.py", Path(f"{stem}.py"))]
    return Location(next(filter(Path.is_file, [*files, Path(spec.origin or "")]), None), where, attribute)


def load(name: str) -> Policy:
    """Run the code that `name` points to, and make a policy of its attribute."""
    location = locate(name)
    module = _import(location, name)
    found: Any = module
    for step in (location.attribute or _default_attribute(module, name)).split("."):
        if not hasattr(found, step):
            known = [key for key in dir(found) if not key.startswith("_")]
            cure = suggest(step, known) if known else "define it"
            raise InputError(f"policy {name}: there is no attribute {step!r}; {cure}")
        found = getattr(found, step)
    return as_policy(found, name)


def as_policy(found: Any, name: str) -> Policy:
    """A policy from a `Policy`, a function of the env, an object with `act` or `predict`, or their maker."""
    from yard_baselines.policy import Policy
    from yard_bench.policies.function import FunctionPolicy
    from yard_bench.policies.models.playing import policy_of

    if inspect.isabstract(found):
        raise InputError(f"policy {name}: the class lacks {', '.join(found.__abstractmethods__)}; write it")
    if inspect.isclass(found) and not _takes(found, 0):
        raise InputError(f"policy {name}: the class needs arguments; give them defaults, or name an instance")
    if inspect.isclass(found) or (_takes(found, 0) and not _takes(found, 1)):
        found = found()
    if isinstance(found, Policy):
        return found
    if inspect.ismethod(found) and found.__name__ == "predict" and hasattr(found.__self__, "action_space"):
        found = found.__self__
    if is_predictor(found):
        return policy_of(found, name)
    act = getattr(found, "act", found)
    if not _takes(act, 1):
        raise InputError(
            f"policy {name}: found a {type(found).__name__} that cannot be used; "
            "name a Policy, a model with `predict`, or a function that takes the env and returns an action"
        )
    return FunctionPolicy(act)


def is_predictor(found: Any) -> bool:
    """Whether it is a model. What can also be asked with the env is asked so, unless it is a network."""
    takes_env = hasattr(found, "act") or (callable(found) and not hasattr(found, "observation_space"))
    return callable(getattr(found, "predict", None)) and not takes_env and not inspect.isclass(found)


def describe_error(error: BaseException) -> str:
    """One line on an error in a policy, with the last place in the user's own code that it passed."""
    text = str(error) if isinstance(error, YardError) else f"{type(error).__name__}: {error}"
    libraries = tuple(sysconfig.get_path(kind) for kind in ("stdlib", "purelib", "platlib"))
    places = [
        f" ({Path(frame.f_code.co_filename).name}, line {line})"
        for frame, line in traceback.walk_tb(error.__traceback__)
        if not frame.f_code.co_filename.startswith(("<", *libraries))
        and str(frame.f_globals.get("__package__")).partition(".")[0] not in _OUR_PACKAGES
    ]
    return " ".join(text.split()).removesuffix(":")[:400] + "".join(places[-1:])


def _import(location: Location, name: str) -> ModuleType:
    # The user's folder goes last, so that none of its files hides a library.
    folder = str(Path.cwd() if location.module or not location.file else location.file.parent)
    if folder not in sys.path:
        sys.path.append(folder)
    importlib.invalidate_caches()
    if location.module or not location.file:
        try:
            return importlib.import_module(location.module or "")
        except ModuleNotFoundError as error:
            if f"{location.module}.".startswith(f"{error.name}."):
                raise InputError(f"policy {name}: there is no module {error.name}; check the name") from None
            raise
    return _run_file(location.file)


def _run_file(file: Path) -> ModuleType:
    """Import a file under its own name, unless that belongs to another module."""
    alias = file.stem.replace(".", "_")
    while alias in sys.modules or ((taken := PathFinder.find_spec(alias)) and taken.origin != str(file)):
        alias += "_"
    spec = importlib.util.spec_from_file_location(alias, file, loader=SourceFileLoader(alias, str(file)))
    assert spec and spec.loader
    sys.modules[alias] = module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def _default_attribute(module: ModuleType, name: str) -> str:
    from yard_baselines.policy import Policy

    classes = [
        key
        for key, value in vars(module).items()
        if inspect.isclass(value) and issubclass(value, Policy) and value.__module__ == module.__name__
    ]
    named = [key for key in _DEFAULT_ATTRIBUTES if hasattr(module, key)]
    if named or len(classes) == 1:
        return (named or classes)[0]
    raise InputError(
        f"policy {name}: cannot tell which policy is meant; "
        f"name it as in {name}:my_function, or call it `policy` in the file"
    )


def _takes(function: Any, arguments: int) -> bool:
    try:
        inspect.signature(function).bind(*[None] * arguments)
    except (TypeError, ValueError):
        return False
    return True
