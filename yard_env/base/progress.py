"""How long work tells whoever shows it how far it has got."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_WATCHER: ContextVar[Callable[[float], None] | None] = ContextVar("watcher", default=None)


def report(share: float) -> None:
    """Say that this share of an episode is played. It costs next to nothing if nobody watches."""
    if watcher := _WATCHER.get():
        watcher(share)


@contextmanager
def watching(watcher: Callable[[float], None]) -> Iterator[None]:
    """Pass the reports of this thread to `watcher`."""
    token = _WATCHER.set(watcher)
    try:
        yield
    finally:
        _WATCHER.reset(token)
