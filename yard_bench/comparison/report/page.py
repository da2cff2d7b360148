"""The report's page: tables and charts, and the data that its replay script reads."""

import json
from collections import Counter
from collections.abc import Sequence
from html import escape
from importlib.resources import files
from string import Template
from typing import Any

from yard_bench.comparison import tables
from yard_bench.comparison.layout import Column
from yard_bench.comparison.notes import run_label
from yard_bench.comparison.records import ComparedYard, Run
from yard_bench.comparison.report.charts import spread_chart, time_chart
from yard_bench.comparison.report.trace import trace_of
from yard_bench.comparison.results import Results
from yard_bench.comparison.selection import SelectedYard
from yard_env import Instance
from yard_env.base.durations import unit_for
from yard_env.base.files import StrPath, write_text
from yard_env.drawing import palette

MAX_REPLAYED_CONTAINERS = 30_000
"""A set's yards are offered for replay until they hold this many containers, which keeps the page small."""


def _replayed(selection: Sequence[SelectedYard]) -> dict[ComparedYard, Instance]:
    """The yards that the page can replay: at least the first of each set."""
    containers: Counter[str] = Counter()
    shown = {}
    for yard, instance in selection:
        if containers[yard.set] < MAX_REPLAYED_CONTAINERS:
            containers[yard.set] += instance.lifts
            shown[yard] = instance
    return shown


def write_report(
    path: StrPath,
    results: Results,
    selection: Sequence[SelectedYard],
    verdicts: Sequence[str] = (),
    *,
    overwrite: bool = False,
) -> None:
    """Write the page. It replays each policy's first training run with the first seed."""
    firsts = {(run.set, run.yard, run.policy): run for run in reversed(results.runs)}
    policies = list(dict.fromkeys(row.policy for row in results.summary))
    rivals = [row for row in results.summary if row.set == results.yards[0].set and row.paired]
    best = min(rivals, key=lambda row: row.difference or 0).policy if rivals else results.baseline
    data = {
        "policies": [next(run_label(run) for run in results.runs if run.policy == p) for p in policies],
        "chosen": [policies.index(results.baseline), policies.index(best)],
        "yards": [
            _replay(yard, instance, [firsts.get((yard.set, yard.name, p)) for p in policies])
            for yard, instance in _replayed(selection).items()
        ],
    }
    names = ("ink", "muted", "grid", "shade", "paper", "starved", "road", "booked", "next")
    colours = {name: getattr(palette, name.upper()) for name in names}
    page = Template(_asset("page.html")).substitute(
        colours="".join(f"--{name}: {colour};" for name, colour in colours.items()),
        style=_asset("page.css"),
        verdicts="".join(f"<p><strong>{escape(verdict)}</strong></p>" for verdict in verdicts),
        legend=escape(tables.legend(results)),
        sets="\n".join(_section(results, section) for section in tables.sections(results)),
        seed=results.seeds[0],
        version=escape(results.version),
        data=json.dumps(data, separators=(",", ":")).replace("<", "\\u003c"),  # No name can end the script.
        script=_asset("replay.js"),
    )
    write_text(path, page, overwrite=overwrite)


def _section(results: Results, section: tables.Section) -> str:
    notes = "".join(f"<li>{escape(note)}</li>" for note in section.notes)
    rows = [row for row in results.summary if row.set == section.name]
    return (
        f"<section><h2>{escape(section.title)}</h2>{_table(section.main + section.extra)}"
        f'<ul class="notes">{notes}</ul>'
        f'<div class="pair">{spread_chart(results, section.name)}{time_chart(rows)}</div></section>'
    )


def _table(columns: Sequence[Column]) -> str:
    header = "".join(f"<th>{escape(column.heading)}</th>" for column in columns)
    rows = zip(*(column.cells for column in columns), strict=True)
    body = "".join(f"<tr>{''.join(f'<td>{escape(cell)}</td>' for cell in row)}</tr>" for row in rows)
    return f'<div class="scroll"><table><thead><tr>{header}</tr></thead><tbody>{body}</tbody></table></div>'


def _replay(yard: ComparedYard, instance: Instance, runs: Sequence[Run | None]) -> dict[str, Any]:
    traces = [
        trace_of(instance, run.schedule.unpack(instance, run.seed)) if run and run.schedule else None
        for run in runs
    ]
    key, by_turn = palette.colour_key(instance), palette.is_coloured_by_turn(instance)
    # A close-up names each container whose colour shows its turn, so these stay apart.
    colours = palette.type_colours(instance) if by_turn else key
    places = {label: index for index, label in enumerate(colours)}
    number = (
        places if by_turn else {kind: places[label] for kind, label in palette.type_labels(instance).items()}
    )
    lifts = (lift for trace in traces if trace for own in (*trace["runs"], trace["trucks"]) for lift in own)
    longest = max((end for _, end, *_ in lifts), default=0)
    return {
        "set": yard.set,
        "name": yard.name,
        "bays": instance.bays,
        "drmg": instance.system == "drmg",
        "bayTime": instance.bay_time,
        "time": unit_for(longest, instance.tick_seconds),
        "byTurn": by_turn,
        "types": list(colours.items()),
        "key": list(key.items()),
        "stock": [[bay, number[kind], count] for (bay, kind), count in instance.piles().items()],
        "stacking": instance.stacking and instance.stacking.model_dump(),
        "stacks": [[s.bay, s.row, [number[kind] for kind in s.containers]] for s in instance.stacks or ()],
        "cycles": [quay_crane.cycle_time for quay_crane in instance.quay_cranes or ()],
        "plan": [[number[tour.type], tour.count, (tour.quay_crane or 1) - 1] for tour in instance.load_plan],
        "calls": [[number[call.container], bool(call.brings)] for call in instance.calls],
        "traces": traces,
    }


def _asset(name: str) -> str:
    return files("yard_bench.comparison.report").joinpath(name).read_text(encoding="utf-8")
