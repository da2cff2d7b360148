"""`compare`: every policy on every yard with every seed."""

import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import closing
from itertools import product

from yard_baselines.coverage import POLICIES, is_retrieval, policies_for
from yard_bench.comparison.copies import find_copies
from yard_bench.comparison.entry import ENTRY_SEEDS, Entry
from yard_bench.comparison.journal import Journal
from yard_bench.comparison.methods import MethodSource
from yard_bench.comparison.objective import Objective, ObjectiveSource
from yard_bench.comparison.policy_specs import PolicySpec, specs_of
from yard_bench.comparison.records import ComparedPolicy, ComparedYard, Outcome, absent_figures
from yard_bench.comparison.report.page import write_report
from yard_bench.comparison.results import Results
from yard_bench.comparison.selection import SelectedYard, YardSource, select, sets_of, with_bound
from yard_bench.comparison.statistics import summarise, summarise_reported
from yard_bench.comparison.trials import Trial, TrialSettings, close_sandbox, run_trial
from yard_bench.policies.names import BUILT_IN, missing_extra
from yard_bench.policies.warming import kind_of, warm_ups
from yard_bench.sets import SET_NAMES
from yard_bench.workers.jobs import run_jobs
from yard_env import Delay, InputError, __version__
from yard_env.base.compiling import compiling_ahead
from yard_env.base.errors import RULE_NAMES, suggest
from yard_env.base.files import StrPath, refuse_overwrite
from yard_env.base.progress import showing, tracked

DEFAULT_SETS = ("rail", "drmg")
DEFAULT_POLICIES = ("random", "greedy", "sa", "ga", "ppo")
GATE_POLICIES = ("fcfs", "greedy", "priority", "ppo")
"""The default for a set with road trucks."""
RETRIEVAL_POLICIES = ("greedy", "priority", "search", "ppo")
"""The default for a set of retrieval yards, where only the places of the rehandles are chosen."""
ARRIVAL_SEEDS = 5
"""The default for a set with random arrivals, where one seed is only one pattern of them."""

_Place = tuple[ComparedYard, PolicySpec, int]
"""A trial's yard, policy and seed."""


