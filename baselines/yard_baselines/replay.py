"""Following a schedule through an environment's actions, one `lift` a container.

The plan's lifts are put in order of start. A crane claims its next one as soon as every earlier lift that
conflicts with it has ended; until then it parks as near to it as those lifts allow. Only the order is used,
never the times, so the same plan can be followed under delays.
"""

from collections import Counter, deque
from dataclasses import dataclass, field

from yard_baselines.lanes import LARGE, SMALL, kept_clear, lanes_from
from yard_env import Instance, Lift, Schedule, YardEnv
from yard_env.sim import Simulation, simulation_of
from yard_env.sim.plain import LIFT, PlainState


@dataclass
class Step:
    """A lift of the plan, or a rehandle `to_row`. `place` is a sub-tour's index in the loading order."""

    crane: int
    bay: int
    place: int
    sub_tour: int = 0
    quay_crane: int = 1
    row: int = 0
    to_row: int = 0
    call: int = 0
    side: int = 0
    """As in `yard_baselines.lanes`."""
    after: int = -1
    """The last earlier step that conflicts with it."""
    ended: bool = False
    digging: list["Step"] = field(default_factory=list)
    """The rehandles that are made on the order for this lift."""


class Replay:
    """Gives the actions that follow a valid schedule, for one episode from its start."""

    def __init__(self, instance: Instance, schedule: Schedule) -> None:
        self._instance, self._order = instance, schedule.order
        self._drmg, self._gap = instance.system == "drmg", instance.gap
        self._steps = self._in_claimable_order(_steps_of(instance, schedule))
        self._queues: list[deque[int]] = [deque() for _ in instance.cranes]
        for index, step in enumerate(self._steps):
            self._queues[step.crane].append(index)
        self._find_conflicts()
        self._claimed: dict[int, Step] = {}
        self._first_unended = 0

    def act(self, env: YardEnv) -> int:
        """The action for the decision that `env` is waiting on."""
        return self._next_action(simulation_of(env))

    def _next_action(self, simulation: Simulation) -> int:
        yard, mask, action = simulation.records, simulation.action_masks(), simulation.shape.action
        if self._instance.quay and yard.head.placed < len(self._order):
            choice = action("choose", self._order[yard.head.placed])
            if mask[choice]:
                return choice
        self._note_ends(yard.cranes["verb"].tolist())
        k = int(yard.head.acting)
        queue = self._queues[k]
        while queue and self._steps[queue[0]].after < self._first_unended:
            order = self._order_for(simulation, queue[0])
            if order is None:
                break
            self._claimed[k] = self._steps[queue.popleft()]
            if order >= 0:
                return order
            self._note_ends(yard.cranes["verb"].tolist())
        if not queue:
            return action("park", yard.cranes[k].bay)
        first, last = yard.cranes[k][["first", "last"]].item()
        return action("park", min(max(self._waiting_bay(self._steps[queue[0]]), first), last))

    def _order_for(self, simulation: Simulation, index: int) -> int | None:
        """The action that begins a step; None if it must wait, and -1 if it can be left out."""
        lift = simulation.shape.action("lift", self._steps[index].bay)
        is_due = simulation.action_masks()[lift] and self._claims_as_planned(simulation.records, index)
        return lift if is_due else None

    def _in_claimable_order(self, steps: list[Step]) -> list[Step]:
        return _put_off(self._instance, self._order, steps) if self._instance.lookahead else steps

    def _note_ends(self, verbs: list[int]) -> None:
        for k in [k for k in self._claimed if verbs[k] != LIFT]:
            self._claimed.pop(k).ended = True
        while self._first_unended < len(self._steps) and self._steps[self._first_unended].ended:
            self._first_unended += 1

    def _claims_as_planned(self, yard: PlainState, index: int) -> bool:
        """Whether a lift now would serve the planned sub-tour, and take no earlier step's buffer room."""
        step = self._steps[index]
        piles = yard.piles[yard.bays[step.bay].pile : yard.bays[step.bay + 1].pile]
        if yard.kinds["place"][piles["kind"][piles["count"] > 0]].min() != step.place:
            return False
        needs_room = self._instance.buffer_capacity is not None and step.place > yard.head.front
        return not needs_room or index == min(queue[0] for queue in self._queues if queue)

    def _waiting_bay(self, step: Step) -> int:
        """Work back from the step's bay, making way for each earlier step that has not ended."""
        bay = step.bay
        for index in range(step.after, self._first_unended - 1, -1):
            if not self._steps[index].ended:
                bay = self._clear_of(self._steps[index], step.crane, bay)
        return bay

    def _clear_of(self, other: Step, crane: int, bay: int) -> int:
        """The bay nearest `bay` where `crane` may be during another's lift."""
        return kept_clear(bay, other.bay, lanes_from(self._drmg, other.crane, other.side, crane), self._gap)

    def _find_conflicts(self) -> None:
        # Of like steps, only the latest can be the last conflict.
        latest: dict[tuple[int, int, int], int] = {}
        for index, step in enumerate(self._steps):
            like = latest.pop((step.crane, step.bay, step.side), -1)
            step.after = self._steps[like].after if like >= 0 else -1
            for (crane, _, _), n in reversed(latest.items()):
                if n < like:
                    break
                if crane != step.crane and self._conflict(self._steps[n], step):
                    step.after = n
                    break
            latest[step.crane, step.bay, step.side] = index

    def _conflict(self, a: Step, b: Step) -> bool:
        return self._clear_of(a, b.crane, b.bay) != b.bay or self._clear_of(b, a.crane, a.bay) != a.bay


