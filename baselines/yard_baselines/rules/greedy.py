"""The `greedy` policy: the thesis's heuristic for each of its problems."""

from collections.abc import Sequence
from typing import Any

from yard_baselines.coverage import require_known
from yard_baselines.policy import Policy
from yard_baselines.port.rule import next_action
from yard_baselines.port.weights import greedy_rule
from yard_baselines.rules.nearest import Assignment, Standing, assign_drmg, assign_rail
from yard_env import YardEnv
from yard_env.base.limits import MAX_SUB_TOURS
from yard_env.sim import Simulation, simulation_of
from yard_env.sim.plain import CHOOSE, LIFT, PARK, WORK


class Greedy(Policy):
    """Each crane takes the nearest bay that the loading sequence allows, and stays still if there is none.

    Rail cranes follow section 4.4.1 and DRMG gantries section 6.4.1. With look-ahead, cranes choose anew
    after every container, and work ahead only when nothing current is in their working range (section 5.4).
    With a quay, the load plan keeps its order.

    In a port a bay counts as further away if its quay crane has work in hand or no truck, or a neighbour is
    in the way.
    """

    _rule: "GreedyRule | None" = None
    _loading_order: Sequence[int] = range(1, MAX_SUB_TOURS + 1)

    def act(self, env: YardEnv) -> int:
        simulation = simulation_of(env)
        if simulation.shape.quay_cranes:
            require_known("greedy", simulation.instance)
            return next_action(simulation, greedy_rule(simulation.instance))
        if self._rule is None or self._rule.simulation is not simulation:
            require_known("greedy", simulation.instance)
            self._rule = GreedyRule(simulation)
        return self._rule.action(self._loading_order)

    def __getstate__(self) -> dict[str, Any]:
        return self.__dict__ | {"_rule": None}  # A copy of its views would no longer look into the block.


class GreedyRule:
    """The heuristic, reading one simulation. It remembers nothing between decisions."""

    def __init__(self, simulation: Simulation) -> None:
        self.simulation, yard = simulation, simulation.records
        head, cranes = yard.head, yard.cranes
        self._bay_room, self._drmg, self._gap = head[["bay_room", "drmg", "gap"]].item()
        self._capacity, self._tours = int(head.capacity), len(yard.tours)
        self._lookahead = int(head.lookahead) if self._capacity else 0
        self._progress = head[["acting", "current", "front", "ahead"]]
        self._settled = head[["placed", "front", "lookahead"]]
        self._cranes, self._orders = cranes[["bay", "first", "last"]], cranes[["verb", "target"]]
        self._kind, self._unclaimed = yard.tours["kind"], yard.tours["unclaimed"]
        self._bay, self._stock, self._first_place = (
            yard.piles["bay"],
            yard.piles["count"],
            yard.kinds["place"],
        )
        self._piles = [(yard.piles["kind"] == kind).nonzero()[0] for kind in range(len(yard.kinds))]

    def action(self, loading_order: Sequence[int] = ()) -> int:
        """The action for the decision that the simulation is waiting on. With a quay it needs an order."""
        placed, front, lookahead = self._settled.item()
        is_choosing = placed < min(self._tours, front + lookahead + 2)
        verb, argument = (CHOOSE, loading_order[placed]) if is_choosing else self._order()
        return verb * self._bay_room + argument - 1

    def _order(self) -> tuple[int, int]:
        """The verb and the bay for the crane that awaits an order."""
        acting, current, front, ahead = self._progress.item()
        cranes = list(map(Standing._make, self._cranes.tolist()))
        taken = {k: bay for k, (verb, bay) in enumerate(self._orders.tolist()) if verb <= LIFT}
        last = min(current + self._lookahead, self._tours - 1)
        for place in range(front, (last if ahead < self._capacity else min(last, front)) + 1):
            taken |= self._assign(place, cranes, taken)
            if acting in taken:
                return LIFT if self._lookahead else WORK, taken[acting]
        return PARK, cranes[acting].bay  # Rule 5.

    def _assign(self, place: int, cranes: list[Standing], taken: Assignment) -> Assignment:
        """The bays that idle cranes get for one sub-tour."""
        kind = self._kind[place]
        if self._first_place[kind] != place:  # It has all it needs, or an earlier one wants the same type.
            return {}
        piles = self._piles[kind]
        bays = self._bay[piles[self._stock[piles] > 0]].tolist()
        chosen = (
            assign_drmg(cranes, bays, taken) if self._drmg else assign_rail(cranes, bays, taken, self._gap)
        )
        wanted = self._unclaimed[place]
        if len(chosen) > wanted:  # As in rule 2, the last go to the closest cranes.
            closest = sorted(chosen, key=lambda k: abs(chosen[k] - cranes[k].bay))[:wanted]
            return {k: chosen[k] for k in closest}
        return chosen
