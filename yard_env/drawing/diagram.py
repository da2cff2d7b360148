"""The time-space diagram: time across, bays up, and a panel for each schedule."""

import warnings
from collections import Counter
from collections.abc import Mapping
from io import BytesIO
from itertools import accumulate, pairwise
from pathlib import Path
from typing import Any

import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from yard_env.base.durations import duration_text, unit_for
from yard_env.drawing.palette import (
    BOOKED,
    GRID,
    INK,
    MUTED,
    PAPER,
    ROAD,
    SHADE,
    STARVED,
    TURNS,
    colour_key,
    is_coloured_by_turn,
    text_colour,
    tint,
    type_colours,
)
from yard_env.drawing.scene import crane_names, place_of, shown, time_text
from yard_env.model.instance import Instance
from yard_env.model.measures import measure
from yard_env.model.schedule import CraneSchedule, Schedule
from yard_env.model.sequence import Load, ended_before, loads, order_of
from yard_env.worklist import runs_of

_WIDTH = 11  # inches
_STRIP = 0.075  # of a panel's height, for the load plan along its top
_LANE = 0.27  # inches, for each quay crane
_QUEUE = 0.75  # inches, for the road trucks that wait
_LETTERS = 125  # that fit across a panel
_MOST_VECTORS = 5_000  # Beyond so many strokes, an SVG or PDF file holds them as pixels.
_MOST_TYPES_IN_LEGEND = 10
_MOST_BANDS = 100  # Beyond so many sub-tours, bands and the gaps between them are only noise.
_WAITING = (0, (1, 1.6))
_STYLE = {
    "font.size": 9.5,
    "text.color": INK,
    "text.parse_math": False,
    "axes.edgecolor": GRID,
    "axes.labelcolor": MUTED,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "xtick.color": GRID,
    "ytick.color": GRID,
    "xtick.labelcolor": MUTED,
    "ytick.labelcolor": MUTED,
}
# Text stays text in both kinds of file. Many journals refuse matplotlib's default fonts in a PDF.
_FILE_STYLE = {"svg.fonttype": "none", "svg.hashsalt": "yard-env", "pdf.fonttype": 42}
_WITHOUT_DATE = {".svg": {"Date": None}, ".pdf": {"CreationDate": None}}


class Diagram(Figure):
    """A figure that a notebook shows even if pyplot has not been imported."""

    def savefig(self, *args: Any, **kwargs: Any) -> None:
        with matplotlib.style.context(_STYLE | _FILE_STYLE), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
            super().savefig(*args, **kwargs)

    def _repr_png_(self) -> bytes:
        self.savefig(png := BytesIO(), format="png", dpi=100)
        return png.getvalue()


def save_diagram(figure: Figure, path: Path) -> None:
    """Write the same bytes each time, whatever the user's settings. The suffix of `path` gives the format."""
    with matplotlib.style.context("default"):
        figure.savefig(path, dpi=150, metadata=_WITHOUT_DATE.get(path.suffix.lower()))


def diagram(instance: Instance, schedules: Mapping[str, Schedule], window: tuple[int, int]) -> Diagram:
    """The diagram of the ticks of `window`."""
    with matplotlib.style.context(["default", _STYLE]):
        panel_height = min(2.1 + instance.bays / 60 + 0.15 * len(instance.cranes), 6.5)
        heights = [panel_height] + [_LANE * len(instance.quay_cranes or ())] * bool(instance.quay_cranes)
        heights += [_QUEUE] * bool(instance.gate)
        figure = Diagram((_WIDTH, 0.8 + sum(heights) * len(schedules)), layout="constrained")
        ratios = heights * len(schedules)
        grid = figure.subplots(len(ratios), sharex=True, squeeze=False, height_ratios=ratios)
        first, width = next(iter(schedules.items())), _lift_width(instance, panel_height)
        for (axes, *below), (title, schedule) in zip(
            grid.reshape(len(schedules), -1), schedules.items(), strict=True
        ):
            _frame(axes, instance, window)
            if instance.quay_cranes:
                _lanes(below[0], instance, schedule, window)
            else:
                _sub_tours(axes, instance, schedule, window)
            if instance.gate:
                _trucks(axes, instance, schedule, window, width)
                below[-1].sharey(grid[len(heights) - 1, 0])
                _queue(below[-1], schedule, window)
            axes.axvline(schedule.makespan, color=INK, linewidth=1.2)
            for name, crane in zip(crane_names(instance), schedule.cranes, strict=True):
                _path(axes, instance, name, crane, schedule.end, window)
                _work(axes, instance, name, crane, window, width)
            axes.set_title(
                shown(title, 20 if instance.gate else 36), loc="left", fontsize=13, fontweight="bold"
            )
            result = _result(instance, schedule, *first)
            axes.set_title(result, loc="right", fontsize=min(10.5, 1_000 / len(result)))
        _time_axis(grid[-1, 0], instance, window)
        _legend(figure, instance)
    return figure


