"""How long work says what it is doing and how far it has got. `status_line.py` draws that.

There is one line, for the outermost activity of the main thread. What goes on inside it has none of its own.
"""

import math
import threading
import time
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from typing import TypeVar

from yard_env.base.status_line import Status, can_draw, drawing

T = TypeVar("T")
_A_WHILE = 1.0
"""In seconds."""


class Activity:
    """Work on `total` items, or on one if that is None. `seconds` is the time limit of each."""

    def __init__(self, title: str, total: int | None = None, seconds: float | None = None) -> None:
        self.title, self.total, self.seconds, self.note = title, total, seconds, ""
        self.began, self.is_drawn = time.monotonic(), False
        self.reach(0)

    def reach(self, done: int) -> None:
        """So many items are done, and the next begins."""
        self.done, self._item_began, self._heard, self._share = done, time.monotonic(), -math.inf, 0.0

    def hear(self, share: float) -> None:
        self._heard, self._share = time.monotonic(), share

    def status(self) -> Status:
        return Status(self.title, self.done, self.total, time.monotonic() - self.began, self._detail())

    def _detail(self) -> str:
        """A note, or how far a long item has got: in its episode, or else towards its time limit."""
        now = time.monotonic()
        if self.note or now - self._item_began < _A_WHILE:
            return self.note
        if now - self._heard < _A_WHILE:
            return f"{self._share:.0%} of the containers"
        return f"{now - self._item_began:.0f} of {self.seconds:g} s" if self.seconds else ""


_open: list[Activity] = []


@contextmanager
def showing(
    title: str, total: int | None = None, *, show: bool = True, seconds: float | None = None
) -> Iterator[Activity]:
    """Show an activity, on a line that goes away at its end. Without `show`, nothing inside it is shown."""
    activity = Activity(title, total, seconds)
    with ExitStack() as stack:
        if threading.current_thread() is threading.main_thread():
            activity.is_drawn = show and not _open and can_draw()
            _open.append(activity)
            stack.callback(_open.remove, activity)
        if activity.is_drawn:
            stack.enter_context(drawing(activity.status))
        yield activity


def tracked(
    items: Iterable[T], title: str, total: int, *, show: bool = True, seconds: float | None = None
) -> Iterator[T]:
    """The items, counted on a bar."""
    with showing(title, total, show=show, seconds=seconds) as activity:
        for done, item in enumerate(items, 1):
            yield item
            activity.reach(done)


def outermost() -> Activity | None:
    return next(iter(_open), None)


def report(share: float) -> None:
    """Say that this share of an episode is played."""
    if activity := outermost():
        activity.hear(share)
