"""Drawing yards and running policies on them, for the experiments."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from yard_baselines.policy import Policy
from yard_env import Instance, Measures, MissingExtraError, generate, measure
from yard_env.base.progress import tracked


@dataclass
class ExperimentRunner:
    """The settings of a run, and what it has to tell besides its figures."""

    seed: int = 0
    runs: int | None = None
    """In place of each experiment's own number of yards, or of seeds."""
    notes: list[str] = field(default_factory=list)

    def seeds(self, usual: int) -> range:
        return range(self.seed, self.seed + (self.runs or usual))

    def yards(self, recipe: str, usual: int, **sizes: Any) -> list[Instance]:
        return [generate(recipe, seed, **sizes) for seed in self.seeds(usual)]

    def measures(self, policy: Policy, yards: Sequence[Instance]) -> list[Measures]:
        """The figures of a policy's checked schedule for each yard. Each yard has a seed of its own."""
        title = f"{type(policy).__name__} on {yards[0].name.rpartition('-')[0]} yards"
        numbered = tracked(enumerate(yards, self.seed), title, len(yards))
        return [measure(yard, policy.solve(yard, seed=seed)) for seed, yard in numbered]

    def objectives(self, policy: Policy, yards: Sequence[Instance]) -> list[float]:
        return [figures.objective for figures in self.measures(policy, yards)]

    def optima(self, yards: Sequence[Instance], source: str) -> list[float] | None:
        """Each yard's proved optimum; or None, with a note that says why not."""
        from yard_baselines.exact import Exact

        try:
            exact = Exact()
        except MissingExtraError as error:
            self.notes.append(f"{source}: the gaps to the optimum are left out, as {error}")
            return None
        schedules = [exact.solve(yard) for yard in tracked(yards, "Proving optima", len(yards))]
        if any(schedule.status != "optimal" for schedule in schedules):
            self.notes.append(f"{source}: the gaps to the optimum are left out, as not every one was proved")
            return None
        return [schedule.makespan for schedule in schedules]
