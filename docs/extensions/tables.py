"""Marks table cells by their length, since a style sheet cannot. site.css then sizes them for a phone."""

from typing import Any

from docutils import nodes
from sphinx.application import Sphinx

_SHORT, _LONG = 16, 50


def mark_cells(app: Sphinx, page: nodes.document) -> None:
    for body in page.findall(nodes.tbody):
        for cell in body.findall(nodes.entry):
            length = len(cell.astext())
            cell["classes"] += ["short"] * (length <= _SHORT) + ["long"] * (length >= _LONG)


def setup(app: Sphinx) -> dict[str, Any]:
    app.connect("doctree-read", mark_cells)
    return {"parallel_read_safe": True}
