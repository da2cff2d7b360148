"""Every rule but the delays as a CP-SAT model, with a start and a spot for each lift and rehandle.

Nothing is assumed about good schedules: a crane may leave a bay and return, turn between sub-tours, or move
any container at any time.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import chain, combinations, pairwise, product

from ortools.sat.python.cp_model import CpModel, CpSolver, IntVar, LinearExpr

from yard_baselines.bounds.best_case import tours_by_quay_crane
from yard_baselines.bounds.cpsat import Budget
from yard_baselines.exact.jobs import OpenJob, new_job, ways_apart
from yard_baselines.exact.sequence import Sequence
from yard_baselines.exact.spots import Slot, spots_by_type
from yard_baselines.exact.stacks import StackModel
from yard_baselines.timetable import schedule_from_visits
from yard_env import Instance, Schedule

_Pair = tuple[OpenJob, OpenJob, bool, list[IntVar]]
"""Two jobs, whether the second may come first, and what must hold for both to be made."""


class LiftModel:
    """Every schedule of `instance` that ends by `horizon`, up to the paths between jobs.

    It is complete once `keep_cranes_apart` has succeeded. `followed` is as in `StackModel`.
    """

    def __init__(self, instance: Instance, horizon: int, followed: Counter[Slot]) -> None:
        self.model = CpModel()
        self._instance, self._horizon = instance, horizon
        spots = spots_by_type(instance)
        self._tours = [
            [
                new_job(self.model, spots[tour.type], instance.handling_time, horizon)
                for _ in range(tour.count)
            ]
            for tour in instance.load_plan
        ]
        self._lifts = [(lift, tour) for tour, lifts in enumerate(self._tours) for lift in lifts]
        self._owned = tours_by_quay_crane(instance)
        self._sequences = {
            owner: Sequence(
                self.model, instance, [[lift.start for lift in self._tours[n]] for n in own], horizon
            )
            for owner, own in enumerate(self._owned)
            if own
        }
        self.makespan = self._last_load() if instance.quay_cranes else self._sequences[0].end
        self.quay_travel = self._sequences[0].quay_travel if instance.quay else 0
        self._limit_stock()
        self._number_lifts_by_start()
        self.stacks = None
        if instance.stacking:
            self.stacks = StackModel(self.model, instance, instance.stacking, horizon, followed)
            self.stacks.supply([(lift, instance.load_plan[tour].type) for lift, tour in self._lifts])
            for job, made in self.stacks.moves:
                self.model.add(job.start + job.length <= self.makespan).only_enforce_if(made)

    def keep_cranes_apart(self, budget: Budget) -> bool:
        """Add the rule for each pair of jobs, which is most of the model. False if time runs out first."""
        drmg = self._instance.system == "drmg"
        for one, other, either_order, made in self._pairs_that_may_meet():
            if not budget.left:
                return False
            self.model.add_bool_or(
                ways_apart(self.model, drmg, one, other, either_order) + [~each for each in made]
            )
        return True

    def schedule(self, solver: CpSolver) -> Schedule:
        """The schedule of the solution that `solver` holds, in which no container vanishes."""
        visits = [lift.visit(solver, tour) for lift, tour in self._lifts]
        order = self._sequences[0].order(solver) if self._instance.quay else None
        return schedule_from_visits(
            self._instance, self.stacks.dig(solver, visits) if self.stacks else visits, order
        )

    def _last_load(self) -> IntVar:
        cranes, end = self._instance.quay_cranes or (), self.model.new_int_var(0, self._horizon, "")
        self.model.add_max_equality(
            end, [each.load(cranes[owner]) for owner, each in self._sequences.items()]
        )
        return end

    def _limit_stock(self) -> None:
        taken = defaultdict(list)
        for lift, tour in self._lifts:
            for spot, chosen in lift.spots.items():
                taken[spot.bay, self._instance.load_plan[tour].type].append(chosen)
        for pile, count in self._instance.reachable_stock().items():
            self.model.add(LinearExpr.sum(taken[pile]) <= count)

    def _number_lifts_by_start(self) -> None:
        """The lifts of a sub-tour are alike. Of any K + 1 in a row, K cranes make two in turn."""
        for lifts in self._tours:
            for one, other in pairwise(lifts):
                self.model.add(other.start >= one.start)
            for one, other in zip(lifts, lifts[len(self._instance.cranes) :], strict=False):
                self.model.add(other.start >= one.start + self._instance.handling_time)

    def _pairs_that_may_meet(self) -> Iterator[_Pair]:
        sequences = [[self._tours[tour] for tour in own] for own in self._owned]
        for tours in sequences:
            yield from self._pairs_in_sequence(tours)
        for tours, others in combinations(sequences, 2):
            for one, other in product(chain(*tours), chain(*others)):
                yield one, other, True, []
        moves = self.stacks.moves if self.stacks else []
        for move, (lift, _) in product(moves, self._lifts):
            yield move.job, lift, True, [move.made]
        for move, second in combinations(moves, 2):
            yield move.job, second.job, True, [move.made, second.made]

    def _pairs_in_sequence(self, tours: list[list[OpenJob]]) -> Iterator[_Pair]:
        """All but the pairs with so many lifts between them that a crane could cross the yard meanwhile."""
        instance, cranes = self._instance, len(self._instance.cranes)
        enough = (instance.bays + 1) / instance.handling_time
        for lifts in tours:
            for (first, one), (second, other) in combinations(enumerate(lifts), 2):
                if (second - first) // cranes - 1 < enough:
                    yield one, other, False, []
        for earlier, later in combinations(range(len(tours)), 2):
            free = instance.quay is not None or later - earlier <= instance.lookahead
            between = tours[earlier + 1 : later] if instance.lookahead == 0 else []
            rounds = sum(math.ceil(len(lifts) / cranes) for lifts in between)
            for (after, one), (before, other) in product(
                enumerate(reversed(tours[earlier])), enumerate(tours[later])
            ):
                if free or after // cranes + rounds + before // cranes < enough:
                    yield one, other, free, []
