"""The rows that a comparison produces and stores."""

from collections.abc import Iterator
from dataclasses import asdict
from typing import Annotated, Any, ClassVar, Literal, Self, TypeVar

from pydantic import Field, field_validator

from yard_bench.comparison.entry import Entry
from yard_bench.sets.packing import PackedSchedule, Steps
from yard_env import Delay, Instance, Schedule, measure
from yard_env.base import limits
from yard_env.base.documents import Document, Model
from yard_env.model.checker import drawn_arrivals
from yard_env.model.parts import TickSeconds
from yard_env.model.weights import TURN_MEASURES, weights_of

_T = TypeVar("_T")
_Rows = Annotated[tuple[_T, ...], Field(fail_fast=True)]
"""Reading stops at the first bad one, however many there are."""
Status = Literal["solved", "failed", "overran", "not applicable"]
STACK_FIGURES = ("rehandles", "rehandles_per_container", "rehandling")
QUAY_CRANE_FIGURES = ("truck_wait", "quay_idle")
PORT_FIGURES = STACK_FIGURES + QUAY_CRANE_FIGURES + TURN_MEASURES
"""The figures that only yards with stacks, quay cranes or a gate have."""
TRAINING_FIGURES = ("training_runs", "training_sd", "training_best", "training_worst")
"""Those that only a row of several training runs has."""


def absent_figures(instance: Instance) -> tuple[str, ...]:
    """The figures that a yard does not have."""
    return (
        STACK_FIGURES * (not instance.stacking)
        + QUAY_CRANE_FIGURES * (not instance.quay_cranes)
        + TURN_MEASURES * (not instance.gate)
    )


class ComparedSet(Model):
    """The SHA-256 digests that tell exactly which yards a set held, and which records."""

    name: str
    yards: str
    records: str | None = None


class ComparedPolicy(Model):
    """What is known of how a policy, or one of its training runs, played yards of a set."""

    set: str
    policy: str
    training_run: str | None = None
    weights: str | None = None
    """Their SHA-256 digest."""
    played: str | None = None
    """In words, such as a model's environment, scaling and masks."""
    copy_of: str | None = None
    """The training run that it repeats, if it was left out for that."""


class Reported(Model):
    """What a reference file says that some method reached on a yard. No schedule of it was checked."""

    method: str
    objective: float


class ComparedYard(Model):
    """An instance in a comparison, with what is known of its objective."""

    set: str
    name: str
    quay: bool = False
    buffer: bool = False
    lower_bound: float | None = None
    best_known: float | None = None
    calls: int | None = None
    """With a gate, how many trucks call."""
    ship: bool | None = None
    """With a gate, whether there is a load plan as well."""
    tick_seconds: TickSeconds | None = None
    reported: _Rows[Reported] | None = None
    reference_unit: str | None = None
    """What the figures of a reference file were read as. Here they are in ticks, like all others."""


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
    rehandles: int | None = None
    rehandles_per_container: float | None = None
    rehandling: int | None = None
    truck_wait: int | None = None
    quay_idle: tuple[int, ...] | None = None
    turn_time: int | None = None
    mean_turn_time: float | None = None
    p95_turn_time: float | None = None
    longest_turn_time: int | None = None

    @classmethod
    def of(cls, instance: Instance, schedule: Schedule) -> Self:
        measures = measure(instance, schedule)
        ratios = {
            "utilisation": measures.utilisation,
            "rehandles_per_container": measures.rehandles / instance.lifts,
            "mean_turn_time": measures.mean_turn_time,
            "p95_turn_time": measures.p95_turn_time,
        }
        figures = asdict(measures) | {name: round(value, 6) for name, value in ratios.items()}
        return cls.from_dict(figures | dict.fromkeys(absent_figures(instance)))

    def total(self, measure: str) -> float:
        """A figure, summed if there is one for each quay crane."""
        figure = getattr(self, measure)
        return sum(figure) if isinstance(figure, tuple) else figure


