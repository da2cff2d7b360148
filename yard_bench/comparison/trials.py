"""A trial is one policy on one yard with one seed. It runs in a sandbox and is checked outside it."""

import hashlib
import secrets
import threading
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

from yard_bench.comparison.layout import printable
from yard_bench.comparison.policy_specs import PolicySpec
from yard_bench.comparison.records import Figures, Outcome, RunSchedule, Status
from yard_bench.comparison.sandbox import DiedError, OverrunError, Sandbox
from yard_bench.policies.solving import verified
from yard_bench.policies.warming import kind_of
from yard_env import InputError, Instance, Recipe, RuleViolationError, Schedule, __version__
from yard_env.base.arguments import checked_seconds, checked_seed, plain

MAX_SEEDS = 1_000
_COMPILE_SECONDS = 900
_LOAD_SECONDS = 60


@dataclass(frozen=True)
class TrialSettings:
    """What the trials of one comparison share."""

    seeds: tuple[int, ...]
    time_limit: float | None
    timeout: float | None
    folder: str
    """The working folder, where users' policies are looked for."""
    token: str
    """Tells this comparison from others, so that a long-lived worker does not keep old code."""

    @classmethod
    def checked(cls, seed: int, seeds: int, time_limit: float | None, timeout: float | None) -> Self:
        """The settings for a new comparison, or an error that names the bad one."""
        if not isinstance(seeds := plain(seeds), int) or not 1 <= seeds <= MAX_SEEDS:
            raise InputError(f"seeds: found {seeds!r}; give a count from 1 to {MAX_SEEDS:,}")
        seed = checked_seed(seed, seeds)
        time_limit, timeout = checked_seconds("time limit", time_limit), checked_seconds("timeout", timeout)
        if time_limit and timeout and timeout <= time_limit:
            raise InputError(f"timeout: found {timeout:g}; give more than the time limit of {time_limit:g} s")
        return cls(
            tuple(range(seed, seed + seeds)), time_limit, timeout, str(Path.cwd()), secrets.token_hex(8)
        )


@dataclass(frozen=True)
class Trial:
    """All that a worker needs for one run."""

    spec: PolicySpec
    instance: Instance
    seed: int
    settings: TrialSettings

    @property
    def seconds(self) -> float:
        """How long the policy may take before it is stopped."""
        limit, timeout = self.settings.time_limit, self.settings.timeout
        if timeout is not None:
            return timeout
        # Our own policies may meet a kind of yard that they have yet to compile for.
        return (60 if limit is None else 2 * limit + 10) + (0 if self.spec.own else _COMPILE_SECONDS)

    @property
    def key(self) -> str:
        """A digest of everything that the outcome depends on."""
        time_limit = self.settings.time_limit
        inputs = __version__, self.spec.digest, self.seed, time_limit, self.seconds
        return hashlib.sha256(f"{inputs}{self.instance.to_json()}".encode()).hexdigest()[:32]


class _FailedError(Exception):
    def __init__(self, problem: str, status: Status = "failed") -> None:
        self.outcome = Outcome(status=status, problem=printable(problem))


