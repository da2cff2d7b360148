"""Gives a page to each file or folder outside docs/ that the manual links to.

So one relative link works both on GitHub and on the site. A lesson is shown as its text and its code, a
Markdown file as it is, a folder as a list of files, and any other file as a listing to download. The pages
are written to docs/repository/, which git ignores.
"""

import re
import shutil
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import jupytext
from sphinx.application import Sphinx

DOCS = Path(__file__).resolve().parent.parent
ROOT, GENERATED = DOCS.parent, DOCS / "repository"
SUFFIX = ".page"
"""Not .md, so that nothing else takes these for pages of the manual."""
_LINK = re.compile(r"(?<=\]\()(?![a-z]+:|[#/])([^)#\s]+)")
_SHOWN_AS_IT_IS = (".gif", ".ipynb", ".png", ".svg")
"""Sphinx shows the pictures, and offers a notebook for download."""
_LANGUAGES = {
    ".cff": "yaml",
    ".json": "json",
    ".py": "python",
    ".toml": "toml",
    ".txt": "text",
    ".yml": "yaml",
}
_MOST_BYTES = 20_000
"""A longer file, or one in no known language, is only offered for download."""


def page_for(target: Path) -> str:
    """Sphinx's name for the page that shows a file or a folder."""
    target = target.resolve()
    if target.is_relative_to(DOCS) and target.suffix in (".md", ".rst"):
        return target.relative_to(DOCS).with_suffix("").as_posix()
    return f"{GENERATED.name}/{target.relative_to(ROOT).as_posix().removesuffix('.md')}"


def needs_page(target: Path) -> bool:
    """A link that leads nowhere is left for Sphinx to warn of."""
    is_page = target.is_relative_to(DOCS) and target.suffix in (".md", ".rst")
    is_ours = target.exists() and target.is_relative_to(ROOT)
    return is_ours and not is_page and target.suffix not in _SHOWN_AS_IT_IS


def from_the_top(target: Path) -> str:
    """The path by which any page of the site can reach a file."""
    inside = target.is_relative_to(DOCS)
    return (
        f"/{target.relative_to(DOCS).as_posix()}" if inside else f"/../{target.relative_to(ROOT).as_posix()}"
    )


def relinked(text: str, folder: Path) -> str:
    """Markdown that was written in `folder`, with links that work from anywhere on the site."""

    def link(found: re.Match[str]) -> str:
        target = (folder / found[1]).resolve()
        if needs_page(target):
            return f"/{page_for(target)}{SUFFIX}"
        return from_the_top(target) if target.exists() and target.is_relative_to(ROOT) else found[1]

    return _LINK.sub(link, text)


def download(file: Path, label: str) -> str:
    return f"{{download}}`{label} <{from_the_top(file)}>`"


def lesson_text(lesson: Path) -> str:
    cells = jupytext.read(lesson).cells
    title, _, text = "\n\n".join(
        cell.source if cell.cell_type == "markdown" else f"````python\n{cell.source}\n````" for cell in cells
    ).partition("\n")
    notebook, script = download(lesson.with_suffix(".ipynb"), "a notebook"), download(lesson, "a script")
    return f"{title}\n\nTo run this lesson, download it as {notebook} or as {script}.\n{text}\n"


def prose_of(target: Path) -> str | None:
    """The Markdown of a lesson or a Markdown file, or None for anything else."""
    if target.match("examples/[0-9]*.py"):
        return lesson_text(target)
    return f"---\norphan: true\n---\n\n{target.read_text('utf-8')}" if target.suffix == ".md" else None


def listing_of(target: Path) -> str:
    """Markdown that lists a folder's files, or a file's lines."""
    top = f"---\norphan: true\nnosearch: true\n---\n\n# {target.relative_to(ROOT).as_posix()}\n\n"
    if target.is_dir():
        files = (file for file in sorted(target.rglob("[!.]*")) if file.is_file())
        names = {file: file.relative_to(target).as_posix() for file in files}
        items = (f"- {download(file, name)}\n" for file, name in names.items() if "__pycache__" not in name)
        return f"{top}This folder of the repository holds these files:\n\n{''.join(items)}"
    top += f"{download(target, 'Download')} this file of the repository."
    if target.suffix not in _LANGUAGES or target.stat().st_size > _MOST_BYTES:
        return top
    return (
        f"{top}\n\n```{{literalinclude}} {from_the_top(target)}\n:language: {_LANGUAGES[target.suffix]}\n```"
    )


def linked_from(text: str, folder: Path) -> Iterator[Path]:
    return filter(needs_page, ((folder / path).resolve() for path in _LINK.findall(text)))


def write_pages(app: Sphinx) -> None:
    shutil.rmtree(GENERATED, ignore_errors=True)
    waiting = [
        each for page in DOCS.rglob("*.md") for each in linked_from(page.read_text("utf-8"), page.parent)
    ]
    for target in waiting:
        file = DOCS / f"{page_for(target)}{SUFFIX}"
        if not file.exists():
            prose = prose_of(target)
            waiting += linked_from(prose or "", target.parent)
            file.parent.mkdir(parents=True, exist_ok=True)
            file.write_text(relinked(prose, target.parent) if prose else listing_of(target), "utf-8")


def relink_page(app: Sphinx, page: str, source: list[str]) -> None:
    if (file := Path(app.env.doc2path(page))).suffix == ".md":
        source[0] = relinked(source[0], file.parent)


def setup(app: Sphinx) -> dict[str, Any]:
    app.add_source_suffix(SUFFIX, "markdown")
    app.connect("builder-inited", write_pages)
    app.connect("source-read", relink_page)
    return {"parallel_read_safe": True}
