"""The learning curve, as CSV and as a picture."""

import csv
import io
import math
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from yard_env.base.files import atomic_path, write_text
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
    """Write curve.csv and curve.png."""
    from matplotlib.figure import Figure

    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow((*Point._fields, "format"))
    writer.writerows((point.steps, *(f"{value:.6g}" for value in point[1:]), _FORMAT) for point in points)
    write_text(folder / "curve.csv", text.getvalue(), overwrite=True)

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
    with atomic_path(folder / "curve.png", overwrite=True) as scratch:
        figure.savefig(scratch, dpi=110)