class TrialRunner:
    """Runs trials one after another, and keeps the sandbox for as long as it can serve."""

    def __init__(self) -> None:
        self._sandbox: Sandbox | None = None
        self._owner: object = None
        self._loaded: PolicySpec | None = None
        self._kinds: set[Recipe] = set()  # Those that the loaded policy is ready for.
        self._unloadable: dict[tuple[str, str], _FailedError] = {}

    def run(self, trial: Trial) -> Outcome:
        """The outcome of a trial. Only a policy name that points to nothing usable raises."""
        try:
            try:
                return self._attempt(trial)
            except DiedError as error:
                if not error.from_outside:
                    raise
                return self._attempt(trial)  # Being killed once may be no fault of the policy's.
        except DiedError as error:
            return Outcome(status="failed", problem=str(error))
        except _FailedError as error:
            return error.outcome

    def close(self) -> None:
        """Stop the sandbox."""
        if self._sandbox:
            self._sandbox.close()
        self._sandbox = self._loaded = None

    def _attempt(self, trial: Trial) -> Outcome:
        sandbox = self._prepared(trial)
        arguments = trial.instance, trial.seed, trial.settings.time_limit
        try:
            answer = sandbox.ask("solve", *arguments, seconds=trial.seconds)
        except OverrunError:
            raise _FailedError(f"stopped after {trial.seconds:g} s, the timeout", "overran") from None
        if "error" in answer:
            problem = answer["error"].removeprefix(f"{trial.instance.name}: ")  # Like problems share a note.
            raise _FailedError(problem, "not applicable" if answer["refused"] else "failed")
        return _checked_outcome(trial, answer)

    def _prepared(self, trial: Trial) -> Sandbox:
        """A sandbox that holds the trial's policy. A user's code shares its process with no other policy."""
        spec, token = trial.spec, trial.settings.token
        if failure := self._unloadable.get((token, spec.digest)):
            raise failure
        owner = token, spec.own and spec.digest
        if not (self._sandbox and self._sandbox.alive and owner == self._owner):
            self.close()
            self._sandbox, self._owner = Sandbox(trial.settings.folder), owner
        kind, ready = kind_of(trial.instance), self._kinds if self._loaded == spec else set()
        if kind not in ready:
            self._loaded = None
            try:
                _load(self._sandbox, trial, kind, is_new=not ready)
            except _FailedError as failure:
                self._unloadable[token, spec.digest] = failure
                raise
            self._loaded, self._kinds = spec, ready | {kind}
        return self._sandbox


def _load(sandbox: Sandbox, trial: Trial, kind: Recipe, *, is_new: bool) -> None:
    spec = trial.spec
    seconds = max(trial.seconds, _LOAD_SECONDS) if spec.own else _COMPILE_SECONDS
    try:
        sandbox.ask("start", kind, seconds=_COMPILE_SECONDS)
        policy = spec.source, spec.import_path, spec.trusted
        answer = sandbox.ask("load", *policy, seconds=seconds) if is_new else {}
        answer = answer or sandbox.ask("warm", kind, seconds=seconds)
    except OverrunError:
        cure = 'its file is imported, so put slow work there under `if __name__ == "__main__":`'
        raise _FailedError(f"still loading after {seconds:g} s, the timeout; {cure}", "overran") from None
    except DiedError as error:
        if error.from_outside:
            raise
        raise _FailedError(f"while loading, {error}") from None
    if answer.get("bad_input"):
        raise InputError(answer["error"])
    if "error" in answer:
        raise _FailedError(f"while loading, {answer['error']}")


def _checked_outcome(trial: Trial, answer: dict[str, Any]) -> Outcome:
    try:
        schedule = verified(trial.instance, Schedule.from_dict(answer["schedule"]), trial.seed)
    except (InputError, RuleViolationError) as error:
        raise _FailedError(f"invalid schedule: {error}") from None
    return Outcome(
        status="solved",
        figures=Figures.of(trial.instance, schedule),
        seconds=round(answer["seconds"], 6),
        note=schedule.status,
        illegal_actions=answer["illegal"] or None,
        weights=answer["weights"],
        played=answer["played"] and printable(answer["played"]),
        schedule=RunSchedule.of(trial.instance, schedule),
    )


class _PerThread(threading.local):
    def __init__(self) -> None:
        self.runner = TrialRunner()


_local = _PerThread()


def run_trial(task: tuple[str, Trial]) -> tuple[str, Outcome]:
    """The job that workers run: a keyed trial, on this thread's runner."""
    key, trial = task
    return key, _local.runner.run(trial)


def close_sandbox() -> None:
    """Stop this thread's sandbox, if it has one."""
    _local.runner.close()
