"""What the results say to a reader: for each set a title, columns and notes."""

import math
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from typing import NamedTuple

from yard_bench.comparison.latex import latex_table
from yard_bench.comparison.layout import Column, markdown_table, markdown_text, paragraph, text_table
from yard_bench.comparison.notes import notes_on
from yard_bench.comparison.records import ComparedYard, Comparison, Summary, flat
from yard_bench.comparison.statistics import p_values, with_references
from yard_env.base.display import counted
from yard_env.base.durations import unit_for
from yard_env.model.weights import TURN_MEASURES, formula_of

_P_VALUES = (
    "p is two-sided, paired like the interval, and corrected by Holm's method for the number of policies."
)
_TIMES = ("makespan", "lifting", "driving", "blocked", "idle", "rehandling", "truck_wait", *TURN_MEASURES)
_OBJECTIVES = ("objective", "difference", "interval", "training_sd", "training_best", "training_worst")
"""The figures that are times only if the objective is the makespan."""


class Section(NamedTuple):
    """One set's part of the output."""

    name: str
    title: str
    main: list[Column]
    extra: list[Column]
    """The further columns of yards with a quay, a buffer, stacks or quay cranes, of training runs, and of the
    measures in a user's objective."""
    notes: list[str]
    played: int
    """How many rows are of policies. Any further ones are of a reference file."""


def sections(results: Comparison) -> Iterator[Section]:
    """A section for each set."""
    all_yards = with_references(results.yards, results.runs)
    weighed = results.objective if isinstance(results.objective, dict) else {}
    for name in dict.fromkeys(yard.set for yard in all_yards):
        yards = [yard for yard in all_yards if yard.set == name]
        is_makespan = not (results.objective or any(yard.quay or yard.calls for yard in yards))
        unit, rows = _in_real_time(results.rows(name), _TIMES + _OBJECTIVES * is_makespan)
        runs = [run for run in results.runs if run.set == name]
        policies = [each for each in results.policies or () if each.set == name]
        leading = _leading_figures(yards)
        further = [key for key in ("makespan", *weighed) if results.objective and key not in leading]
        title = _title(results, name, len(yards), [run.seed for run in runs] or results.seeds)
        if unit != "ticks":
            title += f", times in {unit}" + " (the objective counts ticks)" * (not is_makespan)
        yield Section(
            name,
            title,
            _main_columns(rows, results, leading, unit if is_makespan else None),
            _extra_columns(yards, rows, further, unit),
            notes_on(yards, rows, runs, policies),
            sum(row.set == name for row in results.summary),
        )


def _in_real_time(rows: Sequence[Summary], times: Collection[str]) -> tuple[str, list[Summary]]:
    """The one unit that suits a set's table, and its rows with these figures in that unit."""
    usual = max(row.mean_turn_time or row.makespan or 0 for row in rows)
    unit, ticks = unit_for(usual, rows[0].tick_seconds)

    def converted(row: Summary) -> Summary:
        figures = {key: value / ticks for key, value in row if key in times and value is not None}
        quay_idle = row.quay_idle and tuple(idle / ticks for idle in row.quay_idle)
        return row.model_copy(update=figures | {"quay_idle": quay_idle})

    return unit, list(map(converted, rows))


