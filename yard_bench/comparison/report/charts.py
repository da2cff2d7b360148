"""The report's two charts, as SVG and HTML that need no script."""

import math
from collections.abc import Collection, Sequence
from html import escape
from itertools import cycle
from statistics import fmean, quantiles

from yard_bench.comparison.records import Run, Summary
from yard_bench.comparison.results import Results
from yard_bench.comparison.statistics import Means, with_references, yard_means
from yard_bench.comparison.tables import marked_name
from yard_env.base.durations import unit_for
from yard_env.drawing.palette import ACTIVITY_COLOURS, COLOURS

_ROUND_GAPS = (0, 1, 2, 5, 10, 20, 50, 100, 200, 500, 1_000, 10_000, 100_000)
_LANES = 5
"""Dots take turns in so many lanes of a row, so that equal ones stay visible."""


def spread_chart(results: Results, set_name: str) -> str:
    """A dot for each yard's gap, and a box over the middle half, on an axis that is stretched near zero."""
    runs = {row.policy: list[Run]() for row in results.summary if row.set == set_name}
    for run in results.runs:
        if run.set == set_name:
            runs[run.policy].append(run)
    means = {policy: yard_means(own) for policy, own in runs.items()}
    reference, best = _reference(results, set_name, means.values())
    if any(best[yard] <= 0 for own in means.values() for yard in own):
        return ""  # A per cent of such an objective means nothing.
    gaps = {policy: _gaps(own, best) for policy, own in means.items() if own}
    run_gaps = {policy: _training_gaps(runs[policy], {y: best[y] for y in gaps[policy]}) for policy in gaps}
    values = [gap for own in (*gaps.values(), *run_gaps.values()) for gap in own.values()]
    if not values:
        return ""
    low, high = math.asinh(min(*values, 0)) - 0.15, math.asinh(max(*values, 1)) + 0.15

    def x(gap: float) -> float:
        return round(100 * (math.asinh(gap) - low) / (high - low), 2)

    ticks = sorted({sign * gap for gap in _ROUND_GAPS for sign in (1, -1) if 0 <= x(sign * gap) <= 100})
    grid = "".join(f'<line class="grid" x1="{x(tick)}%" x2="{x(tick)}%" y2="100%"/>' for tick in ticks)
    rows = []
    for (policy, own), colour in zip(gaps.items(), cycle(COLOURS[:6])):
        marks = [grid]
        if len(own) > 3:
            left, middle, right = map(x, quantiles(own.values(), method="inclusive"))
            marks.append(f'<rect class="box" x="{left}%" width="{right - left:.2f}%" y="3" height="26"/>')
            marks.append(f'<line class="median" x1="{middle}%" x2="{middle}%" y1="1" y2="31"/>')
        marks += (
            f'<circle cx="{x(gap)}%" cy="{16 + 4 * ((number + 2) % _LANES - 2)}" r="3.5" fill="{colour}">'
            f"<title>{escape(yard)}: {gap:+.2f} %</title></circle>"
            for number, (yard, gap) in enumerate(own.items())
        )
        marks += (
            f'<line class="training" x1="{x(gap)}%" x2="{x(gap)}%" y1="24" y2="32">'
            f"<title>{escape(name)}: {gap:+.2f} %</title></line>"
            for name, gap in run_gaps[policy].items()
        )
        rows.append(_row(policy, f'<svg height="32">{"".join(marks)}</svg>'))
    axis = "".join(f'<text x="{x(tick)}%" y="14">{tick:,}</text>' for tick in ticks)
    rows.append(_row("", f'<svg class="axis" height="20">{axis}</svg>'))
    caption = f"Per cent over {reference}. A dot is a yard; a box holds the middle half."
    if any(run_gaps.values()):
        caption += " A red stroke is the mean of one training run."
    return _figure("spread", "Spread of gaps", rows, caption)


def time_chart(rows: Sequence[Summary]) -> str:
    """A bar for each policy's mean crane time, split by activity."""
    kinds = [kind for kind in ACTIVITY_COLOURS if any(getattr(row, kind) is not None for row in rows)]
    times = {
        marked_name(row): {kind: getattr(row, kind) or 0 for kind in kinds} for row in rows if row.solved
    }
    if not times:
        return ""
    longest = max(sum(own.values()) for own in times.values())
    unit = unit_for(longest, rows[0].tick_seconds)
    bars = []
    for policy, own in times.items():
        parts = (_segment(kind, ticks, sum(own.values()), longest, *unit) for kind, ticks in own.items())
        bars.append(_row(policy, f'<div class="bar">{"".join(parts)}</div>'))
    key = " ".join(f'<i style="background:{ACTIVITY_COLOURS[kind]}"></i>{kind}' for kind in kinds)
    caption = (
        f'<span class="key">{key}</span>Mean {unit[0]}, summed over the cranes. A crane is blocked when '
    )
    caption += "it stands although its next lift is allowed, and idle when it stands otherwise."
    return _figure("time", "Where the time goes", bars, caption)


def _segment(kind: str, ticks: float, whole: float, longest: float, unit: str, ticks_a_unit: float) -> str:
    style = f"width:{ticks / longest:.2%};background:{ACTIVITY_COLOURS[kind]}"
    title = f"{kind}: {ticks / ticks_a_unit:.1f} {unit}, {ticks / whole:.1%}"
    label = f"{ticks / ticks_a_unit:.0f}" if ticks > 0.08 * longest else ""
    return f'<span class="{kind}" style="{style}" title="{title}">{label}</span>'


def _reference(
    results: Results, set_name: str, means: Collection[dict[str, Means]]
) -> tuple[str, dict[str, float]]:
    """What the gaps are measured from, and its value on each yard."""
    yards = with_references(results.yards, results.runs)
    best = {yard.name: yard.best_known or 0 for yard in yards if yard.set == set_name}
    if all(best.values()):
        return "the best known", best
    least = {y: min((own[y]["objective"] for own in means if y in own), default=0) for y in best}
    return "the best of these policies", least


def _gaps(means: dict[str, Means], best: dict[str, float]) -> dict[str, float]:
    return {yard: 100 * (row["objective"] / best[yard] - 1) for yard, row in means.items() if yard in best}


def _training_gaps(runs: Sequence[Run], best: dict[str, float]) -> dict[str, float]:
    """The mean gap of each training run, if the policy has several."""
    names = dict.fromkeys(run.training_run for run in runs if run.training_run and best)
    means = {name: yard_means(run for run in runs if run.training_run == name) for name in names}
    return {name: fmean(_gaps(own, best).values()) for name, own in means.items()}


def _row(label: str, content: str) -> str:
    return f'<div class="label">{escape(label)}</div>{content}'


def _figure(kind: str, title: str, rows: Sequence[str], caption: str) -> str:
    chart = f'<div class="chart">{"".join(rows)}</div>'
    return f'<figure class="{kind}"><h3>{title}</h3>{chart}<figcaption>{caption}</figcaption></figure>'
