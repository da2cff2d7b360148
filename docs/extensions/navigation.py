"""Makes the sidebar from the lists on the front page, so that the pages need no Sphinx directives.

Each second-level heading of index.md is a part of the sidebar, and each list item under it that begins with a
link is an entry. Sphinx warns of a page that the front page leaves out.
"""

import re
from pathlib import Path
from typing import Any

from repository import page_for
from sphinx.application import Sphinx

_ITEM = re.compile(r"^- \[([^]]+)\]\(([^)#]+)\)", re.MULTILINE)
_API = "reference/api"
"""This page's list gives the generated pages, which stand under it in the sidebar."""


def toctree(text: str, folder: Path, *options: str) -> str:
    """A directive that puts the pages which this Markdown lists into the sidebar."""
    entries = (f"{title} </{page_for(folder / path)}>" for title, path in _ITEM.findall(text))
    return "\n".join(["", "", "```{toctree}", ":hidden:", *options, "", *entries, "```", ""])


def add_toctrees(app: Sphinx, page: str, source: list[str]) -> None:
    folder = Path(app.env.doc2path(page)).parent
    if page == "index":
        for part in source[0].split("\n## ")[1:]:
            source[0] += toctree(part, folder, f":caption: {part.splitlines()[0]}")
    elif page == _API:
        source[0] += toctree(source[0], folder)


def setup(app: Sphinx) -> dict[str, Any]:
    app.connect("source-read", add_toctrees, priority=400)  # Before the links are rewritten.
    return {"parallel_read_safe": True}
