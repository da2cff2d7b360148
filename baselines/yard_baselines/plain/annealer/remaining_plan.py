"""What is left of a plan during an episode, and what it asks of each crane next."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from yard_baselines.lanes import LARGE, conflicts, kept_clear, lane_of
from yard_baselines.plain.decoder.plan import Plan
from yard_baselines.plain.decoder.tables import Tables
from yard_env.compiled import Record

_HORIZON = 3
"""How many stages beyond the open ones a crane looks for a bay to wait at."""


class Job(NamedTuple):
    """A visit that still has containers to claim. Lanes are as in `yard_baselines.lanes`."""

    slot: int
    crane: int
    bay: int
    stage: int
    place: int
    """The places of its stage and of its sub-tour, in the whole loading order."""
    lane: int


Served = Callable[[Job], int | None]
"""The place that a lift at a job's bay would serve now; None if the job's own is not open."""


class RemainingPlan:
    """A decoded plan, and its yard's stock, less the containers that have been claimed."""

    def __init__(self, yard: Tables, plan: Plan) -> None:
        self.yard, self.plan = yard, plan
        self.first = 0
        """The place of the plan's first stage. Finished stages are dropped."""

    def next_job(self, crane: int, front: int, served: Served) -> tuple[Job | None, int | None]:
        """The crane's next job if it may claim for it now; otherwise where to wait, if that matters.

        `front` is the first place with unclaimed demand. Work ahead of it that cannot be claimed yet is
        passed over, so the first job of all can always be claimed.
        """
        earlier: list[Job] = []
        for job in self._jobs(front + self.yard.lookahead + _HORIZON):
            if job.stage <= front < job.place and not self._is_claimable(job, served):
                continue
            if job.crane != crane:
                earlier.append(job)
                continue
            blocked = any(conflicts(job.bay, one.bay, job.lane - one.lane, self.yard.gap) for one in earlier)
            if blocked or not self._is_claimable(job, served):
                return None, self._waiting_bay(job, earlier)
            return job, None
        return None, None

    def claim(self, job: Job, served: Served) -> None:
        """Take one container out of the plan and the stock.

        If it goes to an earlier sub-tour of its type, that one's last container is left to the job's.
        """
        place = served(job)
        self.yard.piles["stock"][self._take_one(job)["pile"]] -= 1
        if place != job.place:
            *_, last = (other for other in self._jobs(job.place) if other.place == place)
            self._add_one(self._take_one(last), job.place)
        finished = int(np.argmax(self.plan.stages["used"] > 0))
        self.plan, self.first = Plan(self.plan.stages[finished:], self.plan.visits), self.first + finished

    def _is_claimable(self, job: Job, served: Served) -> bool:
        place = served(job)
        if place is None or place == job.place:
            return place is not None
        one, other = self.plan.stages[[place - self.first, job.place - self.first]]
        kinds = self.yard.tours["kind"]
        return kinds[one["tour"]] == kinds[other["tour"]] and other["used"] < other["room"]

    def _take_one(self, job: Job) -> Record:
        """Lower the job's count, and return a copy of its visit."""
        visits, stage = self.plan.visits, self.plan.stages[job.stage - self.first]
        visits["count"][job.slot] -= 1
        visit = visits[job.slot].copy()
        if visit["count"] == 0:
            stage["used"] -= 1
            stop = stage["first"] + stage["used"]
            visits[job.slot : stop] = visits[job.slot + 1 : stop + 1]
        return visit

    def _add_one(self, visit: Record, place: int) -> None:
        """Begin a sub-tour's stage with one container like the visit's."""
        stage = self.plan.stages[place - self.first]
        visits = self.plan.visits[stage["first"] : stage["first"] + stage["room"]]
        visit["count"], visit["ahead"] = 0, 0
        if stage["used"] == 0 or any(visits[0][key] != visit[key] for key in ("crane", "pile", "ahead")):
            visits[1:], visits[0] = visits[:-1].copy(), visit
            stage["used"] += 1
        visits["count"][0] += 1

    def _jobs(self, last_stage: int) -> Iterator[Job]:
        """In order of right of way."""
        stages = self.plan.stages[: last_stage + 1 - self.first].tolist()
        for stage, (_, first, size, _) in enumerate(stages, self.first):
            visits = self.plan.visits[first : first + size].tolist()
            for slot, (_, crane, _, bay, _, ahead, side) in enumerate(visits, first):
                yield Job(slot, crane, bay, stage, stage + ahead, lane_of(self.yard.drmg, crane, side))

    def _waiting_bay(self, job: Job, earlier: list[Job]) -> int:
        """Work back from the job's bay, making way for each earlier job. The large gantry need not."""
        if self.yard.drmg and job.crane == LARGE:
            return job.bay
        bay = job.bay
        for other in reversed(earlier):
            bay = kept_clear(bay, other.bay, job.lane - other.lane, self.yard.gap)
        _, first, last, _ = self.yard.cranes[job.crane].item()
        return min(max(bay, first), last)
