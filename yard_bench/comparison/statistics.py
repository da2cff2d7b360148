"""From runs to the rows of the table. The yard is the unit: seeds are averaged within a yard first.

A policy that stands for several training runs has a second unit, crossed with the first: the run.
"""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from statistics import fmean, stdev
from typing import Any

from yard_bench.comparison.records import TRAINING_FIGURES, ComparedYard, Run, Summary, flat
from yard_env.base.rounding import is_under

Means = dict[str, float]
REPORTED = "(ref.)"
"""What follows the name of a method whose figures come from a reference file."""
_LEAST_P_VALUE = 1e-30
"""Smaller ones are given as 0."""


def mean_interval(values: Sequence[float], alpha: float = 0.05) -> tuple[float, float | None]:
    """The mean, and half the width of its 1 − `alpha` Student interval, which one value does not give."""
    from scipy.special import stdtrit

    count = len(values)
    if count < 2:
        return fmean(values), None
    return fmean(values), -float(stdtrit(count - 1, alpha / 2)) * stdev(values) / math.sqrt(count)


def crossed_interval(
    by_yard: Sequence[float], *by_training_run: Sequence[float], alpha: float = 0.05
) -> float | None:
    """Half the width of a 1 − `alpha` interval of a mean over random yards and random training runs.

    It is given the mean of each yard and of each run, and adds their Student intervals in quadrature, as
    Banerjee's interval for two means does. The noise of one run on one yard is in both, so it errs on the
    wide side; Satterthwaite's is narrower, but with two or three runs it covers as little as 88 %.
    """
    _, over_yards = mean_interval(by_yard, alpha)
    over_runs = (mean_interval(means, alpha)[1] or 0 for means in by_training_run)
    return None if over_yards is None else math.hypot(over_yards, *over_runs)


def crossed_p_value(by_yard: Sequence[float], *by_training_run: Sequence[float]) -> float | None:
    """The two-sided p-value of a mean of 0: the `alpha` at which `crossed_interval` just reaches 0.

    Without training runs it is that of Student's t-test.
    """
    from scipy.optimize import brentq

    if len(by_yard) < 2:
        return None

    def excess(log_alpha: float) -> float:
        half_width = crossed_interval(by_yard, *by_training_run, alpha=math.exp(log_alpha))
        return (half_width or 0) - abs(fmean(by_yard))

    if excess(0) >= 0:
        return 1.0
    least = math.log(_LEAST_P_VALUE)
    return math.exp(brentq(excess, least, 0)) if excess(least) > 0 else 0.0


def holm(p_values: Mapping[str, float]) -> dict[str, float]:
    """P-values corrected by Holm's method, which bounds the chance of any false finding among them."""
    corrected, highest = {}, 0.0
    for rank, name in enumerate(sorted(p_values, key=p_values.__getitem__)):
        corrected[name] = highest = max(highest, min(1.0, (len(p_values) - rank) * p_values[name]))
    return {name: corrected[name] for name in p_values}


def p_values(runs: Iterable[Run], baseline: str) -> dict[str, float]:
    """For the runs of one set, the corrected p-value of each policy that has an interval."""
    grouped: dict[str, list[Run]] = defaultdict(list)
    for run in runs:
        grouped[run.policy].append(run)
    theirs, found = grouped.pop(baseline, []), {}
    for policy, own in grouped.items():
        shared = _shared(yard_means(own), yard_means(theirs))
        if (p_value := crossed_p_value(*_samples(shared, own, theirs))) is not None:
            found[policy] = p_value
    return holm(found)


def with_references(yards: Sequence[ComparedYard], runs: Iterable[Run]) -> Sequence[ComparedYard]:
    """The yards, without their bounds and best known values if the runs are scored by another objective."""
    if all(run.yard_objective is None for run in runs):
        return yards
    return [yard.replace(lower_bound=None, best_known=None, reported=None) for yard in yards]


def summarise(yards: Sequence[ComparedYard], runs: Sequence[Run], baseline: str) -> tuple[Summary, ...]:
    """A row for each set and policy, in the order of the runs."""
    grouped: dict[tuple[str, str], list[Run]] = defaultdict(list)
    for run in runs:
        grouped[run.set, run.policy].append(run)
    means = {key: yard_means(group) for key, group in grouped.items()}
    yards = with_references(yards, runs)
    rows, disproved = [], under_their_bounds(yards, runs)
    for (name, policy), own in means.items():
        members = [yard for yard in yards if yard.set == name]
        row: dict[str, Any] = _averaged(own.values()) | _training_spread(grouped[name, policy], own)
        if policy != baseline:
            row |= _paired(own, means[name, baseline], grouped[name, policy], grouped[name, baseline])
        rows.append(_summary(policy, own, row, members, disproved))
    return tuple(rows)


def summarise_reported(
    yards: Sequence[ComparedYard], runs: Sequence[Run], baseline: str
) -> tuple[Summary, ...] | None:
    """A row for each set and each method of a reference file that has figures there; None if none has."""
    yards = with_references(yards, runs)
    means: dict[tuple[str, str], dict[str, Means]] = defaultdict(dict)
    for yard in yards:
        for each in yard.reported or ():
            means[yard.set, each.method][yard.name] = {"objective": each.objective}
    rows, disproved = [], under_their_bounds(yards, runs)
    for (name, method), own in means.items():
        members = [yard for yard in yards if yard.set == name]
        theirs = [run for run in runs if (run.set, run.policy) == (name, baseline)]
        row = _averaged(own.values()) | _paired(own, yard_means(theirs), theirs)
        rows.append(_summary(f"{method} {REPORTED}", own, row, members, disproved))
    return tuple(rows) or None


