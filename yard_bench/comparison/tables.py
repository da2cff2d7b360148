"""What the results say to a reader: for each set a title, columns and notes."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from yard_bench.comparison.layout import Column, markdown_table, markdown_text, paragraph, text_table
from yard_bench.comparison.records import ComparedYard, Comparison, Run, Summary, flat
from yard_bench.comparison.statistics import under_their_bounds
from yard_env.base.rounding import in_full, is_under

_NAMED = 3
"""How many yards, or reasons, a note lists before it counts the rest."""
_VERBS = {"failed": "failed on", "overran": "overran on", "not applicable": "does not apply to"}


class Section(NamedTuple):
    """One set's part of the output."""

    name: str
    title: str
    main: list[Column]
    extra: list[Column]
    """The further columns of yards with a quay, a buffer, stacks or quay cranes, and of training runs."""
    notes: list[str]


def sections(results: Comparison) -> Iterator[Section]:
    """A section for each set."""
    for name in dict.fromkeys(yard.set for yard in results.yards):
        yards = [yard for yard in results.yards if yard.set == name]
        rows = [row for row in results.summary if row.set == name]
        runs = [run for run in results.runs if run.set == name]
        notes = [
            *_failures(rows, runs),
            *_illegal_actions(rows, runs),
            *_records(yards, runs),
            *_false_bounds(yards, runs),
        ]
        main = _main_columns(yards, rows, results.baseline)
        yield Section(name, _title(results, name, len(yards)), main, _extra_columns(yards, rows), notes)


def legend(results: Comparison) -> str:
    """How to read the tables."""
    text = "Means over the yards; lower is better, except for wins and utilisation."
    if any(row.paired for row in results.summary):
        text += f" Differences from {results.baseline} are paired by yard; ± gives the 95 % interval."
    if any(row.training_runs for row in results.summary):
        text += (
            " A row of several training runs gives their mean, and its interval is over runs and yards; "
            "best, worst and standard deviation (sd) are of the runs' own means."
        )
    if any(row.quay_idle for row in results.summary):
        text += (
            " A quay crane (QC) is idle for the ticks before its last load ends in which it does not load."
        )
    if any(0 < row.solved < row.yards for row in results.summary):
        text += " A row marked * covers only the yards that the policy solved."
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
            blocks.append(text_table([section.main[0], *section.extra], width))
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


def _title(results: Comparison, name: str, count: int) -> str:
    first, last = results.seeds[0], results.seeds[-1]
    parts = [_count(count, "yard"), f"seed {first}" if first == last else f"seeds {first} to {last}"]
    if results.time_limit is not None:
        parts.append(f"{results.time_limit:g} s a yard")
    if results.delay:
        parts.append(f"{100 * results.delay.probability:g} % of lifts {results.delay.ticks} ticks late")
    return f"{name}: {', '.join(parts)}"


def _main_columns(yards: Sequence[ComparedYard], rows: Sequence[Summary], baseline: str) -> list[Column]:
    def column(above: str, below: str, cell: Callable[[Summary], str]) -> Column:
        return Column(above, below, [cell(row) for row in rows])

    figure, unit = ("objective", "") if any(yard.quay for yard in yards) else ("makespan", "ticks")
    digits = 0 if all(row.objective is None or row.objective >= 1000 for row in rows) else 1

    def difference(row: Summary) -> str:
        spread = "" if row.interval is None else f" ± {row.interval:.{digits}f}"
        return _number(row.difference, f"+z.{digits}f") + spread

    columns = [
        column("", "policy", marked_name),
        column("mean", figure, lambda row: _number(row.objective, ".1f") or "-"),
        column(unit, f"vs {baseline}" if len(baseline) < 9 else "vs baseline", difference),
        column("", "%", lambda row: _number(row.difference_percent, "+z.1f")),
        column("", "wins", lambda row: f"{row.wins}/{row.paired}" if row.paired else ""),
        column("% over", "best", lambda row: _number(row.over_best_percent, "z.2f")),
        column("% over", "bound", lambda row: _number(row.over_bound_percent, "z.2f")),
        column("util.", "%", lambda row: _number(row.utilisation and 100 * row.utilisation, ".1f")),
        column("seconds", "a yard", lambda row: _number(row.seconds, ".3f")),
    ]
    return [column for column in columns if any(column.cells)]


