"""HTML for showing our objects in a notebook. All text is escaped here."""

from base64 import b64encode
from collections.abc import Iterable, Sequence
from html import escape


def html_table(
    title: str, rows: Iterable[Sequence[object]], header: Sequence[str] = (), notes: Iterable[str] = ()
) -> str:
    """A table between its title and its notes. The first cell of a row is its label."""

    def line(tag: str, cells: Sequence[object]) -> str:
        sides = ["left"] + ["right" if header else "left"] * (len(cells) - 1)
        parts = (
            f'<{tag} style="text-align: {side}; white-space: nowrap">{escape(str(cell))}</{tag}>'
            for side, cell in zip(sides, cells, strict=True)
        )
        return f"<tr>{''.join(parts)}</tr>"

    head = f"<thead>{line('th', header)}</thead>" if header else ""
    body = "".join(line("td", row) for row in rows)
    below = "".join(f"<p><small>{escape(note)}</small></p>" for note in notes)
    # The classes keep a notebook from reading a name with dollar signs as mathematics.
    return (
        f'<div class="tex2jax_ignore mathjax_ignore" style="overflow-x: auto"><p><b>{escape(title)}</b></p>'
        f'<table style="margin-left: 0; table-layout: auto">{head}<tbody>{body}</tbody></table>{below}</div>'
    )


def html_image(content: bytes, kind: str, description: str) -> str:
    """An image that is held in the page itself. `kind` is "png" or "gif"."""
    source = f"data:image/{kind};base64,{b64encode(content).decode()}"
    return f'<img src="{source}" alt="{escape(description)}" style="max-width: 100%">'


def counted(number: int, noun: str) -> str:
    """A number with its noun, such as "1 bay" or "2,000 bays"."""
    return f"{number:,} {noun}{'s' * (number != 1)}"
