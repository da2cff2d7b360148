"""How far a run has come."""

from dataclasses import dataclass, field

from yard_agents.training.curve import Point


@dataclass
class Progress:
    """How far a training run has come. `train` returns this, and passes it to `report` on the way."""

    total: int
    """How many steps the run is to take."""
    steps: int = 0
    """How many steps it has taken."""
    seconds: float = 0
    """How long it has trained, without start-up."""
    curve: list[Point] = field(default_factory=list)
    """A point for each validation, with its `steps`, `seconds`, `objective` and `against_greedy`."""

    @property
    def best(self) -> Point | None:
        """The best point of `curve`, whose weights the run keeps. It is None before the first."""
        return min(self.curve, key=lambda point: point.against_greedy, default=None)

    def __str__(self) -> str:
        best = f", best {self.best.against_greedy:+.1f} % against greedy" if self.best else ""
        return f"{self.steps:,} steps in {self.seconds:.0f} s{best}"
