"""Which episode follows which."""

import numpy as np

from yard_env.compiled import kernel, rng
from yard_env.engine.memory import stored_seed


def next_seed(seed: int) -> int:
    """The seed of the episode after that of `seed`."""
    return int(following(stored_seed(seed)))


@kernel
def following(seed: np.int64) -> np.int64:
    """The same for a seed as a head holds it."""
    return np.int64(rng.mix(~np.uint64(seed)) >> np.uint64(1))
