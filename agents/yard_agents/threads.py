"""Sharing work among threads. torch and compiled code release the GIL while they compute."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any

import torch


@contextmanager
def map_on(threads: int) -> Iterator[Callable[..., Iterator[Any]]]:
    """A `map` that uses so many threads. Within each of them torch starts no more."""
    if threads == 1:
        yield map
    else:
        with ThreadPoolExecutor(threads, "yard-train", torch.set_num_threads, (1,)) as pool:
            yield pool.map
