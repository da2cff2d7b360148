"""Rules 1 to 9 as a CP-SAT model with a start and a spot for each container.

Nothing is assumed about good schedules: a crane may leave a bay and return, or turn between sub-tours.
Paths are not variables, since the pairwise rule of `yard_baselines.lanes` says when they exist.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations, pairwise, product
from typing import NamedTuple

from ortools.sat.python.cp_model import CpModel, CpSolver, Domain, IntVar, LinearExpr

from yard_baselines.bounds.cpsat import Budget
from yard_baselines.exact.sequence import Sequence
from yard_baselines.exact.spots import Spot, spots_by_type
from yard_baselines.timetable import Visit, schedule_from_visits
from yard_env import Instance, Schedule


class _OpenLift(NamedTuple):
    tour: int
    start: IntVar
    bay: IntVar
    lane: IntVar
    offset: IntVar
    spots: dict[Spot, IntVar]


class LiftModel:
    """Every schedule of `instance` that ends by `horizon`, up to the paths between lifts.

    It is complete once `keep_cranes_apart` has succeeded.
    """

    def __init__(self, instance: Instance, horizon: int) -> None:
        self.model = CpModel()
        self._instance, self._horizon = instance, horizon
        spots = spots_by_type(instance)
        self._tours = [
            [self._new_lift(index, spots[tour.type]) for _ in range(tour.count)]
            for index, tour in enumerate(instance.load_plan)
        ]
        self._lifts = [lift for lifts in self._tours for lift in lifts]
        starts = [[lift.start for lift in lifts] for lifts in self._tours]
        self._sequence = Sequence(self.model, instance, starts, horizon)
        self.makespan, self.quay_travel = self._sequence.makespan, self._sequence.quay_travel
        self._limit_stock()
        self._number_lifts_by_start()

    def keep_cranes_apart(self, budget: Budget) -> bool:
        """Add the rule for each pair of lifts, which is most of the model. False if time runs out first."""
        for one, other in self._pairs_that_may_meet():
            if not budget.left:
                return False
            self._keep_apart(one, other)
        return True

    def schedule(self, solver: CpSolver) -> Schedule:
        """The schedule of the solution that `solver` holds."""
        visits = [
            Visit(solver.value(lift.start), spot.crane, spot.bay, 1, lift.tour, spot.side)
            for lift in self._lifts
            for spot, chosen in lift.spots.items()
            if solver.value(chosen)
        ]
        return schedule_from_visits(self._instance, visits, self._sequence.order(solver))

    def _new_lift(self, tour: int, spots: list[Spot]) -> _OpenLift:
        model = self.model
        chosen = [model.new_bool_var("") for _ in spots]
        model.add_exactly_one(chosen)

        def of_chosen(values: list[int]) -> IntVar:
            variable = model.new_int_var_from_domain(Domain.from_values(values), "")
            model.add(variable == LinearExpr.weighted_sum(chosen, values))
            for literal, value in zip(chosen, values, strict=True):
                model.add(variable == value).only_enforce_if(literal)
            return variable

        start = model.new_int_var(0, self._horizon, "")
        model.add(start >= LinearExpr.weighted_sum(chosen, [spot.earliest for spot in spots]))
        return _OpenLift(
            tour,
            start,
            bay=of_chosen([spot.bay for spot in spots]),
            lane=of_chosen([spot.lane for spot in spots]),
            offset=of_chosen([spot.offset for spot in spots]),
            spots=dict(zip(spots, chosen, strict=True)),
        )

    def _limit_stock(self) -> None:
        taken = defaultdict(list)
        for lift in self._lifts:
            for spot, chosen in lift.spots.items():
                taken[spot.bay, self._instance.load_plan[lift.tour].type].append(chosen)
        for pile, count in self._instance.reachable_stock().items():
            self.model.add(LinearExpr.sum(taken[pile]) <= count)

    def _number_lifts_by_start(self) -> None:
        """The lifts of a sub-tour are alike. Of any K + 1 in a row, K cranes make two in turn."""
        for lifts in self._tours:
            for one, other in pairwise(lifts):
                self.model.add(other.start >= one.start)
            for one, other in zip(lifts, lifts[len(self._instance.cranes) :], strict=False):
                self.model.add(other.start >= one.start + self._instance.handling_time)

    def _pairs_that_may_meet(self) -> Iterator[tuple[_OpenLift, _OpenLift]]:
        """All but the pairs with so many lifts between them that a crane could cross the yard meanwhile."""
        instance, cranes = self._instance, len(self._instance.cranes)
        enough = (instance.bays + 1) / instance.handling_time
        for lifts in self._tours:
            for (first, one), (second, other) in combinations(enumerate(lifts), 2):
                if (second - first) // cranes - 1 < enough:
                    yield one, other
        for earlier, later in combinations(range(len(self._tours)), 2):
            free = self._sequence.may_overtake(earlier, later)
            between = self._tours[earlier + 1 : later] if instance.lookahead == 0 else []
            rounds = sum(math.ceil(len(lifts) / cranes) for lifts in between)
            for (after, one), (before, other) in product(
                enumerate(reversed(self._tours[earlier])), enumerate(self._tours[later])
            ):
                if free or after // cranes + rounds + before // cranes < enough:
                    yield one, other

    def _keep_apart(self, one: _OpenLift, other: _OpenLift) -> None:
        """Two lifts are side by side, or one follows the other with time to give way."""
        ways = [self._beside(one, other), self._beside(other, one), self._follows(one, other)]
        if one.tour != other.tour and self._sequence.may_overtake(one.tour, other.tour):
            ways.append(self._follows(other, one))
        self.model.add_bool_or(ways)

    def _beside(self, left: _OpenLift, right: _OpenLift) -> IntVar:
        holds = self.model.new_bool_var("")
        lanes = right.lane - left.lane
        # The outer lanes of a DRMG are one gantry.
        self.model.add(lanes == 1 if self._instance.system == "drmg" else lanes >= 1).only_enforce_if(holds)
        self.model.add(left.offset <= right.offset).only_enforce_if(holds)
        return holds

    def _follows(self, first: _OpenLift, second: _OpenLift) -> IntVar:
        holds = self.model.new_bool_var("")
        pause = second.start - first.start - self._instance.handling_time
        drives = [second.offset - first.offset]
        if self._instance.system == "drmg":
            drives.append(second.bay - first.bay)
        self.model.add(pause >= 0).only_enforce_if(holds)
        for drive in drives:
            self.model.add(pause >= drive).only_enforce_if(holds)
            self.model.add(pause >= -drive).only_enforce_if(holds)
        return holds