def _summary(
    policy: str,
    own: dict[str, Means],
    figures: Mapping[str, float | None],
    members: Sequence[ComparedYard],
    disproved: Collection[tuple[str, str]],
) -> Summary:
    """The row of these figures, with the gaps to what is known of the set's yards."""
    bounds = {yard.name: None if (yard.set, yard.name) in disproved else yard.lower_bound for yard in members}
    gaps = {
        "over_best_percent": _gap(own, {yard.name: yard.best_known for yard in members}),
        "over_bound_percent": _gap(own, bounds),
    }
    row: dict[str, Any] = {
        key: round(each, 6) for key, each in {**figures, **gaps}.items() if each is not None
    }
    row["quay_idle"] = [row.pop(key) for key in list(row) if key.startswith("quay_idle_")] or None
    if len({yard.tick_seconds for yard in members}) == 1:
        row["tick_seconds"] = members[0].tick_seconds
    return Summary(set=members[0].set, policy=policy, yards=len(members), solved=len(own), **row)


def under_their_bounds(yards: Sequence[ComparedYard], runs: Iterable[Run]) -> dict[tuple[str, str], float]:
    """The least objective, by set and yard, wherever that proves the yard's lower bound wrong."""
    bounds = {(yard.set, yard.name): yard.lower_bound for yard in yards if yard.lower_bound}
    found: dict[tuple[str, str], float] = {}
    for run in runs:
        key = run.set, run.yard
        if run.figures and key in bounds and is_under(run.figures.objective, found.get(key, bounds[key])):
            found[key] = run.figures.objective
    return found


def yard_means(runs: Iterable[Run]) -> dict[str, Means]:
    """One policy's figures averaged over seeds, for each yard of a set that it solved with every seed."""
    seeds: dict[str, list[Means]] = defaultdict(list)
    unsolved = set()
    for run in runs:
        if run.figures is None:
            unsolved.add(run.yard)
        else:
            seeds[run.yard].append(flat(run.figures) | {"seconds": run.seconds or 0})
    return {yard: _averaged(rows) for yard, rows in seeds.items() if yard not in unsolved}


def training_means(runs: Iterable[Run], yards: Collection[str]) -> dict[str | None, float]:
    """The mean objective of each of one policy's training runs, on yards that all of them solved."""
    objectives = defaultdict(list)
    for run in runs:
        if run.figures and run.yard in yards:
            objectives[run.training_run].append(run.figures.objective)
    return {name: fmean(values) for name, values in objectives.items()}


def _training_spread(runs: Sequence[Run], yards: Collection[str]) -> Means:
    count, means = len({run.training_run for run in runs}), training_means(runs, yards).values()
    if count == 1:
        return {}
    figures = (count, stdev(means), min(means), max(means)) if means else (count,)
    return dict(zip(TRAINING_FIGURES, figures, strict=False))


def _averaged(rows: Iterable[Means]) -> Means:
    """Each figure's mean over the rows that have it. Crane time must add up, so all have `rehandling`."""
    listed = list(rows)
    if any("rehandling" in row for row in listed):
        listed = [{"rehandling": 0} | row for row in listed]
    keys = dict.fromkeys(key for row in listed for key in row)
    return {key: fmean(row[key] for row in listed if key in row) for key in keys}


def _shared(own: dict[str, Means], baseline: dict[str, Means]) -> dict[str, tuple[float, float]]:
    """The two objectives on each yard that both solved."""
    return {yard: (own[yard]["objective"], baseline[yard]["objective"]) for yard in own if yard in baseline}


def _samples(shared: dict[str, tuple[float, float]], *sides: list[Run]) -> list[list[float]]:
    """The differences by yard, and then each side's means by training run."""
    differences = [mine - theirs for mine, theirs in shared.values()]
    return [differences, *(list(training_means(runs, shared).values()) for runs in sides)]


def _paired(own: dict[str, Means], baseline: dict[str, Means], *sides: list[Run]) -> dict[str, float | None]:
    shared = _shared(own, baseline)
    if not (pairs := shared.values()):
        return {}
    differences, *by_training_run = _samples(shared, *sides)
    difference, interval = fmean(differences), crossed_interval(differences, *by_training_run)
    level = abs(fmean(theirs for _, theirs in pairs))
    return {
        "paired": len(pairs),
        "difference": difference,
        "interval": interval,
        "difference_percent": 100 * difference / level if level else None,
        "wins": sum(is_under(mine, theirs) for mine, theirs in pairs),
        "ties": sum(not is_under(mine, theirs) and not is_under(theirs, mine) for mine, theirs in pairs),
    }


def _gap(own: dict[str, Means], references: dict[str, float | None]) -> float | None:
    """The mean gap in per cent, if every solved yard has a reference."""
    gaps = [100 * (own[yard]["objective"] / known - 1) for yard in own if (known := references[yard])]
    return fmean(gaps) if gaps and len(gaps) == len(own) else None
