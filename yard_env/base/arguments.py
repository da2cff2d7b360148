"""Checks on the plain arguments that many functions take. Each returns the value as a plain Python one."""

from collections.abc import Callable, Collection, Iterable, Sequence
from inspect import Parameter, signature
from numbers import Integral, Real
from typing import Any, TypeVar

from yard_env.base.errors import InputError, UnknownArgumentError, suggest
from yard_env.base.limits import MAX_SECONDS, MAX_SEED

_Function = TypeVar("_Function", bound=Callable[..., object])


def plain(value: Any) -> Any:
    """Python's own number or list for NumPy's, or torch's. Anything else stays as it is."""
    return value.tolist() if hasattr(value, "tolist") else value


def checked_seed(seed: Any, count: int = 1) -> int:
    """The first of `count` seeds in a row, all of which compiled code and schedule files can hold."""
    if not (isinstance(seed := plain(seed), Integral) and 0 <= int(seed) <= MAX_SEED - count + 1):
        raise InputError(f"seed: found {seed!r}; use a whole number from 0 to {MAX_SEED - count + 1}")
    return int(seed)


def checked_seconds(name: str, seconds: Any) -> float | None:
    """A length of time, or None for no limit."""
    seconds = plain(seconds)
    if seconds is not None and not (isinstance(seconds, Real) and 0 < float(seconds) <= MAX_SECONDS):
        raise InputError(f"{name}: found {seconds!r}; give seconds above 0 and at most {MAX_SECONDS:,}")
    return None if seconds is None else float(seconds)


def whole(name: str, value: Any, least: int, most: int = 10**12) -> int:
    if not (isinstance(value := plain(value), Integral) and least <= int(value) <= most):
        raise InputError(f"{name}: found {value!r}; use a whole number from {least:,} to {most:,}")
    return int(value)


def number(name: str, value: Any, least: float, most: float) -> float:
    if not (isinstance(value := plain(value), Real) and least <= float(value) <= most):
        raise InputError(f"{name}: found {value!r}; use a number from {least:g} to {most:g}")
    return float(value)


def one_of(name: str, value: Any, *known: str) -> str:
    if value not in known:
        raise InputError(f"{name}: found {value!r}; {suggest(str(value), known)}")
    return value


def flag(name: str, value: Any) -> bool:
    if not isinstance(value := plain(value), bool):
        raise InputError(f"{name}: found {value!r}; use True or False")
    return value


def refuse_unknown(keywords: Iterable[str], known: Collection[str]) -> None:
    for name in keywords:
        if name not in known:
            raise UnknownArgumentError(f"unexpected keyword argument {name!r}; {suggest(name, known)}")


def showing_keywords(keywords: Sequence[Parameter]) -> Callable[[_Function], _Function]:
    """A decorator that puts `keywords` in place of a function's `**arguments`, for `help` and for typer."""

    def decorate(function: _Function) -> _Function:
        found = signature(function)
        own = [each for each in found.parameters.values() if each.kind != Parameter.VAR_KEYWORD]
        vars(function)["__signature__"] = found.replace(parameters=[*own, *keywords])
        return function

    return decorate
