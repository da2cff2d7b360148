"""Findings and grids as columns of text."""

from collections.abc import Sequence

from yard_bench.comparison.layout import Column
from yard_bench.reproduce.findings import Finding
from yard_bench.reproduce.grids import Cell

LEGEND = (
    "Ours is the mean over the yards, with its 95 % interval. A claim holds if the interval is above zero; "
    "smaller or larger means that the thesis's figure lies outside it. The thesis's own yards are not "
    "published, so these are drawn by its recipes."
)


def finding_columns(findings: Sequence[Finding]) -> list[Column]:
    """A row for each finding."""
    return [
        Column("", "Figure", [f"{row.source}: {row.what}" for row in findings]),
        Column("", "Thesis", ["-" if row.thesis is None else f"{row.thesis:g}" for row in findings]),
        Column("", "Ours", [f"{row.ours:.1f} ± {row.interval:.1f}" for row in findings]),
        Column("", "Verdict", [row.verdict or "" for row in findings]),
        Column("True on", "yards", [_count(row) for row in findings]),
    ]


def _count(row: Finding) -> str:
    return "" if row.holds_on is None else f"{row.holds_on} of {row.yards}"


def grid_columns(cells: Sequence[Cell]) -> list[Column]:
    """A row for each pair of settings."""
    means = sorted(cell.mean for cell in cells)
    return [
        Column("", ", ".join(cells[0].settings), [_settings(cell) for cell in cells]),
        Column("", "Mean", [f"{cell.mean:.1f} ± {cell.interval:.1f}" for cell in cells]),
        Column("", "Best", [f"{cell.best:g}" for cell in cells]),
        Column("Rank", "by mean", [str(means.index(cell.mean) + 1) for cell in cells]),
    ]


def _settings(cell: Cell) -> str:
    values = ", ".join(f"{value:g}" for value in cell.settings.values())
    return f"{values} (the thesis's choice)" if cell.thesis_choice else values
