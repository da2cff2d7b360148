"""Write each lesson's notebook from its script. Run this after you change a lesson.

python examples/make_notebooks.py
"""

import re
import textwrap
from pathlib import Path

import jupytext
import nbformat
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

LESSONS = sorted(Path(__file__).resolve().parent.glob("0*.py"))
KERNEL = {"display_name": "Python 3", "language": "python", "name": "python3"}
GUARD = 'if __name__ == "__main__":\n'

ABOUT_INSTALLING = """\
The next cell does nothing if yard-env is installed. On a fresh cloud machine, set `SOURCE` first. It can be
a clone's folder, an archive or wheel that you have uploaded, or a URL that your teacher has given you."""

# The requirement always names its source, so pip never looks for a package of this name on an index.
INSTALL = """\
import importlib.metadata
from pathlib import Path

SOURCE = ""  # Such as "yard-env.zip", "path/to/the/clone", or a URL that starts with "git+https://".

if not any(importlib.metadata.distributions(name="yard-env")):
    if "://" not in SOURCE and not (SOURCE and Path(SOURCE).exists()):
        raise RuntimeError(
            f"yard-env is not installed, and SOURCE = {SOURCE!r} is no folder, file or URL. "
            "Upload or clone yard-env, set SOURCE to its path or URL, and run this cell again."
        )
    url = SOURCE if "://" in SOURCE else Path(SOURCE).resolve().as_uri()
    %pip install "yard-env[agents] @ {url}\""""


def for_a_notebook(code: str) -> str:
    """Nobody imports a notebook, so it needs no guard. It shows results better than `print` does."""
    if code.startswith(GUARD):
        code = textwrap.dedent(code.removeprefix(GUARD))
    return re.sub(r"\nprint\(results\)\Z", "\nresults", code)


def notebook_of(lesson: Path) -> str:
    """The text of a lesson's notebook, without outputs."""
    introduction, *rest = jupytext.read(lesson, fmt="py:percent").cells
    cells = [
        new_markdown_cell(introduction.source),
        new_markdown_cell(ABOUT_INSTALLING),
        new_code_cell(INSTALL),
    ]
    for cell in rest:
        is_code = cell.cell_type == "code"
        cells.append(
            new_code_cell(for_a_notebook(cell.source)) if is_code else new_markdown_cell(cell.source)
        )
    for number, cell in enumerate(cells):
        cell.id = f"cell-{number}"  # They are random otherwise, and the file would change on every run.
    return nbformat.writes(new_notebook(cells=cells, metadata={"kernelspec": KERNEL})) + "\n"


if __name__ == "__main__":
    for lesson in LESSONS:
        lesson.with_suffix(".ipynb").write_text(notebook_of(lesson), "utf-8")
