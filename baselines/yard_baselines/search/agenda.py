"""What is left of a plan during an episode, and what it asks of each crane next."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from yard_baselines.decoder.plan import Plan
from yard_baselines.decoder.yard import Yard
from yard_baselines.timetable import LARGE, SMALL

_HORIZON = 3
"""How many stages beyond the open ones a crane looks for a bay to wait at."""


class Job(NamedTuple):
    """A visit that still has containers to claim. Lanes and spots are as in `decoder.timing`."""

    slot: int
    crane: int
    bay: int
    place: int
    """Of its sub-tour in the whole loading order."""
    lane: int
    spot: int


class Agenda:
    """A decoded plan, and its yard's stock, less the containers that have been claimed."""

    def __init__(self, yard: Yard, plan: Plan) -> None:
        self.yard, self.plan = yard, plan
        self.first = 0
        """The place of the plan's first stage. Finished stages are dropped."""

    def next_job(
        self, crane: int, front: int, claimable: Callable[[Job], bool]
    ) -> tuple[Job | None, int | None]:
        """The crane's next job if it may claim for it now; otherwise where to wait, if that matters.

        `front` is the first place with unclaimed demand. Work ahead of it that cannot be claimed yet is
        passed over, so the first job of all can always be claimed.
        """
        earlier: list[Job] = []
        for stage, job in self._jobs(front + self.yard.lookahead + _HORIZON):
            if stage <= front < job.place and not claimable(job):
                continue
            if job.crane != crane:
                earlier.append(job)
            elif any(_conflict(other, job.lane, job.spot) for other in earlier) or not claimable(job):
                return None, self._waiting_bay(job, earlier)
            else:
                return job, None
        return None, None

    def claim(self, job: Job) -> None:
        """Take one container off the books."""
        stages, visits = self.plan
        visits["count"][job.slot] -= 1
        self.yard.piles["stock"][visits["pile"][job.slot]] -= 1
        if visits["count"][job.slot] == 0:
            stage = stages[job.place - visits["ahead"][job.slot] - self.first]
            stage["size"] -= 1
            stop = stage["first"] + stage["size"]
            visits[job.slot : stop] = visits[job.slot + 1 : stop + 1]
            finished = int(np.argmax(stages["size"] > 0))
            self.plan, self.first = Plan(stages[finished:], visits), self.first + finished

    def _jobs(self, last_stage: int) -> Iterator[tuple[int, Job]]:
        """In order of right of way, each with the place of its stage."""
        stages = self.plan.stages[: last_stage + 1 - self.first].tolist()
        for stage, (_, first, size, _) in enumerate(stages, self.first):
            visits = self.plan.visits[first : first + size].tolist()
            for slot, (_, crane, _, bay, _, ahead, side) in enumerate(visits, first):
                lane = SMALL - side if self.yard.drmg else crane
                yield stage, Job(slot, crane, bay, stage + ahead, lane, bay - lane * self.yard.gap)

    def _waiting_bay(self, job: Job, earlier: list[Job]) -> int:
        """Work back from the job's bay, making way for each earlier job. The large gantry need not."""
        if self.yard.drmg and job.crane == LARGE:
            return job.bay
        spot = job.spot
        for other in reversed(earlier):
            spot = other.spot if _conflict(other, job.lane, spot) else spot
        _, first, last, _ = self.yard.cranes[job.crane].item()
        return min(max(spot + job.lane * self.yard.gap, first), last)


def _conflict(job: Job, lane: int, spot: int) -> bool:
    return (job.lane - lane) * (job.spot - spot) < 0
