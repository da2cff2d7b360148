"""Records: how compiled code keeps named numbers in arrays."""

from typing import Any

import numpy as np

Record = Any
"""The type of one item of `Records`. Its fields are attributes, in compiled code and in Python."""
Records = Any
"""The type of an array whose dtype `record` has made."""

NONE = -1
"""The value -1, which stands for "none" in place of an index."""
UNLIMITED = 2**31 - 1
"""A number that is larger than any count."""


def record(usual: type = np.int64, /, *names: str, **others: Any) -> Any:
    """Make a NumPy dtype whose fields are attributes, both in compiled code and in Python.

    Args:
        usual: The type of the fields in `names`.
        *names: The first fields.
        **others: Further fields, each with its own type.

    Returns:
        The dtype.

    Raises:
        ValueError: If a field has the name of an attribute of `numpy.record`, which would hide it.
    """
    for name in (*names, *others):
        if hasattr(np.record, name):
            raise ValueError(f"in Python, NumPy's own attribute would hide the field {name!r}; rename it")
    return np.dtype((np.record, [*((name, usual) for name in names), *others.items()]), align=True)
