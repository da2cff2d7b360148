"""An objective of the user's own, by which runs are compared in place of the yard's."""

import math
from collections.abc import Callable, Collection, Mapping
from typing import TypeAlias

from yard_bench.comparison.layout import printable
from yard_bench.comparison.records import Figures, Run
from yard_bench.policies.own import describe_error
from yard_env import InputError
from yard_env.base.arguments import plain
from yard_env.model.weights import formula_of, weights_of

ObjectiveSource: TypeAlias = str | Mapping[str, float] | Callable[[Figures], float]
"""A sum such as "makespan+0.5*driving", its weights by measure, or a function of a run's figures."""
MAX_OBJECTIVE = 1e30


class Objective:
    """Scores runs. Without a `source` it is each yard's own objective."""

    def __init__(self, source: ObjectiveSource | None) -> None:
        self._function = source if callable(source) else None
        self._weights = {} if callable(source) else weights_of("objective", _or_own(source))
        function_name = getattr(source, "__name__", type(source).__name__)
        self.name = printable(function_name) if self._function else formula_of(self._weights)

    def refuse_absent(self, yard: str, absent: Collection[str]) -> None:
        """Fail if it weighs one of the figures that a yard lacks."""
        for measure in self._weights:
            if measure in absent:
                raise InputError(
                    f"objective: {self.name!r} weighs {measure}, which the yard {yard!r} does not have; "
                    "leave that out, or compare only yards that have it"
                )

    def value(self, yard: str, figures: Figures) -> float:
        """The score of a schedule that has these figures."""
        if self._function is None:
            self.refuse_absent(yard, [name for name, figure in figures if figure is None])
            return math.fsum(weight * figures.total(measure) for measure, weight in self._weights.items())
        try:
            value = plain(self._function(figures))
        except Exception as error:
            raise InputError(
                f"objective: {self.name} failed on the yard {yard!r}: {describe_error(error)}; mend it"
            ) from error
        if not (isinstance(value, int | float) and abs(value) <= MAX_OBJECTIVE):
            raise InputError(
                f"objective: {self.name} gave {value!r:.80} on the yard {yard!r}; "
                f"return a number from {-MAX_OBJECTIVE:g} to {MAX_OBJECTIVE:g}"
            )
        return float(value)

    def scored(self, runs: Collection[Run]) -> tuple[dict[str, float] | str | None, tuple[Run, ...]]:
        """The objective as a results file holds it, and the runs with their scores."""
        measured = tuple(map(_as_measured, runs))
        scored = tuple(map(self._scored, measured))
        # Where the makespan is what the yards ask for, their bounds and records still apply.
        if self._weights in ({"objective": 1}, {"makespan": 1}) and all(
            new.figures == old.figures for new, old in zip(scored, measured, strict=True)
        ):
            return None, measured
        return self._weights or self.name, scored

    def _scored(self, run: Run) -> Run:
        if run.figures is None:
            return run
        figures = run.figures.replace(objective=self.value(run.yard, run.figures))
        return run.replace(figures=figures, yard_objective=run.figures.objective)


def _or_own(source: str | Mapping[str, float] | None) -> str | Mapping[str, float]:
    return "objective" if source is None else source


def _as_measured(run: Run) -> Run:
    if run.figures is None or run.yard_objective is None:
        return run
    return run.replace(figures=run.figures.replace(objective=run.yard_objective), yard_objective=None)
