"""Records: how compiled code keeps named numbers in arrays."""

from typing import Any

import numpy as np

Record = Any
"""One item of `Records`. Its fields are attributes, in compiled code and in Python."""
Records = Any
"""An array whose dtype `record` has made."""

NONE = -1
"""In place of an index."""
UNLIMITED = 2**31 - 1
"""More than any count."""


def record(usual: type = np.int64, /, *names: str, **others: Any) -> Any:
    """The dtype whose fields are `names`, all of the `usual` type, and then `others`."""
    for name in (*names, *others):
        if hasattr(np.record, name):
            raise ValueError(f"in Python, NumPy's own attribute would hide the field {name!r}; rename it")
    return np.dtype((np.record, [*((name, usual) for name in names), *others.items()]), align=True)