def legend(results: Comparison) -> str:
    """How to read the tables."""
    text = "Means over the yards; lower is better, except for wins and utilisation."
    has_gate = any(yard.calls for yard in results.yards)
    if objective := results.objective:
        formula = formula_of(objective) if isinstance(objective, dict) else f"the function {objective}"
        aim = "the makespan" + " (with a quay, the yard's own objective)" * any(y.quay for y in results.yards)
        aim = "each yard's own objective" if has_gate else aim
        text += f" The objective is {formula}. The built-in policies still aim at {aim}."
    elif has_gate:
        text += " With road trucks, the objective is the weighted sum of their turn times"
        text += " and of the ship's makespan." if any(yard.ship for yard in results.yards) else "."
    if has_gate:
        text += (
            " A turn time runs from a truck's arrival to the end of its lift; "
            "the 95th percentile and the longest are each run's own, averaged."
        )
    if any(row.paired for row in results.summary):
        text += f" Differences from {results.baseline} are paired by yard; ± gives the 95 % interval."
    if any(row.training_runs for row in results.summary):
        text += (
            " A row of several training runs gives their mean, and its interval is over runs and yards; "
            "best, worst and standard deviation (sd) are of the runs' own means."
        )
    if any(row.quay_idle for row in results.summary):
        text += " A quay crane (QC) is idle whenever it does not load, until its last load ends."
    if any(0 < row.solved < row.yards for row in results.summary):
        text += " A row marked * covers only the yards that the policy solved."
    if any(row.solved < row.yards for row in results.reported or ()):
        text += " A reference's row marked * covers only the yards for which it has a figure."
    return text


def marked_name(row: Summary) -> str:
    """The policy's name, with a star if its means leave out some yards."""
    return row.policy + " *" * (0 < row.solved < row.yards)


def as_text(results: Comparison, width: int) -> str:
    """The tables and notes for a terminal."""
    blocks = []
    for section in sections(results):
        blocks += [paragraph(section.title, width), text_table(section.main, width)]
        if section.extra:
            blocks.append(text_table(_extra_table(section), width))
        if section.notes:
            blocks.append("\n".join(paragraph(note, width, "  ") for note in section.notes))
    return "\n\n".join([*blocks, paragraph(legend(results), width)])


def as_markdown(results: Comparison) -> str:
    """The tables and notes in Markdown."""
    blocks = []
    for section in sections(results):
        blocks += [f"**{markdown_text(section.title)}**", markdown_table(section.main + section.extra)]
        if section.notes:
            blocks.append("\n".join(f"- {markdown_text(note)}" for note in section.notes))
    return "\n\n".join([*blocks, markdown_text(legend(results))])


def as_latex(results: Comparison) -> str:
    """A LaTeX table for each set, with corrected p-values, and with its notes beneath."""
    blocks = []
    for section in sections(results):
        found = p_values((run for run in results.runs if run.set == section.name), results.baseline)
        cells = [_p_value(found.get(row.policy)) for row in results.rows(section.name)]
        parts = [section.main + [Column("p", "(Holm)", cells)] * bool(found)]
        parts += [_extra_table(section)] * bool(section.extra)
        notes = [*section.notes, legend(results) + f" {_P_VALUES}" * bool(found)]
        blocks.append(latex_table(section.title, parts, notes))
    return "\n\n".join(blocks)


def _extra_table(section: Section) -> list[Column]:
    """The further columns beside the names, without the rows of a reference file, which has none of them."""
    columns = section.main[0], *section.extra
    return [column._replace(cells=column.cells[: section.played]) for column in columns]


def _title(results: Comparison, name: str, count: int, seeds: Sequence[int]) -> str:
    first, last = min(seeds), max(seeds)
    parts = [counted(count, "yard"), f"seed {first}" if first == last else f"seeds {first} to {last}"]
    if results.time_limit is not None:
        parts.append(f"{results.time_limit:g} s a yard")
    if delay := results.delay:
        ticks = " to ".join(map(str, sorted({delay.least, delay.most})))
        parts.append(f"{100 * delay.probability:g} % of lifts {ticks} ticks late")
    return f"{name}: {', '.join(parts)}"


def _leading_figures(yards: Sequence[ComparedYard]) -> dict[str, tuple[str, str]]:
    """The headings of the figures that stand before the objective: those of a set with road trucks."""
    if not any(yard.calls for yard in yards):
        return {}
    headings = {
        "mean_turn_time": ("mean", "turn time"),
        "p95_turn_time": ("95th", "pct."),
        "longest_turn_time": ("", "longest"),
    }
    has_ship = any(yard.ship or not yard.calls for yard in yards)
    return headings | {"makespan": ("mean", "makespan")} if has_ship else headings


