"""How far a run has come."""

from dataclasses import dataclass, field

from yard_agents.training.curve import Point


@dataclass
class Progress:
    """`steps` of `total` are done, in `seconds` without start-up. `curve` has a point for each validation."""

    total: int
    steps: int = 0
    seconds: float = 0
    curve: list[Point] = field(default_factory=list)

    @property
    def best(self) -> Point | None:
        """The validation whose weights the run keeps."""
        return min(self.curve, key=lambda point: point.against_greedy, default=None)

    def __str__(self) -> str:
        best = f", best {self.best.against_greedy:+.1f} % against greedy" if self.best else ""
        return f"{self.steps:,} steps in {self.seconds:.0f} s{best}"
