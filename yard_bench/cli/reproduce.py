"""`yard reproduce`: the thesis's figures beside ours."""

from __future__ import annotations

import json
import shutil
from collections.abc import Sequence
from typing import TYPE_CHECKING, Annotated

import typer

from yard_env import InputError
from yard_env.base.arguments import checked_seed

if TYPE_CHECKING:
    from yard_bench.comparison.layout import Column

_CHAPTERS = (3, 4, 5, 6, 7)
_MOST_RUNS = 1_000


def command(
    chapter: Annotated[
        int | None, typer.Argument(metavar="[CHAPTER]", help="One chapter, from 3 to 7. Default: all.")
    ] = None,
    grids: Annotated[bool, typer.Option("--grids", help="Also run the SA and GA parameter grids.")] = False,
    runs: Annotated[
        int | None,
        typer.Option(metavar="N", help="Yards for each figure, and seeds for each cell of a grid."),
    ] = None,
    seed: Annotated[int, typer.Option(metavar="N", help="The seed of the first yard and the first run.")] = 0,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON instead of tables.")] = False,
    markdown: Annotated[bool, typer.Option("--markdown", help="Print the tables as Markdown.")] = False,
) -> None:
    """Run the thesis's experiments again, and see which claims hold."""
    _check(chapter, runs, seed, as_json and markdown)

    from yard_bench.reproduce import claims, tables
    from yard_bench.reproduce.grids import STUDIES, run_study
    from yard_bench.reproduce.runner import ExperimentRunner

    runner, chapters = ExperimentRunner(seed, runs), _CHAPTERS if chapter is None else (chapter,)
    findings = [finding for number in chapters for finding in claims.CLAIMS[number](runner)]
    studies = [run_study(STUDIES[number], runner) for number in chapters if grids and number in STUDIES]
    if grids and not studies:
        runner.notes.append(f"Chapter {chapter} has no parameter grid.")
    if as_json:
        rows, cells = (
            [row._asdict() for row in findings],
            [cell._asdict() for grid in studies for cell in grid],
        )
        print(json.dumps({"seed": seed, "findings": rows, "grids": cells, "notes": runner.notes}, indent=1))
        return
    parts: list[Sequence[Column] | str] = [tables.finding_columns(findings), tables.LEGEND, *runner.notes]
    for grid in studies:
        parts += [f"The grid of section {grid[0].source}:", tables.grid_columns(grid)]
    print("\n\n".join(_laid_out(part, markdown) for part in parts))


def _check(chapter: int | None, runs: int | None, seed: int, two_formats: bool) -> None:
    if chapter not in (None, *_CHAPTERS):
        raise InputError(f"chapter: found {chapter}; give one from 3 to 7, or none for all")
    if runs is not None and not 2 <= runs <= _MOST_RUNS:
        raise InputError(f"--runs: found {runs}; give 2 to {_MOST_RUNS:,}, as an interval needs two")
    if two_formats:
        raise InputError("--json and --markdown: give only one of them")
    checked_seed(seed, 4 * _MOST_RUNS)  # Chapter 3 draws four sets of yards.


def _laid_out(part: Sequence[Column] | str, markdown: bool) -> str:
    from yard_bench.comparison.layout import markdown_table, paragraph, text_table

    width = shutil.get_terminal_size((110, 24)).columns
    if isinstance(part, str):
        return paragraph(part, width)
    return markdown_table(part) if markdown else text_table(part, width)