def compare(
    yards: YardSource | Iterable[YardSource] = DEFAULT_SETS,
    policies: str | Iterable[MethodSource] | Mapping[str, MethodSource] | None = None,
    *,
    baseline: str | None = None,
    objective: ObjectiveSource | None = None,
    seed: int = 0,
    seeds: int | None = None,
    time_limit: float | None = None,
    timeout: float | None = None,
    delay: Delay | None = None,
    first: int | None = None,
    reference: StrPath | None = None,
    reference_unit: str | None = None,
    bounds: bool = False,
    jobs: int = 1,
    scheduler: str | None = None,
    journal: StrPath | None = None,
    report: StrPath | None = None,
    overwrite: bool = False,
    progress: bool = True,
    trust: bool = False,
    entry: Entry | None = None,
) -> Results:
    """Run several policies on the same yards, and compare each with a baseline, yard by yard.

    This is `yard compare` for Python. Every schedule is checked before it counts.

    Args:
        yards: The yards to play: names of benchmark sets, instances, instance files, folders of them, or
            patterns such as "lee/R*.json". Each folder or pattern is reported as a set of its own.
        policies: A list of anything that `load_policy` takes, or a dict whose keys are labels. In a dict, a
            list stands for several training runs of one method. The default is random, greedy, sa, ga and
            ppo. With road trucks it is fcfs, greedy, priority and ppo, and on retrieval yards greedy,
            priority, search and ppo. Defaults that cannot run on the yards are left out.
        baseline: The label that the others are compared with. The default is greedy, or else the first.
        objective: What to compare by, in place of each yard's own objective: a sum of measures such as
            "makespan+0.5*driving", a dict of their weights, or a function of a run's figures.
        seed: The first seed.
        seeds: How many seeds each policy plays on each yard: by default 1, or 5 if arrivals are random.
        time_limit: The seconds that a policy is told it may use on a yard.
        timeout: The seconds after which a policy is stopped, and counted as failed on that yard.
        delay: Random delays to add to every yard.
        first: How many yards of each set to use. The default is all of them.
        reference: A CSV file with lower bounds, best known objectives or other methods' results for your own
            yards.
        reference_unit: The unit of that file: "ticks", "seconds" or "minutes". The default is seconds for a
            yard that has `tick_seconds` and is scored by its makespan, and otherwise ticks.
        bounds: Whether to compute a lower bound for each yard that has none. Yards with a gate get none.
        jobs: How many local processes to use, or -1 for one on each core.
        scheduler: The address of a Dask scheduler, whose workers then do the work.
        journal: A file that records each result as it arrives. What it already holds is not run again.
        report: An HTML page to write.
        overwrite: Whether the report may replace an existing file.
        progress: Whether to show a progress bar in a terminal or a notebook.
        trust: Whether a model's .zip file may be unpickled, which runs code from it.
        entry: Makes the results an entry for the scoreboard. It must be of one method on one whole set.

    Returns:
        The `Results`. Print them for a table. A policy that fails on a yard is recorded there as failed.

    Raises:
        InputError: If a yard or a policy cannot be found, or an argument is invalid.
        MissingExtraError: If a policy that you name needs an extra that is not installed.

    Example:
        >>> from yard_bench import compare
        >>> results = compare("rail", ["greedy", "sweep"], first=3)
        >>> results.row("sweep").makespan < results.row("greedy").makespan
        True
    """
    if entry is not None:
        if not isinstance(entry, Entry):
            raise InputError(f"entry: found a {type(entry).__name__}; give Entry(track=, budget=, code=)")
        seeds = len(ENTRY_SEEDS) if seeds is None else seeds
    settings = TrialSettings.checked(seed, 1 if seeds is None else seeds, time_limit, timeout)
    if report is not None and not overwrite:
        refuse_overwrite(report)
    scorer = Objective(objective)
    selection = select(
        yards, first=first, delay=delay, reference=reference, reference_unit=reference_unit, by_folder=True
    )
    for yard, instance in selection:
        scorer.refuse_absent(yard.name, absent_figures(instance))
    seeds_of = {yard.set: settings.seeds for yard, _ in selection}
    if seeds is None and (random_sets := {yard.set for yard, each in selection if each.has_random_arrivals}):
        settings = TrialSettings.checked(seed, ARRIVAL_SEEDS, time_limit, timeout)
        seeds_of |= dict.fromkeys(random_sets, settings.seeds)
    defaults = _default_policies(selection) if policies is None else {}
    specs = specs_of(list(defaults) if policies is None else policies, trust=trust)
    labels = [spec.label for spec in specs]
    baseline = _baseline(baseline, list(dict.fromkeys(labels)))
    if entry:
        is_altered = delay is not None or objective is not None
        sets = [yard.set for yard, _ in selection]
        entry.require_protocol(sets, settings.seeds, labels, is_altered=is_altered)
    if bounds:
        selection = list(map(with_bound, tracked(selection, "Bounding", len(selection), show=progress)))

    trials = {
        (yard, spec, each): Trial(spec, instance, each, settings)
        for spec, (yard, instance) in product(specs, selection)
        if not defaults or yard.set in defaults[spec.label]
        for each in seeds_of[yard.set]
    }
    outcomes = _run(trials, scorer, Journal(journal), jobs, scheduler, progress)
    copies = find_copies((spec, outcome) for (_, spec, _), outcome in outcomes.items())

    listed = tuple(yard for yard, _ in selection)
    stored_objective, runs = scorer.scored(
        [
            outcome.as_run(yard, spec.label, each, spec.training_run)
            for (yard, spec, each), outcome in outcomes.items()
            if spec not in copies
        ]
    )
    results = Results(
        version=__version__,
        entry=entry,
        baseline=baseline,
        seeds=settings.seeds,
        time_limit=settings.time_limit,
        delay=delay,
        objective=stored_objective,
        sets=tuple(sets_of(selection)),
        policies=tuple(dict.fromkeys(_policies(outcomes, copies))) or None,
        summary=summarise(listed, runs, baseline),
        reported=summarise_reported(listed, runs, baseline),
        yards=listed,
        runs=runs,
        instances=tuple(instance for yard, instance in selection if yard.set not in SET_NAMES) or None,
    )
    results.require_protocol()
    if report is not None:
        with showing("Writing the report", show=progress):
            write_report(report, results, selection, overwrite=overwrite)
    return results


