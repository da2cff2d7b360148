"""A batch's info in Gymnasium's form: an array for each key, and under `_key` the rows that have a value."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Info = dict[str, Any]
Marks = NDArray[np.bool_]


def marked(values: Info, rows: Marks) -> Info:
    """The values, said to hold for these rows."""
    return values | {f"_{key}": rows.copy() for key in values}


def only(info: Info, rows: Marks) -> Info:
    """A copy of an info, with the values and the marks of all other rows cleared."""
    return type(info)(
        (key, only(values, rows) if isinstance(values, dict) else (values.T * rows).T)
        for key, values in info.items()
    )


def row_of(info: Info, n: int) -> Info:
    """One copy's share of an info."""
    return type(info)(
        (key, row_of(values, n) if isinstance(values, dict) else values[n])
        for key, values in info.items()
        if key[0] != "_" and info[f"_{key}"][n]
    )