class RunSchedule(Model):
    """A `PackedSchedule` without the seed, which its run has, and the arrivals, which follow from that."""

    order: tuple[int, ...] | None = Field(default=None, max_length=limits.MAX_SUB_TOURS)
    cranes: tuple[Steps, ...] = Field(max_length=limits.MAX_CRANES)

    @classmethod
    def of(cls, instance: Instance, schedule: Schedule) -> Self:
        packed = PackedSchedule.of(instance, schedule)
        return cls.from_dict({"order": packed.order, "cranes": packed.cranes})

    def unpack(self, instance: Instance, seed: int) -> Schedule:
        """The schedule, which is yet to be checked."""
        arrivals = drawn_arrivals(instance, seed) or None
        own_seed = seed if instance.is_stochastic else None
        packed = PackedSchedule(order=self.order, arrivals=arrivals, seed=own_seed, cranes=self.cranes)
        return packed.unpack(instance)


class Run(Model):
    """What one policy did on one yard with one seed."""

    set: str
    """The name of the yard's set."""
    yard: str
    """The name of the yard."""
    policy: str
    """The policy's label."""
    training_run: str | None = None
    """Which training run played, if the policy stands for several."""
    seed: int
    """The seed that was played."""
    status: Status
    """How the run ended."""
    problem: str | None = None
    """Why the yard was not solved."""
    note: str | None = None
    """What the solver says of its schedule, such as "optimal"."""
    seconds: float | None = Field(default=None, ge=0)
    """How long the policy took."""
    figures: Figures | None = None
    """The schedule's measures, such as `objective` and `makespan`, if the yard was solved."""
    illegal_actions: int | None = None
    """How many illegal actions were replaced, if any were."""
    yard_objective: float | None = None
    """The yard's own objective, if that of `figures` is one that you gave."""
    schedule: RunSchedule | None = None
    """The schedule in packed form. Its `unpack(instance, seed)` gives the `Schedule`."""


class Outcome(Model):
    """How a trial ended."""

    status: Status
    problem: str | None = None
    note: str | None = None
    seconds: float | None = None
    figures: Figures | None = None
    illegal_actions: int | None = None
    weights: str | None = None
    played: str | None = None
    schedule: RunSchedule | None = None

    def as_run(self, yard: ComparedYard, policy: str, seed: int, training_run: str | None = None) -> Run:
        fields = {key: value for key, value in self if key in Run.model_fields}
        return Run(
            set=yard.set, yard=yard.name, policy=policy, training_run=training_run, seed=seed, **fields
        )


class Summary(Model):
    """A row of the table: one policy on one set.

    Each figure is a mean over the yards that the policy solved with every seed, and times are in ticks.
    `Measures` explains those that have the same name there. A figure that only some yards have is a mean over
    those, except that `rehandling` counts as 0 on the others. It is None if no yard has it.

    Attributes:
        set: The name of the set.
        policy: The policy's label.
        yards: How many yards the set has.
        solved: How many of them the policy solved.
        objective: The objective, by which policies are compared.
        makespan: The makespan.
        paired: How many yards both it and the baseline solved. The next five fields are over these.
        difference: Its objective minus the baseline's. Below 0 is better.
        interval: Half the width of the 95 % confidence interval of `difference`.
        difference_percent: `difference` in per cent of the baseline's objective.
        wins: On how many yards it is better than the baseline.
        ties: On how many yards the two are equal.
        over_best_percent: How far its objective is over the best known one, in per cent.
        over_bound_percent: How far its objective is over the lower bound, in per cent.
        utilisation: The share of crane time spent lifting, rehandling or driving.
        lifting: The crane time spent lifting.
        driving: The crane time spent driving.
        blocked: The crane time spent waiting although work was allowed.
        idle: The crane time spent without work.
        peak_buffer: The most containers in a buffer.
        quay_travel: The ship-bays that the quay crane travels.
        seconds: The seconds that the policy takes for a yard.
        rehandles: The number of rehandles.
        rehandles_per_container: That number for each container lifted.
        rehandling: The crane time spent on rehandles.
        truck_wait: The crane time spent waiting for a quay crane's truck.
        quay_idle: For each quay crane, the time in which it does not load.
        turn_time: The sum of the road trucks' turn times.
        mean_turn_time: Their mean.
        p95_turn_time: Their 95th percentile.
        longest_turn_time: The longest of them.
        training_runs: How many training runs the policy stands for, if there are several.
        training_sd: The standard deviation of those runs' mean objectives.
        training_best: The mean objective of the best run.
        training_worst: The mean objective of the worst run.
        tick_seconds: How many seconds a tick stands for, if all the set's yards agree on that.
    """

    set: str
    policy: str
    yards: int
    solved: int
    objective: float | None = None
    makespan: float | None = None
    paired: int | None = None
    difference: float | None = None
    interval: float | None = None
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
    rehandles: float | None = None
    rehandles_per_container: float | None = None
    rehandling: float | None = None
    truck_wait: float | None = None
    quay_idle: tuple[float, ...] | None = None
    turn_time: float | None = None
    mean_turn_time: float | None = None
    p95_turn_time: float | None = None
    longest_turn_time: float | None = None
    training_runs: int | None = None
    training_sd: float | None = None
    training_best: float | None = None
    training_worst: float | None = None
    tick_seconds: TickSeconds | None = None

    def __repr_args__(self) -> Iterator[tuple[str | None, Any]]:
        return ((name, value) for name, value in super().__repr_args__() if value is not None)


