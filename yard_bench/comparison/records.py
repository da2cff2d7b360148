"""The rows that a comparison produces and stores."""

from dataclasses import asdict, astuple
from typing import Literal, Self

from yard_env import Instance, Schedule, measure
from yard_env.base.documents import Model
from yard_env.worklist import runs_of

Status = Literal["solved", "failed", "overran", "not applicable"]


class ComparedYard(Model):
    """An instance in a comparison, with what is known of its objective."""

    set: str
    name: str
    quay: bool = False
    buffer: bool = False
    lower_bound: float | None = None
    best_known: float | None = None


class Figures(Model):
    """The `Measures` of a checked schedule."""

    objective: float
    makespan: int
    quay_travel: int
    peak_buffer: int
    utilisation: float
    lifting: int
    driving: int
    blocked: int
    idle: int

    @classmethod
    def of(cls, instance: Instance, schedule: Schedule) -> Self:
        measures = measure(instance, schedule)
        kept = {key: value for key, value in asdict(measures).items() if key in cls.model_fields}
        return cls(**kept, utilisation=round(measures.utilisation, 6))


class Trace(Model):
    """A schedule cut down to what a replay needs."""

    paths: tuple[tuple[tuple[int, int], ...], ...]
    runs: tuple[tuple[tuple[int, int, int, int, int], ...], ...]
    """For each crane, its runs of lifts: start, end, bay, sub-tour and count."""
    order: tuple[int, ...]

    @classmethod
    def of(cls, schedule: Schedule) -> Self:
        return cls(
            paths=tuple(crane.path for crane in schedule.cranes),
            runs=tuple(tuple(astuple(run) for run in runs_of(crane)) for crane in schedule.cranes),
            order=schedule.order,
        )


class Run(Model):
    """One policy on one yard with one seed."""

    set: str
    yard: str
    policy: str
    seed: int
    status: Status
    problem: str | None = None
    """Why it was not solved."""
    note: str | None = None
    """What the solver says of its schedule, such as "optimal"."""
    seconds: float | None = None
    figures: Figures | None = None


class Outcome(Model):
    """How a trial ended."""

    status: Status
    problem: str | None = None
    note: str | None = None
    seconds: float | None = None
    figures: Figures | None = None
    trace: Trace | None = None

    def as_run(self, yard: ComparedYard, policy: str, seed: int) -> Run:
        fields = {key: value for key, value in self if key != "trace"}
        return Run(set=yard.set, yard=yard.name, policy=policy, seed=seed, **fields)


class Summary(Model):
    """A row of the table: one policy on one set. Means are over the yards that it solved with every seed."""

    set: str
    policy: str
    yards: int
    solved: int
    objective: float | None = None
    makespan: float | None = None
    paired: int | None = None
    """The yards that both it and the baseline solved. The next five fields are over these."""
    difference: float | None = None
    interval: float | None = None
    """Half the width of the 95 % confidence interval of `difference`."""
    difference_percent: float | None = None
    wins: int | None = None
    ties: int | None = None
    over_best_percent: float | None = None
    over_bound_percent: float | None = None
    utilisation: float | None = None
    lifting: float | None = None
    driving: float | None = None
    blocked: float | None = None
    idle: float | None = None
    peak_buffer: float | None = None
    quay_travel: float | None = None
    seconds: float | None = None
