"""`verify`: a results file's schedules checked again, and its figures computed anew. No code of it is run."""

import math
import reprlib
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from yard_bench.comparison.layout import printable
from yard_bench.comparison.objective import Objective
from yard_bench.comparison.records import ComparedYard, Figures, Run, Summary
from yard_bench.comparison.reference import ReferenceValues
from yard_bench.comparison.results import Results, read_results
from yard_bench.comparison.selection import SelectedYard, select, selected_yard, sets_of
from yard_bench.comparison.statistics import summarise, summarise_reported
from yard_bench.sets import SET_NAMES
from yard_env import InputError, Instance, RuleViolationError, YardError, check
from yard_env.base.documents import Model
from yard_env.base.files import StrPath
from yard_env.base.progress import tracked

MAX_ROWS = 1_000
"""Of the tables of one file. Each row is paired with all of the baseline's runs."""
_REFERENCES = ("lower_bound", "best_known", "reported", "reference_unit")


class VerificationError(YardError):
    """The figures in a results file are not those of its schedules. The message names the place."""


class Verified(NamedTuple):
    """A results file that has passed, and what in it was taken on trust."""

    results: Results
    unchecked: tuple[str, ...]


def verify(path: StrPath, *, progress: bool = True) -> Verified:
    """Check a results file or a scoreboard entry, without running any policy. This is `yard verify`.

    It replays and checks every stored schedule, and computes the figures again.

    Args:
        path: A file that `Results.save` has written.
        progress: Whether to show a progress bar in a terminal or a notebook.

    Returns:
        A named tuple of the `results` and `unchecked`, which lists in words what had to be taken on trust.

    Raises:
        VerificationError: If a figure differs or a schedule is invalid, or if the file is of an older format
            that has no schedules.
        InputError: If it is not a results file at all, or is too large.

    Example:
        >>> from yard_bench import compare, verify
        >>> compare("tiny", ["greedy"], first=2).save("results.json")
        >>> results, unchecked = verify("results.json")
        >>> len(results.runs)
        2
    """
    content = read_results(path)
    try:
        results = Results.from_content(content, path)
    except InputError as error:
        formats = [Results.format_name(version) for version in range(1, Results.NEWEST + 1)]
        if isinstance(content, dict) and content.get("format") in formats and "runs" in content:
            raise VerificationError(printable(str(error))) from None
        raise
    try:
        return Verified(results, _verify(results, progress))
    except InputError as error:
        raise VerificationError(printable(f"{path}: {error}")) from None


def _verify(results: Results, progress: bool) -> tuple[str, ...]:
    _check_complete(results)
    results.require_protocol()
    if any(run.figures for run in results.runs) and not any(run.schedule for run in results.runs):
        _check_tables(results)
        raise InputError(
            "its tables follow from its runs, but the runs' figures cannot be checked, as it holds no "
            "schedules, like the files of older releases and the very largest; run `yard compare` again"
        )
    instances, unchecked = _yards_of(results)
    for run in tracked(results.runs, "Verifying", len(results.runs), show=progress):
        try:
            _check_run(run, instances[run.set, run.yard], results.objective)
        except RuleViolationError as violation:
            raise InputError(f"{_place(run)}: schedule: breaks {violation}") from None
        except InputError as error:
            raise InputError(f"{_place(run)}: {error}") from None
    _check_tables(results)
    unchecked += [f"the scores of the function {results.objective}"] * isinstance(results.objective, str)
    unchecked += ["the runs that have no schedule"] * any(not run.schedule for run in results.runs)
    unchecked += ["the track and the budget"] * bool(results.entry)
    return *map(printable, unchecked), "the seconds", "which policy made the schedules, and what it saw"


def _place(run: Run) -> str:
    player = run.policy + f" ({run.training_run})" * bool(run.training_run)
    return f"runs: {player} on {run.yard} with seed {run.seed}"


def _check_complete(results: Results) -> None:
    """Each policy of a set has one run for each of its training runs, yards and seeds, and no other."""
    yards: dict[str, list[str]] = defaultdict(list)
    for yard in results.yards:
        yards[yard.set].append(yard.name)
    # Beside a set with road trucks, which gets several seeds by default, another may get only the first.
    with_calls = {yard.set for yard in results.yards if yard.calls}
    with_more = {run.set for run in results.runs if (run.seed,) != results.seeds[:1]}
    if not (yards and results.seeds):
        raise InputError("yards, seeds: one of these lists is empty")
    has_default_seeds = bool(with_calls & with_more)
    left: dict[tuple[str, str, str | None, str, int], Run] = {}
    for run in results.runs:
        if left.setdefault((run.set, run.policy, run.training_run, run.yard, run.seed), run) is not run:
            raise InputError(f"{_place(run)}: stands twice")
    players = dict.fromkeys(key[:3] for key in left)
    for name in yards.keys() - {name for name, policy, _ in players if policy == results.baseline}:
        raise InputError(f"runs: the baseline {results.baseline} has none on the set {name}")
    for name, policy, training_run in players:
        seeds = results.seeds[:1] if has_default_seeds and name not in with_more else results.seeds
        for yard_name, seed in ((y, s) for y in yards.get(name, ()) for s in seeds):
            if not left.pop((name, policy, training_run, yard_name, seed), None):
                missing = Run.model_construct(
                    policy=policy, training_run=training_run, yard=yard_name, seed=seed
                )
                raise InputError(f"{_place(missing)}: is missing")
    for run in left.values():
        raise InputError(f"{_place(run)}: is not among the file's yards and seeds")
    rows = {player[:2] for player in players}
    rows |= {(yard.set, each.method) for yard in results.yards for each in yard.reported or ()}
    if len(rows) > MAX_ROWS:
        raise InputError(f"summary: has {len(rows):,} rows; at most {MAX_ROWS:,} are checked in one file")


