"""Three things that numba can do by itself, but only slowly. `private/` has faster machine code for each."""

from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

T = TypeVar("T")
Floats = NDArray[np.float32]
LANES = 32


def by_reference(named: T) -> T:
    """A named tuple as one pointer, and not as seven words for each of its arrays.

    In compiled code it is valid until the function that makes it returns.
    """
    return named


def part_of(array: Any, start: int, count: int, dtype: Any) -> Any:
    """`count` items of a dtype that lie in a flat array from its item `start`. Nothing checks that they fit.

    It is `array[start:].view(dtype)[:count]`, which numba would compile anew for each dtype.
    """
    itemsize = np.empty(0, dtype).itemsize  # numba knows the item size of an array, but not of a dtype.
    return array[start : start + count * itemsize // array.itemsize].view(dtype)


def multiply_lanes(inputs: Floats, matrix: Floats, start: Floats, out: Floats, first: int) -> None:
    """`LANES` columns of `start + inputs @ matrix`, from column `first`, summed in order."""
    last = first + LANES
    total = start[first:last].copy()
    for index in range(len(inputs)):
        total += inputs[index] * matrix[index, first:last]
    out[first:last] = total
