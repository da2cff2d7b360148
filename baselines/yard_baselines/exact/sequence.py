"""The order of the sub-tours and what it allows: rules 4, 5 and 9 for the CP-SAT model."""

from itertools import permutations

from ortools.sat.python.cp_model import CpModel, CpSolver, IntVar, LinearExpr

from yard_env import Instance, Quay


class Sequence:
    """`starts` holds each sub-tour's lifts, earliest first."""

    def __init__(self, model: CpModel, instance: Instance, starts: list[list[IntVar]], horizon: int) -> None:
        self._model, self._instance, self._starts, self._horizon = model, instance, starts, horizon
        self._tours = range(len(starts))
        self._ends = [own[-1] + instance.handling_time for own in starts]
        self._places: list[IntVar | int] = list(self._tours)
        self.quay_travel = self._choose_order(instance.quay) if instance.quay else 0
        self.makespan = model.new_int_var(0, horizon, "")
        model.add_max_equality(self.makespan, self._ends)
        for earlier, later in permutations(self._tours, 2):
            waits = self._leads(earlier, later, by=instance.lookahead + 1)
            model.add(starts[later][0] >= self._ends[earlier]).only_enforce_if(waits)
        if instance.lookahead and instance.buffer_capacity is not None:
            for tour in self._tours:
                self._limit_buffer_before(tour, instance.buffer_capacity)

    def may_overtake(self, earlier: int, later: int) -> bool:
        """Whether a sub-tour further down the load plan may begin before another has ended."""
        return self._instance.quay is not None or later - earlier <= self._instance.lookahead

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