def _result(instance: Instance, schedule: Schedule, first_title: str, first: Schedule) -> str:
    """The makespan or the objective, and how it compares with the top panel's."""
    own, base = measure(instance, schedule), measure(instance, first).objective
    parts = [f"rehandles {own.rehandles:,}"] * bool(instance.stacking)
    parts += [f"makespan {time_text(instance, own.makespan)}"] * bool(instance.load_plan)
    if instance.gate:
        mean, seconds = own.mean_turn_time, instance.tick_seconds
        parts.append("mean turn time " + (duration_text(mean, seconds) if seconds else f"{mean:,.1f}"))
    text = ", ".join(parts)
    if instance.gate and instance.load_plan:
        text += f", objective {own.objective:,}"
    if instance.quay:
        text += f", quay travel {own.quay_travel:,}, objective {own.objective:,.10g}"
    if base and own.objective != base:
        change = own.objective / base - 1
        text += f"  ({100 * abs(change):,.1f} % {'under' if change < 0 else 'over'} {shown(first_title, 16)})"
    return text


def _frame(axes: Axes, instance: Instance, window: tuple[int, int]) -> None:
    start, end = window
    margin = 0.5 + 0.035 * instance.bays
    low, high = 1 - margin, instance.bays + margin
    top = high if instance.quay_cranes or not instance.load_plan else low + (high - low) / (1 - _STRIP)
    axes.set(xlim=(start, end + 0.002 * (end - start)), ylim=(low, top), ylabel="bay")
    bays = MaxNLocator(6, integer=True, steps=[1, 2, 5, 10]).tick_values(0, instance.bays)
    axes.set_yticks(sorted({1, *(int(bay) for bay in bays if 1 <= bay <= instance.bays)}))
    axes.tick_params(axis="y", pad=14, length=0)


def _time_axis(axes: Axes, instance: Instance, window: tuple[int, int]) -> None:
    """Round numbers of ticks, seconds or minutes. All panels share this axis, and are drawn in ticks."""
    unit, ticks = unit_for(window[1], instance.tick_seconds)
    start, end = (limit / ticks for limit in axes.get_xlim())
    locator = MaxNLocator(10 if end < 10**7 else 6, integer=not instance.tick_seconds, steps=[1, 2, 5, 10])
    times = [time for time in locator.tick_values(start, end) if start <= time <= end]
    axes.set_xticks([time * ticks for time in times], [f"{time:,.13g}" for time in times])
    axes.set_xlabel(f"{unit} (a tick is {instance.tick_seconds:g} s)" if instance.tick_seconds else "tick")


def _sub_tours(axes: Axes, instance: Instance, schedule: Schedule, window: tuple[int, int]) -> None:
    """Each sub-tour's turn as a band, every other one shaded, under a strip in the colour of its type."""
    colours, across = type_colours(instance), axes.get_xaxis_transform()
    bands, strips, fills = [], [], []
    order, by_turn = order_of(instance, schedule), is_coloured_by_turn(instance)
    turns = zip(order, pairwise(ended_before(schedule, order)), strict=True)
    for place, (number, (opens, closes)) in enumerate(turns):
        left, right = max(opens, window[0]), min(closes, window[1])
        if left >= right:
            continue
        tour = instance.load_plan[number - 1]
        bands += [[(left, 0), (right, 0), (right, 1), (left, 1)]] * (place % 2)
        strips.append([(left, 1 - _STRIP), (right, 1 - _STRIP), (right, 1), (left, 1)])
        fills.append(colours[tour.type])
        name, room = shown(tour.type, 12), _LETTERS * (right - left) / (window[1] - window[0])
        detail = f"{name} @{tour.ship_bay}" if instance.quay else name + f" × {tour.count}" * (not by_turn)
        if label := next((text for text in (detail, name) if len(text) + 0.5 <= room), None):
            style: dict[str, Any] = {
                "ha": "center",
                "va": "center_baseline",
                "fontsize": 8.5,
                "transform": across,
            }
            axes.text((left + right) / 2, 1 - _STRIP / 2, label, color=text_colour(fills[-1]), **style)
    bands, edge = (bands, 0.8) if len(strips) < _MOST_BANDS else ([], 0)
    axes.add_collection(PolyCollection(bands, facecolors=SHADE, transform=across, zorder=0), autolim=False)
    strip = PolyCollection(strips, facecolors=fills, edgecolors=PAPER, linewidths=edge, transform=across)
    strip.set_antialiased(edge > 0)  # Or else pale seams show between the sub-tours.
    axes.add_collection(strip, autolim=False)


