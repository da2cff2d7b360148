"""From runs to the rows of the table. The yard is the unit: seeds are averaged within a yard first."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from statistics import fmean, stdev
from typing import Any

from yard_bench.comparison.records import ComparedYard, Run, Summary, flat
from yard_env.base.rounding import is_under

Means = dict[str, float]


def mean_interval(values: Sequence[float]) -> tuple[float, float | None]:
    """The mean, and half the width of its 95 % Student interval, which one value does not give."""
    from scipy.special import stdtrit

    count = len(values)
    if count < 2:
        return fmean(values), None
    return fmean(values), float(stdtrit(count - 1, 0.975)) * stdev(values) / math.sqrt(count)


def summarise(yards: Sequence[ComparedYard], runs: Sequence[Run], baseline: str) -> tuple[Summary, ...]:
    """A row for each set and policy, in the order of the runs."""
    grouped: dict[tuple[str, str], list[Run]] = defaultdict(list)
    for run in runs:
        grouped[run.set, run.policy].append(run)
    means = {key: yard_means(group) for key, group in grouped.items()}
    rows, disproved = [], under_their_bounds(yards, runs)
    for (name, policy), own in means.items():
        members = [yard for yard in yards if yard.set == name]
        row: dict[str, Any] = _averaged(own.values())
        if policy != baseline:
            row |= _paired(own, means[name, baseline])
        row["over_best_percent"] = _gap(own, {yard.name: yard.best_known for yard in members})
        bounds = {yard.name: None if (name, yard.name) in disproved else yard.lower_bound for yard in members}
        row["over_bound_percent"] = _gap(own, bounds)
        row = {key: round(value, 6) for key, value in row.items() if value is not None}
        row["quay_idle"] = [row.pop(key) for key in list(row) if key.startswith("quay_idle_")] or None
        rows.append(Summary(set=name, policy=policy, yards=len(members), solved=len(own), **row))
    return tuple(rows)


def under_their_bounds(yards: Sequence[ComparedYard], runs: Iterable[Run]) -> dict[tuple[str, str], float]:
    """The least objective, by set and yard, wherever that proves the yard's lower bound wrong."""
    bounds = {(yard.set, yard.name): yard.lower_bound or 0 for yard in yards}
    found: dict[tuple[str, str], float] = {}
    for run in runs:
        key = run.set, run.yard
        if run.figures and is_under(run.figures.objective, found.get(key, bounds[key])):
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


def _averaged(rows: Iterable[Means]) -> Means:
    """Each figure's mean over the rows that have it. Crane time must add up, so all have `rehandling`."""
    listed = list(rows)
    if any("rehandling" in row for row in listed):
        listed = [{"rehandling": 0} | row for row in listed]
    keys = dict.fromkeys(key for row in listed for key in row)
    return {key: fmean(row[key] for row in listed if key in row) for key in keys}


def _paired(own: dict[str, Means], baseline: dict[str, Means]) -> dict[str, float | None]:
    pairs = [(own[yard]["objective"], baseline[yard]["objective"]) for yard in own if yard in baseline]
    if not pairs:
        return {}
    difference, interval = mean_interval([mine - theirs for mine, theirs in pairs])
    level = fmean(theirs for _, theirs in pairs)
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
