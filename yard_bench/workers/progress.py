"""Signs of progress on stderr, shown only in a terminal."""

import math
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, nullcontext
from typing import TypeVar

from rich.console import Console
from rich.progress import (
    BarColumn,
    MofNCompleteColumn,
    Progress,
    ProgressColumn,
    Task,
    TextColumn,
    TimeElapsedColumn,
)

from yard_env.base.progress import watching

T = TypeVar("T")
_A_WHILE = 1.0
"""In seconds."""


def starting() -> AbstractContextManager[object]:
    """A spinner for work that may have to compile."""
    console = Console(stderr=True)
    return console.status("Starting") if console.is_terminal else nullcontext()


def tracked(
    items: Iterable[T], title: str, total: int, *, show: bool = True, seconds: float | None = None
) -> Iterator[T]:
    """The items, counted on a bar that goes away at the end. `seconds` is the time limit of each."""
    console = Console(stderr=True)
    if not (show and console.is_terminal):
        yield from items
        return
    current = ItemProgress(seconds)
    columns = TextColumn(title), BarColumn(), MofNCompleteColumn(), TimeElapsedColumn(), current
    with Progress(*columns, console=console, transient=True, refresh_per_second=4) as progress:
        bar = progress.add_task(title, total=total)
        for item in items:
            with watching(current.update):
                yield item
            progress.advance(bar)
            current.restart()


class ItemProgress(ProgressColumn):
    """How far a long item has got: in an episode that is being played, or else towards its time limit."""

    def __init__(self, seconds: float | None, clock: Callable[[], float] = time.monotonic) -> None:
        super().__init__()
        self._seconds, self._clock = seconds, clock
        self.restart()

    def restart(self) -> None:
        self._began, self._updated, self._share = self._clock(), -math.inf, 0.0

    def update(self, share: float) -> None:
        self._updated, self._share = self._clock(), share

    def render(self, task: Task | None = None) -> str:
        now = self._clock()
        if now - self._began < _A_WHILE:
            return ""
        if now - self._updated < _A_WHILE:
            return f"{self._share:.0%} of the containers"
        return f"{now - self._began:.0f} of {self._seconds:g} s" if self._seconds else ""