def flat(row: Model) -> dict[str, Any]:
    """The fields of a row as cells: none for the `PORT_FIGURES` that it lacks, and one a quay crane."""
    cells = {key: value for key, value in row if value is not None or key not in PORT_FIGURES}
    idle = cells.pop("quay_idle", ())
    return cells | {f"quay_idle_{number}": ticks for number, ticks in enumerate(idle, 1)}


class Comparison(Document):
    """The content of a results file."""

    FORMAT: ClassVar[str] = "yard-results/1"
    NEWEST: ClassVar[int] = 5

    version: str
    """The release of yard-env that made them."""
    entry: Entry | None = None
    """What its author states, if this is an entry for the scoreboard."""
    baseline: str
    seeds: _Rows[int]
    time_limit: float | None = None
    """The seconds that each policy was given for a yard, if there was a limit."""
    delay: Delay | None = None
    """The delays that were added to every yard, if any."""
    objective: dict[str, float] | str | None = None
    """An objective of your own: the weights of the measures, or the name of a function."""
    sets: _Rows[ComparedSet] | None = None
    """The digests that tell exactly which yards each set held."""
    policies: _Rows[ComparedPolicy] | None = None
    """What is known of how each policy played, such as the digest of its weights."""
    summary: _Rows[Summary]
    reported: _Rows[Summary] | None = None
    """Rows like those of `summary` for the methods of a reference file, which have no runs."""
    yards: _Rows[ComparedYard]
    runs: _Rows[Run]
    instances: _Rows[Instance] | None = None
    """The yards that are not from a benchmark set, as they were played."""

    def rows(self, set_name: str) -> list[Summary]:
        """Return a set's rows of the table: those of the policies, and then those of a reference file.

        Args:
            set_name: The name of the set.
        """
        return [row for row in (*self.summary, *(self.reported or ())) if row.set == set_name]

    @field_validator("objective")
    @classmethod
    def _weighs_measures(cls, objective: dict[str, float] | str | None) -> dict[str, float] | str | None:
        return weights_of("weights", objective) if isinstance(objective, dict) else objective

    @property
    def format_version(self) -> int:
        has_schedules = self.entry or self.instances or any(run.schedule for run in self.runs)
        if has_schedules or any(yard.calls for yard in self.yards):
            return 5
        has_new_keys = any(yard.tick_seconds or yard.reported for yard in self.yards)
        if self.objective or self.sets or self.policies or has_new_keys:
            return 4
        if any(run.training_run for run in self.runs):
            return 3
        figures = (run.figures for run in self.runs if run.figures)
        of_ports = any(each.rehandles is not None or each.quay_idle for each in figures)
        return 2 if of_ports or any(run.illegal_actions for run in self.runs) else 1
