"""The learning curve, as CSV and as a picture."""

import csv
import math
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import matplotlib.style
from matplotlib.figure import Figure

from yard_env import InputError
from yard_env.base.errors import DiskFullError
from yard_env.base.files import atomic_path
from yard_env.drawing.palette import COLOURS, GRID, MUTED

_FORMAT = "yard-curve/1"


class Point(NamedTuple):
    """One validation. `objective` is the mean of checked schedules; `against_greedy` is in per cent."""

    steps: int
    seconds: float
    objective: float
    against_greedy: float
    entropy: float = math.nan
    approx_kl: float = math.nan
    value_loss: float = math.nan


def save_curve(points: Sequence[Point], folder: Path) -> None:
    """Write curve.csv and curve.png. One that another program holds open is left until the next time."""
    for name, write in (("curve.csv", _write_table), ("curve.png", _draw)):
        try:
            with atomic_path(folder / name, overwrite=True) as scratch:
                write(points, scratch)
        except DiskFullError:
            raise
        except InputError:
            cure = "close it if it is open, and it is written at the next validation or when the run resumes"
            print(f"Note: {folder / name} could not be brought up to date; {cure}", file=sys.stderr)


def _write_table(points: Sequence[Point], path: Path) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow((*Point._fields, "format"))
        writer.writerows((point.steps, *(f"{value:.6g}" for value in point[1:]), _FORMAT) for point in points)


@matplotlib.style.context("default")
def _draw(points: Sequence[Point], path: Path) -> None:
    figure = Figure(figsize=(6.4, 3.6), layout="constrained")
    axes = figure.subplots()
    axes.axhline(0, color=MUTED, linestyle="--", linewidth=1, label="greedy")
    millions, scores = [point.steps / 1e6 for point in points], [point.against_greedy for point in points]
    axes.plot(millions, scores, color=COLOURS[0], marker="o", markersize=3, label="dispatcher, one pass")
    axes.set(
        xlabel="million steps",
        ylabel="objective against greedy (%)",
        title="Validation yards",
        xlim=(0, None),
    )
    axes.grid(color=GRID, linewidth=0.6)
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(frameon=False)
    figure.savefig(path, dpi=110)