def _main_columns(
    rows: Sequence[Summary], results: Comparison, leading: Mapping[str, tuple[str, str]], unit: str | None
) -> list[Column]:
    """`unit` is that of the objective, if it is the makespan."""

    def column(above: str, below: str, cell: Callable[[Summary], str]) -> Column:
        return Column(above, below, [cell(row) for row in rows])

    baseline = results.baseline
    figure = "makespan" if unit else "objective"
    sizes = [abs(row.objective) for row in rows if row.objective is not None]
    decimals = _decimals(sizes) if results.objective else 1
    digits = 0 if all(size >= 1000 for size in sizes) else decimals

    def difference(row: Summary) -> str:
        spread = "" if row.interval is None else f" ± {row.interval:.{digits}f}"
        return _number(row.difference, f"+z.{digits}f") + spread

    columns = [
        column("", "policy", marked_name),
        *(Column(*leading[key], [_number(getattr(row, key), ".1f") for row in rows]) for key in leading),
        column(
            "mean", figure, lambda row: _number(row.objective, f"z.{digits if leading else decimals}f") or "-"
        ),
        column(unit or "", f"vs {baseline}" if len(baseline) < 9 else "vs baseline", difference),
        column("", "%", lambda row: _number(row.difference_percent, "+z.1f")),
        column("", "wins", lambda row: f"{row.wins}/{row.paired}" if row.paired else ""),
        column("% over", "best", lambda row: _number(row.over_best_percent, "z.2f")),
        column("% over", "bound", lambda row: _number(row.over_bound_percent, "z.2f")),
        column("util.", "%", lambda row: _number(row.utilisation and 100 * row.utilisation, ".1f")),
        column("seconds", "a yard", lambda row: _number(row.seconds, ".3f")),
    ]
    return [column for column in columns if any(column.cells)]


def _decimals(sizes: Sequence[float]) -> int:
    """Enough for three digits of the largest, as an objective of the user's may have any scale."""
    return min(max(2 - math.floor(math.log10(max(sizes, default=0) or 100)), 1), 6)


def _extra_columns(
    yards: Sequence[ComparedYard], rows: Sequence[Summary], weighed: Collection[str], unit: str
) -> list[Column]:
    fields = [("training", "runs", "training_runs"), ("best", "run", "training_best")]
    fields += [("worst", "run", "training_worst"), ("sd of", "runs", "training_sd")]
    if any(yard.quay for yard in yards):
        fields += [("mean", "makespan", "makespan"), ("quay", "travel", "quay_travel")]
    if any(yard.buffer for yard in yards):
        fields += [
            ("idle", unit, "idle"),
            ("blocked", unit, "blocked"),
            ("peak", "buffer", "peak_buffer"),
        ]
    fields += [("rehandles a", "container", "rehandles_per_container"), ("truck wait", unit, "truck_wait")]
    quay_cranes = max(len(row.quay_idle or ()) for row in rows)
    fields += [(f"QC {number}", "idle", f"quay_idle_{number}") for number in range(1, quay_cranes + 1)]

    shown = {"objective", "quay_idle", *(key for _, _, key in fields)}
    fields += [("mean", key.replace("_", " "), key) for key in dict.fromkeys(weighed) if key not in shown]

    def cells(key: str) -> list[str]:
        form = {"rehandles_per_container": ".3f", "training_runs": "d"}.get(key, ".1f")
        return [_number(flat(row).get(key), form) for row in rows]

    columns = [Column(above, below, cells(key)) for above, below, key in fields]
    return [column for column in columns if any(column.cells)]


def _p_value(value: float | None) -> str:
    return "<0.001" if value is not None and value < 0.001 else _number(value, ".3f")


def _number(value: float | None, form: str) -> str:
    return "" if value is None else format(value, form)
