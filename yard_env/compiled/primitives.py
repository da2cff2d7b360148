"""Three things that numba can do by itself, but only slowly. `private/` has faster machine code for each."""

from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

T = TypeVar("T")
Floats = NDArray[np.float32]
LANES = 32


def by_reference(named: T) -> T:
    """Let compiled code pass a named tuple of arrays as one pointer, which is quick to call and compile.

    Args:
        named: The named tuple.

    Returns:
        The same tuple. In compiled code it is valid only until the calling function returns.
    """
    return named


def part_of(array: Any, start: int, count: int, dtype: Any) -> Any:
    """View a part of a flat array as another dtype. Nothing checks that the part fits.

    It is `array[start:].view(dtype)[:count]`, which numba would compile anew for each dtype.

    Args:
        array: The flat array.
        start: The item of `array` at which the part begins.
        count: How many items of `dtype` the part has.
        dtype: Their type.

    Returns:
        The view.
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
