"""The two experiments as one picture."""

from collections.abc import Sequence
from pathlib import Path

from matplotlib.figure import Figure

from yard_bench.fleet.study import CRANES, PORT, Fleet
from yard_env.drawing.palette import COLOURS, GRID, MUTED


def save_figure(sizes: Sequence[Fleet], pools: Sequence[Fleet], path: Path) -> None:
    figure = Figure(figsize=(10, 4), layout="constrained")
    left, right = figure.subplots(1, 2, sharey=True)
    for cranes, colour in zip(CRANES, COLOURS, strict=False):
        own = [each for each in sizes if each.cranes == cranes]
        trucks, makespans = [each.trucks for each in own], [each.makespan for each in own]
        left.plot(trucks, makespans, color=colour, marker="o", markersize=4, label=str(cranes))
    left.set(xlabel="trucks for each quay crane", ylabel="mean makespan (ticks)", title="How many?")
    left.legend(title="yard cranes", frameon=False, ncols=3, loc="lower left")

    layouts = list(dict.fromkeys(each.layout for each in pools))
    for index, (layout, colour) in enumerate(zip(layouts, COLOURS, strict=False)):
        own = [each for each in pools if each.layout == layout]
        places = [group + (index - 1) / 4 for group in range(len(own))]
        errors = [each.interval or 0 for each in own]
        bars = right.bar(
            places, [each.makespan for each in own], 0.23, yerr=errors, color=colour, label=layout
        )
        right.bar_label(bars, fmt="%.0f", padding=2, fontsize=9)
    right.set_xticks(range(len(own)), [f"{each.cranes} yard cranes" for each in own])
    right.set_title("Pooled, or each quay crane its own?")
    right.legend(title="stock, yard cranes", frameon=False)

    loading = PORT.containers[0] // PORT.quay_cranes * PORT.cycle_time
    for axes in (left, right):
        axes.axhline(loading, color=MUTED, linestyle="--", linewidth=1)
        axes.grid(axis="y", color=GRID, linewidth=0.6)
        axes.set_axisbelow(True)
        axes.spines[["top", "right"]].set_visible(False)
    left.set_ylim(0, None)
    left.annotate("loading alone", (2, loading), (0, -12), textcoords="offset points", color=MUTED)
    figure.savefig(path, dpi=110)
