"""Following a port's schedule through an environment's actions."""

from yard_baselines.general.rule import next_action
from yard_baselines.general.weights import tuned_rule
from yard_baselines.replay import Replay, Step
from yard_env.sim import Simulation
from yard_env.sim.port import PortState


class PortReplay(Replay):
    """Each rehandle is an order of its own, or without `dig_ahead` a part of the order for its lift.

    A crane whose stacks are not as planned digs by the min-max rule.
    With look-ahead, some schedules cannot be given as orders. From where one gets stuck, `priority` goes on.
    """

    _is_stuck = False

    def _next_action(self, simulation: Simulation) -> int:
        if not self._is_stuck:
            action = self._at_bay(simulation) or super()._next_action(simulation)
            self._is_stuck = not simulation.action_masks()[action]
        return next_action(simulation, tuned_rule(self._instance)) if self._is_stuck else action

    def _at_bay(self, simulation: Simulation) -> int | None:
        head, action = simulation.records.head, simulation.shape.action
        if not (head.at_bay and simulation.action_masks()[action("auto")]):
            return None
        step = self._claimed[head.acting]
        step = step.digging.pop(0) if step.digging else step
        verb = "put" if step.call and self._instance.calls[step.call - 1].brings else "take"
        planned = action("move", step.row, step.to_row) if step.to_row else action(verb, step.row)
        return planned if simulation.action_masks()[planned] else action("auto")

    def _order_for(self, simulation: Simulation, index: int) -> int | None:
        step, action = self._steps[index], simulation.shape.action
        if step.to_row:  # A bay that has nothing buried needs no digging: the crane lets the step pass.
            return action("dig", step.bay) if simulation.action_masks()[action("dig", step.bay)] else -1
        if step.call:
            return _order_for_truck(simulation, step)
        order = action("pick" if step.row else "lift", step.bay, step.quay_crane)
        return order if simulation.action_masks()[order] and _serves(simulation.records, step) else None

    def _in_claimable_order(self, steps: list[Step]) -> list[Step]:
        if self._instance.digs_ahead:
            return steps
        digging: dict[int, list[Step]] = {}
        for step in steps:
            if step.to_row:
                digging.setdefault(step.crane, []).append(step)
            else:
                step.digging = digging.pop(step.crane, [])
        return [step for step in steps if not step.to_row]


def _order_for_truck(simulation: Simulation, step: Step) -> int | None:
    """None until the truck is near enough to the front of its queue."""
    yard, shape = simulation.records, simulation.shape
    for verb, queue, length in (
        ("collect_by_hand", yard.collections, yard.head.collections),
        ("store_by_hand", yard.deliveries, yard.head.deliveries),
    ):
        numbers = yard.calls["number"][queue[: min(length, shape.verbs[verb][1][-1])]].tolist()
        if step.call in numbers:
            truck = numbers.index(step.call) + 1
            order = shape.action(verb, *((step.bay, truck) if verb == "store_by_hand" else (truck,)))
            return order if simulation.action_masks()[order] else None
    return None


def _serves(yard: PortState, step: Step) -> bool:
    """Whether a claim at the step's bay would be for its sub-tour."""
    piles = yard.piles[yard.bays[step.bay].pile : yard.bays[step.bay + 1].pile]
    wanted = yard.wants.reshape(-1, len(yard.quays))[piles["kind"][piles["count"] > 0], step.quay_crane - 1]
    return yard.tours[wanted.min()].number == step.sub_tour
