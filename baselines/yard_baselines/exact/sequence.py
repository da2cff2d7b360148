"""A quay crane's sub-tours and what their order allows: rules 4, 5, 9 and 12 for the CP-SAT model."""

from itertools import pairwise, permutations

from ortools.sat.python.cp_model import CpModel, CpSolver, IntVar, LinearExpr

from yard_env import Instance, Quay, QuayCrane


class Sequence:
    """`starts` holds the lifts of each of one quay crane's sub-tours, earliest first."""

    def __init__(self, model: CpModel, instance: Instance, starts: list[list[IntVar]], horizon: int) -> None:
        self._model, self._instance, self._starts, self._horizon = model, instance, starts, horizon
        self._tours = range(len(starts))
        self._ends = [own[-1] + instance.handling_time for own in starts]
        self._places: list[IntVar | int] = list(self._tours)
        self.quay_travel = self._choose_order(instance.quay) if instance.quay else 0
        self.end = model.new_int_var(0, horizon, "")
        """Of the last lift."""
        model.add_max_equality(self.end, self._ends)
        for earlier, later in permutations(self._tours, 2):
            waits = self._leads(earlier, later, by=instance.lookahead + 1)
            model.add(starts[later][0] >= self._ends[earlier]).only_enforce_if(waits)
        if instance.lookahead and instance.buffer_capacity is not None:
            for tour in self._tours:
                self._limit_buffer_before(tour, instance.buffer_capacity)

    def load(self, crane: QuayCrane) -> IntVar:
        """Add the loads and trucks; return the end of the last load. A late load is allowed, to no gain."""
        model, horizon, trip = self._model, self._horizon, crane.trip_time
        starts = [start for own in self._starts for start in own]
        ends = [model.new_int_var(0, horizon, "") for _ in starts]
        least = self._instance.handling_time + trip + crane.cycle_time
        for start, end in zip(starts, ends, strict=True):
            model.add(end >= start + least)
        for end, following in pairwise(ends):
            model.add(following >= end + crane.cycle_time)
        if crane.trucks and self._instance.lookahead:
            trips = [
                model.new_interval_var(
                    start, model.new_int_var(least + trip, horizon + trip, ""), end + trip, ""
                )
                for start, end in zip(starts, ends, strict=True)
            ]
            model.add_cumulative(trips, [1] * len(trips), crane.trucks)
        elif crane.trucks:  # They are taken in the order in which they come back.
            for end, start in zip(ends, starts[crane.trucks :], strict=False):
                model.add(start >= end + trip)
        return ends[-1]

    def order(self, solver: CpSolver) -> list[int]:
        """The sub-tours in the order of the solution that `solver` holds."""
        return sorted(self._tours, key=lambda tour: solver.value(self._places[tour]))

    def _choose_order(self, quay: Quay) -> LinearExpr:
        """Make the places variables of a round trip from the quay crane's start; return its length."""
        model, home = self._model, len(self._tours)
        self._places = [model.new_int_var(0, home - 1, "") for _ in self._tours]
        model.add_all_different(self._places)
        ship_bays = [tour.ship_bay or 0 for tour in self._instance.load_plan] + [quay.start]
        arcs = [(origin, to, model.new_bool_var("")) for origin, to in permutations(range(home + 1), 2)]
        model.add_circuit(arcs)
        for origin, to, taken in arcs:
            before = -1 if origin == home else self._places[origin]
            model.add((home if to == home else self._places[to]) == before + 1).only_enforce_if(taken)
        return LinearExpr.sum(
            [
                abs(ship_bays[to] - ship_bays[at]) * taken
                for at, to, taken in arcs
                if quay.returns or to != home
            ]
        )

    def _leads(self, earlier: int, later: int, by: int) -> IntVar | bool:
        """Whether `earlier` stands at least `by` places before `later`."""
        lead = self._places[later] - self._places[earlier]
        if isinstance(lead, int):
            return lead >= by
        holds = self._model.new_bool_var("")
        self._model.add(lead >= by).only_enforce_if(holds)
        self._model.add(lead < by).only_enforce_if(~holds)
        return holds

    def _limit_buffer_before(self, tour: int, capacity: int) -> None:
        """The buffer is fullest just before a sub-tour's turn, when it holds lifts of that and later ones."""
        model = self._model
        turn = model.new_int_var(0, self._horizon, "")
        waiting = []
        for other in self._tours:
            if other != tour:
                model.add(turn >= self._ends[other]).only_enforce_if(self._leads(other, tour, by=1))
            if other == tour or (counts := self._leads(tour, other, by=1)) is not False:
                for start in self._starts[other]:
                    waiting.append(model.new_bool_var(""))
                    model.add(start >= turn).only_enforce_if([~waiting[-1], other == tour or counts])
        model.add(LinearExpr.sum(waiting) <= capacity)