def _extra_columns(yards: Sequence[ComparedYard], rows: Sequence[Summary]) -> list[Column]:
    fields = [("training", "runs", "training_runs"), ("best", "run", "training_best")]
    fields += [("worst", "run", "training_worst"), ("sd of", "runs", "training_sd")]
    if any(yard.quay for yard in yards):
        fields += [("mean", "makespan", "makespan"), ("quay", "travel", "quay_travel")]
    if any(yard.buffer for yard in yards):
        fields += [
            ("idle", "ticks", "idle"),
            ("blocked", "ticks", "blocked"),
            ("peak", "buffer", "peak_buffer"),
        ]
    fields += [("rehandles a", "container", "rehandles_per_container"), ("truck wait", "ticks", "truck_wait")]
    quay_cranes = max(len(row.quay_idle or ()) for row in rows)
    fields += [(f"QC {number}", "idle", f"quay_idle_{number}") for number in range(1, quay_cranes + 1)]

    def cells(key: str) -> list[str]:
        form = {"rehandles_per_container": ".3f", "training_runs": "d"}.get(key, ".1f")
        return [_number(flat(row).get(key), form) for row in rows]

    columns = [Column(above, below, cells(key)) for above, below, key in fields]
    return [column for column in columns if any(column.cells)]


def _failures(rows: Sequence[Summary], runs: Sequence[Run]) -> Iterator[str]:
    for row in rows:
        reasons: dict[tuple[str, str, str], dict[str, None]] = defaultdict(dict)
        for run in runs:
            if run.policy == row.policy and run.status != "solved":
                reason = str(run.problem).replace(repr(run.yard), "the yard")
                reasons[player(run), run.status, reason][run.yard] = None
        for (who, status, problem), yards in list(reasons.items())[:_NAMED]:
            every = "any of the" if status == "not applicable" else "all"
            where = f"{every} {row.yards} yards" if len(yards) == row.yards > 1 else _listed(list(yards))
            yield f"{who} {_VERBS[status]} {where}: {problem}"
        if len(reasons) > _NAMED:
            yield f"{row.policy} left {row.yards - row.solved} unsolved in all; the JSON gives each reason."


def player(run: Run) -> str:
    """The policy's name, and that of its training run if it has several."""
    return run.policy + f" ({run.training_run})" * bool(run.training_run)


def _illegal_actions(rows: Sequence[Summary], runs: Sequence[Run]) -> Iterator[str]:
    for row in rows:
        if counts := [
            run.illegal_actions for run in runs if run.policy == row.policy and run.illegal_actions
        ]:
            unit = "episode" if row.training_runs else "run"
            took = f"{_count(sum(counts), 'illegal action')} in {_count(len(counts), unit)}"
            yield f"{row.policy} took {took}; the nearest legal one was played for each."


def _false_bounds(yards: Sequence[ComparedYard], runs: Sequence[Run]) -> Iterator[str]:
    bounds = {yard.name: yard.lower_bound or 0 for yard in yards}
    where = [
        f"{name} ({in_full(bounds[name])} against {in_full(least)})"
        for (_, name), least in under_their_bounds(yards, runs).items()
    ]
    if where:
        yield f"The lower bound is above a checked schedule on {_listed(where)}, so no gap to it is given."


def _records(yards: Sequence[ComparedYard], runs: Sequence[Run]) -> Iterator[str]:
    best = {yard.name: yard.best_known or 0 for yard in yards}
    found: dict[str, dict[str, float]] = defaultdict(dict)
    for run in runs:
        if run.figures and is_under(run.figures.objective, found[run.policy].get(run.yard, best[run.yard])):
            found[run.policy][run.yard] = run.figures.objective
    for policy, records in found.items():
        if records:
            where = [
                f"{yard} ({in_full(value)} against {in_full(best[yard])})" for yard, value in records.items()
            ]
            yield f"{policy} beat the best known on {_listed(where)}."


def _listed(names: Sequence[str]) -> str:
    return ", ".join(names[:_NAMED]) + (f" and {len(names) - _NAMED} more" if len(names) > _NAMED else "")


def _count(number: int, noun: str) -> str:
    return f"{number} {noun}{'s' * (number != 1)}"


def _number(value: float | None, form: str) -> str:
    return "" if value is None else format(value, form)
