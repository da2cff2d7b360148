"""A line of progress that is drawn on stderr in a terminal, or under the cell in a notebook.

Nothing is drawn in a log or a pipe. rich and IPython are loaded only when there is something to draw.
"""

import html
import multiprocessing
import os
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from typing import Any, NamedTuple

_DELAY_SECONDS = 0.5
_REFRESH_SECONDS = 0.25


class Status(NamedTuple):
    """What the line says. `total` is None for work that cannot be counted."""

    title: str
    done: int
    total: int | None
    seconds: float
    note: str

    @property
    def figures(self) -> str:
        count = "" if self.total is None else f"{self.done:,}/{self.total:,}"
        clock = "{}:{:02}".format(*divmod(int(self.seconds), 60))
        return "  ".join(filter(None, (count, clock, self.note)))


def can_draw() -> bool:
    """Whether somebody is watching, and the place is not taken by a parent process or another bar of rich."""
    if multiprocessing.parent_process() or hasattr(sys.stderr, "rich_proxied_file"):
        return False
    return _in_notebook() or (_is_terminal(sys.stderr) and os.environ.get("TERM") not in ("dumb", "unknown"))


def drawing(status: Callable[[], Status]) -> AbstractContextManager[object]:
    """Keep the line up to date, and take it away at the end."""
    if _in_notebook():
        return _after_a_moment(lambda ended: _draw_in_notebook(status, ended))
    if status().total is not None:
        # A loop may print. To keep that above the bar, rich swaps the streams, which is safe only here.
        return _terminal_line(status, redirect=True)

    def draw(ended: threading.Event) -> None:
        with _terminal_line(status, redirect=False):
            ended.wait()

    return _after_a_moment(draw)


@contextmanager
def _after_a_moment(draw: Callable[[threading.Event], None]) -> Iterator[None]:
    """Let a thread draw until the event is set. Work that is soon over shows nothing."""
    ended = threading.Event()
    timer = threading.Timer(_DELAY_SECONDS, draw, [ended])
    timer.daemon = True
    timer.start()
    try:
        yield
    finally:
        timer.cancel()
        ended.set()
        timer.join()


def _terminal_line(status: Callable[[], Status], *, redirect: bool) -> AbstractContextManager[object]:
    from rich.console import Console
    from rich.live import Live
    from rich.progress_bar import ProgressBar
    from rich.table import Table
    from rich.text import Text

    def row() -> Table:
        now, grid = status(), Table.grid(padding=(0, 1))
        figures = Text(now.figures, no_wrap=True, overflow="ellipsis")
        grid.add_row(Text(now.title, no_wrap=True), ProgressBar(now.total, now.done, width=16), figures)
        return grid

    return Live(
        get_renderable=row,
        console=Console(file=sys.stderr),
        transient=True,
        refresh_per_second=1 / _REFRESH_SECONDS,
        redirect_stdout=redirect and _is_terminal(sys.stdout),  # Results must still reach a pipe or a file.
        redirect_stderr=redirect,
    )


def _draw_in_notebook(status: Callable[[], Status], ended: threading.Event) -> None:
    """rich would need ipywidgets for this, and every notebook can show HTML."""
    from IPython.display import display

    def row() -> dict[str, str]:
        now = status()
        filled = f'value="{now.done}" max="{now.total}"' if now.total else ""
        markup = f"{html.escape(now.title)} <progress {filled}></progress> {html.escape(now.figures)}"
        return {"text/plain": f"{now.title} {now.figures}", "text/html": markup}

    handle = display(row(), raw=True, display_id=True)
    while not ended.wait(_REFRESH_SECONDS):
        handle.update(row(), raw=True)
    handle.update({"text/plain": ""}, raw=True)


def _in_notebook() -> bool:
    shell = getattr(sys.modules.get("IPython"), "get_ipython", lambda: None)()
    return hasattr(shell, "kernel")


def _is_terminal(stream: Any) -> bool:
    with suppress(AttributeError, ValueError):  # There may be no stream, or a closed one.
        return stream.isatty()
    return False
