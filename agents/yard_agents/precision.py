"""torch as the network needs it, whatever the caller has set. The caller's settings come back afterwards."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from typing import Any

import torch


@contextmanager
def plain_torch(threads: int = 1) -> Iterator[None]:
    """Full float32, and by default one thread: playing gains nothing from more, and results stay the same."""
    matmul = torch.backends.mkldnn.matmul  # type: ignore[attr-defined]
    settings: list[tuple[Callable[[Any], None], Any, Any]] = [
        (torch.set_num_threads, torch.get_num_threads(), threads),
        (torch.set_default_dtype, torch.get_default_dtype(), torch.float32),
        (partial(setattr, matmul, "fp32_precision"), matmul.fp32_precision, "ieee"),
    ]
    with ExitStack() as undo, torch.autocast("cpu", enabled=False):
        for put, found, wanted in settings:
            if found != wanted:  # So that no thread takes another's change for the caller's setting.
                put(wanted)
                undo.callback(put, found)
        yield
