"""The sentences under a set's table: failures, how models were played, and records."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from yard_bench.comparison.records import ComparedPolicy, ComparedYard, Figures, Run, Summary
from yard_bench.comparison.statistics import REPORTED, under_their_bounds
from yard_env.base.display import counted
from yard_env.base.rounding import in_full, is_under

_NAMED = 3
"""How many yards, or reasons, a note lists before it counts the rest."""
_VERBS = {"failed": "failed on", "overran": "overran on", "not applicable": "does not apply to"}


def notes_on(
    yards: Sequence[ComparedYard],
    rows: Sequence[Summary],
    runs: Sequence[Run],
    policies: Sequence[ComparedPolicy],
) -> list[str]:
    """The notes on one set."""
    return [
        *_failures(rows, runs),
        *_ways_of_playing(policies),
        *_copies(policies),
        *_likely_copies(policies, runs),
        *_illegal_actions(rows, runs),
        *_records(yards, runs),
        *_false_bounds(yards, runs),
        *_reference(yards),
    ]


def _failures(rows: Sequence[Summary], runs: Sequence[Run]) -> Iterator[str]:
    for row in rows:
        reasons: dict[tuple[str, str, str], dict[str, None]] = defaultdict(dict)
        for run in runs:
            if run.policy == row.policy and run.status != "solved":
                reason = str(run.problem).replace(repr(run.yard), "the yard")
                reasons[run_label(run), run.status, reason][run.yard] = None
        for (who, status, problem), yards in list(reasons.items())[:_NAMED]:
            every = "any of the" if status == "not applicable" else "all"
            where = f"{every} {row.yards} yards" if len(yards) == row.yards > 1 else _listed(list(yards))
            yield f"{who} {_VERBS[status]} {where}: {problem}"
        if len(reasons) > _NAMED:
            yield f"{row.policy} left {row.yards - row.solved} unsolved in all; the JSON gives each reason."


def run_label(run: Run) -> str:
    """The policy's name, and that of its training run if it has several."""
    return run.policy + f" ({run.training_run})" * bool(run.training_run)


def _ways_of_playing(policies: Sequence[ComparedPolicy]) -> Iterator[str]:
    ways: dict[tuple[str, str], dict[str, None]] = defaultdict(dict)
    for each in policies:
        if each.played:
            ways[each.policy, each.played][each.training_run or ""] = None
    for (policy, way), training_runs in ways.items():
        which = _listed(list(training_runs))
        yield policy + f" ({which})" * bool(which) + f" was played {way}."


def _copies(policies: Sequence[ComparedPolicy]) -> Iterator[str]:
    for each in policies:
        if each.copy_of:
            yield f"{each.policy} leaves out {each.training_run}, which is a copy of {each.copy_of}."


def _likely_copies(policies: Sequence[ComparedPolicy], runs: Sequence[Run]) -> Iterator[str]:
    """Of training runs whose weights are not known, only the results can show that they are copies."""
    known = {(each.policy, each.training_run) for each in policies if each.weights}
    results = defaultdict(list)
    for run in runs:
        if run.training_run and run.figures and (run.policy, run.training_run) not in known:
            results[run.policy, run.training_run].append(run.figures)
    alike: dict[tuple[str, tuple[Figures, ...]], list[str]] = defaultdict(list)
    for (policy, training_run), figures in results.items():
        alike[policy, tuple(figures)].append(training_run)
    for (policy, _), names in alike.items():
        if len(names) > 1:
            yield (
                f"{policy} has runs with the same figures on every yard ({_listed(names)}); "
                "if they are copies, its interval is too narrow."
            )


def _illegal_actions(rows: Sequence[Summary], runs: Sequence[Run]) -> Iterator[str]:
    for row in rows:
        if counts := [
            run.illegal_actions for run in runs if run.policy == row.policy and run.illegal_actions
        ]:
            unit = "episode" if row.training_runs else "run"
            took = f"{counted(sum(counts), 'illegal action')} in {counted(len(counts), unit)}"
            yield f"{row.policy} took {took}; the nearest legal one was played for each."


def _false_bounds(yards: Sequence[ComparedYard], runs: Sequence[Run]) -> Iterator[str]:
    by_name = {yard.name: yard for yard in yards}
    where = [
        _against(by_name[name], by_name[name].lower_bound or 0, least)
        for (_, name), least in under_their_bounds(yards, runs).items()
    ]
    if where:
        yield f"The lower bound is above a checked schedule on {_listed(where)}, so no gap to it is given."


def _records(yards: Sequence[ComparedYard], runs: Sequence[Run]) -> Iterator[str]:
    best = {yard.name: yard.best_known for yard in yards if yard.best_known}
    found: dict[str, dict[str, float]] = defaultdict(dict)
    for run in runs:
        if run.figures is None or run.yard not in best:
            continue
        if is_under(run.figures.objective, found[run.policy].get(run.yard, best[run.yard])):
            found[run.policy][run.yard] = run.figures.objective
    for policy, records in found.items():
        if records:
            where = [
                _against(yard, records[yard.name], best[yard.name]) for yard in yards if yard.name in records
            ]
            yield f"{policy} beat the best known on {_listed(where)}."


def _against(yard: ComparedYard, value: float, other: float) -> str:
    """Two objectives in full, and so in ticks even where the table has another unit."""
    unit = " ticks" * bool(yard.tick_seconds and not yard.quay)
    return f"{yard.name} ({in_full(value)} against {in_full(other)}{unit})"


def _reference(yards: Sequence[ComparedYard]) -> Iterator[str]:
    if units := sorted({yard.reference_unit for yard in yards if yard.reference_unit}):
        yield f"The reference file was read as {' or '.join(units)}; if it is not, set the reference unit."
    if any(yard.reported for yard in yards):
        yield f"A row marked {REPORTED} is from the reference file, and was not checked here."


def _listed(names: Sequence[str]) -> str:
    return ", ".join(names[:_NAMED]) + (f" and {len(names) - _NAMED} more" if len(names) > _NAMED else "")
