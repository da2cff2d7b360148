"""How many moves the annealer may make, and how many a yard calls for."""

import math
import time
from dataclasses import dataclass, replace

from yard_baselines.plain.decoder.tables import Tables

_USUAL_SECONDS = 0.8
_STAGES_PER_MOVE = 4
"""About how many stages a move has to time, without look-ahead."""


@dataclass(frozen=True)
class Effort:
    """A `share` of the user's limit on moves, and the reading of `time.perf_counter` at which to stop."""

    iterations: int | None
    deadline: float
    share: float = 1.0

    @property
    def seconds_left(self) -> float:
        return self.deadline - time.perf_counter()

    def part(self, share: float, of_time: float | None = None) -> "Effort":
        """A share of the moves, and the same share of the time that is left unless `of_time` is given."""
        deadline = time.perf_counter() + self.seconds_left * (of_time or share)
        return replace(self, deadline=deadline, share=self.share * share)

    def moves(self, yard: Tables) -> int:
        """The most moves to make. Small yards have no use for a whole second, or for a long time limit."""
        if self.iterations is not None:
            return math.ceil(self.share * self.iterations)
        plenty = 2_000 * int(yard.tours["count"].sum()) ** 2
        if self.deadline < math.inf:
            return 5 * plenty
        return min(plenty, math.ceil(self.share * _USUAL_SECONDS / seconds_per_move(yard)))


def seconds_per_move(yard: Tables) -> float:
    """An estimate from the yard's shape alone, so that the default effort is the same on every machine."""
    timed = 1 if yard.lookahead else min(_STAGES_PER_MOVE / len(yard.tours), 1)
    return 1e-9 * (300 + timed * _visits(yard) * (14 + 3 * len(yard.cranes)))


def round_length(yard: Tables) -> int:
    """The moves beyond which one long cooling gains less than two short ones."""
    return max(60 * _visits(yard) ** 2, 3_000) * (2 if yard.has_quay else 1)


def _visits(yard: Tables) -> int:
    """About how many a good plan has."""
    return min(len(yard.piles) + len(yard.tours) * len(yard.cranes), int(yard.tours["count"].sum()))