def _steps_of(instance: Instance, schedule: Schedule) -> list[Step]:
    places = {number: place for place, number in enumerate(schedule.order)}
    timed = []
    for k, crane in enumerate(schedule.cranes):
        for work in crane.work():
            if isinstance(work, Lift) and work.call:
                step = Step(k, work.bay, 0, row=work.row or 0, call=work.call)
            elif isinstance(work, Lift):
                quay_crane = instance.load_plan[work.tour - 1].quay_crane or 1
                step = Step(k, work.bay, places[work.tour], work.tour, quay_crane, work.row or 0)
            else:
                step = Step(k, work.bay, 0, row=work.row, to_row=work.to_row)
            if instance.system == "drmg" and k == LARGE:
                step.side = (
                    1 if schedule.cranes[SMALL].point_at(work.start) > instance.point_of(work.bay) else -1
                )
            timed.append((work.start, step))
    return [step for _, step in sorted(timed, key=lambda pair: (pair[0], pair[1].place))]


def _put_off(instance: Instance, order: tuple[int, ...], steps: list[Step]) -> list[Step]:
    """Put off each step whose bay still holds stock for an earlier sub-tour, as `lift` would take that."""
    tours = [instance.load_plan[number - 1] for number in order]
    stock, wanted = Counter(instance.reachable_stock()), [tour.count for tour in tours]
    capacity = len(steps) if instance.buffer_capacity is None else instance.buffer_capacity
    front = 0

    def claimable(step: Step) -> bool:
        if step.place == front:
            return True
        window = range(front, min(front + instance.lookahead + 1, len(tours)))
        if step.place not in window or sum(tours[p].count - wanted[p] for p in window[1:]) >= capacity:
            return False
        return not any(wanted[p] and stock[step.bay, tours[p].type] for p in range(front, step.place))

    waiting, ordered = deque(steps), []
    while waiting:
        index, step = next(pair for pair in enumerate(waiting) if claimable(pair[1]))
        del waiting[index]
        ordered.append(step)
        stock[step.bay, tours[step.place].type] -= 1
        wanted[step.place] -= 1
        while front < len(tours) - 1 and not wanted[front]:
            front += 1
    return ordered