def _lanes(axes: Axes, instance: Instance, schedule: Schedule, window: tuple[int, int]) -> None:
    """A lane for each quay crane, with its idle ticks on the right."""
    idle, style = measure(instance, schedule).quay_idle, {"fontsize": 8.5, "color": MUTED}
    for lane, own in enumerate(loads(instance, schedule)):
        _lane(axes, instance, lane, own, window)
        text = f"idle {time_text(instance, idle[lane])}"
        axes.text(1.005, lane, text, style, va="center", transform=axes.get_yaxis_transform())
    axes.set_yticks(range(len(idle)), [f"QC {lane + 1}" for lane in range(len(idle))], fontsize=8.5)
    axes.set_ylim(len(idle) - 0.5, -0.5)
    axes.tick_params(axis="y", length=0)
    axes.axvline(schedule.makespan, color=INK, linewidth=1.2)


def _lane(axes: Axes, instance: Instance, lane: int, own: list[Load], window: tuple[int, int]) -> None:
    """Each sub-tour's turn in a tint of its type, over a red bar wherever the quay crane waits."""
    colours, boxes, fills = type_colours(instance), [], []

    def box(start: float, end: int, top: float, bottom: float, fill: str, label: str = "") -> None:
        left, right = max(start, window[0]), min(end, window[1])
        if left < right:
            boxes.append([(left, top), (right, top), (right, bottom), (left, bottom)])
            fills.append(fill)
        if label and len(label) + 0.5 <= _LETTERS * (right - left) / (window[1] - window[0]):
            axes.text((left + right) / 2, (top + bottom) / 2, label, ha="center", va="center", fontsize=7)

    closes, seam = {load.lift.tour: load.end for load in own}, (window[1] - window[0]) / 800
    for number, (opens, end) in zip(closes, pairwise([0, *closes.values()]), strict=True):
        kind = instance.load_plan[number - 1].type
        box(
            min(opens + seam, (opens + end) / 2),
            end,
            lane - 0.44,
            lane + 0.1,
            tint(colours[kind], 0.4),
            shown(kind, 12),
        )
    for free, load in zip([0, *(load.end for load in own)], own, strict=False):
        box(free, load.start, lane + 0.1, lane + 0.42, STARVED)
    many = len(boxes) > _MOST_VECTORS
    axes.add_collection(PolyCollection(boxes, facecolors=fills, linewidths=0, rasterized=many), autolim=False)


def _trucks(
    axes: Axes, instance: Instance, schedule: Schedule, window: tuple[int, int], width: float
) -> None:
    """Each road truck at the bay where it is served: a pale bar from its arrival, and then its lift."""
    arrivals, least = schedule.known_arrivals(), (window[1] - window[0]) / 1200
    waits, bars, fills = [], [], []
    for lift in (lift for crane in schedule.cranes for lift in crane.lifts):
        if lift.call and lift.end > window[0] and arrivals[lift.call] < window[1]:
            waits.append(((arrivals[lift.call], lift.bay), (lift.start, lift.bay)))
            bars.append(((min(lift.start, lift.end - least), lift.bay), (lift.end, lift.bay)))
            fills.append(BOOKED if instance.calls[lift.call - 1].brings else ROAD)
    _strokes(axes, waits, colors=STARVED, alpha=0.35, linewidths=width, capstyle="butt", zorder=1)
    _strokes(axes, bars, colors=fills, linewidths=width, capstyle="butt", zorder=3)


def _queue(axes: Axes, schedule: Schedule, window: tuple[int, int]) -> None:
    """How many road trucks have arrived and wait for their lift to begin."""
    changes = Counter(schedule.known_arrivals().values())
    changes.subtract(lift.start for crane in schedule.cranes for lift in crane.lifts if lift.call)
    before = sum(change for tick, change in changes.items() if tick <= window[0])
    ticks = sorted(tick for tick in changes if window[0] < tick <= window[1])
    levels = list(accumulate((changes[tick] for tick in ticks), initial=before))
    many = len(ticks) > _MOST_VECTORS
    axes.stairs(
        levels, [window[0], *ticks, window[1]], fill=True, color=STARVED, linewidth=0, rasterized=many
    )
    axes.update_datalim([(window[0], 1)])  # An empty queue gets a scale too.
    axes.set_ylabel("queue")
    axes.yaxis.set_major_locator(MaxNLocator(3, integer=True))
    axes.tick_params(axis="y", length=0)