def _run(
    trials: Mapping[_Place, Trial],
    scorer: Objective,
    journal: Journal,
    jobs: int,
    scheduler: str | None,
    progress: bool,
) -> dict[_Place, Outcome]:
    keys = {place: trial.key for place, trial in trials.items()}
    yard_names = {key: yard.name for (yard, _, _), key in keys.items()}
    waiting = {key: trials[place] for place, key in keys.items() if key not in journal.outcomes}
    if progress and (saved := sum(key in journal.outcomes for key in keys.values())):
        print(f"Resuming: {saved} of {len(keys)} runs were saved earlier.", file=sys.stderr)
    # Users' policies go first, so that a misspelt attribute is found before any long work.
    tasks = sorted(waiting.items(), key=lambda task: task[1].spec.source in BUILT_IN)
    # Under a time limit, other work on the machine could change the results.
    untimed = (trial for _, trial in tasks if trial.settings.time_limit is None)
    try:
        with (
            compiling_ahead(warm_ups((trial.spec.source, kind_of(trial.instance)) for trial in untimed)),
            closing(run_jobs(run_trial, tasks, jobs=jobs, scheduler=scheduler)) as finished,
        ):
            for key, outcome in tracked(finished, "Comparing", len(tasks), show=progress):
                journal.add(key, outcome)
                if outcome.figures:  # An objective that fails should do so before all the work is done.
                    scorer.value(yard_names[key], outcome.figures)
    finally:
        close_sandbox()
    return {place: journal.outcomes[key] for place, key in keys.items()}


def _policies(
    outcomes: Mapping[_Place, Outcome], copies: Mapping[PolicySpec, PolicySpec]
) -> Iterator[ComparedPolicy]:
    for (yard, spec, _), outcome in outcomes.items():
        who = ComparedPolicy(set=yard.set, policy=spec.label, training_run=spec.training_run)
        if spec in copies:
            yield who.replace(copy_of=copies[spec].training_run)
        elif outcome.weights or outcome.played:
            yield who.replace(weights=outcome.weights, played=outcome.played)


def _default_policies(selection: Sequence[SelectedYard]) -> dict[str, set[str]]:
    """Each policy, with the sets that it is to run on."""
    without_gate = {yard.set for yard, instance in selection if not instance.gate}
    with_gate = {yard.set for yard, _ in selection} - without_gate
    usual = {
        yard.set for yard, instance in selection if yard.set in without_gate and not is_retrieval(instance)
    }
    groups = (DEFAULT_POLICIES, usual), (GATE_POLICIES, with_gate), (RETRIEVAL_POLICIES, without_gate - usual)
    chosen: dict[str, set[str]] = {}
    for names, sets in groups:
        members = [each for each in selection if each.yard.set in sets]
        for name in names if members else ():
            if problem := _unknown_rule(name, members) or missing_extra(name):
                print(f"Leaving out {name}: {problem}", file=sys.stderr)
            else:
                chosen.setdefault(name, set()).update(sets)
    return chosen


def _unknown_rule(name: str, selection: Sequence[SelectedYard]) -> str | None:
    """Why a built-in policy applies to none of the yards, if that is so."""
    if any(name in policies_for(instance) for _, instance in selection):
        return None
    unknown = frozenset().union(*(instance.rules for _, instance in selection)) - POLICIES[name]
    rules = " or ".join(f"rule {rule} ({RULE_NAMES[rule - 1]})" for rule in sorted(unknown))
    return f"it does not know {rules}" if unknown else "it applies to none of these yards"


def _baseline(wanted: str | None, labels: Sequence[str]) -> str:
    if wanted is None:
        return "greedy" if "greedy" in labels else labels[0]
    if wanted not in labels and (wanted := wanted.strip().lower()) not in labels:
        raise InputError(f"baseline: {wanted!r} is not among the policies; {suggest(wanted, labels)}")
    return wanted
