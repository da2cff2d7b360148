"""Seeds for a user's policy or a learner, kept apart from the seed of an episode's hidden draws."""

import hashlib
import random
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar

import numpy as np

REHEARSAL_SEED = 0x5EED_0F_D1CE_CA57
"""Of a `Simulation` that is given none. It is far from the small seeds that episodes are scored with."""

_HIDDEN: ContextVar[frozenset[int]] = ContextVar("hidden seeds", default=frozenset())


def policy_seed(seed: int) -> int:
    """What a policy is given in place of an episode's seed: another one, which every library can take."""
    other = int.from_bytes(hashlib.sha256(f"policy {seed}".encode()).digest()[:4]) >> 1
    return other if other != seed else other ^ 1


@contextmanager
def hiding(seed: int) -> Iterator[None]:
    """While a policy plays the episode of `seed`, keep it from starting another with the same draws."""
    token = _HIDDEN.set(_HIDDEN.get() | {seed})
    try:
        yield
    finally:
        _HIDDEN.reset(token)


def unless_hidden(seed: int) -> int:
    """The seed itself, or another if it is that of an episode which a policy is playing."""
    while seed in _HIDDEN.get():
        seed = (seed + REHEARSAL_SEED) % 2**64
    return seed


@contextmanager
def seeded(seed: int) -> Iterator[None]:
    """Seed the generators of Python, NumPy and, if it is loaded, torch for a while; then put them back."""
    with ExitStack() as undo:
        undo.callback(random.setstate, random.getstate())
        undo.callback(np.random.set_state, np.random.get_state(legacy=False))
        random.seed(seed)
        np.random.seed(seed % 2**32)
        if torch := sys.modules.get("torch"):
            devices = torch.cuda.device_count() if torch.cuda.is_initialized() else 0
            undo.enter_context(torch.random.fork_rng(range(devices), device_type="cuda"))
            torch.manual_seed(seed)
        yield
