"""Signs of progress on stderr, shown only in a terminal."""

from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, nullcontext
from typing import TypeVar

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn

T = TypeVar("T")


def starting() -> AbstractContextManager[object]:
    """A spinner for work that may have to compile."""
    console = Console(stderr=True)
    return console.status("Starting") if console.is_terminal else nullcontext()


def tracked(items: Iterable[T], title: str, total: int, *, show: bool = True) -> Iterator[T]:
    """The items, counted on a bar that goes away at the end."""
    console = Console(stderr=True)
    if not (show and console.is_terminal):
        yield from items
        return
    columns = TextColumn(title), BarColumn(), MofNCompleteColumn(), TimeElapsedColumn()
    with Progress(*columns, console=console, transient=True, refresh_per_second=4) as progress:
        bar = progress.add_task(title, total=total)
        for item in items:
            yield item
            progress.advance(bar)
