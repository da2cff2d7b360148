"""Tables as LaTeX that needs no package. Users' text stays text."""

import re
from collections.abc import Sequence

from yard_bench.comparison.layout import Column, printable

_ESCAPES = str.maketrans(
    {
        **{letter: f"\\{letter}" for letter in "&%$#_{}"},
        # At the start of a row, these would be read as part of the line break before them.
        **{letter: f"{{{letter}}}" for letter in "[]*"},
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        "`": r"\textasciigrave{}",
        '"': r"\texttt{\char34}",
        "±": r"$\pm$",
    }
)


def latex_table(caption: str, parts: Sequence[Sequence[Column]], notes: Sequence[str]) -> str:
    """A floating table: its caption, a `tabular` for each part, and the notes."""
    lines = [r"\begin{table}", r"\centering\footnotesize\setlength{\tabcolsep}{3pt}"]
    lines.append(rf"\caption{{{latex_text(caption)}}}")
    for columns in parts:
        lines += [*_tabular(columns), r"\par\medskip"]
    lines += [r"\raggedright", *(rf"{latex_text(note)}\par" for note in notes), r"\end{table}"]
    return "\n".join(lines)


def latex_text(text: str) -> str:
    """Text that LaTeX shows as it is."""
    return re.sub(r"-(?=-)", "-{}", printable(text).translate(_ESCAPES))  # Two hyphens would make a dash.


def _tabular(columns: Sequence[Column]) -> list[str]:
    rows = [
        [latex_text(column.above) for column in columns],
        [latex_text(column.below) for column in columns],
    ]
    for label, *figures in zip(*(column.cells for column in columns), strict=True):
        rows.append([latex_text(label), *(latex_text(figure).replace("-", "$-$") for figure in figures)])
    above, below, *body = (" & ".join(row) + r" \\" for row in rows)
    begin = rf"\begin{{tabular}}{{l{'r' * (len(columns) - 1)}}}"
    return [begin, r"\hline", above, below, r"\hline", *body, r"\hline", r"\end{tabular}"]