def _path(
    axes: Axes, instance: Instance, name: str, crane: CraneSchedule, last: int, window: tuple[int, int]
) -> None:
    """Drives as solid lines and stands as dotted ones, which the lifts then cover."""
    start, end = window[0], min(window[1], last)
    colour = MUTED if name == "S" else INK
    ticks = [start, *(tick for tick, _ in crane.path if start < tick < end), end] * (start < end)
    legs = list(pairwise((tick, place_of(instance, crane.point_at(tick))) for tick in ticks))
    width = 1 if len(legs) < 200 else 0.5 if len(legs) < 600 else 0.2
    _strokes(
        axes,
        [leg for leg in legs if leg[0][1] != leg[1][1]],
        colors=colour,
        linewidths=width,
        capstyle="round",
    )
    _strokes(
        axes,
        [leg for leg in legs if leg[0][1] == leg[1][1]],
        colors=colour,
        linewidths=1,
        linestyles=[_WAITING],
    )
    badge = {"boxstyle": "circle,pad=0.22", "facecolor": colour, "edgecolor": PAPER, "linewidth": 0.6}
    style: dict[str, Any] = {"fontsize": 7, "fontweight": "bold", "ha": "center", "va": "center_baseline"}
    place = (start, place_of(instance, crane.point_at(start)))
    axes.annotate(name, place, (-6, 0), textcoords="offset points", color=PAPER, bbox=badge, **style)


def _lift_width(instance: Instance, panel_height: float) -> float:
    """In points: about a bay, but always enough to show a colour."""
    return min(max(58 * panel_height / instance.bays, 3.5), 8)


def _work(
    axes: Axes, instance: Instance, name: str, crane: CraneSchedule, window: tuple[int, int], width: float
) -> None:
    colours, least = type_colours(instance), (window[1] - window[0]) / 1200
    runs = [run for run in runs_of(crane) if run.end > window[0] and run.start < window[1]]
    bars = [((min(run.start, run.end - least), run.bay), (run.end, run.bay)) for run in runs]
    fills = [colours[instance.load_plan[run.sub_tour - 1].type] for run in runs]
    width *= {"L": 1.4, "S": 0.75}.get(name, 1)
    _strokes(axes, bars, colors=fills, linewidths=width, capstyle="butt", zorder=3 + (name == "S"))
    digs = [each for each in crane.rehandles if each.end > window[0] and each.start < window[1]]
    bars = [((min(each.start, each.end - least), each.bay), (each.end, each.bay)) for each in digs]
    _strokes(axes, bars, colors=INK, linewidths=0.5 * width, capstyle="butt", zorder=3 + (name == "S"))


def _strokes(axes: Axes, segments: list[Any], **style: Any) -> None:
    if segments:
        axes.add_collection(
            LineCollection(segments, rasterized=len(segments) > _MOST_VECTORS, **style), autolim=False
        )


def _legend(figure: Figure, instance: Instance) -> None:
    def bar(colour: str, width: float) -> Line2D:
        return Line2D([], [], color=colour, linewidth=width, solid_capstyle="butt")

    colours, types = type_colours(instance), sorted(instance.types)
    entries = [
        (f"lifting {shown(kind, 12)}", bar(colours[kind], 6)) for kind in types[:_MOST_TYPES_IN_LEGEND]
    ]
    if is_coloured_by_turn(instance):
        key = colour_key(instance).items()
        entries = [(f"turns {label}", bar(colour, 6)) for label, colour in key if colour in TURNS]
    elif len(types) > _MOST_TYPES_IN_LEGEND:
        entries.append((f"{len(types) - _MOST_TYPES_IN_LEGEND} more types", bar(PAPER, 0)))
    if instance.gate:
        entries += [
            ("truck waits", bar(tint(STARVED, 0.35), 6)),
            ("truck collects", bar(ROAD, 6)),
            ("truck brings", bar(BOOKED, 6)),
        ]
    if instance.stacking:
        entries.append(("rehandling", bar(INK, 3.5)))
    entries += [
        ("driving", bar(INK, 1)),
        ("waiting", Line2D([], [], color=INK, linewidth=1, linestyle=_WAITING)),
    ]
    if instance.quay_cranes:
        entries.append(("quay crane idle", bar(STARVED, 6)))
    if instance.system == "drmg":
        entries += [("L: large gantry", bar(INK, 7)), ("S: small gantry", bar(MUTED, 3.5))]
    labels, handles = zip(*entries, strict=True)
    rows = -(-len(labels) * (max(map(len, labels)) + 6) // 185)
    columns = -(-len(labels) // rows)
    figure.legend(
        handles,
        labels,
        loc="outside lower center",
        ncols=columns,
        frameon=False,
        handlelength=1.4,
        columnspacing=1.3,
        handletextpad=0.5,
    )
