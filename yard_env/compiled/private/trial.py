"""A small kernel that uses every private part, to find out whether they work in this numba."""

from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from yard_env.compiled.primitives import LANES, Floats, by_reference, multiply_lanes, part_of
from yard_env.compiled.private.cache import folder_for
from yard_env.compiled.private.dispatchers import Expanded, Inlined, Inner, Kernel, Separate
from yard_env.compiled.private.fingerprint import toolchain


class _Parts(NamedTuple):
    inputs: Floats
    out: Floats


@Expanded
def _split(array: Floats) -> _Parts:
    return by_reference(_Parts(part_of(array, 0, 1, np.float32), part_of(array, 1, LANES, np.float32)))


@Inlined
def _add_product(parts: _Parts, matrix: Floats, first: int) -> None:
    multiply_lanes(parts.inputs, matrix, parts.out, parts.out, first)


@Inner
def _pass_on(parts: _Parts, matrix: Floats) -> None:
    _add_product(parts, matrix, 0)


@Separate
def _pass_on_again(parts: _Parts, matrix: Floats) -> None:
    _pass_on(parts, matrix)


@Kernel
def _trial(array: Floats, matrix: Any) -> None:
    _pass_on_again(_split(array), matrix)


def run() -> None:
    """Raise an error, of any kind, unless the kernel works. A file remembers success, to save the time."""
    folder = folder_for(__file__)
    passed = folder / f"{toolchain()}.passed" if folder else None
    if passed and passed.exists():
        return
    array = np.full(1 + LANES, 2, np.float32)
    _trial(array, np.full((1, LANES), 3, np.float32))
    if array.tolist() != [2] + [2 + 2 * 3] * LANES:
        raise ArithmeticError("the trial kernel gave a wrong result")
    if passed:
        with suppress(OSError):
            passed.touch()