def _yards_of(results: Results) -> tuple[dict[tuple[str, str], Instance], list[str]]:
    """The instances by set and name, if they are those of the digests, and what is unchecked about them."""
    members: dict[str, list[ComparedYard]] = defaultdict(list)
    for yard in results.yards:
        members[yard.set].append(yard)
    digests = {each.name: each for each in results.sets or ()}
    if list(digests) != list(members):
        raise InputError(f"sets: must give the digests of {', '.join(members):.200}")
    own = [yard for yard in results.yards if yard.set not in SET_NAMES]
    if len(own) != len(results.instances or ()):
        raise InputError(f"instances: must hold the {len(own)} yards that are not from a shipped set")
    stored = dict(zip(own, results.instances or (), strict=True))
    instances: dict[tuple[str, str], Instance] = {}
    unchecked = []
    for name, yards in members.items():
        if name in SET_NAMES:
            selection = select(name, first=len(yards), delay=results.delay)
        else:
            unknown = ReferenceValues()
            selection = [selected_yard(name, y.name, stored[y], unknown, results.delay) for y in yards]
        (digest,) = sets_of(selection)
        _require_same(f"sets: {name}", digests[name], digest, but=["records"])
        # A set's records improve from release to release, and a user's come from a file of their own.
        is_known = name in SET_NAMES and digests[name].records == digest.records
        if not is_known and any(getattr(yard, key) is not None for yard in yards for key in _REFERENCES):
            unchecked.append(f"the bounds and others' results for {name}, which are not this release's")
        instances |= _matched(yards, selection, () if is_known else _REFERENCES)
    return instances, unchecked


def _matched(
    yards: Sequence[ComparedYard], selection: Sequence[SelectedYard], but: Sequence[str]
) -> dict[tuple[str, str], Instance]:
    if len(yards) > len(selection):
        raise InputError(f"yards: the set {yards[0].set} has only {len(selection)}")
    for stored, (true, _) in zip(yards, selection, strict=True):
        _require_same(f"yards: {true.name}", stored, true, but)
    return {(yard.set, yard.name): instance for yard, instance in selection}


def _check_run(run: Run, instance: Instance, objective: Mapping[str, float] | str | None) -> None:
    for key in ("schedule", "figures", "seconds"):
        if run.status == "solved" and getattr(run, key) is None:
            raise InputError(f"{key}: is missing")
    if run.status != "solved" and (run.schedule or run.figures):
        raise InputError(f"status: is {run.status!r}, but the run has a result")
    if not (run.schedule and run.figures):
        return
    # Unpacking takes memory for each step, so a flood of them is turned away first.
    if (length := sum(map(len, run.schedule.cranes))) > (most := 100_000 + 100 * instance.lifts):
        raise InputError(f"schedule: has {length:,} characters; on this yard at most {most:,} are checked")
    check(instance, schedule := run.schedule.unpack(instance, run.seed))
    figures = Figures.of(instance, schedule)
    true = run.replace(yard_objective=None if objective is None else figures.objective)
    if isinstance(objective, str):
        figures = figures.replace(objective=run.figures.objective)
    elif objective is not None:
        figures = figures.replace(objective=Objective(objective).value(run.yard, figures))
    _require_same("figures", run.figures, figures)
    _require_same("figures", run, true)


def _check_tables(results: Results) -> None:
    for key, compute in (("summary", summarise), ("reported", summarise_reported)):
        stored: Sequence[Summary] = getattr(results, key) or ()
        try:
            rows = compute(results.yards, results.runs, results.baseline) or ()
        except ArithmeticError:
            raise InputError(f"{key}: cannot be computed, as a number in the file is too large") from None
        for row, true in zip(stored, rows, strict=False):
            _require_same(f"{key}: {true.policy} on {true.set}", row, true)
        if len(stored) != len(rows):
            raise InputError(f"{key}: has {len(stored)} rows, but the runs give {len(rows)}")


def _require_same(place: str, stored: Model, true: Model, but: Sequence[str] = ()) -> None:
    for key, value in true:
        found = getattr(stored, key)
        # The last of six decimals may be rounded otherwise by another release of SciPy.
        are_floats = isinstance(found, float) and isinstance(value, float)
        if not (key in but or found == value or (are_floats and math.isclose(found, value, abs_tol=1.5e-6))):
            raise InputError(f"{place}: {key}: found {_shown(found)}, but it should be {_shown(value)}")


def _shown(value: object) -> str:
    if isinstance(value, str):
        return f"{value!r:.80}"
    return "nothing" if value is None else reprlib.repr(value)
